import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { configure } from '../../../src/core/detect';
import { Machine } from '../../../src/core/machine';
import { BreakpointSet } from '../../../src/debugger/breakpoints/breakpoint-set';
import { HistoryChecker } from '../../../src/debugger/checks/history-checker';
import { Engine, type Motion } from '../../../src/debugger/engine';
import { DebugInfo } from '../../../src/symbols/debug-info';
import { program } from '../../adapter/support/program';
import { buildFiles } from '../../asm/support';
import { HANDLER, SET_UP } from '../analysis-support';

/** Writes to ROM in every fourth frame, and in each frame in which the pad is pressed. */
const assembly = buildFiles({
  'main.asm': program(`${SET_UP}  SHOW
  ei
  ld c,0
loop:
  halt
  inc c
  in a,($DC)
  inc a
  jr nz,+
  ld a,c
  and 3
  jr nz,loop
+ ld ($0010),a
  jr loop
${HANDLER}`),
});
const info = new DebugInfo(assembly);
const OPTIONS = { romPath: '', textOf: () => undefined };

function move(engine: Engine, motion: Motion) {
  engine.begin(motion);
  for (;;) {
    const stop = engine.advance();
    if (stop) return stop;
  }
}

function occurrencesIn(checker: HistoryChecker, until: number) {
  while (checker.cycles < until) checker.advance(until);
  const moments = [];
  for (let next; (next = checker.next(['write-to-rom'], (moments.at(-1) ?? 0) + 1, until - 1)[0]);)
    moments.push(next.cycles);
  return moments;
}

describe('the checker of a history', () => {
  it('knows the same faults after any walk, with new input in the past, as one made afresh', () => {
    const action = fc.oneof(
      fc
        .constantFrom('continue', 'reverse', 'frame', 'scanline')
        .map((kind) => (engine: Engine) => move(engine, { kind })),
      fc.nat(1).map((buttons) => (engine: Engine) => engine.controls.setButtons(buttons)),
      fc.nat(20).map((frame) => (engine: Engine) => engine.seekFrame(frame)),
      fc.nat(3).map((value) => (engine: Engine) => engine.edit([{ kind: 'register', name: 'c', value }])),
      fc.constant((engine: Engine) => engine.historyChecker!.advance(engine.timeline.present.cycles)),
    );
    let faults = 0;
    fc.assert(
      fc.property(fc.array(action, { minLength: 10, maxLength: 25 }), fc.boolean(), (actions, stops) => {
        const breakpoints = new BreakpointSet();
        const target = stops
          ? ({ kind: 'check', ids: ['write-to-rom'] } as const)
          : ({ kind: 'text', text: 'irq' } as const);
        breakpoints.replace('', [{ target }]);
        const engine = new Engine(new Machine(configure(assembly.rom, {})), info, {
          breakpoints,
          debugging: true,
          print() {},
        });
        const { timeline } = engine;
        engine.historyChecker = new HistoryChecker(timeline, info, OPTIONS);
        for (let stop = 0; stop < 6; stop++) move(engine, { kind: 'continue' });
        for (const act of actions) act(engine);
        const expected = occurrencesIn(new HistoryChecker(timeline, info, OPTIONS), timeline.present.cycles);
        assert.deepEqual(occurrencesIn(engine.historyChecker, timeline.present.cycles), expected);
        faults += expected.length;
      }),
      { seed: 8, numRuns: 30 },
    );
    assert.ok(faults > 30, `only ${faults} faults were compared`);
  });
});
