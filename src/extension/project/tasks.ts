import { resolve } from 'node:path';
import * as vscode from 'vscode';
import { formatDiagnostic, hasErrors } from '../../base/diagnostic';
import { plainText } from '../../base/format';
import type { BuildControl } from '../../project/build/build-control';
import { nearestProjectFile } from '../../project/project-folders';
import type { Services } from '../services';

const CTRL_C = '\x03';

/** The build task. Its problems reach the Problems view directly, so it needs no matcher. */
export function buildTasks({ host, programs, builds }: Services): vscode.TaskProvider {
  function createTask(definition: vscode.TaskDefinition, folder: vscode.WorkspaceFolder, name: string): vscode.Task {
    const execution = new vscode.CustomExecution(async (resolved) => {
      const written = new vscode.EventEmitter<string>();
      const closed = new vscode.EventEmitter<number>();
      const write = (text: string): void => written.fire(plainText(text.replaceAll('\r', '')).replaceAll('\n', '\r\n'));
      const print = (text: string): void => write(`${text}\n`);
      const controller = new AbortController();
      const control: BuildControl = {
        signal: controller.signal,
        onEvent: (event) => event.kind === 'output' && write(event.text),
      };
      const run = (): Promise<number> =>
        build(resolved, folder.uri.fsPath, print, control).catch(
          (error: Error) => (print(`The build failed: ${error.message}.`), 1),
        );
      return {
        onDidWrite: written.event,
        onDidClose: closed.event,
        open: () => void run().then((status) => closed.fire(status)),
        close: () => controller.abort(),
        handleInput: (keys) => keys.includes(CTRL_C) && controller.abort(),
      };
    });
    const task = new vscode.Task(definition, folder, name, 'mode4', execution, []);
    task.group = vscode.TaskGroup.Build;
    task.detail = 'Build the ROM and write it, with its symbols';
    return task;
  }

  async function build(
    task: vscode.TaskDefinition,
    folder: string,
    print: (text: string) => void,
    control: BuildControl,
  ): Promise<number> {
    const { program, output } = task;
    const target = task.target === undefined ? undefined : String(task.target);
    const entry = await programs.entryFor(resolve(folder, String(program ?? '')), target);
    if (entry === undefined) return 1;
    const romPath = output ? resolve(folder, String(output)) : undefined;
    const report = await builds.write(programs.requestFor(entry, target), romPath, control);
    if (!report) {
      print('The build was cancelled.');
      return 1;
    }
    if (report.printed) print(report.printed);
    for (const diagnostic of report.diagnostics)
      print(formatDiagnostic(diagnostic, (path) => host.files.shortPath(path, folder)));
    if (report.written) print(`${report.usage ?? ''}\nBuilt ${host.files.shortPath(report.written.rom, folder)}.`);
    return hasErrors(report.diagnostics) ? 1 : 0;
  }

  /** They are not in the build group, so that Ctrl+Shift+B has one task, which follows the status bar. */
  function targetTasks(folder: vscode.WorkspaceFolder): vscode.Task[] {
    const project = nearestProjectFile(host, folder.uri.fsPath);
    const names = [...((project && programs.targets.targetsIn(project)?.keys()) || [])];
    const tasks = names.map((target) => createTask({ type: 'mode4', target }, folder, `build ${target}`));
    for (const task of tasks) task.group = undefined;
    return tasks;
  }

  const folders = (): readonly vscode.WorkspaceFolder[] => vscode.workspace.workspaceFolders ?? [];
  return {
    provideTasks: () =>
      folders().flatMap((folder) => [createTask({ type: 'mode4' }, folder, 'build'), ...targetTasks(folder)]),
    resolveTask({ definition, scope, name }) {
      const folder = typeof scope === 'object' ? scope : folders().at(0);
      return folder && createTask(definition, folder, name);
    },
  };
}
