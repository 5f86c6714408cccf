import { formatDiagnostic } from '../base/diagnostic';
import { plainText } from '../base/format';
import type { Host } from '../host/host';
import { diagnosticOf } from '../debugger/failure';
import type { FileResult, TestResult } from './results';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** What is left for XML 1.0 to refuse once control characters are escaped: lone surrogates, and two non-characters. */
const NOT_XML = /[\ud800-\udfff\ufffe\uffff]/gu;

const escaped = (text: string): string =>
  plainText(text)
    .replace(NOT_XML, '\ufffd')
    .replace(/[&<>"]/g, (character) => ENTITIES[character]);

/** A reader turns a plain tab or line end in a value into a space. */
const asValue = (given: string | number): string =>
  escaped(`${given}`).replace(/[\t\n]/g, (character) => `&#${character.charCodeAt(0)};`);

function tag(name: string, attributes: Record<string, string | number>, content = ''): string {
  const opening = [name, ...Object.entries(attributes).map(([key, given]) => `${key}="${asValue(given)}"`)].join(' ');
  return content === '' ? `<${opening}/>` : `<${opening}>${content}</${name}>`;
}

function nested(children: string[], depth: number): string {
  const lines = children.map((child) => `\n${'  '.repeat(depth)}${child}`).join('');
  return lines && `${lines}\n${'  '.repeat(depth - 1)}`;
}

const seconds = (results: TestResult[]): string =>
  (results.reduce((sum, { milliseconds }) => sum + milliseconds, 0) / 1000).toFixed(3);

const errorsOf = ({ diagnostics }: FileResult): FileResult['diagnostics'] =>
  diagnostics.filter(({ severity }) => severity === 'error');

function totals(files: FileResult[]): Record<string, string | number> {
  const results = files.flatMap((file) => file.results);
  const errors = files.filter((file) => errorsOf(file).length > 0).length;
  const failures = results.filter((result) => result.failures.length > 0).length;
  return { tests: results.length + errors, failures, errors, time: seconds(results) };
}

type Shorten = (path: string) => string;

function caseOf(result: TestResult, file: string, shorten: Shorten): string {
  const { name, span, failures, output, pictures } = result;
  const text = failures.map((failure) => formatDiagnostic(diagnosticOf(failure), shorten)).join('\n');
  // Jenkins and GitLab show a file that is named in this way.
  const attached = pictures?.written.map((path) => `\n[[ATTACHMENT|${shorten(path)}]]`) ?? [];
  const systemOut = output + attached.join('');
  const children = [
    ...failures.slice(0, 1).map(({ message, kind }) => tag('failure', { message, type: kind }, escaped(text))),
    ...(systemOut ? [tag('system-out', {}, escaped(systemOut))] : []),
  ];
  const attributes = { name, classname: file, file, line: span.line, time: seconds([result]) };
  return tag('testcase', attributes, nested(children, 3));
}

function suiteOf(outcome: FileResult, shorten: Shorten): string {
  const file = shorten(outcome.file).replaceAll('\\', '/');
  const cases = outcome.results.map((result) => caseOf(result, file, shorten));
  const errors = errorsOf(outcome);
  if (errors.length > 0) {
    const text = escaped(errors.map((error) => formatDiagnostic(error, shorten)).join('\n'));
    const error = tag('error', { message: errors[0].message, type: errors[0].code }, text);
    cases.push(tag('testcase', { name: file, classname: file, file, time: seconds([]) }, nested([error], 3)));
  }
  return tag('testsuite', { name: file, ...totals([outcome]), skipped: 0 }, nested(cases, 2));
}

/** A suite for each file. A file with an error of its own gets an extra test case for that error. */
export function toJunit(host: Host, files: FileResult[], relativeTo?: string): string {
  const suites = files.map((file) => suiteOf(file, (path) => host.files.shortPath(path, relativeTo)));
  const root = tag('testsuites', { name: 'mode4', ...totals(files) }, nested(suites, 1));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
