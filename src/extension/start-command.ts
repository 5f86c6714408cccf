import * as vscode from 'vscode';
import type { Host } from '../host/host';
import type { Programs } from './programs';
import { isSegaDocument } from './project-detection';

/**
 * F5 can be pressed before Mode 4 has detected a new window's project: the source is still plain text, or no file is open.
 * package.json then binds F5 to this command, which detects the project and runs VS Code's own command for any other.
 */
export function registerStartCommand(host: Host, programs: Programs): vscode.Disposable {
  return vscode.commands.registerCommand('mode4.startIfOurs', async (mode: unknown) => {
    const document = vscode.window.activeTextEditor?.document;
    const isSega = await (document ? isSegaDocument(host, document) : programs.firstFolderWithProgram()).catch(
      () => false,
    );
    const [mode4Command, builtInCommand] =
      mode === 'run' ? ['mode4.run', 'workbench.action.debug.run'] : ['mode4.debug', 'workbench.action.debug.start'];
    await vscode.commands.executeCommand(isSega ? mode4Command : builtInCommand);
  });
}
