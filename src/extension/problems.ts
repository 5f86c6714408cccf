import * as vscode from 'vscode';
import type { Diagnostic, Span } from '../asm/diagnostic';
import { pushTo } from '../symbols/sorted';
import { asText } from './as-text';
import { isRomPath } from './source-text';

function locationOf({ file, line, column, endColumn }: Span): vscode.Location {
  const at = (number: number): number => Math.max(0, number - 1);
  return new vscode.Location(vscode.Uri.file(file), new vscode.Range(at(line), at(column), at(line), at(endColumn)));
}

export const textOf = ({ message, remedy }: Diagnostic): string => (remedy ? `${message} ${remedy}` : message);

function toVsCode(diagnostic: Diagnostic): vscode.Diagnostic {
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const shown = new vscode.Diagnostic(
    locationOf(diagnostic.span).range,
    textOf(diagnostic),
    diagnostic.severity === 'error' ? Error : Warning,
  );
  shown.source = 'Mode 4';
  shown.code = diagnostic.code;
  shown.relatedInformation = diagnostic.notes?.map(
    ({ span, message }) => new vscode.DiagnosticRelatedInformation(locationOf(span), message),
  );
  return shown;
}

async function isTextFile(uri: vscode.Uri): Promise<boolean> {
  const stat = await vscode.workspace.fs.stat(uri).then(undefined, () => undefined);
  return stat !== undefined && (stat.type & vscode.FileType.File) !== 0 && !isRomPath(uri.fsPath);
}

/** What the last build of each program found, in the Problems view. */
export class Problems implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection('mode4');
  private readonly byProgram = new Map<string, Diagnostic[]>();

  /** `inputs` are the files that the build read. One of them that was once built on its own is now a part. */
  show(entry: string, diagnostics: Diagnostic[], inputs: string[] = []): void {
    for (const input of inputs) this.byProgram.delete(input);
    this.byProgram.set(entry, diagnostics);
    const unique = new Map(
      [...this.byProgram.values()].flat().map((each) => [JSON.stringify([each.span, each.message]), each]),
    );
    const byFile = new Map<string, vscode.Diagnostic[]>();
    for (const diagnostic of unique.values()) pushTo(byFile, diagnostic.span.file, toVsCode(diagnostic));
    this.collection.clear();
    this.collection.set([...byFile].map(([file, list]) => [vscode.Uri.file(file), list]));
  }

  /** Puts the cursor on the first error, with its text below it. A fault of a whole file gets a message instead. */
  async goToFirstError(diagnostics: Diagnostic[]): Promise<void> {
    const first = diagnostics.find(({ severity }) => severity === 'error');
    if (!first) return;
    const { uri, range } = locationOf(first.span);
    if (!(await isTextFile(uri))) return void vscode.window.showErrorMessage(asText(`${uri.fsPath}: ${textOf(first)}`));
    const viewColumn =
      vscode.window.visibleTextEditors.find((editor) => editor.viewColumn)?.viewColumn ?? vscode.ViewColumn.One;
    await vscode.window.showTextDocument(uri, { viewColumn, selection: new vscode.Range(range.start, range.start) });
    await vscode.commands.executeCommand('editor.action.showHover', { focus: 'noAutoFocus' });
  }

  dispose(): void {
    this.collection.dispose();
  }
}
