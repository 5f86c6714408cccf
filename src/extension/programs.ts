import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { FileSet } from '../host/file-map';
import type { Host } from '../host/host';
import type { Supervisor } from '../host/supervisor';
import { asText } from './as-text';
import { uriOf } from './editor-paths';
import { holdsOurFiles, LANGUAGE, mayBeOurs } from './relevance';
import { isRomPath, isSourcePath } from './source-text';
import type { BuildWorker } from './workers/build-worker';

const CHOSEN_KEY = 'chosenEntries';
const LAST_KEY = 'lastProgram';

/** Paths are those of the machine that the extension runs on, whatever the window's own scheme. */
export const searchRootOf = (host: Host, path: string): string | undefined =>
  (vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path)) ?? vscode.workspace.getWorkspaceFolder(uriOf(host, path)))
    ?.uri.fsPath;

const exists = (path: string): Thenable<boolean> =>
  vscode.workspace.fs.stat(vscode.Uri.file(path)).then(Boolean, () => false);

/** The nearest folder with a mode4.json, from a path up to its workspace folder. */
async function projectFolderOf(host: Host, path: string): Promise<string | undefined> {
  const root = searchRootOf(host, path);
  for (let folder = path; root !== undefined && host.files.isInside(folder, root); folder = dirname(folder)) {
    if (await exists(join(folder, 'mode4.json'))) return folder;
    if (folder === dirname(folder)) break;
  }
  return undefined;
}

/** The file in the active tab. A ROM's tab has no text editor. */
function activeFile(): { path: string; languageId?: string } | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const uri = input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom ? input.uri : undefined;
  const document = vscode.window.activeTextEditor?.document;
  if (uri?.scheme === 'file')
    return { path: uri.fsPath, languageId: document?.uri.fsPath === uri.fsPath ? document.languageId : undefined };
  return undefined;
}

/**
 * VS Code picks a debugger by the language of the text in front, so it has none for a ROM, a link file, mode4.json,
 * source in another extension's language, or a project with no file open. This context key lets our own F5 take those. The built-in keys will not do, as a ROM's
 * tab never takes the focus.
 */
export function trackProgramInFront(host: Host, programs: Programs): vscode.Disposable {
  let folderHasProgram: Promise<boolean> | undefined;
  const isOurs = async (path: string): Promise<boolean> => {
    const document = activeFile()?.languageId === undefined ? undefined : vscode.window.activeTextEditor?.document;
    // Text with such an ending is no ROM: `.sc` is also Scala's.
    if (!document) return /\.(sms|gg|sg|sc)$/i.test(path);
    if (/[\\/]mode4\.json$/i.test(path)) return true;
    // VS Code's own F5 knows our language.
    if (document.languageId === LANGUAGE) return false;
    return isSourcePath(path) || /[\\/]linkfile$/i.test(path) ? mayBeOurs(host, document) : programs.isCOfRom(path);
  };
  const update = async (): Promise<void> => {
    if (!activeFile()) folderHasProgram ??= programs.firstFolderWithProgram().then(Boolean, () => false);
    const byFolder = await folderHasProgram;
    const path = activeFile()?.path;
    const inFront = path ? await isOurs(path) : byFolder;
    if (path !== activeFile()?.path) return;
    await vscode.commands.executeCommand('setContext', 'mode4.programInFront', inFront);
  };
  void update();
  const { tabGroups } = vscode.window;
  const lookAgain = (): void => {
    folderHasProgram = undefined;
    programs.forgetFolders();
    void update();
  };
  // A C file becomes ours with its project's first build.
  const roms = vscode.workspace.createFileSystemWatcher('**/*.{sms,gg,sg}', false, true, true);
  roms.onDidCreate(lookAgain);
  return vscode.Disposable.from(
    roms,
    tabGroups.onDidChangeTabs(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    tabGroups.onDidChangeTabGroups(update),
    vscode.workspace.onDidChangeWorkspaceFolders(lookAgain),
  );
}

/** Works out which program the user means, asking at most once where there are several. */
export class Programs {
  private readonly choosing = new vscode.EventEmitter<void>();
  readonly onDidChoose = this.choosing.event;
  /** By the index of a workspace folder: whether it is worth starting the build worker for its C files. */
  private readonly ourFolders = new Map<number, Promise<boolean>>();

  constructor(
    private readonly host: Host,
    private readonly builder: Supervisor<BuildWorker>,
    private readonly memory: vscode.Memento,
  ) {}

  /** What F5 is about when nothing says: the active file or its project, else what ran last, else the folder. */
  async implied(folder?: vscode.WorkspaceFolder): Promise<string | undefined> {
    const active = activeFile();
    const isProgram = (path: string): boolean =>
      isSourcePath(path) || isRomPath(path) || /link[^\\/]*$|\.lnk$/i.test(path);
    if (active && (active.languageId === 'wla-z80' || isProgram(active.path))) return active.path;
    if (active && (await this.isCOfRom(active.path))) return active.path;
    if (active && basename(active.path) === 'mode4.json') return dirname(active.path);
    const usual = await this.usualProgram(folder);
    if (!active || usual === undefined) return usual;
    // A C file that has not been built must say so, and not run the ROM of another.
    if (/\.c$/i.test(active.path) && (await this.entriesFor(usual)).some(isRomPath)) return active.path;
    const project = await projectFolderOf(this.host, active.path);
    if (project === undefined) return usual;
    const usualProject = await projectFolderOf(this.host, usual);
    return usualProject !== undefined && this.host.files.isSame(project, usualProject) ? usual : project;
  }

  /** What ran last, else the workspace folder. */
  private async usualProgram(folder?: vscode.WorkspaceFolder): Promise<string | undefined> {
    const last = this.memory.get<string>(LAST_KEY);
    const isElsewhere = folder && last && ![undefined, folder.uri.fsPath].includes(searchRootOf(this.host, last));
    if (last !== undefined && !isElsewhere && (await exists(last))) return last;
    return (folder ?? (await this.firstFolderWithProgram()) ?? vscode.workspace.workspaceFolders?.[0])?.uri.fsPath;
  }

  async firstFolderWithProgram(): Promise<vscode.WorkspaceFolder | undefined> {
    for (const folder of vscode.workspace.workspaceFolders ?? []) {
      if ((await holdsOurFiles(this.host, folder)) && (await this.entriesFor(folder.uri.fsPath)).length > 0)
        return folder;
    }
    return undefined;
  }

  /** Other debuggers have C files too, so only one that went into a ROM is ours. */
  async isCOfRom(path: string): Promise<boolean> {
    if (!/\.[ch]$/i.test(path)) return false;
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path));
    if (folder && !this.ourFolders.has(folder.index))
      this.ourFolders.set(folder.index, holdsOurFiles(this.host, folder));
    if (folder && !(await this.ourFolders.get(folder.index))) return false;
    return (await this.entriesFor(path).catch(() => [])).some(isRomPath);
  }

  forgetFolders(): void {
    this.ourFolders.clear();
  }

  /** The root for a path, which is the path itself if none is found. Undefined if the user would not choose. */
  async entryFor(path: string): Promise<string | undefined> {
    const entries = await this.entriesFor(path);
    return entries.length > 1 ? (this.chosenAmong(entries) ?? this.ask(path, entries)) : (entries[0] ?? path);
  }

  /** As `entryFor`, but it never asks. */
  async knownEntryFor(path: string): Promise<string | undefined> {
    const entries = await this.entriesFor(path);
    return entries.length > 1 ? this.chosenAmong(entries) : entries[0];
  }

  async chooseAgain(): Promise<void> {
    const path = await this.implied();
    const entries = path === undefined ? [] : await this.entriesFor(path);
    if (path !== undefined && entries.length > 1) await this.ask(path, entries);
    else
      void vscode.window.showInformationMessage(
        'There is nothing to choose: no more than one program includes this file.',
      );
  }

  /** The roots that the user has picked, the latest first. */
  get chosen(): string[] {
    return this.memory.get<string[]>(CHOSEN_KEY, []);
  }

  remember(entry: string): void {
    void this.memory.update(LAST_KEY, entry);
  }

  entriesFor(path: string): Promise<string[]> {
    return this.builder.call('findEntries', path, searchRootOf(this.host, path));
  }

  private chosenAmong(entries: string[]): string | undefined {
    const offered = new FileSet(entries, this.host.files.keyOf);
    return this.chosen.map((entry) => offered.spellingOf(entry)).find(Boolean);
  }

  private async ask(path: string, entries: string[]): Promise<string | undefined> {
    const items = entries.map((entry) => {
      const folder = dirname(vscode.workspace.asRelativePath(uriOf(this.host, entry)));
      return { label: asText(basename(entry)), description: folder === '.' ? '' : folder, entry };
    });
    const picked = await vscode.window.showQuickPick(items, {
      title: `Several programs go with ${basename(path)}`,
      placeHolder: 'Select the one to build. "Mode 4: Choose Root File" changes it later.',
      matchOnDescription: true,
    });
    if (!picked) return undefined;
    const others = this.chosen.filter((entry) => !this.host.files.isSame(entry, picked.entry));
    await this.memory.update(CHOSEN_KEY, [picked.entry, ...others]);
    this.choosing.fire();
    return picked.entry;
  }
}
