import * as vscode from 'vscode';
import type { Host } from '../host/host';
import type { Programs } from './programs';
import { mayBeOurs } from './relevance';

/**
 * F5 can come before Mode 4 has looked at a new window: the source is still plain text, or no file is open. The
 * manifest binds the key to this command there. It looks first, and gives the key back to VS Code in any other project.
 */
export function registerEarlyStart(host: Host, programs: Programs): vscode.Disposable {
  return vscode.commands.registerCommand('mode4.startIfOurs', async (how: unknown) => {
    const document = vscode.window.activeTextEditor?.document;
    const isOurs = await (document ? mayBeOurs(host, document) : programs.firstFolderWithProgram()).catch(() => false);
    const [ours, usual] =
      how === 'run' ? ['mode4.run', 'workbench.action.debug.run'] : ['mode4.debug', 'workbench.action.debug.start'];
    await vscode.commands.executeCommand(isOurs ? ours : usual);
  });
}
