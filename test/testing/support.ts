import assert from 'node:assert/strict';
import { runTestFile, type RunOptions } from '../../src/testing/run-file';
import { formatDiagnostic } from '../../src/base/diagnostic';
import { ProgramLoader } from '../../src/project/loader';
import { program } from '../adapter/support/program';
import { Tree, type Files } from '../project/support';
import { host } from '../support/host';

export const TEST_FILE = 'a.test.asm';

export async function run(tree: Tree, name: string, options?: RunOptions) {
  const loader = new ProgramLoader(host);
  const outcome = await runTestFile(host, { program: tree.path(name) }, (request) => loader.load(request), options);
  const said = outcome.diagnostics
    .map((diagnostic) => formatDiagnostic(diagnostic, (path) => host.files.shortPath(path, tree.root)))
    .join('\n');
  return { ...outcome, said, failures: outcome.results.flatMap(({ failures }) => failures) };
}

/** A line is known by a comment `;@name` on it. */
export async function runSource(source: string, files: Record<string, string> = {}, wrap = program) {
  const texts = { [TEST_FILE]: wrap(source), ...files };
  const tree = new Tree(texts as Files);
  const outcome = await run(tree, TEST_FILE);
  const markAt = ({ file = '', line = 0 }) =>
    /;@(\w+)/.exec(texts[tree.name(file) as typeof TEST_FILE].split('\n')[line - 1])?.[1] ?? `line ${line}`;
  const verdicts = outcome.results.map(({ name, failures }) =>
    [name, ...failures.map(({ kind, span }) => `${kind}@${markAt(span)}`)].join(' '),
  );
  return { ...outcome, verdicts, markAt };
}

/** A test that passes is its name; one that fails has `kind@mark` after that. The file must earn no diagnostic. */
export async function check(source: string, verdicts: string[], files?: Record<string, string>) {
  const outcome = await runSource(source, files);
  assert.equal(outcome.said, '');
  assert.deepEqual(outcome.verdicts, verdicts, outcome.failures.map(({ message }) => message).join('\n'));
  return outcome;
}
