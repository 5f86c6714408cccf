import * as vscode from 'vscode';
import { FileWatcher } from '../../session/reload/file-watcher';
import { TextVersion } from '../../debugger/source/line-diff';
import { FileSet } from '../../host/file-map';
import type { Host } from '../../host/host';
import { log } from '../log';

/** A breakpoint's line, from 1, in the version of the text where it was last correct. */
interface Anchor {
  text: TextVersion;
  line: number;
  /** Where it was before its code was deleted. The code may come back, as with a change of branch. */
  earlier?: Anchor;
}

function anchorIn(text: TextVersion, anchor: Anchor): Anchor {
  const source = anchor.earlier ?? anchor;
  const { line, fate } = source.text.lineIn(text, source.line);
  return { text, line: Math.min(line, text.lines.length), earlier: fate === 'removed' ? source : undefined };
}

const lineOf = ({ location }: vscode.SourceBreakpoint): number => location.range.start.line + 1;
const pathOf = ({ location }: vscode.SourceBreakpoint): string => location.uri.fsPath;

const documentOf = (path: string): vscode.TextDocument | undefined =>
  vscode.workspace.textDocuments.find(({ uri, isClosed }) => !isClosed && uri.scheme === 'file' && uri.fsPath === path);

const isVisible = (document: vscode.TextDocument): boolean =>
  vscode.window.visibleTextEditors.some((editor) => editor.document === document);

/**
 * Keeps breakpoints on their code when a running game's files change. VS Code moves them itself only for edits
 * in a visible editor. It takes a change on disk as one replacement of everything from the first difference to the
 * last, and does not see a change in a closed file.
 */
export class BreakpointFollower implements vscode.Disposable {
  private files: FileSet;
  private readonly anchors = new WeakMap<vscode.Breakpoint, Anchor>();
  private readonly texts = new Map<string, TextVersion>();
  private readonly watcher: FileWatcher;
  private moving = Promise.resolve();
  private readonly subscriptions = [
    vscode.debug.onDidChangeBreakpoints(({ changed }) => this.anchor(changed)),
    vscode.workspace.onDidChangeTextDocument((event) => this.edited(event)),
    vscode.workspace.onDidOpenTextDocument(({ uri }) => this.follow(uri.fsPath)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.follow(uri.fsPath)),
  ];

  constructor(private readonly host: Host) {
    this.files = new FileSet([], host.files.keyOf);
    this.watcher = new FileWatcher(host, () => this.followClosedFiles());
  }

  setFiles(files: string[]): void {
    this.files = new FileSet(files, this.host.files.keyOf);
    this.watcher.watch(files);
    this.anchor([]);
    this.followClosedFiles();
  }

  dispose(): void {
    this.followClosedFiles();
    vscode.Disposable.from(this.watcher, ...this.subscriptions).dispose();
  }

  private breakpointsIn(path?: string): vscode.SourceBreakpoint[] {
    if (this.files.size === 0) return [];
    const all = vscode.debug.breakpoints.filter((each) => each instanceof vscode.SourceBreakpoint);
    const inFiles = all.filter((each) => each.location.uri.scheme === 'file' && (!path || pathOf(each) === path));
    const followed = new Set([...new Set(inFiles.map(pathOf))].filter((each) => this.files.has(each)));
    return inFiles.filter((each) => followed.has(pathOf(each)));
  }

  private currentText(path: string): TextVersion {
    const text = documentOf(path)?.getText() ?? this.host.files.tryReadText(path);
    const cached = this.texts.get(path);
    const version = cached && cached.text === text ? cached : new TextVersion(text);
    this.texts.set(path, version);
    return version;
  }

  /** In a saved file, VS Code reports the line that the session last gave, which may be out of date. */
  private anchor(changed: readonly vscode.Breakpoint[]): void {
    const breakpoints = this.breakpointsIn();
    const paths = [...new Set(breakpoints.map(pathOf))];
    for (const path of paths) {
      const moved = new Set(documentOf(path)?.isDirty ? changed : []);
      const unanchored = breakpoints.filter(
        (each) => pathOf(each) === path && (moved.has(each) || !this.anchors.has(each)),
      );
      const text = unanchored.length > 0 && this.currentText(path);
      if (text) for (const each of unanchored) this.anchors.set(each, { text, line: lineOf(each) });
    }
  }

  private edited({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    const { scheme, fsPath } = document.uri;
    if (scheme !== 'file' || contentChanges.length === 0 || this.breakpointsIn(fsPath).length === 0) return;
    if (!isVisible(document)) return this.follow(fsPath);
    if (document.isDirty || reason !== undefined) return;
    // The first keystroke in a file also comes here, before the file is marked as changed. Only ASCII is compared,
    // because VS Code may decode the file differently.
    const ascii = (text = ''): string => text.replace(/\r\n?/g, '\n').replace(/[^\t\n -~]/g, '');
    const isFromDisk = ascii(this.host.files.tryReadText(fsPath)) === ascii(document.getText());
    if (isFromDisk) this.follow(fsPath, Math.min(...contentChanges.map(({ range }) => range.start.line + 1)));
  }

  private followClosedFiles(): void {
    for (const path of new Set(this.breakpointsIn().map(pathOf))) if (!documentOf(path)) this.follow(path);
  }

  /** From `displacedFrom` on, VS Code may have moved breakpoints whose code has not moved. */
  private follow(path: string, displacedFrom = Infinity): void {
    const { files, anchors } = this;
    if (!files.has(path)) return;
    const move = async (): Promise<void> => {
      const text = this.currentText(path);
      // Many tools empty or delete a file before they write it.
      if (!text.text) return;
      const moves = vscode.debug.breakpoints.flatMap((old) => {
        const anchor = anchors.get(old);
        if (!anchor || !(old instanceof vscode.SourceBreakpoint) || pathOf(old) !== path) return [];
        if (anchor.text === text && displacedFrom === Infinity) return [];
        const next = anchorIn(text, anchor);
        return next.line !== anchor.line || next.line >= displacedFrom ? { old, next } : [];
      });
      // Of two on one line VS Code keeps the first, which should be the one that belongs to that code.
      moves.sort((a, b) => Number(a.next.earlier !== undefined) - Number(b.next.earlier !== undefined));
      if (moves.length === 0) return;
      // There is no way to change a breakpoint's line. VS Code drops one that is added where another still is.
      await vscode.debug.removeBreakpoints(moves.map(({ old }) => old));
      const added = moves.map(({ old, next }) => {
        const location = new vscode.Location(old.location.uri, new vscode.Position(next.line - 1, 0));
        const moved = new vscode.SourceBreakpoint(
          location,
          old.enabled,
          old.condition,
          old.hitCondition,
          old.logMessage,
        );
        anchors.set(moved, next);
        return moved;
      });
      await vscode.debug.addBreakpoints(added);
    };
    this.moving = this.moving.then(move).catch((error) => log().error(`Moving breakpoints failed: ${String(error)}`));
  }
}
