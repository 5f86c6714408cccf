import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { Timeline } from '../../src/debugger/history/timeline';
import type { Rebuild } from '../../src/debugger/reload/relocation';
import { replayed } from '../../src/debugger/reload/replay';
import { replayedWithScript } from '../../src/debugger/reload/replay-script';
import { Playback } from '../../src/debugger/script/playback';
import { readPlayScript } from '../../src/project/play/play-script';
import { NO_DEBUG_DATA } from '../../src/symbols/debug-data';
import { DebugInfo } from '../../src/symbols/debug-info';
import { host } from '../support/host';

const TABLE = 0x100;

/** Each frame reads the next byte of a table, or with Up held one of a second table, into a sum and the backdrop. */
function romWith(changes: number[]) {
  const rom = new Uint8Array(0x8000);
  rom.set([
    ...[0xf3, 0x31, 0xf0, 0xdf, 0x21, 0x00, 0x01], // di; ld sp,$DFF0; ld hl,TABLE
    ...[0xdb, 0xbf, 0x07, 0x30, 0xfb], // Wait for the frame.
    ...[0xdb, 0xdc, 0xe6, 0x01, 0xee, 0x01, 0x3c, 0x67], // H is 1, or 2 with Up held.
    ...[0xcd, 0x40, 0x00, 0x2c, 0x18, 0xed], // call $40; inc l; jr to the wait
  ]);
  rom.set([0x7e, 0x83, 0x07, 0x5f, 0x3e, 0x10, 0xd3, 0xbf, 0x3e, 0xc0, 0xd3, 0xbf, 0x7b, 0xd3, 0xbe, 0xc9], 0x40);
  for (const offset of changes) rom[TABLE + offset] += 7;
  return rom;
}

const machineWith = (changes: number[], options = {}) => new Machine(configure(romWith(changes), options, {}));

function play(timeline: Timeline, frames: number, buttons = 0) {
  timeline.record({ kind: 'input', buttons });
  for (let frame = 0; frame < frames; frame++) timeline.run();
  return timeline;
}

function scripted(machine: Machine, script: string) {
  const timeline = new Timeline(machine);
  const { commands } = readPlayScript(host, script, 'start.play').script!;
  const options = { print() {}, picture: () => undefined, onEnd: () => timeline.handOver() };
  timeline.startScript = new Playback(commands, { machine, info: new DebugInfo(NO_DEBUG_DATA) }, options);
  return timeline;
}

const start = (script?: string) => reload(new Timeline(machineWith([])), machineWith([]), script).timeline;

const SCRIPT = 'wait 5\nset e = 3\npress up\nwait 11';

/** Every test stops between frames, where the symbols are not needed. */
function reload(old: Timeline, machine: Machine, script?: string) {
  const work = script
    ? replayedWithScript(old, scripted(machine, script), {} as Rebuild, { isSameScript: true })
    : replayed(old, machine, {} as Rebuild);
  for (let frames = 0; ; frames++) {
    const step = work.next();
    if (step.done) return { timeline: step.value, frames };
  }
}

const stateOf = ({ machine, stack, present }: Timeline) => ({
  ...machine.snapshot(),
  picture: machine.picture.pixels.slice(),
  calls: stack.snapshot(),
  present,
});

describe('a reload by replay', () => {
  it('starts from the checkpoint before a changed byte was first read', () => {
    const old = play(new Timeline(machineWith([])), 100);
    assert.equal(reload(old, machineWith([90])).frames, 100 - 84);
    assert.equal(reload(old, machineWith([90, 3])).frames, 100);
    assert.equal(reload(old, machineWith([300])).frames, 100 - 96);
  });

  it('starts from power-on on another console, and from before an edit in the debugger', () => {
    const old = play(new Timeline(machineWith([])), 50);
    assert.equal(reload(old, machineWith([300], { region: 'pal' })).frames, 50);
    old.record({ kind: 'register', name: 'e', value: 9 });
    assert.equal(reload(play(old, 50), machineWith([300])).frames, 100 - 48);
  });

  it('plays a start script, and then skips ahead if that did the same as before', () => {
    const old = play(start(SCRIPT), 80);
    const framesPlayed = (changes: number[], script = SCRIPT) => reload(old, machineWith(changes), script).frames;
    assert.equal(framesPlayed([90]), 20 + 100 - 84);
    assert.equal(framesPlayed([3]), 100);
    assert.equal(framesPlayed([90], SCRIPT.replace('e = 3', 'e = 4')), 100);
    assert.equal(framesPlayed([90], `${SCRIPT}\nwait 1`), 101);
  });

  it('equals a replay from power-on, after any play, rewinds, edits and earlier reloads', () => {
    const offset = fc.tuple(fc.nat(1), fc.nat(90)).map(([table, index]) => table * 256 + index);
    const action = fc.oneof(
      { weight: 3, arbitrary: fc.record({ frames: fc.integer({ min: 1, max: 40 }), buttons: fc.nat(1) }) },
      fc.record({ back: fc.nat(40) }),
      fc.record({ edit: offset }),
      fc.record({ change: offset }),
    );
    const script = fc.constantFrom(undefined, SCRIPT);
    const actions = fc.array(action, { minLength: 3, maxLength: 7 });
    const law = fc.property(actions, offset, script, (actions, lastChange, script) => {
      const changes: number[] = [];
      let old = play(start(script), 30);
      for (const each of actions) {
        if ('frames' in each) play(old, each.frames, each.buttons);
        else if ('back' in each) old.seekFrame(Math.max(old.machine.frame - each.back, 0));
        else if ('edit' in each) old.record({ kind: 'byte', space: 'rom', offset: TABLE + each.edit, value: 99 });
        else old = reload(old, machineWith((changes.push(each.change), changes)), script).timeline;
      }
      changes.push(lastChange);
      const quick = reload(old, machineWith(changes), script).timeline;
      old.firstReads.fill(0);
      const whole = reload(old, machineWith(changes), script).timeline;
      assert.deepEqual(stateOf(quick), stateOf(whole));
      for (const timeline of [quick, whole]) timeline.seekFrame(timeline.present.frame >> 1);
      assert.deepEqual(stateOf(quick), stateOf(whole));
    });
    fc.assert(law, { seed: 19, numRuns: 20 });
  });
});
