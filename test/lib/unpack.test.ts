// The decompressors. Their costliest data is made by hand, since no compressor writes it.
import fc from 'fast-check';
import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { BitWriter } from '../../src/assets/compression/lz';
import { decodeOutput } from '../../src/assets/decode-output';
import { encodeOutput } from '../../src/assets/encode-output';
import { noise, range, repetitiveBytes, tilemapCells } from '../assets/support';
import { libraryProgram, type LibraryConsole, type LibraryProgram } from './support';

const DATA = 0x4000;
const PARTS = ['zx0', 'zx0-vram', 'zx7', 'zx7-vram', 'gaiden', 'phantasy-star', 'stm', 'bitplanes'];

/** Each routine's format, and where the test has it write. */
const ROUTINES: Record<string, [ending: string, target: number]> = {
  UnpackZx0: ['.zx0', 0xc101],
  UnpackZx0ToVram: ['.zx0', 0x0123],
  UnpackZx7: ['.zx7', 0xc101],
  UnpackZx7ToVram: ['.zx7', 0x0123],
  UnpackGaidenTiles: ['.psgcompr', 0x01e0],
  UnpackPhantasyStarTiles: ['.pscompr', 0x01e0],
  UnpackOnePlaneTiles: ['.1bpp', 0x01e0],
  UnpackTwoPlaneTiles: ['.2bpp', 0x01e0],
  UnpackPhantasyStarTilemap: ['.pscompr', 0x20c2],
  UnpackStm: ['.stmcompr', 0x00c2],
};

/** Holds the routine to the bytes that Mode 4's own decompressor gives. */
function unpack(z80: LibraryConsole, routine: string, packed: ArrayLike<number>) {
  const [ending, de] = ROUTINES[routine];
  const expected = [...decodeOutput(ending, Uint8Array.from(packed))!];
  const byte = expected.length;
  const width = ending === '.stmcompr' ? 2 * packed[0] : Infinity;
  const [space, start] = de >= 0xc000 ? (['ram', de & 0x1fff] as const) : (['vram', de] as const);
  const placeOf = (at: number) => start + (at % width) + 64 * Math.floor(at / width);
  for (const at of range(byte + 1)) z80.machine.patch(space, placeOf(at), 0xa5);
  z80.write(DATA, packed);
  const counts = { byte, 'packed byte': packed.length, tile: byte / 32, cell: byte / 2, row: Math.ceil(byte / width) };
  const { hl } = z80.call(routine, { hl: DATA, de, bc: byte / 32, a: 1 }, { counts });
  assert.equal(hl, DATA + packed.length, routine);
  const memory = z80.machine.memory(space);
  assert.deepEqual(
    range(byte + 1).map((at) => memory[placeOf(at)]),
    [...expected, 0xa5],
    routine,
  );
}

function unpackTiles(z80: LibraryConsole, bytes: Uint8Array) {
  for (const [routine, [ending]] of Object.entries(ROUTINES).slice(0, -2)) {
    const values = bytes.map((byte, at) => (at % 4 < (Number(ending[1]) || 4) ? byte : 0));
    unpack(z80, routine, encodeOutput({ kind: 'tiles', values }, ending, ''));
  }
}

function unpackTilemap(z80: LibraryConsole, values: Uint16Array, columns: number) {
  for (const [routine, [ending]] of Object.entries(ROUTINES).slice(-2))
    unpack(z80, routine, encodeOutput({ kind: 'tilemap', values, columns }, ending, ''));
}

/** A number in ZX0's code, as a string of bits. */
const interlaced = (value: number, invert = 0) =>
  `${value
    .toString(2)
    .slice(1)
    .replace(/./g, (digit) => `0${Number(digit) ^ invert}`)}1`;

/** Strings are bits, and numbers are whole bytes. */
function stream(items: (string | number)[]) {
  const output = new BitWriter();
  for (const item of items)
    if (typeof item === 'number') output.bytes.push(item);
    else for (const bit of item) output.bits(Number(bit), 1);
  return output.bytes;
}

const repeated = <T>(items: T[], times = 150) => range(times).flatMap(() => items);

describe('the Z80 library: decompressors', () => {
  let program: LibraryProgram;
  let z80: LibraryConsole;
  before(async () => {
    program = await libraryProgram({ parts: PARTS.map((part) => `${part}.asm`) });
    z80 = program.start();
  });
  const TILES = Uint8Array.from(range(96), (at) => (at < 40 ? noise(at % 23, 1) : at & 8));
  const CELLS = Uint16Array.from(range(40), (at) => (at < 20 ? 0xf8 + at : 5));

  it('work on every console', () => {
    program.onEveryConsole((each) => {
      unpackTiles(each, TILES);
      unpackTilemap(each, CELLS, 10);
    });
  });

  it('work while interrupts come on every line', async () => {
    const interrupted = (
      await libraryProgram({ parts: ['system.asm', ...PARTS.map((part) => `${part}.asm`)] })
    ).start();
    interrupted.call('VideoEnable', { hl: 0x4010 });
    interrupted.call('VideoSetRegister', { d: 10, e: 1 });
    interrupted.runFrames(2);
    unpackTiles(interrupted, TILES);
    unpackTilemap(interrupted, CELLS, 10);
  });

  it('restore any tiles and any tilemap', () => {
    fc.assert(
      fc.property(repetitiveBytes(32), (bytes) => unpackTiles(z80, bytes)),
      { seed: 1, numRuns: 12 },
    );
    const width = fc.constantFrom(7, 31, 32);
    fc.assert(
      fc.property(tilemapCells, width, (cells, columns) => unpackTilemap(z80, cells, columns)),
      { seed: 2, numRuns: 25 },
    );
  });

  it('keep to their cycles on the costliest ZX0, and take long blocks and far copies', () => {
    const copy = (distance: number, length: number) => {
      const [first, ...rest] = interlaced(length - 1);
      return [
        '1',
        interlaced(((distance - 1) >> 7) + 1, 1),
        ((~(distance - 1) & 127) << 1) | Number(first),
        rest.join(''),
      ];
    };
    const literals = (count: number) => [interlaced(count), ...range(count).map((at) => noise(at, 2) & 255)];
    const bodies = [
      [],
      repeated(['01', '01', 7]).slice(0, -2),
      ...[2, 3, 5].map((length) => repeated(copy(1, length))),
      repeated([...copy(1, 2), '01', 7]),
      [
        ...copy(1, 256),
        ...copy(2, 257),
        '0',
        ...literals(256),
        '0',
        interlaced(512),
        ...copy(1025, 3300),
        ...repeated(copy(4100, 3)),
      ],
    ];
    for (const body of bodies) {
      const packed = stream([...literals(1), ...body, '1', interlaced(256, 1)]);
      for (const routine of ['UnpackZx0', 'UnpackZx0ToVram']) unpack(z80, routine, packed);
    }
  });

  it('keep to their cycles on the costliest ZX7', () => {
    const copy = (length: number, far = '') => {
      const digits = (length - 1).toString(2);
      return [`1${'0'.repeat(digits.length - 1)}${digits}`, far ? 0x80 : 0, far];
    };
    const bodies = [
      [],
      repeated(['0', 7]),
      ...[2, 3, 5].map((length) => repeated(copy(length))),
      [...copy(2200), ...repeated(copy(2, '1111'))],
    ];
    for (const body of bodies) {
      const packed = stream([9, ...body, `1${'0'.repeat(16)}1`]);
      for (const routine of ['UnpackZx7', 'UnpackZx7ToVram']) unpack(z80, routine, packed);
    }
  });

  it('keep to their cycles on the costliest data of the other formats', () => {
    const eight = range(8);
    const planes = [
      [0x40, 0x00, ...eight],
      [0x40, 0xff],
      [0x80, 7, ...eight.slice(1)],
    ];
    for (const plane of planes)
      unpack(z80, 'UnpackGaidenTiles', [
        8,
        0,
        ...repeated([0xaa, 0x03, 1, ...eight.slice(2), ...repeated(plane, 3)], 8),
      ]);
    for (const command of [
      [1, 7],
      [0x81, 7],
      [127, 7],
      [0xff, ...range(127)],
    ]) {
      const plane = [...repeated(command, 8), 0];
      unpack(z80, 'UnpackPhantasyStarTiles', repeated(plane, 4));
      unpack(z80, 'UnpackPhantasyStarTilemap', repeated(plane, 2));
    }
    for (const command of [
      [4, 7],
      [0x0e, 4, 7],
      [1, 7],
      [3, 0xff, 2],
      [0xff, 0xf0, 2],
      [0x0e, 3, 0xff],
    ])
      for (const width of [1, 31]) unpack(z80, 'UnpackStm', [width, ...repeated(command, width === 1 ? 2 : 40), 0]);
  });
});
