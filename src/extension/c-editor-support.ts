// Hovers and inline values in C files.
import * as vscode from 'vscode';
import { cExpressionAt, cNamesOf } from './c-text';
import { frameLines } from './stop-marker';

/** VS Code takes a header for C++. */
export const C_LANGUAGES = ['c', 'cpp'];

/** Inline values go back no further than this from the stopped line. */
export const INLINE_LINES = 40;

/** A frame's line in this text, from 0. VS Code's own line does not follow edits made since the stop. */
export async function stoppedLineIn(
  document: vscode.TextDocument,
  { frameId, stoppedLocation }: vscode.InlineValueContext,
): Promise<number | undefined> {
  if (document.uri.scheme === 'debug') return stoppedLocation.start.line;
  const session = vscode.debug.activeDebugSession;
  const line = session?.type === 'sms' ? (await frameLines(session))[frameId - 1] : undefined;
  return line && line <= document.lineCount ? line - 1 : undefined;
}

const hovers: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, { line, character }) {
    const token = cExpressionAt(document.lineAt(line).text, character);
    return token && new vscode.EvaluatableExpression(new vscode.Range(line, token.start, line, token.end));
  },
};

/** Each variable once, on the last line that names it, from the top of the function down to the stop. */
const inlineValues: vscode.InlineValuesProvider = {
  async provideInlineValues(document, _viewport, context) {
    const { frameId } = context;
    const stop = await stoppedLineIn(document, context);
    if (stop === undefined) return [];
    const lineOfName = new Map<string, number>();
    for (let line = stop; line >= Math.max(0, stop - INLINE_LINES); line--) {
      const { text } = document.lineAt(line);
      for (const name of cNamesOf(text)) if (!lineOfName.has(name)) lineOfName.set(name, line);
      if (/^\w.*\(/.test(text)) break;
    }
    const names = [...lineOfName.keys()];
    const answer = await vscode.debug.activeDebugSession?.customRequest('sms/values', { frameId, names });
    // The shortest first, as the edge of the editor cuts off the rest.
    const values = Object.entries<string>(answer?.values ?? {}).sort(([, a], [, b]) => a.length - b.length);
    return values.map(
      ([name, value]) => new vscode.InlineValueText(document.lineAt(lineOfName.get(name)!).range, `${name} = ${value}`),
    );
  },
};

export const registerCSupport = (): vscode.Disposable[] => [
  vscode.languages.registerEvaluatableExpressionProvider(C_LANGUAGES, hovers),
  vscode.languages.registerInlineValuesProvider(C_LANGUAGES, inlineValues),
];
