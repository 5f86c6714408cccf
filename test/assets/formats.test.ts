// The formats that an output's name chooses. test/lib runs the Z80 decompressors on them.
import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { decodeOutput } from '../../src/assets/decode-output';
import { constantName, encodeDefinitions, fieldName, type Definition } from '../../src/assets/definitions';
import { encodeOutput } from '../../src/assets/encode-output';
import { outputEndings, outputNameError } from '../../src/assets/output-formats';
import { outputFile } from '../../src/assets/pictures/outputs';
import type { Problem } from '../../src/assets/pictures/problem';
import { source, Tree } from '../project/support';
import { converted, indexed, noise, range, repetitiveBytes, tilemapCells } from './support';

const tiles = (values: number[] | Uint8Array, name: string) =>
  encodeOutput({ kind: 'tiles', values: Uint8Array.from(values) }, name, 'a.png');
const tilemap = (values: number[] | Uint16Array, name: string, columns = 32, problems: Problem[] = []) =>
  encodeOutput({ kind: 'tilemap', values: Uint16Array.from(values), columns }, name, 'a.png', { problems });
const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();

describe('the formats of outputs', () => {
  it('restore tiles', () => {
    const roundTrip = fc.property(repetitiveBytes(32), (bytes) => {
      for (const name of ['a.zx0', 'a.zx7', 'a.psgcompr', 'A.PSCOMPR'])
        assert.deepEqual(decodeOutput(name, tiles(bytes, name)), bytes, name);
      for (const name of ['a.1bpp', 'a.2bpp', 'a.1bpp.zx0', 'a.2bpp.zx7']) {
        const few = bytes.map((byte, at) => (at % 4 < Number(name[2]) ? byte : 0));
        assert.deepEqual(decodeOutput(name, tiles(few, name)), few, name);
      }
    });
    fc.assert(roundTrip, { seed: 1, numRuns: 60 });
  });

  it('restore tilemaps', () => {
    const roundTrip = fc.property(tilemapCells, (cells) => {
      for (const name of ['a.stmcompr', 'a.pscompr', 'a.zx0'])
        assert.deepEqual(decodeOutput(name, tilemap(cells, name)), tilemap(cells, 'a.bin'), name);
    });
    fc.assert(roundTrip, { seed: 2, numRuns: 100 });
  });

  it('are read without throwing or growing beyond bounds, whatever the bytes', () => {
    const property = fc.property(fc.uint8Array({ maxLength: 60 }), (bytes) =>
      outputEndings('tiles')
        .concat(outputEndings('tilemap'))
        .every(({ ending }) => (decodeOutput(ending, bytes)?.length ?? 0) <= 0x10000),
    );
    fc.assert(property, { seed: 3 });
  });

  it('write ZX0 as it is specified, up to its farthest distance', () => {
    // 2 literals (001), a new distance (1) with high part 1 (1) and length 4 (0 in the byte, then 11); the end.
    const packed = encodeOutput({ kind: 'cells', values: Uint8Array.of(1, 2, 1, 2, 1, 2) }, 'a.zx0', '');
    assert.deepEqual([...packed], [0b00111111, 1, 2, 0xfc, 0b01010101, 0b01010101, 0b10000000]);
    const part = range(200).map((at) => (noise(at, 1) * (at + 7)) >> 3);
    for (const distance of [32640, 32641]) {
      const bytes = Uint8Array.from([...part, ...new Array(distance - 200).fill(0), ...part]);
      assert.deepEqual(decodeOutput('a.zx0', tiles(bytes, 'a.zx0')), bytes);
      assert.equal(tiles(bytes, 'a.zx0').length < 300, distance === 32640);
    }
  });

  it('write STM and Phantasy Star RLE as they are specified', () => {
    const cells = [5, 5, 5, 0x807, 0xfe, 0xff, 0x100, 0x101, 0x109, 0x103];
    const commands = [
      [0b101, 5],
      [0b1000110, 0b100, 7],
      [0b1011, 0xfe],
      [0b1000, 9, 3],
    ];
    assert.deepEqual([...tilemap(cells, 'a.stmcompr', 5)], [5, ...commands.flat(), 0]);
    assert.deepEqual([...tilemap([1, 2, 3, 3, 3, 3], 'a.pscompr')], [0x82, 1, 2, 4, 3, 0, 6, 0, 0]);
  });

  it('keep one or two bitplanes, and name the tile that needs more', () => {
    const { art } = converted(indexed(16, 16, (x, y) => (x >= 8 && y === 9 ? 2 : x & 1)));
    assert.deepEqual([...outputFile(art, 'tiles', 'a.2bpp', 'a.png').subarray(16, 20)], [0x55, 0, 0, 0xff]);
    assert.match(text(outputFile(art, 'tiles', 'a.2bpp.inc', 'a.png')), /; Tile \$001\n\.db (\$..,){15}\$..\n$/);
    assert.throws(() => outputFile(art, 'tiles', 'a.1bpp', 'a.png'), /0 and 1, but the tile at x 8, y 8 uses colour 2/);
  });

  it('say what they cannot hold', () => {
    assert.throws(() => tilemap([0x2000], 'a.stmcompr'), /top three bits/);
    assert.throws(() => tilemap(range(256), 'a.stmcompr', 256), /256 cells wide/);
    assert.throws(() => tiles([], 'a.zx0'), /no bytes of tiles/);
    assert.throws(() => tiles(new Uint8Array(0x10020), 'a.zx0'), /up to 65536/);
    const problems: Problem[] = [];
    tilemap(range(64), 'a.stmcompr', 64, problems);
    assert.match(problems[0].message, /rows would overlap/);
    assert.match(outputNameError('palette', 'a.pscompr')!.message, /for tiles and tilemaps only/);
    assert.match(outputNameError('tilemap', 'a.1bpp')!.message, /for tiles only/);
    for (const kind of ['tiles', 'tilemap', 'cells', 'definitions'])
      for (const { ending } of outputEndings(kind)) assert.equal(outputNameError(kind, `a${ending}`), undefined);
  });
});

describe('definitions', () => {
  const DEFINITIONS: Definition[] = [
    { name: 'A_LEFT', value: -2, comment: 'a */\n.fail \\é/' },
    {
      name: 'Thing',
      fields: [
        { name: 'x', type: 'word' },
        { name: fieldName('Switch', 'field'), type: 'byte' },
      ],
    },
  ];

  it('assemble', async () => {
    const main = source('.include "a.inc"\n.db A_LEFT, Thing.switch_, _sizeof_Thing');
    const tree = new Tree({ 'a.asm': main, 'a.inc': encodeDefinitions(DEFINITIONS, 'assembly', 'a.tmx') });
    assert.deepEqual([...(await tree.program('a.asm')).rom.subarray(0, 3)], [0xfe, 2, 3]);
  });

  it("make a C header, in which a user's text stays a comment", () => {
    assert.deepEqual(
      text(encodeDefinitions(DEFINITIONS, 'c', 'a.tmx'))
        .split('\n')
        .slice(1),
      [
        '#pragma once',
        '#define A_LEFT (-2) // a *??.fail ???',
        'typedef struct {',
        '  unsigned int x;',
        '  unsigned char switch_;',
        '} Thing;',
        '',
      ],
    );
  });

  it('make an identifier of any text', () => {
    const property = fc.property(fc.string({ unit: 'grapheme' }), (name) =>
      /^[A-Z][A-Z\d_]*$/.test(constantName(name, 'a')),
    );
    fc.assert(property, { seed: 4 });
  });
});
