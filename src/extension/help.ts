import * as vscode from 'vscode';
import { registerCommands } from './commands';
import { log } from './log';

/** The manual comes with the extension, so it matches this release and works offline. */
export function registerHelp({ extension, extensionUri }: vscode.ExtensionContext): vscode.Disposable[] {
  const { executeCommand } = vscode.commands;
  const show = (page: string): Thenable<unknown> =>
    executeCommand('markdown.showPreviewToSide', vscode.Uri.joinPath(extensionUri, 'docs', `${page}.md`));
  return registerCommands({
    async getStarted() {
      // VS Code lists walkthroughs only once something asks about one, and until then would show one of its own.
      await executeCommand('welcome.markStepIncomplete', `${extension.id}#none`).then(undefined, () => {});
      await executeCommand('workbench.action.openWalkthrough', `${extension.id}#start`);
    },
    openTutorial: () => show('tutorial'),
    openReference: () => show('reference'),
    openHardwareCard: () => show('hardware'),
    showOutput: () => log().show(true),
  });
}
