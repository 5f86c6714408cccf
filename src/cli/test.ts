import { resolve } from 'node:path';
import { diagnosticOf } from '../debugger/failure';
import { toJunit } from '../testing/junit';
import { summaryLine, type FileResult, type TestResult } from '../testing/results';
import { runTestFile } from '../testing/run-file';
import { fileError, hasErrors, type Diagnostic } from '../base/diagnostic';
import { quoted } from '../base/format';
import type { ConsoleOptions } from '../core/config';
import { mergeCoverage } from '../debugger/analysis/coverage-data';
import { toLcov } from '../debugger/analysis/lcov';
import { FileSet } from '../host/file-map';
import type { Host } from '../host/host';
import { ProgramLoader } from '../project/loader';
import { findTestFiles, WHAT_TESTS_ARE } from '../project/testing/find-tests';
import { requestFor, type SourceFlags } from './flags';
import { pickConsoleOptions } from '../project/console-options';
import { mayWrite, planned, write } from './outputs';
import { asLines, currentFolder, print, printError, report, shown, showToolOutput } from './terminal';

export interface TestFlags extends SourceFlags, Pick<ConsoleOptions, 'model' | 'region' | 'powerOn' | 'vramTiming'> {
  junit?: string;
  coverage?: string;
  filter?: string;
  updateScreenshots?: boolean;
  check?: boolean;
}

export async function test(host: Host, given: string[], flags: TestFlags): Promise<void> {
  const { junit, coverage } = flags;
  // Messages must not be mixed into a report on standard output.
  const say = [junit, coverage].includes('/dev/stdout') ? printError : print;
  const paths = given.length > 0 ? given : ['.'];
  const { files, diagnostics } = findTestFiles(host, paths);
  if (!mayWrite(host, [...planned('junit', junit), ...planned('coverage', coverage)], files)) return;
  report(host, diagnostics);
  const outcomes = diagnostics.map(asOutcome);
  const loader = new ProgramLoader(host);
  for (const file of files) outcomes.push(await runFile(file, loader, flags, say));

  const results = outcomes.flatMap((outcome) => outcome.results);
  const faulty = outcomes.filter((outcome) => hasErrors(outcome.diagnostics)).length;
  if (results.length + faulty === 0) {
    const remedy = flags.filter === undefined ? WHAT_TESTS_ARE : `None has ${quoted(flags.filter)} in its name.`;
    report(host, [fileError(resolve(paths[0]), 'no-tests', { message: 'Found no tests.', remedy })]);
  } else {
    say(`${summaryLine(results, faulty)}\n`);
  }

  const inputs = outcomes.flatMap((outcome) => outcome.inputs);
  if (junit)
    write(host, [{ kind: 'junit', path: resolve(junit), data: toJunit(host, outcomes, currentFolder()) }], inputs);
  if (coverage) {
    const covered = new FileSet([], host.files.keyOf);
    const nameOf = (path: string): string => covered.add(path).spellingOf(path)!;
    const measured = outcomes.map((outcome) => outcome.coverage ?? []);
    const data = toLcov(mergeCoverage(measured, nameOf));
    write(host, [{ kind: 'coverage', path: resolve(coverage), data }], inputs);
  }
}

function asOutcome(diagnostic: Diagnostic): FileResult {
  const { file } = diagnostic.span;
  return { file, diagnostics: [diagnostic], results: [], inputs: [file] };
}

async function runFile(file: string, loader: ProgramLoader, flags: TestFlags, say: typeof print): Promise<FileResult> {
  const { filter = '', updateScreenshots } = flags;
  const path = shown(loader.host, file).replace(/\n/g, ' ');
  const request = { ...requestFor(file, flags), console: pickConsoleOptions(flags) };
  const outcome = await runTestFile(loader.host, request, (request) => loader.load(request, showToolOutput), {
    selects: (name) => `${path} ${name}`.toLowerCase().includes(filter.toLowerCase()),
    coverage: flags.coverage !== undefined,
    check: flags.check,
    updateScreenshots,
    onDiagnostics: (diagnostics) => report(loader.host, diagnostics),
    onResult: (result) => printResult(loader.host, path, result, say, !!updateScreenshots),
  });
  if (hasErrors(outcome.diagnostics)) say(`FAIL ${path}\n`);
  return outcome;
}

function printResult(
  host: Host,
  path: string,
  { name, failures, output, pictures, updated }: TestResult,
  say: typeof print,
  isUpdating: boolean,
): void {
  const note = updated ? ` (wrote ${updated.map((each) => shown(host, each)).join(', ')})` : '';
  say(
    `${failures.length > 0 ? 'FAIL' : 'PASS'} ${path} ${name}${note}\n${asLines(output).replace(/^(?=.)/gm, '    ')}`,
  );
  if (failures.length === 0) return;
  const written = pictures?.written.map((each) => shown(host, each)) ?? [];
  const see = written.length > 0 ? `See ${written.join(' and ')}. ` : '';
  const remedy = isUpdating ? see.trim() : `${see}If the screen is right, run again with --update-screenshots.`;
  report(
    host,
    failures.map((failure) => ({ ...diagnosticOf(failure), ...(failure.kind === 'screenshot' && { remedy }) })),
  );
}
