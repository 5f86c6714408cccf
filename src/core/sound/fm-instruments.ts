/**
 * The YM2413's instrument ROM, in the layout of registers 0-7, then the three rhythm channels. These are the
 * settings that are commonly published for the chip; Yamaha's manual gives only the names.
 */
const ROM: readonly (readonly [name: string, settings: string])[] = [
  ['Violin', '71 61 1e 17 d0 78 00 17'],
  ['Guitar', '13 41 1a 0d d8 f7 23 13'],
  ['Piano', '13 01 99 00 f2 c4 11 23'],
  ['Flute', '31 61 0e 07 a8 64 70 27'],
  ['Clarinet', '32 21 1e 06 e0 76 00 28'],
  ['Oboe', '31 22 16 05 e0 71 00 18'],
  ['Trumpet', '21 61 1d 07 82 81 10 07'],
  ['Organ', '23 21 2d 14 a2 72 00 07'],
  ['Horn', '61 61 1b 06 64 65 10 17'],
  ['Synthesizer', '41 61 0b 18 85 f7 71 07'],
  ['Harpsichord', '13 01 83 11 fa e4 10 04'],
  ['Vibraphone', '17 c1 24 07 f8 f8 22 12'],
  ['Synthesizer bass', '61 50 0c 05 c2 f5 20 42'],
  ['Acoustic bass', '01 01 55 03 c9 95 03 02'],
  ['Electric guitar', '61 41 89 03 f1 e4 40 13'],
  ['Bass drum', '01 01 18 0f df f8 6a 6d'],
  ['High hat and snare drum', '01 01 00 00 c8 d8 a7 48'],
  ['Tom-tom and cymbal', '05 01 00 00 f8 aa 59 55'],
];

const USER_INSTRUMENT = 0;
export const BASS_DRUM_INSTRUMENT = 16;

export const INSTRUMENT_NAMES: readonly string[] = ['User', ...ROM.map(([name]) => name)];

const SETTINGS = ROM.map(([, settings]) => Uint8Array.from(settings.split(' '), (byte) => parseInt(byte, 16)));

/** An instrument's eight bytes. The user's are the chip's first eight registers. */
export function instrumentSettings(instrument: number, registers: Uint8Array): Uint8Array {
  return instrument === USER_INSTRUMENT ? registers : SETTINGS[instrument - 1];
}
