import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { mergeCoverage } from '../../../src/debugger/analysis/coverage-data';
import { toLcov } from '../../../src/debugger/analysis/lcov';
import { toCpuProfile } from '../../../src/debugger/profile/cpuprofile';
import { analyse, HANDLER, SET_UP, type Options } from '../analysis-support';

function profileOf(source: string, options?: Options) {
  const { profiler, machine, markOf } = analyse(source, options);
  const { profile } = profiler;
  assert.equal(profile.cycles, machine.cycles);
  assert.equal(profile.main + profile.interrupts + profile.idle, machine.cycles);
  const routine = (name: string) => {
    const { self, total, calls } = profile.routines.find((each) => each.name === name) ?? assert.fail(`no ${name}`);
    return { self, total, calls };
  };
  const line = (mark: string) => profile.lines.find((each) => markOf(each.line) === mark)!;
  return { profile, routine, line };
}

const STOP = '\nstop:\n  di\n  halt\n';
/** 7 + 13 × (passes − 1) + 8 + 10 cycles. */
const delay = (name: string, passes: number) => `${name}:\n  ld b,${passes}\n- djnz -\n  ret\n`;
const FRAMES = `${SET_UP}  SHOW\n  ei\n`;

describe('the profiler', () => {
  it('gives exact self and total cycles, and calls', () => {
    const { routine, line } = profileOf(
      `  call outer ;@call\n  call inner${STOP}outer:\n  call inner\n  call inner\n  ret\n${delay('inner', 10)}`,
    );
    assert.deepEqual(routine('inner'), { self: 3 * 142, total: 3 * 142, calls: 3 });
    assert.deepEqual(routine('outer'), { self: 44, total: 44 + 2 * 142, calls: 1 });
    assert.deepEqual([line('call').self, line('call').total], [17, 17 + 44 + 2 * 142]);
  });

  it('counts a recursion once in a total', () => {
    const { routine, line } = profileOf(`  ld b,3\n  call deep${STOP}deep:\n  dec b\n  call nz,deep ;@again\n  ret`);
    assert.deepEqual(routine('deep'), { self: 86, total: 86, calls: 3 });
    assert.equal(line('again').total, 44 + 55);
  });

  it('shows a tail call inside the routine that makes it', () => {
    const { routine } = profileOf(`  call outer${STOP}outer:\n  jp inner\n${delay('inner', 10)}`);
    assert.deepEqual(routine('outer'), { self: 10, total: 152, calls: 1 });
    assert.deepEqual(routine('inner'), { self: 142, total: 142, calls: 1 });
  });

  it('tells banks apart, and finds the source of code in RAM', () => {
    const banked = (bank: number, passes: number) => `.bank ${bank} slot 2\n.org 0\n${delay(`far${bank}`, passes)}`;
    const { routine } = profileOf(
      `  call $8000\n  ld a,3\n  ld ($FFFF),a\n  call $8000\n  ld hl,near\n  ld de,$C100\n  ld bc,5\n  ldir\n  call $C100${STOP}${delay('near', 3)}${banked(2, 1)}${banked(3, 2)}`,
    );
    assert.deepEqual(
      ['far2', 'far3', 'near'].map((name) => routine(name).self),
      [25, 38, 51],
    );
  });

  it('keeps interrupts out of the routine that they interrupt', () => {
    const slow = 'slow:\n  ld c,50\n-- ld b,0\n- djnz -\n  dec c\n  jr nz,--\n  ret';
    const quiet = profileOf(`  call slow${STOP}${slow}`).routine('slow');
    const { routine, profile } = profileOf(`${FRAMES}  call slow${STOP}${slow}${HANDLER}`);
    assert.deepEqual(routine('slow'), quiet);
    const { calls } = routine('irq');
    assert.ok(calls >= 2);
    assert.equal(profile.interrupts, calls * (13 + 10 + 11 + 11 + 10 + 4 + 10));
  });

  const flagged = 'irq:\n  push af\n  in a,($BF)\n  ld ($C100),a\n  pop af\n  ei\n  ret';
  const waits = {
    'a halt': '  halt ;@wait',
    'a spin on a flag': '  xor a\n  ld ($C100),a\n- ld a,($C100) ;@wait\n  or a\n  jr z,-',
    'a spin on the V counter': '- in a,($7E) ;@wait\n  cp 200\n  jr nz,-',
  };
  for (const [name, wait] of Object.entries(waits)) {
    it(`counts ${name} as idle, and a delay as work`, () => {
      const { profile, routine, line } = profileOf(
        `${FRAMES}loop:\n${wait}\n  call work\n  jr loop\n${delay('work', 200)}${flagged}`,
      );
      const { self, calls } = routine('work');
      assert.equal(self, calls * 2612);
      assert.ok(profile.main < self + 300 * calls + 1000, `${profile.main} cycles of work`);
      assert.ok(line('wait').idle > 20 * line('wait').self);
      assert.equal(profile.missedFrames, 0);
    });
  }

  it('marks the frames that the program missed', () => {
    const source = `${FRAMES}  ld d,0\nloop:\n  halt\n  inc d\n  ld a,d\n  cp 4\n  ld c,1\n  jr nz,+\n  ld c,20\n+\n- call work\n  dec c\n  jr nz,-\n  jr loop\n${delay('work', 255)}${HANDLER}`;
    const { profile } = profileOf(source);
    assert.deepEqual(
      profile.frames.filter(({ missed }) => missed).map(({ frame }) => frame),
      [4],
    );
    const { main, interrupts } = profile.frames[4];
    assert.ok(main + interrupts > 0.99 * profile.budget);
  });

  it('misses no frame while the program starts up with its display on', () => {
    const source = `${FRAMES}  di\n  SHOW\n  ld c,60\n- call work\n  dec c\n  jr nz,-\n  ei\n- halt\n  jr -\n${delay('work', 255)}${HANDLER}`;
    const { profile } = profileOf(source);
    assert.ok(profile.frames[1].main > 0.99 * profile.budget);
    assert.equal(profile.missedFrames, 0);
  });

  it('names routines by address without symbols', () => {
    const { profile } = profileOf(`  call inner${STOP}${delay('inner', 10)}`, { bare: true });
    assert.equal(profile.routines.find(({ name }) => name === 'sub_0105')?.self, 142);
  });

  it('exports times that are the same by hits, and by deltas taken either way', () => {
    const { profile } = profileOf(`${FRAMES}- halt\n  call work\n  jr -\n${delay('work', 200)}${HANDLER}`);
    const { nodes, samples, timeDeltas, endTime } = JSON.parse(toCpuProfile(profile, (file) => `file://${file}`));
    const work = nodes.find((node: any) => node.callFrame.functionName === 'work');
    assert.equal(work.callFrame.url, 'file:///game/main.asm');
    assert.equal(
      nodes.reduce((sum: number, node: any) => sum + node.hitCount, 0),
      profile.cycles,
    );
    assert.equal(endTime, Math.round((profile.cycles * 1e6) / profile.clockHz));
    for (const shift of [0, 1]) {
      const time = samples.reduce(
        (sum: number, id: number, at: number) => sum + (id === work.id ? timeDeltas[at + shift] : 0),
        0,
      );
      assert.ok(Math.abs(time - (work.hitCount * 1e6) / profile.clockHz) <= 1);
    }
  });
});

describe('coverage', () => {
  const source = `.macro TWICE\n  nop ;@body\n.endm\n  ld b,3\n- TWICE ;@first\n  djnz - ;@loop\n  TWICE ;@second\n  ld bc,9\n  ld de,$C100\n  ldir ;@block\n  xor a\n  call nz,never ;@branch${STOP}never:\n  ret z ;@never\n  .db 1 ;@data`;
  const { coverage, markOf } = analyse(source, { frames: 1 });
  const [file] = coverage.files();
  const at = (mark: string, lines = file.lines) => lines.find(({ line }) => markOf(line) === mark);

  it('counts lines, also in macros and at their calls, and leaves data out', () => {
    const counts = ['body', 'first', 'second', 'block', 'never', 'data'].map((mark) => at(mark)?.count);
    assert.deepEqual(counts, [4, 3, 1, 1, 0, undefined]);
  });

  it('counts both ways of a branch', () => {
    assert.deepEqual(at('loop')?.branches, [{ taken: 2, notTaken: 1 }]);
    assert.deepEqual(at('branch')?.branches, [{ taken: 0, notTaken: 1 }]);
  });

  it('adds up runs', () => {
    const { lines } = mergeCoverage([[file], [file]])[0];
    assert.deepEqual(at('loop', lines), { line: at('loop')?.line, count: 6, branches: [{ taken: 4, notTaken: 2 }] });
  });

  it('is written as lcov', () => {
    const records = toLcov([file]).split('\n');
    const [loop, never] = [at('loop')?.line, at('never')?.line];
    const wanted = [
      'SF:/game/main.asm',
      `DA:${loop},3`,
      `BRDA:${loop},0,0,2`,
      `BRDA:${never},0,1,-`,
      'FNDA:0,never',
      'BRF:6',
      'BRH:3',
    ];
    assert.deepEqual(
      wanted.filter((record) => !records.includes(record)),
      [],
    );
  });
});
