// Runs the examples of docs/node-library.md against an installed package. The text after an example is its output.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPage, ROOT } from '../docs/support';
import { run } from './support';

export function runLibraryExamples(project: string) {
  const page = readPage('docs/node-library.md');
  const examples = [...page.matchAll(/^```[jt]s(?: file=(\S+))?\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms)];
  assert.ok(examples.length >= 4);
  for (const [block, name, code, expected] of examples) {
    assert.ok(name, `This example says no file:\n${block}`);
    writeFileSync(join(project, name), code);
    // The types must be found, and be right, with nothing else installed.
    const options = '--ignoreConfig --skipDefaultLibCheck --strict --module node16 --target es2022'.split(' ');
    if (name.endsWith('ts'))
      run(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...options, name], project);
    const output = run(process.execPath, [name.replace(/ts$/, 'js')], project);
    if (expected) assert.equal(output.replaceAll('\r', ''), expected, name);
    else assert.match(output, /pass 1/, name);
  }
}
