import { resolve } from 'node:path';
import * as vscode from 'vscode';
import { formatDiagnostic, hasErrors } from '../base/diagnostic';
import { plainText } from '../base/format';
import type { Host } from '../host/host';
import type { Builds } from './builds';
import type { Programs } from './programs';

/** The build task. Its problems reach the Problems view directly, so it needs no matcher. */
export class BuildTasks implements vscode.TaskProvider {
  constructor(
    private readonly host: Host,
    private readonly programs: Programs,
    private readonly builds: Builds,
  ) {}

  provideTasks(): vscode.Task[] {
    return (vscode.workspace.workspaceFolders ?? []).map((folder) => this.task({ type: 'mode4' }, folder, 'build'));
  }

  resolveTask({ definition, scope, name }: vscode.Task): vscode.Task | undefined {
    const folder = typeof scope === 'object' ? scope : vscode.workspace.workspaceFolders?.[0];
    return folder && this.task(definition, folder, name);
  }

  private task(definition: vscode.TaskDefinition, folder: vscode.WorkspaceFolder, name: string): vscode.Task {
    const execution = new vscode.CustomExecution(async (resolved) => {
      const written = new vscode.EventEmitter<string>();
      const closed = new vscode.EventEmitter<number>();
      const print = (text: string): void => written.fire(`${plainText(text).replaceAll('\n', '\r\n')}\r\n`);
      const run = (): Promise<number> =>
        this.run(resolved, folder.uri.fsPath, print).catch(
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

  private async run(
    { program, output }: vscode.TaskDefinition,
    folder: string,
    print: (text: string) => void,
  ): Promise<number> {
    const entry = await this.programs.entryFor(resolve(folder, String(program ?? '')));
    if (entry === undefined) return 1;
    const report = await this.builds.write(
      this.builds.requestFor(entry),
      output ? resolve(folder, String(output)) : undefined,
    );
    if (report.printed) print(report.printed);
    for (const diagnostic of report.diagnostics)
      print(formatDiagnostic(diagnostic, (path) => this.host.files.shortPath(path, folder)));
    if (report.written) print(`${report.usage ?? ''}\nBuilt ${this.host.files.shortPath(report.written.rom, folder)}.`);
    return hasErrors(report.diagnostics) ? 1 : 0;
  }
}
