import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { BreakpointSet } from '../../src/debugger/breakpoints/breakpoint-set';
import { applyEdit, type Edit } from '../../src/debugger/edits';
import { Engine, type Motion } from '../../src/debugger/engine';
import { CHECKPOINT_FRAMES, Checkpoints } from '../../src/debugger/history/checkpoints';
import { ProgramLoader } from '../../src/project/loader';
import { NO_DEBUG_DATA } from '../../src/symbols/debug-data';
import { DebugInfo } from '../../src/symbols/debug-info';
import { host } from '../support/host';

const loadGame = async () =>
  (await new ProgramLoader(host).load({ program: join(__dirname, '../../examples/game') })).program!;
const PROGRAMS = {
  'the example': loadGame,
  'the benchmark': async () => ({ rom: readFileSync(join(__dirname, '../bench/bench.sms')), debug: NO_DEBUG_DATA }),
};

const step = fc.record({ direction: fc.constantFrom('into', 'over', 'out'), byLine: fc.boolean() });
const motion = fc.oneof(
  fc.record({ kind: fc.constantFrom('step', 'step back'), step }),
  fc.record({ kind: fc.constantFrom('continue', 'frame', 'scanline', 'reverse') }),
  fc.record({ kind: fc.constant('last write'), range: fc.constantFrom('$C000..$C0FF', 'v$3F00') }),
);
const edit = fc.oneof(
  fc.record({
    kind: fc.constant('byte'),
    space: fc.constantFrom('ram', 'vram', 'cram', 'rom'),
    offset: fc.integer({ min: 16, max: 31 }),
    value: fc.nat(63),
  }),
  fc.record({ kind: fc.constant('register'), name: fc.constantFrom('a', 'e'), value: fc.nat(255) }),
  fc.record({ kind: fc.constant('vdp-register'), index: fc.constantFrom(7, 8, 9), value: fc.nat(255) }),
);
const action = fc.oneof(
  { arbitrary: fc.record({ motion, slices: fc.integer({ min: 1, max: 30 }) }), weight: 5 },
  { arbitrary: fc.record({ edit }), weight: 1 },
  { arbitrary: fc.record({ buttons: fc.nat(0x3f) }), weight: 2 },
  { arbitrary: fc.record({ frame: fc.nat(40) }), weight: 1 },
);

/** A console with no debugger, run straight to the engine's moment with what the engine recorded. */
function straightRun({ machine, timeline }: Engine) {
  const straight = new Machine(machine.config);
  const runTo = (cycles: number) => {
    while (straight.cycles < cycles) straight.step();
  };
  for (const { cycles, change } of timeline.log.events.slice(0, timeline.log.played)) {
    runTo(cycles);
    if (change.kind === 'input') straight.setButtons(change.buttons);
    else applyEdit(straight, change);
  }
  runTo(machine.cycles);
  straight.drawToBeam();
  return straight;
}

const bytes = (array: Uint8Array | Uint32Array) => Buffer.from(array.slice().buffer);

describe('history', () => {
  for (const [name, load] of Object.entries(PROGRAMS)) {
    it(`on ${name}, any walk with input and edits ends in the state of running straight there`, async () => {
      const { rom, debug } = await load();
      const info = new DebugInfo(debug);
      const property = fc.property(
        fc.array(action, { minLength: 8, maxLength: 24 }),
        fc.boolean(),
        (actions, watching) => {
          const breakpoints = new BreakpointSet();
          const watch = {
            target: { kind: 'text', text: 'write p$BF' },
            condition: 'frame % 7 == 0 && scanline > 200',
          } as const;
          breakpoints.replace('', watching ? [watch] : []);
          const engine = new Engine(new Machine(configure(rom, {})), info, {
            breakpoints,
            debugging: true,
            print() {},
          });
          for (const each of [{ motion: { kind: 'continue' }, slices: 20 }, ...actions] as any[]) {
            if (each.edit) engine.edit([each.edit as Edit]);
            else if (each.buttons !== undefined) engine.controls.setButtons(each.buttons);
            else if (each.frame !== undefined) engine.seekFrame(each.frame);
            else {
              engine.begin(each.motion as Motion);
              for (let slice = 0; slice < each.slices && engine.moving; slice++) engine.advance();
            }
            engine.pause();
          }
          const straight = straightRun(engine);
          assert.deepEqual(engine.machine.snapshot(), straight.snapshot());
          assert.ok(bytes(engine.machine.memory('rom')).equals(bytes(straight.memory('rom'))), 'the ROM differs');
          assert.ok(bytes(engine.machine.picture.pixels).equals(bytes(straight.picture.pixels)), 'the picture differs');
        },
      );
      fc.assert(property, { seed: 5, numRuns: 25, endOnFailure: true });
    });
  }

  it('takes back any run of steps, one by one, with its call stack', async () => {
    const game = await loadGame();
    const info = new DebugInfo(game.debug);
    const property = fc.property(fc.nat(60), fc.nat(200), (frames, lines) => {
      const engine = new Engine(new Machine(configure(game.rom, {})), info, {
        breakpoints: new BreakpointSet(),
        debugging: true,
        print() {},
      });
      const move = (each: Motion) => {
        for (engine.begin(each); engine.moving;) engine.advance();
        return [engine.machine.cycles, engine.timeline.stack.snapshot()];
      };
      for (let count = 0; count < frames + lines; count++) move({ kind: count < frames ? 'frame' : 'scanline' });
      const into = { direction: 'into', byLine: false } as const;
      const visited = Array.from({ length: 12 }, () => move({ kind: 'step', step: into }));
      for (const expected of visited.slice(0, -1).reverse())
        assert.deepEqual(move({ kind: 'step back', step: into }), expected);
    });
    fc.assert(property, { seed: 5, numRuns: 8 });
  });

  it('keeps a bounded number of checkpoints, which reach from power-on to a dense present', () => {
    const at = (frame: number): any => ({ frame, cycles: frame, played: 0, written: { include() {} } });
    const checkpoints = new Checkpoints(at(0));
    const last = 10 * 60 * 60 * 60;
    for (let frame = CHECKPOINT_FRAMES; frame <= last; frame += CHECKPOINT_FRAMES) checkpoints.add(at(frame));
    const frames = [last];
    while (frames[0] > 0) frames.unshift(checkpoints.latest('frame', frames[0] - 1).frame);
    assert.ok(frames.length < 2000);
    assert.equal(frames.filter((frame) => frame > last - 3600).length, 3600 / CHECKPOINT_FRAMES);
    assert.ok(frames.every((frame, index) => index === 0 || frame - frames[index - 1] < last / 500));
  });
});
