import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { program, TICKING } from '../adapter/support/program';
import { mode4, succeed } from '../cli/support';
import { readPage } from '../docs/support';
import { Tree } from '../project/support';
import { game, WALK } from './support';

const SAYS_HI = 'ld d,d\n  jr +\n  .dw $6464,0\n  .db "hi"\n+';

describe('mode4 run --script', () => {
  it('plays a script of version 1, with every command and setting', () => {
    const tree = new Tree({ 'main.asm': game(), 'mine.sav': Uint8Array.of(7) });
    cpSync(join(__dirname, 'version-1.play'), tree.path('scripts/all.play'));
    const { stdout, stderr } = succeed(tree, 'run --script scripts/all.play --wav a.wav');
    assert.deepEqual([stdout, stderr], ['@Steps = 5\n@Steps = 18\n@Steps - 20 = -2\nsram@@0 = 7\n', '']);
    assert.ok(existsSync(tree.path('scripts/shots/sms1 pal.png')));
    assert.ok(readFileSync(tree.path('a.wav')).length > 100_000);
  });

  it("plays the manual's first script on the example game", () => {
    const [, script] = /```mode4-play\n([^`]*)/.exec(readPage('docs/play-scripts.md'))!;
    const tree = new Tree({ 'a.play': script });
    cpSync(join(__dirname, '../../examples/game'), tree.root, { recursive: true });
    assert.equal(succeed(tree, 'run --script a.play').stdout, '@Player.lives = 3\n');
  });

  it('runs nothing if a line has a mistake, and names each', () => {
    const tree = new Tree({ 'main.asm': game(), 'a.play': 'screenshot a.png\nprint 1\nuntil @Stepz\nset Steps = 300' });
    const { status, stdout, stderr } = mode4(tree, 'run --script a.play');
    assert.deepEqual([status, stdout, existsSync(tree.path('a.png'))], [1, '', false]);
    assert.match(
      stderr,
      /^a\.play:3:7: error: 'Stepz' is not defined\. Did you mean 'Steps'\?\na\.play:4:13: error: 300 does not fit/,
    );
    assert.equal(mode4(tree, 'run').status, 2);
  });

  it('gives one JSON object, whether the script passes, fails or cannot be read', () => {
    const source = game().replace('Stepped: nop', `Stepped: ${SAYS_HI}`);
    const tree = new Tree({
      'main.asm': source,
      'a.play': 'until iff1\npress right\nprint @Steps\nuntil @Steps == 9 within 3\nprint 1',
    });
    const { status, stdout, stderr } = mode4(tree, 'run --script a.play --json --screenshot last.png');
    const { frames, printed, messages, findings, failures } = JSON.parse(stdout);
    assert.deepEqual([status, frames, printed, messages, findings], [1, 8, ['@Steps = 2'], ['hi', 'hi'], []]);
    assert.deepEqual([failures.length, failures[0].file, failures[0].line], [1, tree.path('a.play'), 4]);
    assert.match(
      stderr,
      /^a\.play:4:1: error: .* @Steps stayed \$02 \(2\)\. .*in loop\.\nmain\.asm:\d+:1: note: The CPU is here/,
    );
    assert.ok(existsSync(tree.path('last.png')));
    assert.match(JSON.parse(mode4(tree, 'run --script gone.play --json').stdout).failures[0].message, /does not exist/);
  });

  it('runs for --frames if that is given, and fails a script that needs more', () => {
    const tree = new Tree({ 'main.asm': game(), 'a.play': `${WALK}hold right` });
    succeed(tree, 'run --script a.play --frames 30 --dump ram=ram.bin');
    assert.equal(readFileSync(tree.path('ram.bin'))[0x100], 29);
    assert.match(
      mode4(tree, 'run --script a.play --frames 5').stderr,
      /^a\.play:3:1: error: The run ended after 5 frames/,
    );
  });
});

describe('mode4 run --profile', () => {
  const heavy =
    'ld a,(ticks)\n  cp 10\n  call z,Heavy\n  jr loop\nHeavy:\n  ld bc,4000\n- dec bc\n  ld a,b\n  or c\n  jr nz,-\n  ret';
  const source = program(TICKING.replace('jr loop ;@again', heavy));

  it('prints the costliest routines, the worst frame and the missed ones', () => {
    const { stdout } = succeed(
      new Tree({ 'main.asm': source }),
      'run --frames 200 --profile a.cpuprofile --max-missed-frames 1',
    );
    assert.match(stdout, /Routine\n.* 1 {2}Heavy \(main\.asm:\d+\)\n/);
    assert.match(stdout, /Worst frame: 9, with 59,5\d\d of 59,736 cycles.*\nMissed frames: 1 \(9\)\n$/);
  });

  it('fails for more missed frames than are allowed', () => {
    const { status, stdout } = mode4(new Tree({ 'main.asm': source }), 'run --frames 20 --max-missed-frames 0 --json');
    assert.equal(status, 1);
    assert.match(JSON.parse(stdout).failures[0].message, /missed 1 frame \(9\)/);
  });
});
