// The Run link above a play script.
import * as vscode from 'vscode';
import { isPlayScript } from '../../project/testing/test-files';
import { registerCommands } from '../commands';
import { DEFAULT_CONFIGURATION } from './debug-configuration';

async function runScript(given: unknown): Promise<void> {
  const uri = given instanceof vscode.Uri ? given : vscode.window.activeTextEditor?.document.uri;
  if (uri?.scheme !== 'file' || !isPlayScript(uri.fsPath))
    return void vscode.window.showInformationMessage(
      'Open a play script first. It is a file whose name ends in .play.',
    );
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(uri), {
    ...DEFAULT_CONFIGURATION,
    script: uri.fsPath,
  });
}

function lensesOf({ uri }: vscode.TextDocument): vscode.CodeLens[] {
  const tooltip = 'Play this script at full speed, and then take over';
  const command = { title: '$(play) Run', tooltip, command: 'mode4.runScript', arguments: [uri] };
  return isPlayScript(uri.fsPath) ? [new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), command)] : [];
}

export const registerPlayScripts = (): vscode.Disposable[] => [
  ...registerCommands({ runScript }),
  vscode.languages.registerCodeLensProvider(
    { scheme: 'file', language: 'mode4-play' },
    { provideCodeLenses: lensesOf },
  ),
];
