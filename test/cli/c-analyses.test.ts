import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { Tree } from '../project/support';
import { buildC, lineOf, needsSdcc } from '../support/sdcc';
import { succeed } from './support';

const SOURCE = `void poke(void);
volatile char out;
void on_frame(void) {}
void note(char loud) {
  if (!loud) {
    return;
  }
  out++;
}
void main(void) {
  unsigned char i;
  for (i = 0; i < 5; i++) {
    note(i);
  }
  *(volatile char *)0x1000 = 1;
  poke(); // in a library
  for (;;);
}`;

describe('mode4 run on C', () => {
  needsSdcc();

  it("lets a play script wait for a function, and read that function's variables", () => {
    const sources = { 'main.c': SOURCE, 'poke.s': '.area _CODE\n_poke::\n  ld (0x2000), a\n  ret\n' };
    const script = 'set out = 10\nrepeat 3\nuntil at note\nprint loud\nend\nuntil at poke\nassert out >= 4';
    const tree = new Tree({ ...buildC({ sources }), 'a.play': script });
    assert.equal(succeed(tree, 'run main.c --script a.play').stdout, 'loud = 0\nloud = 1\nloud = 2\n');
  });

  it('gives coverage, a profile and faults by the lines of C', () => {
    const tree = new Tree(
      buildC({ sources: { 'main.c': SOURCE, 'poke.s': '.area _CODE\n_poke::\n  ld (0x2000), a\n  ret\n' } }),
    );
    const args = ['run', 'main.c', '--frames', '10', '--check', '--coverage', 'a.lcov', '--profile', 'a.cpuprofile'];
    const { stderr } = spawnSync(process.execPath, [join(__dirname, '../../dist/cli.js'), ...args], {
      cwd: tree.root,
      encoding: 'utf8',
    });
    assert.match(stderr, new RegExp(`^main.c:${lineOf(SOURCE, '0x1000')}:\\d+: warning: .*\\[write-to-rom\\]`, 'm'));
    assert.match(stderr, new RegExp(`^main.c:${lineOf(SOURCE, 'in a library')}:\\d+: warning: At .*poke`, 'm'));

    const lcov = readFileSync(tree.path('a.lcov'), 'utf8');
    const countOf = (text: string) => Number(new RegExp(`^DA:${lineOf(SOURCE, text)},(\\d+)`, 'm').exec(lcov)?.[1]);
    assert.deepEqual(['if (!loud)', 'return;', 'out++', 'note(i)', 'void on_frame'].map(countOf), [5, 1, 4, 5, 0]);

    const { nodes } = JSON.parse(readFileSync(tree.path('a.cpuprofile'), 'utf8'));
    const { url, lineNumber } = nodes.find(({ callFrame }: any) => callFrame.functionName === 'note').callFrame;
    assert.deepEqual([url.endsWith('main.c'), lineNumber + 1], [true, lineOf(SOURCE, 'void note')]);
  });
});
