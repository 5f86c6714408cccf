import { resolve } from 'node:path';
import * as vscode from 'vscode';
import { formatDiagnostic, hasErrors } from '../base/diagnostic';
import { plainText } from '../base/format';
import { requestFor } from './programs';
import type { Services } from './services';

/** The build task. Its problems reach the Problems view directly, so it needs no matcher. */
export function buildTasks({ host, programs, builds }: Services): vscode.TaskProvider {
  function createTask(definition: vscode.TaskDefinition, folder: vscode.WorkspaceFolder, name: string): vscode.Task {
    const execution = new vscode.CustomExecution(async (resolved) => {
      const written = new vscode.EventEmitter<string>();
      const closed = new vscode.EventEmitter<number>();
      const print = (text: string): void => written.fire(`${plainText(text).replaceAll('\n', '\r\n')}\r\n`);
      const run = (): Promise<number> =>
        build(resolved, folder.uri.fsPath, print).catch(
          (error: Error) => (print(`The build failed: ${error.message}.`), 1),
        );
      return {
        onDidWrite: written.event,
        onDidClose: closed.event,
        open: () => void run().then((status) => closed.fire(status)),
        close() {},
      };
    });
    const task = new vscode.Task(definition, folder, name, 'mode4', execution, []);
    task.group = vscode.TaskGroup.Build;
    task.detail = 'Assemble the ROM and write it, with its symbols';
    return task;
  }

  async function build(task: vscode.TaskDefinition, folder: string, print: (text: string) => void): Promise<number> {
    const { program, output } = task;
    const entry = await programs.entryFor(resolve(folder, String(program ?? '')));
    if (entry === undefined) return 1;
    const report = await builds.write(requestFor(host, entry), output ? resolve(folder, String(output)) : undefined);
    if (report.printed) print(report.printed);
    for (const diagnostic of report.diagnostics)
      print(formatDiagnostic(diagnostic, (path) => host.files.shortPath(path, folder)));
    if (report.written) print(`${report.usage ?? ''}\nBuilt ${host.files.shortPath(report.written.rom, folder)}.`);
    return hasErrors(report.diagnostics) ? 1 : 0;
  }

  const folders = (): readonly vscode.WorkspaceFolder[] => vscode.workspace.workspaceFolders ?? [];
  return {
    provideTasks: () => folders().map((folder) => createTask({ type: 'mode4' }, folder, 'build')),
    resolveTask({ definition, scope, name }) {
      const folder = typeof scope === 'object' ? scope : folders().at(0);
      return folder && createTask(definition, folder, name);
    },
  };
}
