import { hasErrors } from '../../base/diagnostic';
import { quoted } from '../../base/format';
import { diagnosticOf } from '../../debugger/failure';
import { findTestFiles, WHAT_TESTS_ARE } from '../../project/testing/find-tests';
import { summaryLine, type TestResult } from '../../testing/results';
import { runTestFile } from '../../testing/run-file';
import { limited, linesOf, section } from './answer';
import type { Tool } from './workspace';

const MAX_REPORTS = 16;

export const test: Tool<'test'> = async (args, { workspace, signal, isCancelled }) => {
  const { host, loader } = workspace;
  const { paths = [], filter = '' } = args;
  const { files, diagnostics } = findTestFiles(
    host,
    (paths.length > 0 ? paths : ['.']).map((path) => workspace.resolve(path)),
  );
  const reports = workspace.diagnosticLines(diagnostics);
  const results: TestResult[] = [];
  let faultyFiles = diagnostics.length;
  for (const file of files) {
    if (isCancelled()) break;
    const path = workspace.shorten(file);
    const { request } = workspace.launchOptions({ ...args, program: file });
    const outcome = await runTestFile(host, request, (each) => loader.load(each, { signal }), {
      selects: (name) => `${path} ${name}`.toLowerCase().includes(filter.toLowerCase()),
      check: args.check,
      isCancelled,
    });
    results.push(...outcome.results);
    const messages = workspace.diagnosticLines(outcome.diagnostics);
    if (hasErrors(outcome.diagnostics)) faultyFiles++;
    if (messages.length > 0) reports.push(section(path, messages).join('\n'));
    for (const { name, failures, output } of outcome.results) {
      const lines = [...workspace.diagnosticLines(failures.map(diagnosticOf)), ...limited(linesOf(output), 8)];
      if (failures.length > 0) reports.push(section(`FAIL ${path} ${name}`, lines).join('\n'));
    }
  }

  const failed = results.filter(({ failures }) => failures.length > 0);
  const stopped = isCancelled() ? ['The time ran out before all tests had run. Choose fewer with "paths".'] : [];
  if (results.length + faultyFiles + stopped.length === 0)
    return {
      text: `Found no tests. ${filter ? `None has ${quoted(filter)} in its name.` : WHAT_TESTS_ARE}`,
      isError: true,
    };

  const { actual, difference } = failed.find(({ pictures }) => pictures)?.pictures ?? {};
  const lines = [
    summaryLine(results, faultyFiles),
    ...stopped,
    ...limited(reports, MAX_REPORTS),
    ...(actual
      ? [`The first screen that is not as expected follows${difference ? ', and then its difference' : ''}.`]
      : []),
  ];
  const pictures = [actual, difference].filter((png) => png !== undefined);
  return { text: lines.join('\n'), pictures, isError: failed.length + faultyFiles + stopped.length > 0 };
};
