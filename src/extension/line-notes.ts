// The notes at the end of lines of source. A line shows one at a time.
import * as vscode from 'vscode';
import { noteColumn, notePlace, totalColumn } from '../base/line-layout';

/** The first that has a note for a line wins. */
const LAYERS = ['values', 'costs', 'cycles'] as const;
type Layer = (typeof LAYERS)[number];

export interface LineNote {
  /** From 0. */
  line: number;
  /** Without it, the line is only kept free for a note that VS Code draws itself. */
  text?: string;
  style?: vscode.TextEditorDecorationType;
  hover?: string;
  isTotal?: boolean;
}

const NO_BREAK_SPACE = '\u00a0';
/** A semicolon of C does not begin a comment. */
const asAssembly = ({ languageId }: vscode.TextDocument, text: string): string =>
  languageId === 'c' || languageId === 'cpp' ? text.replaceAll(';', ',') : text;

export class LineNotes implements vscode.Disposable {
  private readonly notes = new Map<vscode.TextDocument, Partial<Record<Layer, LineNote[]>>>();
  private readonly columns = new WeakMap<vscode.TextDocument, { key: string; column: number }>();
  private readonly styles = new Set<vscode.TextEditorDecorationType>();
  private readonly subscriptions = [
    vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach((editor) => this.draw(editor))),
    vscode.window.onDidChangeTextEditorOptions(({ textEditor }) => this.draw(textEditor)),
    vscode.workspace.onDidCloseTextDocument((document) => this.notes.delete(document)),
    vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
  ];

  /** Lasts as long as this object. */
  createStyle(options: vscode.DecorationRenderOptions): vscode.TextEditorDecorationType {
    const style = vscode.window.createTextEditorDecorationType(options);
    this.styles.add(style);
    return style;
  }

  set(layer: Layer, document: vscode.TextDocument, notes: LineNote[]): void {
    if (document.isClosed || (notes.length === 0 && !this.notes.get(document)?.[layer]?.length)) return;
    this.notes.set(document, { ...this.notes.get(document), [layer]: notes });
    for (const editor of vscode.window.visibleTextEditors) if (editor.document === document) this.draw(editor);
  }

  clear(layer: Layer, except?: vscode.TextDocument): void {
    for (const document of this.notes.keys()) if (document !== except) this.set(layer, document, []);
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, ...this.styles).dispose();
  }

  /** Until their owners send new ones, notes stay with their lines, and those of changed lines go. */
  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const layers = this.notes.get(document);
    if (!layers || contentChanges.length === 0) return;
    for (const { range, text } of contentChanges) {
      const added = text.split('\n').length - 1 - (range.end.line - range.start.line);
      for (const layer of LAYERS) {
        layers[layer] = layers[layer]
          ?.filter(({ line }) => line < range.start.line || line > range.end.line)
          .map((note) => (note.line > range.end.line ? { ...note, line: note.line + added } : note));
      }
    }
    for (const editor of vscode.window.visibleTextEditors) if (editor.document === document) this.draw(editor);
  }

  private columnOf(document: vscode.TextDocument, tabSize: number): number {
    const key = `${document.version} ${tabSize}`;
    if (this.columns.get(document)?.key !== key)
      this.columns.set(document, {
        key,
        column: noteColumn(asAssembly(document, document.getText()).split(/\r?\n/), tabSize),
      });
    return this.columns.get(document)!.column;
  }

  private draw(editor: vscode.TextEditor): void {
    const { document } = editor;
    const layers = this.notes.get(document);
    if (!layers) return;
    const tabSize = Number(editor.options.tabSize);
    const column = this.columnOf(document, tabSize);
    const byLine = new Map(
      LAYERS.toReversed()
        .flatMap((layer) => layers[layer] ?? [])
        .map((note) => [note.line, note]),
    );
    const marks = new Map([...this.styles].map((style) => [style, [] as vscode.DecorationOptions[]]));
    for (const { line, text, style, hover, isTotal } of byLine.values()) {
      if (!text || !style || line >= document.lineCount) continue;
      const source = asAssembly(document, document.lineAt(line).text);
      const { character, padding } = notePlace(source, isTotal ? totalColumn(column, text) : column, tabSize);
      // The note lies over the spaces before a comment, so the comment moves no further than it must.
      const covered = Math.min(text.length + 2, /^ */.exec(source.slice(character))![0].length);
      const after = {
        contentText: `${text}  `.replaceAll(' ', NO_BREAK_SPACE),
        margin: `0 ${-covered}ch 0 ${padding}ch`,
      };
      const range = new vscode.Range(line, character, line, character);
      marks.get(style)!.push({ range, hoverMessage: hover, renderOptions: { after } });
    }
    for (const [style, options] of marks) editor.setDecorations(style, options);
  }
}
