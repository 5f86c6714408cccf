import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { convertVgm } from '../../src/assets/sound/convert';
import { channelMask, CHANNELS } from '../../src/assets/sound/options';
import {
  Chip,
  frames,
  noise,
  streamWrites,
  tone,
  trackerTune,
  vgmFile,
  volume,
  type VgmParts,
} from '../assets/sound/support';
import { libraryProgram, type LibraryConsole, type LibraryProgram } from './support';

const streamOf = (parts: VgmParts, channels?: number[]) => convertVgm(vgmFile(parts), { channels }).stream;
const sweep = (count: number) =>
  Array.from({ length: count }, (_, step) => [
    ...[0, 1, 2].flatMap((channel) => [...tone(channel, 40 + 17 * (step % 3)), ...volume(channel, step % 3)]),
    ...noise(5),
    ...volume(3, 2),
    0x62,
  ]).flat();

/** Each is in a bank of its own, so a player that did not page would read the wrong one. */
const STREAMS = {
  tune: streamOf({ intro: [...sweep(2), ...frames(11)], loop: trackerTune(2) }),
  // Its noise follows tone 2 from frame 6 to frame 11.
  bass: streamOf({ loop: [...sweep(6), ...noise(3), ...frames(6)] }),
  busy: streamOf({ intro: sweep(9) }),
  beep: streamOf({ intro: sweep(9) }, [2]),
  crash: streamOf({ intro: [...sweep(1), ...frames(9), ...volume(3, 6), 0x62] }, [0, 3]),
};
type Name = keyof typeof STREAMS;
const bankOf = (name: Name) => 2 + Object.keys(STREAMS).indexOf(name);
const EFFECT_CHANNELS: Partial<Record<Name, number[]>> = { busy: CHANNELS, beep: [2], crash: [0, 3] };

const source = Object.entries(STREAMS)
  .map(
    ([name, stream]) =>
      `.bank ${bankOf(name as Name)} slot 2\n.org 0\n${name}:\n${[...stream].map((byte) => `.db ${byte}`).join('\n')}`,
  )
  .join('\n');

/** What a stream costs on each frame, in the units of SoundUpdate's comment. */
function* costsOf(stream: Uint8Array, repeats: boolean): Generator<Record<string, number>> {
  let counts: Record<string, number> = { stream: 1 };
  const count = (unit: string) => (counts[unit] = (counts[unit] ?? 0) + 1);
  for (let at = 0, loop = 0; ;) {
    const command = stream[at++];
    if (command === 0 && !repeats) return yield { ...counts, ending: 1 };
    if (command <= 1) [at, loop] = command === 0 ? [loop, loop] : [at, at];
    if (command < 0x38) count(command <= 1 ? 'loop' : 'reference');
    if (command <= 1) continue;
    const from = stream[at] + 256 * stream[at + 1];
    if (command < 0x38) at += 2;
    for (const byte of command < 0x38 ? stream.subarray(from, from + command - 4) : [command]) {
      if (byte >= 0x40) count('write');
      else for (let wait = 0x38; wait <= byte; wait++, counts = wait > byte ? { stream: 1 } : {}) yield counts;
    }
  }
}

/** One stream, on a chip of its own. */
class Voice {
  readonly chip = new Chip();
  isPlaying = true;
  private frame = 0;
  private readonly costs;

  constructor(
    private readonly stream: Uint8Array,
    repeats: boolean,
  ) {
    this.costs = costsOf(stream, repeats);
  }

  update() {
    const cost = this.costs.next().value as Record<string, number>;
    if (cost.ending) this.isPlaying = false;
    else for (const byte of streamWrites(this.stream, ++this.frame).at(-1)!) this.chip.write(byte);
    return cost;
  }
}

/** Calls the player, and after each call holds the console's chip to what should be heard. */
class Listener {
  private music?: Voice;
  private effect?: Voice;
  private borrowed = new Set<number>();
  private isPaused = false;
  private attenuation = 0;

  constructor(readonly z80: LibraryConsole) {}

  playMusic(name: Name, repeats = true) {
    [this.music, this.isPaused] = [new Voice(STREAMS[name], repeats), false];
    this.call(repeats ? 'MusicPlay' : 'MusicPlayOnce', { a: bankOf(name), hl: name });
  }

  playEffect(name: Name, repeats = false) {
    const channels = EFFECT_CHANNELS[name]!;
    [this.effect, this.borrowed] = [new Voice(STREAMS[name], repeats), new Set(channels)];
    this.lendNoise();
    this.call(repeats ? 'EffectPlayLoop' : 'EffectPlay', { a: bankOf(name), hl: name, c: channelMask(channels) });
  }

  setVolume(level: number) {
    this.attenuation = 15 - level;
    this.call('MusicSetVolume', { a: level });
  }

  command(label: 'MusicStop' | 'MusicPause' | 'MusicResume' | 'EffectStop') {
    if (label === 'EffectStop') this.effect = undefined;
    else if (label !== 'MusicStop') this.isPaused = label === 'MusicPause';
    else if (this.music) this.music.isPlaying = false;
    this.call(label);
  }

  update(count = 1) {
    for (let frame = 0; frame < count; frame++) {
      const counts: Record<string, number> = { stream: 0, write: 0, reference: 0, loop: 0, ending: 0 };
      for (const voice of [this.isPaused ? undefined : this.music, this.effect]) {
        for (const [unit, more] of Object.entries(voice?.isPlaying ? voice.update() : {})) counts[unit] += more;
        this.lendNoise();
      }
      this.call('SoundUpdate', {}, counts);
    }
  }

  /** Each channel's tone and attenuation, or 'silent'. */
  get heard() {
    const { psg, noiseControl } = this.z80.machine.sound.describe();
    return psg.map(({ period, attenuation }, channel) =>
      attenuation === 15 ? 'silent' : `${channel === 3 ? noiseControl : period} at ${attenuation}`,
    );
  }

  private lendNoise() {
    if (this.borrowed.has(2) && (this.music?.chip.registers[6] ?? 0) % 4 === 3) this.borrowed.add(3);
  }

  private call(label: string, inputs = {}, counts = {}) {
    const { z80, music, effect } = this;
    z80.call(label, inputs, { counts, when: 'now' });
    const expected = CHANNELS.map((channel) => {
      const isLent = effect?.isPlaying && this.borrowed.has(channel);
      const voice = isLent ? effect : this.isPaused ? undefined : music;
      const [period, level] = voice?.isPlaying ? voice.chip.registers.slice(2 * channel) : [0, 15];
      const attenuation = level + (isLent ? 0 : this.attenuation);
      return attenuation >= 15 ? 'silent' : `${period} at ${attenuation}`;
    });
    assert.deepEqual(this.heard, expected, `after ${label}`);
    assert.deepEqual(z80.read('MAPPER_SLOT_2'), [2]);
    assert.equal(z80.call('MusicIsPlaying', {}, { when: 'now' }).zero, !music?.isPlaying || this.isPaused);
    assert.equal(z80.call('EffectIsPlaying', {}, { when: 'now' }).zero, !effect?.isPlaying);
  }
}

describe('sound.asm', () => {
  let program: LibraryProgram;
  before(async () => (program = await libraryProgram({ parts: ['sound.asm'], source })));

  it('plays a compressed tune through its intro and two loops', () => {
    const listener = new Listener(program.start());
    listener.update(2);
    listener.playMusic('tune');
    listener.update(13 + 2 * 120 + 5);
  });

  it('lends channels to an effect and takes them back, on every console', () =>
    program.onEveryConsole((z80) => {
      const listener = new Listener(z80);
      listener.playMusic('tune');
      listener.update(3);
      const before = listener.heard;
      listener.playEffect('beep');
      listener.update(3);
      assert.deepEqual(listener.heard, [before[0], before[1], '74 at 2', before[3]]);
      listener.update(7);
      assert.deepEqual(listener.heard, before);
    }));

  it('silences a noise that would take its pitch from the effect', () => {
    const listener = new Listener(program.start());
    listener.playMusic('bass');
    listener.update(3);
    listener.playEffect('beep');
    listener.update(3);
    assert.equal(listener.heard[3], '5 at 2');
    listener.update();
    assert.equal(listener.heard[3], 'silent');
    listener.command('EffectStop');
    assert.equal(listener.heard[3], '3 at 2');
  });

  it('keeps to its cycles at worst: with every channel to give back, and music that is turned down', () => {
    const listener = new Listener(program.start());
    listener.setVolume(1);
    listener.playMusic('bass');
    listener.update();
    listener.playEffect('busy');
    listener.update(10);
    listener.setVolume(0);
    listener.playEffect('busy', true);
    listener.command('EffectStop');
    listener.playEffect('busy', true);
    listener.playEffect('beep');
    listener.command('EffectStop');
    for (const label of ['MusicPause', 'MusicResume'] as const) listener.command(label);
    listener.setVolume(0);
  });

  it("runs the manual's example, and plays in the frame interrupt, on every console", async () => {
    const manual = readFileSync(join(__dirname, '../../docs/z80-library.md'), 'utf8');
    const example = /## Music and effects[^]*?```asm\n([^]*?)```/.exec(manual)![1];
    const assets = ['theme', 'jump'].map((name) => ({
      sound: `${name}.vgm`,
      psg: `converted/${name}.psg`,
      definitions: `converted/${name}.inc`,
    }));
    const notes = [100, 200].flatMap((period) => [...tone(0, period), ...volume(0, 0), ...frames(4)]);
    const game = await libraryProgram({
      parts: ['system.asm', 'pads.asm'],
      source: example
        .replace(/^ +ld a, :Theme/m, '.section "Example" free keep\nExample:\n$&')
        .replace(/^MainLoop:/m, 'ret\n$&')
        .replace(/^\.slot 2/m, '.ends\n$&'),
      files: {
        'mode4.json': JSON.stringify({ assets }),
        'theme.vgm': vgmFile({ loop: notes }),
        'jump.vgm': vgmFile({ intro: sweep(1) }),
      },
    });
    game.onEveryConsole((z80) => {
      z80.call('FrameSetHandler', { hl: 'SoundUpdate' });
      z80.run('Example', {}, 'display');
      const periods = [2, 4, 4].map((count) => (z80.runFrames(count), z80.machine.sound.describe().psg[0].period));
      assert.deepEqual(periods, [100, 200, 100]);
    });
  });

  it('sounds right after any sequence of calls', () => {
    const step = fc.oneof(
      fc.tuple(fc.constant('playMusic'), fc.constantFrom('tune', 'bass', 'busy'), fc.boolean()),
      fc.tuple(fc.constant('playEffect'), fc.constantFrom('busy', 'beep', 'crash'), fc.boolean()),
      fc.tuple(fc.constant('command'), fc.constantFrom('MusicStop', 'MusicPause', 'MusicResume', 'EffectStop')),
      fc.tuple(fc.constant('setVolume'), fc.nat(15)),
    );
    const property = fc.property(fc.array(fc.tuple(step, fc.nat(12)), { maxLength: 25, size: 'max' }), (steps) => {
      const listener = new Listener(program.start());
      for (const [[method, ...args], count] of steps) {
        (listener[method] as (...args: unknown[]) => void)(...args);
        listener.update(count);
      }
    });
    fc.assert(property, { seed: 16, numRuns: 15 });
  });
});
