// What the debugger adds to source editors: hovers, inline values, and a language in which breakpoints can be set.
import * as vscode from 'vscode';
import { REGISTERS } from '../debugger/registers';
import type { Host } from '../host/host';
import type { Builds } from './builds';
import { C_LANGUAGES, INLINE_LINES, registerCSupport, stoppedLineIn } from './c-editor-support';
import { assignLanguage } from './source-language';
import { expressionAt, tokensOf } from './source-text';

const activeSession = (): vscode.DebugSession | undefined =>
  vscode.debug.activeDebugSession?.type === 'sms' ? vscode.debug.activeDebugSession : undefined;

const hovers: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, { line, character }) {
    const token = activeSession() && expressionAt(document.lineAt(line).text, character);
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
    const answer = await activeSession()?.customRequest('sms/values', {
      frameId,
      names: [...namesByLine.values()].flat(),
    });
    const values = new Map(Object.entries<string>(answer?.values ?? {}));
    return [...namesByLine].flatMap(([line, names]) => {
      const text = names.flatMap((name) => (values.has(name) ? `${name} = ${values.get(name)}` : [])).join(', ');
      return text ? new vscode.InlineValueText(document.lineAt(line).range, text) : [];
    });
  },
};

/** A provider of hovers or inline values turns off VS Code's own, which other debuggers need. */
function whileDebugging(register: () => vscode.Disposable[]): vscode.Disposable {
  let providers: vscode.Disposable | undefined;
  const follow = (session?: vscode.DebugSession): void => {
    providers?.dispose();
    providers = session?.type === 'sms' ? vscode.Disposable.from(...register()) : undefined;
  };
  return vscode.Disposable.from(vscode.debug.onDidChangeActiveDebugSession(follow), { dispose: () => follow() });
}

export function registerEditorSupport(
  host: Host,
  context: vscode.ExtensionContext,
  builds: Builds,
): vscode.Disposable[] {
  const contributed: { language: string }[] = context.extension.packageJSON.contributes.breakpoints;
  const languages = contributed.map(({ language }) => language).filter((language) => !C_LANGUAGES.includes(language));
  return [
    whileDebugging(() => [
      vscode.languages.registerEvaluatableExpressionProvider(languages, hovers),
      vscode.languages.registerInlineValuesProvider(languages, inlineValues),
      ...registerCSupport(),
    ]),
    assignLanguage(host, [...languages, ...C_LANGUAGES], builds),
  ];
}
