import assert from 'node:assert/strict';
import { posix, win32 } from 'node:path';
import { mock } from 'node:test';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, it } from 'mocha';
import { pathRules } from '../../src/base/path-rules';

const NAMES = ['a', 'A', 'ab', 'game.asm', '.git', 'x.', 'a.b.c', 'Zoë', 'my game', '.', '..', '...', '..a'];

const SYSTEMS = [
  { node: posix, cwd: '/work/game', roots: ['', '/', '//', '///', 'C:', '\\'], separators: ['/', '/', '//', '\\'] },
  {
    node: win32,
    cwd: 'C:\\Work\\Game',
    roots: ['', '\\', '/', 'C:\\', 'c:/', 'd:\\', 'c:', '\\\\server\\share\\', '//Server/other/', '\\\\\\'],
    separators: ['\\', '\\', '/', '\\\\'],
  },
];

for (const { node, cwd, roots, separators } of SYSTEMS) {
  describe(`paths with ${node.sep} have the results of node:path`, () => {
    const ours = pathRules(node.sep, () => cwd);
    beforeEach(() => void mock.method(process, 'cwd', () => cwd));
    afterEach(() => mock.restoreAll());
    const step = fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom(...separators));
    const path = fc
      .tuple(fc.constantFrom(...roots), fc.array(step, { maxLength: 4 }), fc.boolean())
      .map(([root, steps, trim]) => (root + steps.flat().join('')).replace(trim ? /(?<=.)[\\/]$/ : /^$/, ''));
    const holds = (check: (paths: string[]) => void) =>
      fc.assert(fc.property(fc.array(path, { minLength: 2, maxLength: 3 }), check), { seed: 1, numRuns: 3000 });

    it('for their parts', () =>
      holds(([each]) => {
        assert.equal(ours.rootOf(each), node.parse(each).root);
        for (const name of ['isAbsolute', 'basename', 'dirname', 'extname'] as const) {
          assert.equal(ours[name](each), node[name](each), name);
        }
      }));

    it('when joined', () =>
      holds(([first, ...others]) => {
        // No name on Windows holds a colon.
        const parts = [first, ...others.filter((other) => !other.includes(':'))];
        assert.equal(ours.join(...parts), node.join(...parts));
      }));

    it('when resolved', () => holds((paths) => assert.equal(ours.resolve(...paths), node.resolve(...paths))));

    it('when made relative', () =>
      holds(([from, to]) => assert.equal(ours.relative(from, to), node.relative(from, to))));
  });
}
