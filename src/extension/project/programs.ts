import { homedir } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import * as vscode from 'vscode';
import { FileSet } from '../../host/file-map';
import type { Host } from '../../host/host';
import type { Supervisor } from '../../host/supervisor';
import type { ProgramRequest } from '../../project/program';
import { PROJECT_FILE } from '../../project/project-file-name';
import { nearestProjectFile } from '../../project/project-folders';
import { isRomName } from '../../project/rom/rom-file';
import { isPlayScript } from '../../project/testing/test-files';
import { escapeMarkup } from '../escape-markup';
import { uriOf } from '../editor-paths';
import { hasSegaFiles, LANGUAGE, isSegaDocument } from './project-detection';
import { isSourcePath } from '../source-text';
import { Targets } from './targets';
import type { BuildWorker } from '../workers/build-worker';

const CHOSEN_KEY = 'chosenEntries';
const LAST_KEY = 'lastProgram';

/** Paths are those of the machine that the extension runs on, whatever the window's own scheme. */
export const searchRootOf = (host: Host, path: string): string | undefined =>
  (vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path)) ?? vscode.workspace.getWorkspaceFolder(uriOf(host, path)))
    ?.uri.fsPath;

/** Where the user says that SDCC and devkitSMS are. A relative path is from the workspace folder. */
export function toolSettings(folder: string | undefined): Pick<ProgramRequest, 'sdcc' | 'devkitsms'> {
  const settings = vscode.workspace.getConfiguration(
    'mode4',
    folder === undefined ? undefined : vscode.Uri.file(folder),
  );
  const pathOf = (name: string): string | undefined => {
    const written = settings
      .get<string>(name)
      ?.trim()
      .replace(/^~(?=[\\/])/, homedir);
    if (name === 'sdcc' && !/[\\/]/.test(written ?? '')) return written || undefined;
    return written ? resolve(folder ?? '', written.replace('${workspaceFolder}', '.')) : undefined;
  };
  return { sdcc: pathOf('sdcc'), devkitsms: pathOf('devkitsms') };
}

/** Mode 4 builds the first itself. */
const isEntryOfC = (entry: string): boolean => /\.c$/i.test(entry) || isRomName(entry);

const exists = (path: string): Thenable<boolean> =>
  vscode.workspace.fs.stat(vscode.Uri.file(path)).then(Boolean, () => false);

/** The file in the active tab. A ROM's tab has no text editor. */
function activeFile(): { path: string; languageId?: string } | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const uri = input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom ? input.uri : undefined;
  const document = vscode.window.activeTextEditor?.document;
  if (uri?.scheme !== 'file') return undefined;
  return { path: uri.fsPath, languageId: document?.uri.fsPath === uri.fsPath ? document.languageId : undefined };
}

/**
 * VS Code picks a debugger by the active editor's language, so it has none for a ROM, a link file, mode4.json, source in
 * another extension's language, or a project with no file open. This context key binds F5 in those cases. The built-in
 * keys do not work here, because a ROM's tab never takes the focus.
 */
export function trackActiveProgram(host: Host, programs: Programs): vscode.Disposable {
  let folderHasProgram: Promise<boolean> | undefined;
  const isProgramFile = async (path: string): Promise<boolean> => {
    const document = activeFile()?.languageId === undefined ? undefined : vscode.window.activeTextEditor?.document;
    // A text file with such an extension is not a ROM: `.sc` is also Scala's.
    if (!document) return /\.(sms|gg|sg|sc)$/i.test(path);
    if (/[\\/]mode4\.json$/i.test(path)) return true;
    // VS Code's own F5 knows our language.
    if (document.languageId === LANGUAGE) return false;
    return isSourcePath(path) || /[\\/]linkfile$/i.test(path)
      ? isSegaDocument(host, document)
      : programs.isCSourceOfRom(path);
  };
  const update = async (): Promise<void> => {
    if (!activeFile()) folderHasProgram ??= programs.firstFolderWithProgram().then(Boolean, () => false);
    const byFolder = await folderHasProgram;
    const path = activeFile()?.path;
    const isProgram = path ? await isProgramFile(path) : byFolder;
    if (path !== activeFile()?.path) return;
    await vscode.commands.executeCommand('setContext', 'mode4.programInFront', isProgram);
  };
  void update();
  const { tabGroups } = vscode.window;
  const recheck = (): void => {
    folderHasProgram = undefined;
    programs.forgetFolders();
    void update();
  };
  // Without a build script, a C file is recognised only once its project has a mode4.json or a ROM.
  const roms = vscode.workspace.createFileSystemWatcher('**/{*.sms,*.gg,*.sg,mode4.json}', false, true, true);
  roms.onDidCreate(recheck);
  return vscode.Disposable.from(
    roms,
    tabGroups.onDidChangeTabs(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    tabGroups.onDidChangeTabGroups(update),
    vscode.workspace.onDidChangeWorkspaceFolders(recheck),
  );
}

/** Finds the program to build or run. If there are several, it asks the user once. */
export class Programs {
  readonly targets: Targets;
  private readonly choiceEmitter = new vscode.EventEmitter<void>();
  readonly onDidChoose = this.choiceEmitter.event;
  /** By the index of a workspace folder: whether it is worth starting the build worker for its C files. */
  private readonly segaFolders = new Map<number, Promise<boolean>>();

  constructor(
    private readonly host: Host,
    private readonly builder: Supervisor<BuildWorker>,
    private readonly workspaceState: vscode.Memento,
  ) {
    this.targets = new Targets(host, workspaceState);
  }

  /** For the chosen target, unless one is given. `''` is none. */
  requestFor(program: string, target = this.targets.chosenFor(program)): ProgramRequest {
    const searchRoot = searchRootOf(this.host, program);
    return { program, target: target || undefined, searchRoot, ...toolSettings(searchRoot) };
  }

  get activePath(): string | undefined {
    return activeFile()?.path;
  }

  get lastProgram(): string | undefined {
    return this.workspaceState.get<string>(LAST_KEY);
  }

  /** What F5 runs by default: the active file or its project, else what ran last, else the folder. */
  async defaultTarget(folder?: vscode.WorkspaceFolder): Promise<string | undefined> {
    const active = activeFile();
    const isProgram = (path: string): boolean =>
      isSourcePath(path) || isRomName(path) || isPlayScript(path) || /link[^\\/]*$|\.lnk$/i.test(path);
    if (active && (active.languageId === 'wla-z80' || isProgram(active.path))) return active.path;
    if (active && (await this.isCSourceOfRom(active.path))) return active.path;
    if (active && basename(active.path).toLowerCase() === PROJECT_FILE) return dirname(active.path);
    const fallback = await this.defaultProgram(folder);
    if (!active || fallback === undefined) return fallback;
    // A C file that has not been built must give an error, and not run another program's ROM.
    if (/\.c$/i.test(active.path) && (await this.entriesFor(fallback)).some(isEntryOfC)) return active.path;
    const project = searchRootOf(this.host, active.path) && nearestProjectFile(this.host, active.path);
    if (!project) return fallback;
    const fallbackProject = nearestProjectFile(this.host, fallback);
    return fallbackProject && this.host.files.isSame(project, fallbackProject) ? fallback : dirname(project);
  }

  /** What ran last, else the workspace folder. */
  private async defaultProgram(folder?: vscode.WorkspaceFolder): Promise<string | undefined> {
    const last = this.lastProgram;
    const isElsewhere = folder && last && ![undefined, folder.uri.fsPath].includes(searchRootOf(this.host, last));
    if (last !== undefined && !isElsewhere && (await exists(last))) return last;
    return (folder ?? (await this.firstFolderWithProgram()) ?? vscode.workspace.workspaceFolders?.[0])?.uri.fsPath;
  }

  async firstFolderWithProgram(): Promise<vscode.WorkspaceFolder | undefined> {
    for (const folder of vscode.workspace.workspaceFolders ?? []) {
      if ((await hasSegaFiles(this.host, folder)) && (await this.entriesFor(folder.uri.fsPath)).length > 0)
        return folder;
    }
    return undefined;
  }

  /** Other debuggers have C files too, so this is true only for one that is a part of a ROM. */
  async isCSourceOfRom(path: string): Promise<boolean> {
    if (!/\.[ch]$/i.test(path)) return false;
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path));
    if (folder && !this.segaFolders.has(folder.index))
      this.segaFolders.set(folder.index, hasSegaFiles(this.host, folder));
    if (folder && !(await this.segaFolders.get(folder.index))) return false;
    return (await this.entriesFor(path).catch(() => [])).some(isEntryOfC);
  }

  forgetFolders(): void {
    this.segaFolders.clear();
  }

  /** The root for a path, which is the path itself if none is found. Undefined if the user cancels the choice. */
  async entryFor(path: string, target?: string): Promise<string | undefined> {
    const entries = await this.entriesFor(path, target);
    return entries.length > 1 ? (this.chosenAmong(entries) ?? this.ask(path, entries)) : (entries[0] ?? path);
  }

  /** As `entryFor`, but it never asks. */
  async knownEntryFor(path: string): Promise<string | undefined> {
    const entries = await this.entriesFor(path);
    return entries.length > 1 ? this.chosenAmong(entries) : entries[0];
  }

  async chooseAgain(): Promise<void> {
    const path = await this.defaultTarget();
    const entries = path === undefined ? [] : await this.entriesFor(path);
    if (path !== undefined && entries.length > 1) await this.ask(path, entries);
    else
      void vscode.window.showInformationMessage('There is nothing to choose: at most one program includes this file.');
  }

  /** The roots that the user has picked, the latest first. */
  get chosen(): string[] {
    return this.workspaceState.get<string[]>(CHOSEN_KEY, []);
  }

  remember(entry: string): void {
    void this.workspaceState.update(LAST_KEY, entry);
  }

  /** A target may name an entry of its own. */
  entriesFor(path: string, target = this.targets.chosenFor(path)): Promise<string[]> {
    return this.builder.call('findEntries', path, searchRootOf(this.host, path), target || undefined);
  }

  private chosenAmong(entries: string[]): string | undefined {
    const offered = new FileSet(entries, this.host.files.keyOf);
    return this.chosen.map((entry) => offered.spellingOf(entry)).find(Boolean);
  }

  private async ask(path: string, entries: string[]): Promise<string | undefined> {
    const items = entries.map((entry) => {
      const folder = dirname(vscode.workspace.asRelativePath(uriOf(this.host, entry)));
      return { label: escapeMarkup(basename(entry)), description: folder === '.' ? '' : folder, entry };
    });
    const picked = await vscode.window.showQuickPick(items, {
      title: `Several programs found for ${basename(path)}`,
      placeHolder: 'Select the program to build. To change it later, run "Mode 4: Choose Root File".',
      matchOnDescription: true,
    });
    if (!picked) return undefined;
    const others = this.chosen.filter((entry) => !this.host.files.isSame(entry, picked.entry));
    await this.workspaceState.update(CHOSEN_KEY, [picked.entry, ...others]);
    this.choiceEmitter.fire();
    return picked.entry;
  }
}
