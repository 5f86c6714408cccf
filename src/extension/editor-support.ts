// What the debugger adds to source editors: hovers, inline values, and a language in which breakpoints can be set.
import * as vscode from 'vscode';
import { REGISTERS } from '../debugger/registers';
import type { Builds } from './builds';
import { C_LANGUAGES, INLINE_LINES, registerCSupport, stoppedLineIn } from './c-editor-support';
import { expressionAt, tokensOf } from './source-text';

const debugging = (): vscode.DebugSession | undefined =>
  vscode.debug.activeDebugSession?.type === 'sms' ? vscode.debug.activeDebugSession : undefined;

const hovers: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, { line, character }) {
    const token = debugging() && expressionAt(document.lineAt(line).text, character);
    return (
      token && new vscode.EvaluatableExpression(new vscode.Range(line, token.start, line, token.end), token.expression)
    );
  },
};

/** Variables from the routine's label down to the stop; registers, which change all the time, only on its line. */
const inlineValues: vscode.InlineValuesProvider = {
  async provideInlineValues(document, _viewport, context) {
    const { frameId } = context;
    const stop = await stoppedLineIn(document, context);
    if (stop === undefined) return [];
    const namesByLine = new Map<number, string[]>();
    for (let line = stop; line >= Math.max(0, stop - INLINE_LINES); line--) {
      const { text } = document.lineAt(line);
      const names = tokensOf(text).map(({ expression }) => expression);
      namesByLine.set(
        line,
        [...new Set(names)].filter((name) => line === stop || !REGISTERS.has(name.toLowerCase())),
      );
      if (/^[A-Za-z]\w*:/.test(text)) break;
    }
    const answer = await debugging()?.customRequest('sms/values', { frameId, names: [...namesByLine.values()].flat() });
    const values = new Map(Object.entries<string>(answer?.values ?? {}));
    return [...namesByLine].flatMap(([line, names]) => {
      const text = names.flatMap((name) => (values.has(name) ? `${name} = ${values.get(name)}` : [])).join(', ');
      return text ? new vscode.InlineValueText(document.lineAt(line).range, text) : [];
    });
  },
};

/**
 * VS Code allows breakpoints only in the languages that the manifest lists. A WLA-DX file that some other extension
 * has claimed is switched to ours, once, so that the user can switch it back.
 */
function claimWlaFiles(languages: string[], builds: Builds): vscode.Disposable {
  const seen = new Set<string>();
  async function consider(document: vscode.TextDocument | undefined): Promise<void> {
    if (!document || languages.includes(document.languageId) || seen.has(document.uri.toString())) return;
    seen.add(document.uri.toString());
    if (await builds.wlaEntryOf(document)) await vscode.languages.setTextDocumentLanguage(document, 'wla-z80');
  }
  for (const editor of vscode.window.visibleTextEditors) void consider(editor.document);
  return vscode.Disposable.from(
    vscode.window.onDidChangeActiveTextEditor((editor) => consider(editor?.document)),
    // A change of language closes and opens the document too, but leaves its editor there.
    vscode.workspace.onDidCloseTextDocument((document) => document.isClosed && seen.delete(document.uri.toString())),
  );
}

export function registerEditorSupport(context: vscode.ExtensionContext, builds: Builds): vscode.Disposable[] {
  const contributed: { language: string }[] = context.extension.packageJSON.contributes.breakpoints;
  const languages = contributed.map(({ language }) => language).filter((language) => !C_LANGUAGES.includes(language));
  return [
    vscode.languages.registerEvaluatableExpressionProvider(languages, hovers),
    vscode.languages.registerInlineValuesProvider(languages, inlineValues),
    claimWlaFiles([...languages, ...C_LANGUAGES], builds),
    registerCSupport(),
  ];
}
