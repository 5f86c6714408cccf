// Results as VS Code shows them: in the editor, in a peek, and in the run's terminal.
import * as vscode from 'vscode';
import { diagnosticOf } from '../../adapter/testing/failures';
import type { PictureReport, TestResult } from '../../adapter/testing/results';
import type { Diagnostic, Span } from '../../asm/diagnostic';
import type { Failure } from '../../debugger/testing/test-case';
import { formatDiagnostic, plainText } from '../../project/format-diagnostic';
import { uriOf } from '../editor-paths';
import { searchRootOf } from '../programs';

function locationOf({ file, line, column, endColumn }: Span): vscode.Location {
  return new vscode.Location(uriOf(file), new vscode.Range(line - 1, column - 1, line - 1, endColumn - 1));
}

function write(run: vscode.TestRun, text: string, test?: vscode.TestItem): void {
  if (text)
    run.appendOutput(plainText(text.endsWith('\n') ? text : `${text}\n`).replaceAll('\n', '\r\n'), undefined, test);
}

const shown = (diagnostic: Diagnostic): string => formatDiagnostic(diagnostic, searchRootOf(diagnostic.span.file));

/** They are in one paragraph, so that they wrap in a narrow peek. */
function withPictures(text: string, { expected, actual, difference }: PictureReport): vscode.MarkdownString {
  const images = Object.entries({ Difference: difference, Expected: expected, Actual: actual }).flatMap(
    ([title, png]) =>
      png ? `![${title}](data:image/png;base64,${Buffer.from(png).toString('base64')} "${title}")` : [],
  );
  const words = new vscode.MarkdownString().appendText(text).value.replaceAll('&nbsp;', ' ');
  const caption = difference ? 'The difference in magenta, the expected picture, and the screen:' : 'The screen:';
  return new vscode.MarkdownString(`${words} ${caption}\n\n${images.join(' ')}`);
}

function messageOf(failure: Failure, pictures?: PictureReport): vscode.TestMessage {
  const { kind, expected, actual, span } = failure;
  const calls = diagnosticOf(failure).notes?.map(
    (note) => `${vscode.workspace.asRelativePath(uriOf(note.span.file))}:${note.span.line}: ${note.message}`,
  );
  const text = [failure.message, ...(calls ?? [])].join('\n');
  const message = new vscode.TestMessage(kind === 'screenshot' && pictures ? withPictures(text, pictures) : text);
  message.location = locationOf(span);
  if (kind === 'screenshot') message.contextValue = 'mode4.screenshot';
  // VS Code sums these up as `actual != expected`, which is true only of a plain value.
  if (expected?.startsWith('$')) [message.expectedOutput, message.actualOutput] = [expected, actual];
  return message;
}

export function reportResult(
  run: vscode.TestRun,
  test: vscode.TestItem,
  {
    name,
    failures,
    output = '',
    milliseconds,
    pictures,
    updated,
  }: Pick<TestResult, 'name' | 'failures'> & Partial<TestResult>,
): void {
  const { asRelativePath } = vscode.workspace;
  const note = updated ? ` (wrote ${asRelativePath(updated)})` : '';
  write(run, `${failures.length > 0 ? 'FAIL' : 'PASS'} ${asRelativePath(test.uri ?? '')} ${name}${note}`, test);
  write(run, output.replace(/^(?=.)/gm, '    '), test);
  for (const failure of failures) write(run, shown(diagnosticOf(failure)), test);
  for (const path of pictures?.written ?? []) write(run, `Wrote ${asRelativePath(path)}`, test);
  const messages = failures.map((failure) => messageOf(failure, pictures));
  if (messages.length > 0) run.failed(test, messages, milliseconds);
  else run.passed(test, milliseconds);
}

/** What there is to say of a file as a whole. */
export function reportDiagnostics(run: vscode.TestRun, file: vscode.TestItem, diagnostics: Diagnostic[]): void {
  const messages: vscode.TestMessage[] = [];
  for (const diagnostic of diagnostics) {
    const { severity, message, remedy = '', span } = diagnostic;
    const location = locationOf(span);
    write(run, shown(diagnostic));
    if (severity === 'error')
      messages.push(Object.assign(new vscode.TestMessage(`${message} ${remedy}`), { location }));
  }
  if (messages.length > 0) run.errored(file, messages);
}
