// Results as VS Code shows them: in the editor, in a peek, and in the run's terminal.
import * as vscode from 'vscode';
import { diagnosticOf, type Failure } from '../../debugger/failure';
import type { PictureReport } from '../../project/testing/expected-screen';
import type { TestResult } from '../../testing/results';
import { formatDiagnostic, fullText, type Diagnostic } from '../../base/diagnostic';
import { plainText } from '../../base/format';
import type { Host } from '../../host/host';
import { uriOf } from '../editor-paths';
import { locationOf } from '../project/problems';
import { searchRootOf } from '../project/programs';

function write(run: vscode.TestRun, text: string, test?: vscode.TestItem): void {
  if (text)
    run.appendOutput(plainText(text.endsWith('\n') ? text : `${text}\n`).replaceAll('\n', '\r\n'), undefined, test);
}

const describeDiagnostic = (host: Host, diagnostic: Diagnostic): string =>
  formatDiagnostic(diagnostic, (path) => host.files.shortPath(path, searchRootOf(host, diagnostic.span.file)));

/** The pictures are in one paragraph, so that they wrap in a narrow peek. */
function withPictures(text: string, { expected, actual, difference }: PictureReport): vscode.MarkdownString {
  const images = Object.entries({ Difference: difference, Expected: expected, Actual: actual }).flatMap(
    ([title, png]) =>
      png ? `![${title}](data:image/png;base64,${Buffer.from(png).toString('base64')} "${title}")` : [],
  );
  const words = new vscode.MarkdownString().appendText(text).value.replaceAll('&nbsp;', ' ');
  const caption = difference ? 'The difference in magenta, the expected picture, and the screen:' : 'The screen:';
  return new vscode.MarkdownString(`${words} ${caption}\n\n${images.join(' ')}`);
}

function messageOf(host: Host, failure: Failure, pictures?: PictureReport): vscode.TestMessage {
  const { kind, expected, actual, span } = failure;
  const calls = diagnosticOf(failure).notes?.map(
    (note) => `${vscode.workspace.asRelativePath(uriOf(host, note.span.file))}:${note.span.line}: ${note.message}`,
  );
  const text = [failure.message, ...(calls ?? [])].join('\n');
  const message = new vscode.TestMessage(kind === 'screenshot' && pictures ? withPictures(text, pictures) : text);
  message.location = locationOf(host, span);
  if (kind === 'screenshot') message.contextValue = 'mode4.screenshot';
  // VS Code summarises these as `actual != expected`, which is true only of a plain value.
  if (expected?.startsWith('$')) [message.expectedOutput, message.actualOutput] = [expected, actual];
  return message;
}

/** A debugged test gives only its name and its failures. */
type ReportedResult = Pick<TestResult, 'name' | 'failures'> & Partial<TestResult>;

export function reportResult(host: Host, run: vscode.TestRun, test: vscode.TestItem, result: ReportedResult): void {
  const { name, failures, output = '', milliseconds, pictures, updated } = result;
  const { asRelativePath } = vscode.workspace;
  const note = updated ? ` (wrote ${updated.map((path) => asRelativePath(path)).join(', ')})` : '';
  write(run, `${failures.length > 0 ? 'FAIL' : 'PASS'} ${asRelativePath(test.uri ?? '')} ${name}${note}`, test);
  write(run, output.replace(/^(?=.)/gm, '    '), test);
  for (const failure of failures) write(run, describeDiagnostic(host, diagnosticOf(failure)), test);
  for (const path of pictures?.written ?? []) write(run, `Wrote ${asRelativePath(path)}`, test);
  const messages = failures.map((failure) => messageOf(host, failure, pictures));
  if (messages.length > 0) run.failed(test, messages, milliseconds);
  else run.passed(test, milliseconds);
}

/** Reports diagnostics that belong to a whole test file. */
export function reportDiagnostics(
  host: Host,
  run: vscode.TestRun,
  file: vscode.TestItem,
  diagnostics: Diagnostic[],
): void {
  const messages: vscode.TestMessage[] = [];
  for (const diagnostic of diagnostics) {
    const { severity, span } = diagnostic;
    const location = locationOf(host, span);
    write(run, describeDiagnostic(host, diagnostic));
    if (severity === 'error') messages.push(Object.assign(new vscode.TestMessage(fullText(diagnostic)), { location }));
  }
  if (messages.length > 0) run.errored(file, messages);
}
