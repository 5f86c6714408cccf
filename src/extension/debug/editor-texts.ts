import * as vscode from 'vscode';
import { FileSet } from '../../host/file-map';
import type { Host } from '../../host/host';
import { isSourcePath } from '../source-text';

/** Typing is passed on once it pauses for this long, or before the next request. */
const TYPING_MS = 150;
/** The first keystroke in a file is reported just before the file is marked as changed. */
const DIRTY_FLAG_DELAY_MS = 20;

/** Sends a session the text of the open source files, so that its lines are the ones that the user sees. */
export class EditorTexts implements vscode.Disposable {
  private readonly unsent = new Set<vscode.TextDocument>();
  private readonly sentVersions = new WeakMap<vscode.TextDocument, number>();
  private built: FileSet;
  private timer?: NodeJS.Timeout;
  private readonly subscriptions = [
    vscode.workspace.onDidOpenTextDocument((document) => this.changed(document)),
    vscode.workspace.onDidCloseTextDocument((document) => this.changed(document)),
    vscode.workspace.onDidChangeTextDocument(({ document }) => this.changed(document)),
  ];

  constructor(
    private readonly host: Host,
    /** Without a text, the file is closed. */
    private readonly send: (path: string, text: string | undefined) => void,
    /** A source file has been saved, reverted or read again, so the user is not typing in it. */
    private readonly onUnmodified: () => void,
  ) {
    this.built = new FileSet([], host.files.keyOf);
    this.addOpenDocuments();
  }

  /** A build may include files with any name. */
  setBuiltFiles(files: string[]): void {
    this.built = new FileSet(files, this.host.files.keyOf);
    this.addOpenDocuments();
    this.flush();
  }

  /** The timer runs on, because it also reports a save. */
  flush(): void {
    for (const document of this.unsent) {
      if (this.sentVersions.get(document) === document.version && !document.isClosed) continue;
      this.sentVersions.set(document, document.version);
      this.send(document.uri.fsPath, document.isClosed ? undefined : document.getText());
    }
    this.unsent.clear();
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private addOpenDocuments(): void {
    for (const document of vscode.workspace.textDocuments) if (this.isSource(document)) this.unsent.add(document);
  }

  private isSource(document: vscode.TextDocument): boolean {
    const { scheme, fsPath } = document.uri;
    if (scheme !== 'file') return false;
    return this.sentVersions.has(document) || isSourcePath(fsPath) || /\.[ch]$/i.test(fsPath) || this.built.has(fsPath);
  }

  private changed(document: vscode.TextDocument): void {
    if (!this.isSource(document)) return;
    this.unsent.add(document);
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => {
        this.flush();
        if (!document.isDirty) this.onUnmodified();
      },
      document.isDirty ? TYPING_MS : DIRTY_FLAG_DELAY_MS,
    );
  }
}
