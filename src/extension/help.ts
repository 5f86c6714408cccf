import * as vscode from 'vscode';
import { log } from './log';

/** The manual comes with the extension, so it matches this release and works offline. */
export function registerHelp({ extension, extensionUri }: vscode.ExtensionContext): vscode.Disposable[] {
  const { executeCommand, registerCommand } = vscode.commands;
  const show = (page: string): Thenable<unknown> =>
    executeCommand('markdown.showPreviewToSide', vscode.Uri.joinPath(extensionUri, 'docs', `${page}.md`));
  return [
    registerCommand('mode4.getStarted', async () => {
      // VS Code lists walkthroughs only once something asks about one, and until then would show one of its own.
      await executeCommand('welcome.markStepIncomplete', `${extension.id}#none`).then(undefined, () => {});
      await executeCommand('workbench.action.openWalkthrough', `${extension.id}#start`);
    }),
    registerCommand('mode4.openTutorial', () => show('tutorial')),
    registerCommand('mode4.openReference', () => show('reference')),
    registerCommand('mode4.openHardwareCard', () => show('hardware')),
    registerCommand('mode4.showOutput', () => log().show(true)),
  ];
}
