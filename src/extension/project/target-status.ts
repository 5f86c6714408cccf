// The status bar's item for the target, and the command behind it.
import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { fullText } from '../../base/diagnostic';
import { withSetting } from '../../project/edit-project-file';
import { nearestProjectFile } from '../../project/project-folders';
import { TARGETS_EXAMPLE, unknownTargetError } from '../../project/targets';
import { registerCommands } from '../commands';
import { showError, showWarning } from '../log';
import { editProjectFile } from './project-settings';
import type { Services } from '../services';
import { NO_TARGET } from './targets';
import { mayWrite } from '../trust';

export function registerTargetStatus({ host, programs }: Services): vscode.Disposable[] {
  const { targets } = programs;
  const item = vscode.window.createStatusBarItem('mode4.target', vscode.StatusBarAlignment.Left, 1);
  item.name = 'Mode 4: Target';
  item.command = 'mode4.chooseTarget';

  /** That of the active file, else of what ran last, else of the first workspace folder that has one. */
  function currentProject(): string | undefined {
    const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
    for (const path of [programs.activePath, programs.lastProgram, ...folders]) {
      const project = path && nearestProjectFile(host, path);
      if (project) return project;
    }
    return undefined;
  }

  function update(): void {
    const project = currentProject();
    const name = project && targets.chosenFor(project);
    if (!project || !(name ?? targets.targetsIn(project)?.size)) return item.hide();
    item.text = `$(target) ${name ?? NO_TARGET}`;
    item.tooltip = `Mode 4: choose the target of ${basename(dirname(project))}`;
    item.accessibilityInformation = { label: `Mode 4 target: ${name ?? NO_TARGET}`, role: 'button' };
    item.show();
  }

  async function offerToAdd(project: string | undefined): Promise<void> {
    const message = 'This project has no targets. They are variants, such as a debug or a Game Gear build.';
    if (!project) return void vscode.window.showInformationMessage(`${message} List them in a mode4.json.`);
    if (!(await vscode.window.showInformationMessage(message, 'Add to mode4.json')) || !mayWrite('mode4.json')) return;
    const change = (text: string): string => withSetting(text, ['targets'], TARGETS_EXAMPLE);
    await editProjectFile(host, project, change, '"targets"').catch(showError);
  }

  /** A key binding may give the name, or "" for none. */
  async function chooseTarget(given: unknown): Promise<void> {
    const project = currentProject();
    const known = [...((project && targets.targetsIn(project)?.keys()) || [])];
    if (!project || known.length === 0) return void offerToAdd(project);
    if (typeof given !== 'string') return targets.ask(project);
    if (given === '' || known.includes(given)) return targets.choose(project, given);
    showWarning(fullText(unknownTargetError(given, known)));
  }

  const watcher = vscode.workspace.createFileSystemWatcher('**/mode4.json');
  // Reading the project need not delay activation.
  const firstUpdate = setTimeout(update);
  return [
    item,
    watcher,
    { dispose: () => clearTimeout(firstUpdate) },
    ...[watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete].map((event) => event(update)),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => /mode4\.json$/i.test(uri.path) && update()),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.workspace.onDidChangeWorkspaceFolders(update),
    targets.onDidChoose(update),
    ...registerCommands({ chooseTarget }),
  ];
}
