// What the debugger adds to source editors: hovers, inline values, and a language in which breakpoints can be set.
import * as vscode from 'vscode';
import { REGISTERS } from '../../debugger/registers';
import { cExpressionAt, cNamesOf } from './c-text';
import type { LineNotes } from '../line-notes';
import { sourceLanguages } from '../project/project-detection';
import type { Services } from '../services';
import { assignLanguage } from '../language/source-language';
import { expressionAt, tokensOf } from '../source-text';
import { frameLines } from './stop-marker';

/** VS Code takes a header for C++. */
export const C_LANGUAGES = ['c', 'cpp'];
/** Inline values go back no further than this from the stopped line. */
const INLINE_LINES = 40;
/** A step ends sooner than this, so the other notes do not flash up during it. */
const RESUMED_MS = 300;

type FindExpression = (line: string, column: number) => { start: number; end: number; expression?: string } | undefined;

const hoverProvider = (find: FindExpression): vscode.EvaluatableExpressionProvider => ({
  provideEvaluatableExpression(document, { line, character }) {
    const token = find(document.lineAt(line).text, character);
    return (
      token && new vscode.EvaluatableExpression(new vscode.Range(line, token.start, line, token.end), token.expression)
    );
  },
});

/** A frame's line in this text, from 0. VS Code's own line does not follow edits made since the stop. */
async function stoppedLineIn(document: vscode.TextDocument, context: vscode.InlineValueContext): Promise<number> {
  if (document.uri.scheme === 'debug') return context.stoppedLocation.start.line;
  const session = vscode.debug.activeDebugSession;
  const line = session?.type === 'sms' ? (await frameLines(session))[context.frameId - 1] : undefined;
  return line && line <= document.lineCount ? line - 1 : -1;
}

/** From the stopped line up to the first that matches `top`. */
function linesUpTo(top: RegExp, document: vscode.TextDocument, stop: number): vscode.TextLine[] {
  const lines: vscode.TextLine[] = [];
  for (let line = stop; line >= Math.max(0, stop - INLINE_LINES); line--) {
    lines.push(document.lineAt(line));
    if (top.test(document.lineAt(line).text)) break;
  }
  return lines;
}

async function valuesOf(names: string[], { frameId }: vscode.InlineValueContext): Promise<Map<string, string>> {
  if (names.length === 0) return new Map();
  const answer = await vscode.debug.activeDebugSession?.customRequest('sms/values', { frameId, names });
  return new Map(Object.entries<string>(answer?.values ?? {}));
}

/** Variables from the routine's label down to the stop; registers, which change all the time, only on its line. */
const assemblyValues: vscode.InlineValuesProvider = {
  async provideInlineValues(document, _viewport, context) {
    const lines = linesUpTo(/^[A-Za-z]\w*:/, document, await stoppedLineIn(document, context));
    const namesByLine = lines.map(({ text }, index) => {
      const names = new Set(tokensOf(text).map(({ expression }) => expression));
      return [...names].filter((name) => index === 0 || !REGISTERS.has(name.toLowerCase()));
    });
    const values = await valuesOf(namesByLine.flat(), context);
    return namesByLine.flatMap((names, index) => {
      const text = names.flatMap((name) => (values.has(name) ? `${name} = ${values.get(name)}` : [])).join(', ');
      return text ? new vscode.InlineValueText(lines[index].range, text) : [];
    });
  },
};

/** Each variable once, on the last line that names it, from the top of the function down to the stop. */
const cValues: vscode.InlineValuesProvider = {
  async provideInlineValues(document, _viewport, context) {
    const ranges = new Map<string, vscode.Range>();
    for (const { text, range } of linesUpTo(/^\w.*\(/, document, await stoppedLineIn(document, context))) {
      for (const name of cNamesOf(text)) if (!ranges.has(name)) ranges.set(name, range);
    }
    // The shortest first, as the edge of the editor cuts off the rest.
    const values = [...(await valuesOf([...ranges.keys()], context))].sort(([, a], [, b]) => a.length - b.length);
    return values.map(([name, value]) => new vscode.InlineValueText(ranges.get(name)!, `${name} = ${value}`));
  },
};

/** Keeps other notes off the lines that have inline values. VS Code shows those in one editor at a time. */
const alone = (provider: vscode.InlineValuesProvider, notes: LineNotes): vscode.InlineValuesProvider => ({
  async provideInlineValues(document, ...rest) {
    const values = (await provider.provideInlineValues(document, ...rest)) ?? [];
    notes.clear('values', document);
    if (isStopped())
      notes.set(
        'values',
        document,
        values.map(({ range }) => ({ line: range.start.line })),
      );
    return values;
  },
});

const isStopped = (): boolean => vscode.debug.activeStackItem instanceof vscode.DebugStackFrame;

function clearedOnResume(notes: LineNotes): vscode.Disposable {
  let timer: NodeJS.Timeout | undefined;
  const subscription = vscode.debug.onDidChangeActiveStackItem(() => {
    clearTimeout(timer);
    timer = setTimeout(() => isStopped() || notes.clear('values'), RESUMED_MS);
  });
  return new vscode.Disposable(() => {
    clearTimeout(timer);
    subscription.dispose();
    notes.clear('values');
  });
}

/** A provider of hovers or inline values turns off VS Code's own, which other debuggers need. */
function whileDebugging(register: () => vscode.Disposable[]): vscode.Disposable {
  let providers: vscode.Disposable | undefined;
  const follow = (session?: vscode.DebugSession): void => {
    providers?.dispose();
    providers = session?.type === 'sms' ? vscode.Disposable.from(...register()) : undefined;
  };
  return vscode.Disposable.from(vscode.debug.onDidChangeActiveDebugSession(follow), { dispose: () => follow() });
}

export function registerEditorSupport({ host, context, builds, notes }: Services): vscode.Disposable[] {
  const languages = sourceLanguages(context).filter((language) => !C_LANGUAGES.includes(language));
  return [
    whileDebugging(() => [
      vscode.languages.registerEvaluatableExpressionProvider(languages, hoverProvider(expressionAt)),
      vscode.languages.registerInlineValuesProvider(languages, alone(assemblyValues, notes)),
      vscode.languages.registerEvaluatableExpressionProvider(C_LANGUAGES, hoverProvider(cExpressionAt)),
      vscode.languages.registerInlineValuesProvider(C_LANGUAGES, alone(cValues, notes)),
      clearedOnResume(notes),
    ]),
    assignLanguage(host, [...languages, ...C_LANGUAGES], builds),
  ];
}
