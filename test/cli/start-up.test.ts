import assert from 'node:assert/strict';
import { isAscii } from 'node:buffer';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it } from 'mocha';
import { source, Tree } from '../project/support';
import { CLI, succeed } from './own-process';

describe("the command's start", () => {
  it('keeps bytecode, adds to it once for each folder, and replaces it if it is damaged', () => {
    const tree = new Tree({ 'a/main.asm': source('nop'), 'b/main.asm': source('.dbsin 0, 3, 1, 1, 0') });
    const cache = tree.path('cache/mode4/bytecode/build');
    const buildIn = (from: string) => {
      assert.equal(succeed(tree, 'build main.asm', { from, env: { XDG_CACHE_HOME: tree.path('cache') } }).stderr, '');
      const { size, mtimeMs } = statSync(cache);
      return { size, mtimeMs };
    };
    const [first, second] = [buildIn('a'), buildIn('b')];
    assert.ok(second.size > first.size);
    assert.deepEqual(buildIn('a'), second);
    const damaged = readFileSync(cache).fill(0xff, 5000, 50_000);
    writeFileSync(cache, damaged);
    buildIn('a');
    assert.ok(!readFileSync(cache).equals(damaged));
  });

  it('loads none of the large modules of Node that a build has no use for', () => {
    const probe = "process.on('exit', () => require('fs').writeSync(2, process.moduleLoadList.join('\\n')));";
    const tree = new Tree({ 'main.asm': source('nop'), 'probe.js': probe });
    const { stderr } = succeed(tree, 'build main.asm', { env: { NODE_OPTIONS: '-r ./probe.js' } });
    assert.match(stderr, /^NativeModule zlib$/m);
    assert.doesNotMatch(stderr, /^NativeModule (child_process|net|crypto|worker_threads)$/m);
  });

  // One other character, which only a regular expression can bring in, doubles the memory that the source takes.
  it('reads bundles that are ASCII', () => {
    for (const name of ['commands.js', 'build-command.js'])
      assert.ok(isAscii(readFileSync(join(dirname(CLI), name))), `${name}: write the character as \\uXXXX`);
  });
});
