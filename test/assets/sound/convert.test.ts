import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { compressPsg } from '../../../src/assets/sound/compress';
import { convertVgm, soundDefinitions } from '../../../src/assets/sound/convert';
import { expandPsg } from '../../../src/assets/sound/stream';
import { attempt, UserError } from '../../../src/base/errors';
import {
  frames,
  noise,
  playStream,
  playVgm,
  psg,
  samples,
  tone,
  trackerTune,
  vgmFile,
  volume,
  type VgmParts,
} from './support';

const NOTE = [...tone(0, 0x123), ...volume(0, 2)];
const NOTE_BYTES = [0x83, 0x52, 0x92];

const convert = (parts: VgmParts, options = {}) => convertVgm(vgmFile(parts), { compress: false, ...options });
const bytesOf = (parts: VgmParts, options = {}) => [...convert(parts, options).stream];
const warningsOf = (parts: VgmParts, options = {}) => convert(parts, options).problems.map(({ message }) => message);
const refuses = (file: Uint8Array, message: RegExp) =>
  assert.throws(
    () => convertVgm(file),
    (error) => error instanceof UserError && message.test(error.message),
  );

describe('converting a VGM', () => {
  it('writes what changed, by channel, and joins waits', () => {
    const intro = [
      ...volume(1, 5),
      ...NOTE,
      ...frames(4),
      ...NOTE,
      ...frames(6),
      ...tone(0, 0x124),
      0x62,
      ...tone(0, 0x134),
      0x62,
    ];
    assert.deepEqual(bytesOf({ intro }), [...NOTE_BYTES, 0xb5, 0x3f, 0x39, 0x84, 0x38, 0x84, 0x53, 0x38, 0]);
  });

  it('keeps a repeated write to the noise, which restarts it', () => {
    assert.deepEqual(bytesOf({ intro: [...noise(4), 0x62, ...noise(4), 0x62] }), [0xe4, 0x38, 0xe4, 0x38, 0]);
  });

  it('writes again in the loop what the second pass needs, and nothing else', () => {
    const parts = { intro: [...NOTE, 0x62], loop: [...NOTE, 0x62, ...volume(0, 9), 0x62] };
    assert.deepEqual(bytesOf(parts), [...NOTE_BYTES, 0x38, 1, 0x92, 0x38, 0x99, 0x38, 0]);
    assert.equal(convert(parts).loopFrame, 1);
  });

  it('does not drift when waits are not whole frames', () => {
    const intro = Array.from({ length: 600 }, (_, step) => [...volume(0, step % 8), ...samples(1000), 0x7f]).flat();
    assert.equal(convert({ intro }).frames, Math.round((600 * 1016) / 735));
  });

  it("takes the header's rate, or the one that fits the waits, or the one that is asked for", () => {
    const timing = (parts: VgmParts, options = {}) => [convert(parts, options).rate, convert(parts, options).frames];
    const second = [...NOTE, ...samples(44100)];
    assert.deepEqual(timing({ intro: second, rate: 50 }), [50, 50]);
    assert.deepEqual(timing({ intro: second, rate: 0 }), [60, 60]);
    assert.deepEqual(timing({ intro: [...NOTE, 0x63, ...NOTE, ...samples(882 * 9)], rate: 0 }), [50, 10]);
    assert.deepEqual(timing({ intro: second, rate: 50 }, { rate: 60 }), [60, 60]);
  });

  it('gives no stream that would hang a player', () => {
    assert.deepEqual(bytesOf({ intro: NOTE }), [...NOTE_BYTES, 0x38, 0]);
    const parts = { intro: [...NOTE, 0x62], loop: volume(0, 15) };
    assert.deepEqual(bytesOf(parts), [...NOTE_BYTES, 0x38, 0x9f, 0]);
    assert.deepEqual(warningsOf(parts), ['Its loop, at 0:00.02, is shorter than a frame, and was dropped.']);
  });

  it("keeps only an effect's channels, and defines PSGlib's mask for them", () => {
    const intro = [...NOTE, ...tone(2, 0x45), ...volume(2, 0), ...noise(7), ...volume(3, 1), 0x62];
    assert.deepEqual(bytesOf({ intro }, { channels: [3, 2] }), [0xc5, 0x44, 0xd0, 0xe7, 0xf1, 0x38, 0]);
    const defined = (channels?: number[]) =>
      soundDefinitions(convert({ intro }, { channels }), '1 up.vgm').map(
        (each) => `${each.name}=${'value' in each && each.value}`,
      );
    assert.deepEqual(defined([2, 3]), ['SOUND_1_UP_SIZE=7', 'SOUND_1_UP_CHANNELS=3', 'SOUND_1_UP_FRAMES=1']);
    assert.deepEqual(
      [[0], [1], [2], [3], undefined].map((channels) => defined(channels)[1].split('=')[1]),
      ['4', '8', '1', '2', '7'],
    );
    assert.match(warningsOf({ intro }, { channels: [3] })[0], /noise takes its pitch from channel 2/);
    assert.deepEqual(warningsOf({ intro }, { channels: [1] }), ['It is silent on channel 1.']);
  });

  it('gives the same stream for every form of the file', () => {
    const parts = { intro: [...NOTE, 0x62], loop: [...volume(0, 4), ...frames(3)] };
    const file = vgmFile(parts);
    const zerosForEnd = Buffer.concat([file.subarray(0, -1), Buffer.alloc(20)]);
    zerosForEnd.writeUInt32LE(zerosForEnd.length, 4);
    const forms = [
      gzipSync(file),
      Buffer.concat([gzipSync(file), Buffer.alloc(100)]),
      zerosForEnd,
      vgmFile({ ...parts, version: 0, rate: 0 }),
      vgmFile({ ...parts, version: 0x101, start: 0x100 }),
      vgmFile({ ...parts, version: 0x171, start: 0x111, tags: ['Title'] }),
    ];
    for (const form of forms)
      assert.deepEqual(convertVgm(form), { ...convertVgm(file), title: convertVgm(form).title });
    const { title, author } = convert({ ...parts, tags: ['', '題', '', '', '', '', 'Me', ''] });
    assert.deepEqual([title, author], ['題', 'Me']);
  });

  it('skips other commands by their lengths, and says once what was dropped', () => {
    const operands = (count: number) => Array(count).fill(0x66);
    const skipped = (commands: number[]) => {
      const parts = {
        intro: [...NOTE, ...frames(90), ...commands, 0x62, ...commands, ...volume(0, 15), 0x62],
        version: 0x171,
      };
      assert.deepEqual(bytesOf(parts).slice(-4), [0x3a, 0x9f, 0x38, 0]);
      return warningsOf(parts).join();
    };
    const harmless = [
      [0x4f, 0xff],
      [0x90, ...operands(4)],
      [0x92, ...operands(5)],
      [0x94, 0],
      [0x67, 0x66, 0xfe, 2, 0, 0, 0, 1, 2],
    ];
    for (const commands of harmless) assert.equal(skipped(commands), '');
    assert.equal(skipped([0x51, 0x66, 0x66]), 'FM sound (YM2413) was dropped, first at 0:01.50.');
    assert.match(skipped([0x4f, 0x0f]), /^Game Gear stereo was dropped/);
    assert.match(skipped([0x30, 0x66]), /^The second SN76489/);
    for (const commands of [
      [0x67, 0x66, 0, 2, 0, 0, 0, 1, 2],
      [0x93, ...operands(10)],
      [0x68, ...operands(11)],
      [0x80],
    ]) {
      assert.match(skipped(commands), /^Samples were dropped/);
    }
    for (const [command, count] of [
      [0x31, 1],
      [0x41, 2],
      [0x52, 2],
      [0xa0, 2],
      [0xc9, 3],
      [0xff, 4],
    ]) {
      assert.match(skipped([command, ...operands(count)]), /^The sound of other chips/);
    }
  });

  it('warns of changes within a frame, of another clock, and of a stream that outgrows a bank', () => {
    const sample = [...volume(0, 1), ...samples(100), ...volume(0, 7), ...samples(635)];
    assert.match(warningsOf({ intro: [...NOTE, ...frames(60), ...sample] })[0], /within one frame.* at 0:01.00/);
    assert.match(warningsOf({ intro: NOTE, clock: 4e6 })[0], /4.00 MHz, so its pitch is lower/);
    assert.deepEqual(warningsOf({ intro: NOTE, clock: 3546893 }), []);
    const ofSize = (size: number) => ({
      intro: Array.from({ length: size >> 1 }, (_, at) => [...volume(0, at % 2), 0x62]).flat(),
    });
    assert.deepEqual(warningsOf(ofSize(16383)), []);
    assert.deepEqual(warningsOf(ofSize(16385)), [
      'The stream has 16,385 bytes, so it outgrows a 16 KB bank by 1 byte.',
    ]);
  });

  it('refuses a bad file, with the place', () => {
    const file = vgmFile({ intro: [...NOTE, ...frames(120), ...NOTE] });
    refuses(new Uint8Array(), /empty/);
    refuses(Buffer.from('-Furnace module-'), /a tracker's own file.*Export the tune as VGM/);
    refuses(file.subarray(0, 20), /ends in its header/);
    for (const cut of [1, 2, 4]) refuses(file.subarray(0, -cut), /cut short at 0:02.00/);
    refuses(vgmFile({ intro: [...frames(30), 0x20] }), /At 0:00.50, byte \$5E is \$20, which is no VGM command/);
    refuses(vgmFile({ intro: [0x67, 0x66, 0, 0xff, 0xff, 0xff, 0xff] }), /cut short/);
    refuses(vgmFile({ intro: [0x50], loop: [0x90, 0x62] }), /loop point/);
    refuses(vgmFile({ intro: [0x51, 1, 2, 0x62] }), /All of its sound is FM/);
    refuses(gzipSync(file).subarray(0, -12), /damaged or cut short/);
    refuses(gzipSync(file, { level: 0 }).fill(0x62, 100, 101).fill(0x63, 101, 102), /damaged/);
  });

  it('refuses absurd sizes', () => {
    refuses(vgmFile({ intro: Array(2500).fill(samples(65535)).flat() }), /more than an hour/);
    const bomb = Buffer.concat(Array(4000).fill(gzipSync(Buffer.alloc(1 << 20))));
    refuses(bomb, /more than 32 MB/);
  });

  const someWrite = fc.oneof(
    fc.tuple(fc.nat(2), fc.constantFrom(0x11, 0x12, 0x21)).map(([channel, period]) => tone(channel, period)),
    fc.tuple(fc.nat(3), fc.constantFrom(0, 15)).map(([channel, level]) => volume(channel, level)),
    fc.nat(255).map(psg),
  );
  const someWait = fc.oneof(fc.constantFrom([0x62], [0x63], [0x7f]), fc.nat(8000).map(samples));
  const someCommands = fc.array(fc.oneof(someWrite, someWrite, someWait), { maxLength: 30 }).map((list) => list.flat());

  it('plays as the VGM on every frame, through three loops', () => {
    const property = fc.property(
      someCommands,
      someCommands,
      someCommands,
      fc.constantFrom(50, 60),
      (intro, head, tail, rate) => {
        const parts = { intro, loop: [...head, 0x63, ...tail], rate };
        const expected = playVgm(parts);
        assert.deepEqual(playStream(convertVgm(vgmFile(parts)).stream, expected.length), expected);
      },
    );
    fc.assert(property, { seed: 14, numRuns: 500 });
  });

  it('converts or refuses any damaged file', () => {
    const file = vgmFile({ intro: NOTE, loop: trackerTune(0.05), tags: ['A'] });
    const damage = fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { maxLength: 6 });
    const property = fc.property(damage, (changes) => {
      const damaged = Uint8Array.from(file);
      for (const [at, byte] of changes) damaged[at] = byte;
      const sound = attempt(() => convertVgm(damaged));
      if (!(sound instanceof UserError)) assert.deepEqual(expandPsg(sound.stream), sound.plain);
    });
    fc.assert(property, { seed: 14, numRuns: 300 });
  });
});

describe('compressing a PSGlib stream', () => {
  it('gives back the same bytes, and never grows', () => {
    const phrases = fc.array(fc.array(fc.constantFrom(0x38, 0x3f, 0x41, 0x90, 0x9f), { maxLength: 70, size: 'max' }), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.property(phrases, fc.array(fc.nat(), { maxLength: 12 }), fc.nat(), (list, order, loop) => {
      const bytes = order.flatMap((index) => list[index % list.length]);
      bytes.splice(loop % (bytes.length + 1), 0, 1);
      const plain = Uint8Array.from([...bytes, 0]);
      const stream = compressPsg(plain);
      assert.deepEqual(expandPsg(stream), plain);
      assert.ok(stream.length <= plain.length);
    });
    fc.assert(property, { seed: 14, numRuns: 150 });
  });

  it('makes a tune much smaller, and it plays the same', () => {
    const parts = { loop: trackerTune(60) };
    const { stream, plain } = convertVgm(vgmFile(parts));
    assert.ok(stream.length < plain.length * 0.6, `${stream.length} of ${plain.length}`);
    assert.deepEqual(playStream(stream, 7200), playVgm(parts, 2));
  });

  it('refers to nothing beyond the reach of an offset', () => {
    let seed = 1;
    const noisy = Array.from({ length: 67000 }, () => 0x80 | ((seed = Math.imul(seed, 1103515245) + 12345) >>> 25));
    const plain = Uint8Array.from([...noisy, ...noisy.slice(-500), ...noisy.slice(0, 500), 0]);
    const stream = compressPsg(plain);
    assert.ok(Buffer.from(expandPsg(stream)).equals(plain) && stream.length < plain.length - 400);
  });

  it('is undone only if the stream is valid', () => {
    const errorOf = (...bytes: number[]) => (attempt(() => expandPsg(Uint8Array.from(bytes))) as UserError).message;
    assert.match(errorOf(0x90, 0x38), /no end mark/);
    assert.match(errorOf(0x90, 0x05, 0), /byte \$01 is \$05, which is no command/);
    assert.match(errorOf(0x90, 0x08, 0, 0, 0), /byte \$01 refers to bytes that cannot be played/);
    assert.match(errorOf(0x08, 0xff, 0xff, 0), /refers to bytes/);
  });
});
