import * as vscode from 'vscode';
import { fullText, type Diagnostic, type Span } from '../../base/diagnostic';
import { addTo } from '../../base/lists';
import { FileMap } from '../../host/file-map';
import type { Host } from '../../host/host';
import { isRomName } from '../../project/rom/rom-file';
import { escapeMarkup } from '../escape-markup';
import { editedFiles, uriOf } from '../editor-paths';
import { explainRestriction } from '../trust';

export function locationOf(host: Host, { file, line, column, endColumn }: Span): vscode.Location {
  const at = (number: number): number => Math.max(0, number - 1);
  return new vscode.Location(uriOf(host, file), new vscode.Range(at(line), at(column), at(line), at(endColumn)));
}

function toVsCode(host: Host, diagnostic: Diagnostic): vscode.Diagnostic {
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const shown = new vscode.Diagnostic(
    locationOf(host, diagnostic.span).range,
    fullText(diagnostic),
    diagnostic.severity === 'error' ? Error : Warning,
  );
  shown.source = 'Mode 4';
  shown.code = diagnostic.code;
  shown.relatedInformation = diagnostic.notes?.map(
    ({ span, message }) => new vscode.DiagnosticRelatedInformation(locationOf(host, span), message),
  );
  return explainRestriction(shown);
}

async function isTextFile(uri: vscode.Uri): Promise<boolean> {
  const stat = await vscode.workspace.fs.stat(uri).then(undefined, () => undefined);
  return stat !== undefined && (stat.type & vscode.FileType.File) !== 0 && !isRomName(uri.fsPath);
}

const keyOf = ({ range, code }: vscode.Diagnostic): string => `${range.start.line}:${range.start.character}:${code}`;

/** Groups by the editor's path of each file, without duplicates from several programs or sessions. */
export function diagnosticsByFile(host: Host, diagnostics: Diagnostic[]): Map<string, vscode.Diagnostic[]> {
  const byFile = new Map<string, vscode.Diagnostic[]>();
  const seen = new Set<string>();
  for (const diagnostic of diagnostics) {
    const file = uriOf(host, diagnostic.span.file).fsPath;
    // Without source, only the message tells findings apart.
    const key = JSON.stringify([diagnostic.code, { ...diagnostic.span, file }, diagnostic.message]);
    if (!seen.has(key)) addTo(byFile, file, toVsCode(host, diagnostic));
    seen.add(key);
  }
  return byFile;
}

/**
 * Shows the build diagnostics that the language server does not, such as a ROM that cannot be written. Any edit clears
 * them, because only the server keeps its diagnostics up to date.
 */
export class Problems {
  private readonly collection = vscode.languages.createDiagnosticCollection('mode4');
  private readonly byProgram: FileMap<Diagnostic[]>;
  /** The diagnostics that the server shows, by file. */
  private readonly serverKeys: FileMap<Set<string>>;
  private readonly deletions = vscode.workspace.createFileSystemWatcher('**', true, true, false);
  readonly subscriptions = [
    this.collection,
    this.deletions,
    this.deletions.onDidDelete(({ fsPath }) => this.deleted(fsPath)),
    vscode.workspace.onDidChangeTextDocument((change) => this.edited(change)),
  ];

  constructor(private readonly host: Host) {
    this.byProgram = new FileMap([], host.files.keyOf);
    this.serverKeys = new FileMap([], host.files.keyOf);
  }

  /** `inputs` are the files that the build read. Diagnostics from building one of them alone are removed. */
  show(entry: string, diagnostics: Diagnostic[], inputs: string[] = []): void {
    for (const input of inputs) this.byProgram.delete(input);
    const edited = editedFiles(this.host);
    const isCurrent = ({ span }: Diagnostic): boolean => !edited.has(span.file);
    this.byProgram.set(entry, diagnostics.filter(isCurrent));
    this.update();
  }

  reportedByServer(uri: vscode.Uri, diagnostics: vscode.Diagnostic[]): void {
    this.serverKeys.set(uri.fsPath, new Set(diagnostics.map(keyOf)));
    if (this.byProgram.size > 0) this.update();
  }

  private edited({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (this.byProgram.size === 0 || document.uri.scheme !== 'file' || contentChanges.length === 0) return;
    // The server does not check C, so the errors in the other C files stay until the next build.
    const isKept = ({ span }: Diagnostic): boolean =>
      /\.[ch]$/i.test(span.file) && !this.host.files.isSame(span.file, document.uri.fsPath);
    for (const [entry, diagnostics] of this.byProgram) this.byProgram.set(entry, diagnostics.filter(isKept));
    this.update();
  }

  /** A file or a folder is gone, and no later build of it would clear its diagnostics. */
  private deleted(path: string): void {
    const { files } = this.host;
    if (this.byProgram.size === 0 || files.exists(path)) return;
    for (const [entry, diagnostics] of this.byProgram) {
      const isKept = ({ span }: Diagnostic): boolean =>
        !files.isInside(entry, path) && !files.isInside(span.file, path);
      this.byProgram.set(entry, diagnostics.filter(isKept));
    }
    this.update();
  }

  private update(): void {
    const isShownByServer = (diagnostic: Diagnostic): boolean =>
      !!this.serverKeys.get(diagnostic.span.file)?.has(keyOf(toVsCode(this.host, diagnostic)));
    for (const [entry, diagnostics] of this.byProgram) {
      const rest = diagnostics.filter((diagnostic) => !isShownByServer(diagnostic));
      if (rest.length > 0) this.byProgram.set(entry, rest);
      else this.byProgram.delete(entry);
    }
    const byFile = diagnosticsByFile(this.host, [...this.byProgram.values()].flat());
    // File by file: a hover that opened between clearing all and setting them again would lack its error.
    for (const [uri] of [...this.collection]) if (!byFile.has(uri.fsPath)) this.collection.delete(uri);
    for (const [file, list] of byFile) this.collection.set(vscode.Uri.file(file), list);
  }

  /** Puts the cursor on the first error, with its text below it. An error in a binary or missing file is shown as a message. */
  async goToFirstError(diagnostics: Diagnostic[]): Promise<void> {
    const first = diagnostics.find(({ severity }) => severity === 'error');
    if (!first) return;
    const { uri, range } = locationOf(this.host, first.span);
    if (!(await isTextFile(uri)))
      return void vscode.window.showErrorMessage(escapeMarkup(`${uri.fsPath}: ${fullText(first)}`));
    const viewColumn =
      vscode.window.visibleTextEditors.find((editor) => editor.viewColumn)?.viewColumn ?? vscode.ViewColumn.One;
    await vscode.window.showTextDocument(uri, { viewColumn, selection: new vscode.Range(range.start, range.start) });
    await vscode.commands.executeCommand('editor.action.showHover', { focus: 'noAutoFocus' });
  }
}
