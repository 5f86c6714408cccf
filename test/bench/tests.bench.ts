// `mode4 test` as a user runs it, from the start of the process to its end.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { source, Tree } from '../project/support';
import { median, report } from './report';

const CLI = join(__dirname, '../../dist/cli.js');
const MULTIPLY = 'Multiply:\n ld hl,0\n ld d,h\n ld b,8\n-: add hl,hl\n rlca\n jr nc,+\n add hl,de\n+: djnz -\n ret\n';

function tests(first: number, count: number) {
  const bodies = Array.from({ length: count }, (_, index) => {
    const [a, e] = [(first + index) % 251, (first + index) % 97];
    return `test_${first + index}:\n ld a,${a}\n ld e,${e}\n call Multiply\n ; assert hl == ${a * e}\n ret\n`;
  });
  return source(`${bodies.join('')}.include "multiply.inc"`);
}

function milliseconds(files: Record<string, string>, summary: string, ...flags: string[]) {
  const { root } = new Tree({ 'multiply.inc': MULTIPLY, ...files });
  const once = () => {
    const began = performance.now();
    const { stdout } = spawnSync(process.execPath, [CLI, 'test', ...flags], { cwd: root, encoding: 'utf8' });
    assert.equal(stdout.split('\n').at(-2), summary);
    return performance.now() - began;
  };
  return median(Array.from({ length: 5 }, once));
}

const ALL = '1000 passed, 0 failed';
const TARGET = { atMost: 2000 };
const oneFile = { 'all.test.asm': tests(0, 1000) };
const manyFiles = Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`${n}.test.asm`, tests(10 * n, 10)]));
report('1,000 small tests in one file', milliseconds(oneFile, ALL), 'ms', TARGET);
report(
  'The same, with JUnit and coverage',
  milliseconds(oneFile, ALL, '--junit', 'j.xml', '--coverage', 'c.info'),
  'ms',
  TARGET,
);
report('1,000 small tests in 100 files', milliseconds(manyFiles, ALL), 'ms', TARGET);
const endless = { 'a.test.asm': source('test_endless: inc a\n jr test_endless') };
report('An endless loop, until its test fails', milliseconds(endless, '0 passed, 1 failed'), 'ms');
