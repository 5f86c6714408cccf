import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { SAMPLE_RATE } from '../../../src/core/config';
import { type Sound } from '../../../src/core/sound/sound';
import { amplitudeAt, between, CLOCK, decibels, FRAME, listen, makeSound, near, pitch, rms } from './listen';

function tone(sound: Sound, channel: number, period: number, attenuation = 0) {
  sound.writePsg(0, 0x80 | (channel << 5) | (period & 15));
  sound.writePsg(0, period >> 4);
  sound.writePsg(0, 0x90 | (channel << 5) | attenuation);
  return sound;
}

const settled = (sound: Sound) => between(listen(sound, 0.5).left, 0.2, 0.5);

describe('PSG', () => {
  it('is silent at power-on', () => assert.equal(rms(listen(makeSound(), 0.1).left), 0));

  it('plays the clock over 32 times the period, on each channel', () => {
    for (const channel of [0, 1, 2]) near(pitch(settled(tone(makeSound(), channel, 0xfe))), 440.397, 0.01);
    near(pitch(settled(tone(makeSound({ clockHz: 3546893 }), 0, 0xfe))), 436.38, 0.01);
  });

  it('attenuates by 2 dB a step, and 15 is silence', () => {
    const level = (attenuation: number) => rms(settled(tone(makeSound(), 0, 0x80, attenuation)));
    for (const attenuation of [1, 7, 14]) near(decibels(level(attenuation) / level(0)), -2 * attenuation, 0.05);
    assert.equal(level(15), 0);
  });

  it('sends a data byte to the latched register, whichever it is', () => {
    const sound = makeSound();
    for (const byte of [0xa5, 0x12, 0x7f, 0xb0, 0x09, 0xe0, 0x06]) sound.writePsg(0, byte);
    const { psg, noiseControl } = sound.describe();
    assert.deepEqual([psg[1].period, psg[1].attenuation, noiseControl], [0x3f5, 9, 6]);
  });

  it('keeps aliases below 17 kHz at least 65 dB under a high tone', () => {
    for (const period of [9, 14, 27]) {
      const hz = CLOCK / 32 / period;
      const samples = settled(tone(makeSound(), 0, period));
      for (let harmonic = 3; harmonic < 40; harmonic += 2) {
        const alias = Math.abs(harmonic * hz - SAMPLE_RATE * Math.round((harmonic * hz) / SAMPLE_RATE));
        if (harmonic * hz < SAMPLE_RATE / 2 || alias > 17000) continue;
        const level = decibels(amplitudeAt(samples, alias) / amplitudeAt(samples, hz));
        assert.ok(level < -65, `period ${period}, harmonic ${harmonic}: ${level} dB`);
      }
    }
  });

  it("takes period 0 as 1 on Sega's chip and as 1024 on TI's", () => {
    assert.ok(rms(settled(tone(makeSound(), 0, 0))) < 1);
    near(pitch(settled(tone(makeSound({ psg: 'ti' }), 0, 0))), CLOCK / 32 / 1024, 0.01);
  });

  for (const period of [0, 1]) {
    it(`plays samples through the attenuator at period ${period}`, () => {
      const sound = tone(makeSound(), 0, period, 15);
      const half = FRAME / 24;
      const { left } = listen(sound, 0.5, () => {
        for (let i = 0; i < 24; i++) sound.writePsg(i * half, i & 1 ? 0x9f : 0x90);
      });
      const samples = between(left, 0.2, 0.5);
      near(pitch(samples), CLOCK / half / 2, 0.05);
      near(rms(samples) / rms(settled(tone(makeSound(), 0, 156))), 0.5, 0.01);
    });
  }

  describe('noise', () => {
    function bitsOf(psg: 'sega' | 'ti', control: number, count: number) {
      const sound = makeSound({ psg });
      sound.output = false;
      sound.writePsg(0, 0xe0 | control);
      return Array.from({ length: count }, () => {
        sound.endFrame(512);
        return sound.snapshot().psg.shiftRegister;
      });
    }

    it("repeats after 57,337 shifts on Sega's chip and 32,767 on TI's", () => {
      const sega = bitsOf('sega', 4, 57400);
      const ti = bitsOf('ti', 4, 32800);
      assert.equal(sega.indexOf(sega[0], 1), 57337);
      assert.equal(ti.indexOf(ti[0], 1), 32767);
    });

    function periodic(psg: 'sega' | 'ti', rate: number) {
      const sound = tone(makeSound({ psg }), 2, 20, 15);
      sound.writePsg(0, 0xe0 | rate);
      sound.writePsg(0, 0xf0);
      return pitch(settled(sound));
    }

    it('is a pulse every 16 or 15 shifts when periodic', () => {
      for (const rate of [0, 1, 2]) near(periodic('sega', rate), CLOCK / (512 << rate) / 16, 0.02);
      near(periodic('ti', 0), CLOCK / 512 / 15, 0.02);
    });

    it('can take its rate from a silent tone 2', () => near(periodic('sega', 3), CLOCK / 32 / 20 / 16, 0.02));

    it('starts again when its register is written', () => {
      const sound = makeSound();
      sound.writePsg(0, 0xe4);
      sound.endFrame(FRAME);
      assert.notEqual(sound.snapshot().psg.shiftRegister, 0x8000);
      sound.writePsg(0, 0xe4);
      assert.equal(sound.snapshot().psg.shiftRegister, 0x8000);
    });
  });

  it('pans each channel on a Game Gear', () => {
    const sound = tone(tone(tone(makeSound(), 0, 200), 1, 150), 2, 110);
    sound.writeStereo(0, 0b0101_0110);
    const { left, right } = listen(sound, 0.5);
    const heard = (side: number[]) =>
      [200, 150, 110].map((period) => amplitudeAt(between(side, 0.2, 0.5), CLOCK / 32 / period) > 20);
    assert.deepEqual(heard(left), [true, false, true]);
    assert.deepEqual(heard(right), [false, true, true]);
  });

  it('removes DC, and falls to exact silence', () => {
    const sound = tone(makeSound(), 0, 100);
    const samples = settled(sound);
    near(samples.reduce((a, b) => a + b) / samples.length, 0, 10);
    sound.writePsg(0, 0x9f);
    assert.equal(rms(settled(sound)), 0);
  });
});
