import * as vscode from 'vscode';

/** Registers each function as the command `mode4.NAME`. */
export const registerCommands = (commands: Record<string, (...args: unknown[]) => unknown>): vscode.Disposable[] =>
  Object.entries(commands).map(([name, command]) => vscode.commands.registerCommand(`mode4.${name}`, command));
