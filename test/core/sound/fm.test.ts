import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import type { Sound } from '../../../src/core/sound/sound';
import { amplitudeAt, between, CLOCK, decibels, listen, makeSound, near, pitch, rms } from './listen';

const CHIP_RATE = CLOCK / 72;
const C5 = (345 * 2 ** 4 * CLOCK) / 72 / 2 ** 19;
/** A user instrument whose modulator never starts and whose carrier holds at once. */
const SINE = { 0: 0x21, 1: 0x21, 2: 0x3f, 3: 0, 4: 0, 5: 0xf0, 6: 0x0f, 7: 0x0f };
const KEY_ON = { 0x10: 345 & 0xff, 0x20: 0x19 };
const KEY_OFF = { 0x20: 0x09 };
const RHYTHM = { 0x16: 0x20, 0x17: 0x50, 0x18: 0xc0, 0x26: 5, 0x27: 5, 0x28: 1 };

function write(sound: Sound, ...groups: Record<number, number>[]) {
  for (const [register, value] of groups.flatMap((group) => Object.entries(group))) {
    sound.writeFmAddress(0, Number(register));
    sound.writeFmData(0, value);
  }
  return sound;
}

function chip(...groups: Record<number, number>[]) {
  const sound = makeSound({ fm: true });
  sound.writeAudioControl(0, 1);
  return write(sound, ...groups);
}

const note = (changes: Record<number, number> = {}, seconds = 0.3) =>
  listen(chip({ ...SINE, ...changes }, { ...KEY_ON, ...changes }), seconds).left;
const steady = (changes = {}) => between(note(changes), 0.1, 0.3);
const levelAt = (samples: number[], seconds: number) =>
  decibels(rms(between(samples, seconds - 0.0095, seconds + 0.0095)) / FULL);
const FULL = rms(steady());

describe('YM2413', () => {
  it('plays F-number and block at their pitch, times the multiple', () => {
    near(pitch(steady()), C5, 0.02);
    near(pitch(steady({ 0x20: 0x1b })), 2 * C5, 0.04);
    for (const [code, multiple] of [
      [0, 0.5],
      [3, 3],
      [11, 10],
      [13, 12],
    ]) {
      near(pitch(steady({ 1: 0x20 | code })), multiple * C5, 0.2);
    }
  });

  it('plays on all nine channels, which repeat from number 9', () => {
    for (let channel = 0; channel < 16; channel++) {
      const sound = chip(SINE, { [0x10 + channel]: KEY_ON[0x10], [0x20 + channel]: KEY_ON[0x20] });
      near(pitch(between(listen(sound, 0.15).left, 0.05, 0.15)), C5, 0.1);
      assert.ok(sound.describe().fm!.channels[channel % 9].keyOn);
    }
  });

  it('attenuates by 3 dB a step of volume', () => near(decibels(rms(steady({ 0x30: 4 })) / FULL), -12, 0.15));

  it('scales the level by 1.5, 3 or 6 dB an octave', () => {
    [1.5, 3, 6].forEach((slope, i) => {
      const level = (key: number) => rms(steady({ 3: (i + 1) << 6, 0x20: key }));
      near(decibels(level(0x17) / level(0x15)), -slope, 0.2);
    });
  });

  it('makes even harmonics from the half sine', () => {
    assert.ok(amplitudeAt(steady(), 2 * C5) < 2);
    const half = steady({ 3: 0x10 });
    near(amplitudeAt(half, 2 * C5) / amplitudeAt(half, C5), 4 / (3 * Math.PI), 0.01);
  });

  it('modulates with an index of 8π at full level', () => {
    // Total level 36 is an index of 8π / 2^4.5 = 1.111, and J1 / J0 of that is 0.664.
    const samples = steady({ 0: 0x24, 2: 36, 4: 0xf0 });
    near(amplitudeAt(samples, 5 * C5) / amplitudeAt(samples, C5), 0.664, 0.02);
  });

  it('adds harmonics to the modulator with feedback', () => {
    const sideband = (feedback: number) => amplitudeAt(steady({ 0: 0x24, 2: 36, 3: feedback, 4: 0xf0 }), 21 * C5);
    assert.ok(sideband(7) > 10 * sideband(0));
  });

  describe('envelope', () => {
    // Rate 4 x 4 + 2 moves 0.375 dB on six of eight turns, which come every 512 samples.
    const slope = (rate: number) => (0.376 * 0.75 * CHIP_RATE) / 2 ** (13 - rate);

    it("attacks in the manual's time", () => {
      // Rate 4 x 2 + 2 takes 577 ms.
      const samples = note({ 5: 0x20 }, 0.7);
      assert.ok(levelAt(samples, 0.1) < -15 && levelAt(samples, 0.45) < -0.5);
      near(levelAt(samples, 0.62), 0, 0.1);
    });

    it('decays to the sustain level and holds', () => {
      const samples = note({ 5: 0xf4, 7: 0x4f }, 1);
      near(levelAt(samples, 0.3), -0.3 * slope(4), 0.5);
      near(levelAt(samples, 0.9), -12, 0.2);
    });

    it('runs faster with key scaling', () => {
      // Rate 4 x 2 + 9 moves on five of eight turns.
      near(levelAt(note({ 1: 0x31, 5: 0xf2, 7: 0xff }, 0.5), 0.4), (-0.4 * slope(4) * 5) / 6, 0.5);
    });

    it('fades while the key is down when percussive', () =>
      near(levelAt(note({ 1: 0x01, 7: 0x04 }, 0.5), 0.4), -0.4 * slope(4), 0.5));

    for (const [name, changes, keyOff, rate] of [
      ['the release rate when sustained', { 7: 0x06 }, KEY_OFF, 6],
      ['rate 7 when percussive', { 1: 0x01, 7: 0 }, KEY_OFF, 7],
      ['rate 5 with the sustain bit', {}, { 0x20: 0x29 }, 5],
    ] as const) {
      it(`releases at ${name}`, () => {
        const sound = chip({ ...SINE, ...changes }, KEY_ON);
        listen(sound, 0.1);
        const samples = listen(write(sound, keyOff), 1.2).left;
        near(levelAt(samples, 12 / slope(rate)), -12, 0.6);
        assert.equal(rms(between(samples, 1.1, 1.2)), 0);
      });
    }

    it('damps a sounding note before the next', () => {
      const sound = chip(SINE, KEY_ON);
      listen(sound, 0.1);
      const samples = listen(write(sound, KEY_OFF, KEY_ON), 0.1).left;
      assert.ok(rms(between(samples, 0.0045, 0.0065)) < FULL / 8);
      near(levelAt(samples, 0.05), 0, 0.1);
    });
  });

  it('has a tremolo of 4.9 dB at 3.7 Hz', () => {
    const samples = note({ 1: 0xa1 }, 0.6);
    // The deepest of its 13 steps is brief, so a window around it sees mostly the twelfth.
    [0.135, 0.27, 0.405, 0.54].forEach((time, i) => near(levelAt(samples, time), i & 1 ? 0 : -4.6, 0.2));
  });

  it('has a vibrato of eight steps at 6.1 Hz', () => {
    const samples = note({ 1: 0x61 });
    [0, 2, 5, 2, 0, -2, -5, -2, 0, 2].forEach((offset, step) => {
      const during = between(samples, ((step + 0.1) * 1024) / CHIP_RATE, ((step + 0.95) * 1024) / CHIP_RATE);
      near(pitch(during), C5 * (1 + offset / 690), 0.4);
    });
  });

  it('has fifteen different instruments, each in tune', () => {
    const sounds = Array.from({ length: 15 }, (_, i) => listen(chip({ 0x30: (i + 1) << 4 }, KEY_ON), 0.15).left);
    assert.equal(new Set(sounds.map(String)).size, 15);
    for (const samples of sounds) {
      const strongest = (base: number) => Math.max(...[0.5, 1, 2, 3].map((n) => amplitudeAt(samples, n * base)));
      assert.ok(strongest(C5) > 200 && strongest(C5) > 5 * strongest(C5 * 1.12));
    }
  });

  describe('rhythm', () => {
    const drums = [
      ['bass drum', 0x10, 0x36, 0x04],
      ['snare drum', 0x08, 0x37, 0x04],
      ['tom-tom', 0x04, 0x38, 0x40],
      ['cymbal', 0x02, 0x38, 0x04],
      ['high hat', 0x01, 0x37, 0x40],
    ] as const;
    const hit = (key: number, volumes = {}) => listen(chip(RHYTHM, volumes, { 0x0e: key }), 0.05).left;

    for (const [name, key, register, quieter] of drums) {
      it(`has a ${name} with its own key and volume`, () => {
        const loud = rms(hit(0x20 | key));
        assert.ok(loud > 500);
        near(decibels(rms(hit(0x20 | key, { [register]: quieter })) / loud), -12, 0.4);
        assert.equal(rms(hit(key)), 0);
      });
    }

    it('tunes the tom-tom to five times channel 8', () =>
      near(pitch(between(hit(0x24), 0.002, 0.02)), (5 * 0x1c0 * CHIP_RATE) / 2 ** 19, 4));
  });

  describe('port $F2', () => {
    function heard(japanese: boolean, control: number) {
      const sound = write(makeSound({ fm: true, japanese }), SINE, KEY_ON);
      for (const byte of [0x8e, 0x0f, 0x90]) sound.writePsg(0, byte);
      sound.writeAudioControl(0, control);
      const { left } = listen(sound, 0.2);
      const chips = [amplitudeAt(left, 440.4) > 100 && 'psg', amplitudeAt(left, C5) > 100 && 'fm'];
      return `${chips.filter(Boolean).join('+')} ${sound.readAudioControl() & 7}`;
    }

    it('chooses either chip, both or none on a Japanese console', () =>
      assert.deepEqual(
        [0, 1, 2, 3].map((control) => heard(true, control)),
        ['psg 0', 'fm 1', ' 2', 'psg+fm 3'],
      ));

    it('never silences the PSG on the add-on unit', () =>
      assert.deepEqual(
        [0, 1, 2, 3].map((control) => heard(false, control)),
        ['psg 0', 'psg+fm 1', 'psg 0', 'psg+fm 1'],
      ));

    it('is not there without the chip', () => {
      const sound = write(makeSound(), SINE, KEY_ON);
      sound.writeAudioControl(0, 1);
      assert.equal(sound.readAudioControl(), 0xff);
      assert.equal(rms(listen(sound, 0.1).left), 0);
    });
  });

  it('describes its channels', () => {
    const { fm } = chip({ 0x30: 0x32 }, KEY_ON).describe();
    const expected = { instrument: 'Piano', attenuation: 2, fNumber: 345, block: 4, keyOn: true, sustain: false };
    assert.deepEqual(fm!.channels[0], { ...expected, hz: C5 });
  });
});
