import fc from 'fast-check';
import { encode } from 'fast-png';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { deflateSync } from 'node:zlib';
import { decodePicture } from '../../src/assets/pictures/decode';
import { colourAt, rgba } from '../../src/assets/pictures/picture';
import { attempt, UserError } from '../../src/base/errors';
import { bmpOf, chunk, decoded, indexed, noise, pngOf, pngStart, range, type Drawing } from './support';

const SIZES = [
  [1, 1],
  [3, 2],
  [13, 11],
  [32, 16],
];

function shows(file: Uint8Array, { width, height }: Drawing, colour: (x: number, y: number) => number[]) {
  const picture = decoded(file);
  assert.deepEqual([picture.width, picture.height], [width, height]);
  const wanted = range(width * height).map((at) => colour(at % width, Math.floor(at / width)));
  assert.deepEqual(
    wanted.map((_, at) => colourAt(picture, at)),
    wanted.map(([red, green, blue, alpha]) => rgba(red, green, blue, alpha)),
  );
}

function keepsIndices(file: Uint8Array, drawing: Drawing) {
  shows(file, drawing, (x, y) => drawing.palette![drawing.at(x, y) as number]);
  const { pixels, width } = decoded(file);
  pixels.forEach((index, at) => assert.equal(index, drawing.at(at % width, Math.floor(at / width))));
}

function refusal(file: Uint8Array) {
  const result = attempt(() => decodePicture(file));
  assert.ok(result instanceof UserError);
  return result.diagnostic.message;
}

describe('reading a PNG', () => {
  for (const interlaced of [false, true]) {
    const manner = interlaced ? 'interlaced' : 'plain';
    it(`keeps the indices at every depth, ${manner}`, () => {
      for (const depth of [1, 2, 4, 8]) {
        for (const [width, height] of SIZES) {
          const drawing = indexed(width, height, (x, y) => noise(x, y) % 2 ** depth, 2 ** depth);
          keepsIndices(pngOf(drawing, { depth, interlaced }), drawing);
        }
      }
    });

    it(`reads grey and colour, with and without alpha, at every depth, ${manner}`, () => {
      const forms = { 0: [0, 0, 0], 4: [0, 0, 0, 1], 2: [0, 1, 2], 6: [0, 1, 2, 3] };
      for (const [type, channels] of Object.entries(forms)) {
        for (const depth of type === '0' ? [1, 2, 4, 8, 16] : [8, 16]) {
          const most = 2 ** depth - 1;
          const at = (x: number, y: number) => [...new Set(channels)].map((c) => noise(x * 4 + c, y) & most);
          const drawing = { width: 13, height: 11, at };
          const file = pngOf(drawing, { type: Number(type), depth, interlaced });
          shows(file, drawing, (x, y) => channels.map((channel) => Math.round((at(x, y)[channel] * 255) / most)));
        }
      }
    });
  }

  it('reads what another encoder writes', () => {
    const data = Uint8Array.from(range(200 * 200 * 4), (at) => noise(at, 0));
    const picture = decoded(encode({ width: 200, height: 200, data }));
    assert.deepEqual(new Uint8Array(picture.pixels.buffer), data);
  });

  it('takes transparency from a palette or a key colour', () => {
    const alphas = (file: Uint8Array) => range(2).map((at) => colourAt(decoded(file), at) >>> 24);
    const pair = (at: Drawing['at']) => ({ width: 2, height: 1, at });
    assert.deepEqual(alphas(pngOf(indexed(2, 1, Number), { trns: [0] })), [0, 255]);
    assert.deepEqual(alphas(pngOf(pair(Number), { type: 0, depth: 2, trns: [0, 1] })), [255, 0]);
    const rgb = pair((x) => [0x100, 2, 3 + x]);
    assert.deepEqual(alphas(pngOf(rgb, { depth: 16, trns: [1, 0, 0, 2, 0, 4] })), [255, 0]);
  });

  it('says how a file is damaged', () => {
    const file = pngOf(indexed(16, 16, (x, y) => noise(x, y) % 16));
    assert.match(refusal(file.subarray(0, -30)), /damaged: it is cut short/);
    assert.match(
      refusal(Buffer.from(file).fill(9, file.length - 30, file.length - 28)),
      /IDAT chunk fails its checksum/,
    );
    const short = Buffer.concat([pngStart(8, 8), chunk('IDAT', deflateSync(Buffer.alloc(71)))]);
    assert.match(refusal(short), /pixels are incomplete/);
  });

  it('stops inflating once it has the picture', () => {
    const surplus = deflateSync(Buffer.alloc(20 << 20), { level: 1 }).fill(0xff, 40_000);
    assert.equal(decoded(Buffer.concat([pngStart(8, 8), chunk('IDAT', surplus)])).width, 8);
  });
});

describe('reading a BMP', () => {
  it('keeps the indices at every depth, with every header, either way up', () => {
    for (const depth of [1, 2, 4, 8]) {
      for (const [width, height] of SIZES) {
        const drawing = indexed(width, height, (x, y) => noise(x, y) % 2 ** depth, 2 ** depth);
        for (const header of [12, 40, 64, 108, 124]) keepsIndices(bmpOf(drawing, { depth, header }), drawing);
        keepsIndices(bmpOf(drawing, { depth, topDown: true }), drawing);
      }
    }
  });

  it('reads direct colour and bit fields', () => {
    const forms: [form: Parameters<typeof bmpOf>[1], pixel: number, colour: number[]][] = [
      [{ depth: 24 }, 0x112233, [0x11, 0x22, 0x33]],
      [{ depth: 32 }, 0x00112233, [0x11, 0x22, 0x33]],
      [{ depth: 32 }, 0x80112233, [0x11, 0x22, 0x33, 0x80]],
      [{ depth: 16 }, 0x7d40, [255, 82, 0]],
      [{ depth: 16, masks: [0xf800, 0x7e0, 0x1f] }, 0x02bf, [0, 85, 255]],
      [{ depth: 32, header: 124, masks: [0xff000000, 0xff0000, 0xff00, 0xff] }, 0xaa223344, [0xaa, 0x22, 0x33, 0x44]],
      [{ depth: 32, header: 108, masks: [0xff, 0xff00, 0xff0000, 0] }, 0x44332211, [0x11, 0x22, 0x33]],
    ];
    for (const [form, pixel, colour] of forms) {
      const drawing = { width: 3, height: 2, at: () => pixel };
      shows(bmpOf(drawing, form), drawing, () => colour);
    }
  });

  it('unpacks runs, literals and skips', () => {
    const rows = (depth: number, runs: number[]) => [...decoded(bmpOf(indexed(6, 3, Number), { depth, runs })).pixels];
    const bottomUp = (...lines: string[]) => [...lines.reverse().join('')].map(Number);
    assert.deepEqual(
      rows(8, [3, 7, 0, 3, 1, 2, 3, 0, 0, 0, 1, 4, 0, 2, 2, 1, 9, 5, 0, 1]),
      bottomUp('777123', '400000', '000555'),
    );
    assert.deepEqual(
      rows(4, [5, 0x12, 0, 0, 0, 5, 0x34, 0x56, 0x70, 0, 1, 0x80, 0, 1]),
      bottomUp('121210', '345678', '000000'),
    );
  });

  it('refuses one that is cut short', () => {
    assert.match(refusal(bmpOf(indexed(8, 8, Number)).subarray(0, -1)), /pixels are incomplete/);
    assert.match(refusal(bmpOf(indexed(8, 8, Number), { runs: [8, 1, 0, 0] })), /pixels are incomplete/);
  });
});

describe('reading any file', () => {
  it('refuses absurd dimensions from the header alone', () => {
    assert.match(refusal(pngStart(100_000, 100_000)), /100000 x 100000 pixels, which is too large/);
    assert.match(refusal(pngStart(8, 0xffffffff)), /too large/);
    assert.match(refusal(pngStart(0, 8)), /empty/);
    const bmp = bmpOf(indexed(1, 1, Number), { runs: [0, 1] });
    bmp.writeInt32LE(-0x80000000, 22);
    assert.match(refusal(bmp), /1 x 2147483648 pixels/);
  });

  it('names other kinds of file', () => {
    assert.match(refusal(Buffer.from('GIF89a')), /it is a GIF/);
    assert.match(refusal(Buffer.alloc(0)), /it is empty/);
  });

  it('never throws, whatever is changed or cut off', () => {
    const drawing = indexed(9, 9, (x, y) => noise(x, y) % 16);
    const files = [
      pngOf(drawing, { depth: 4, interlaced: true }),
      bmpOf(drawing, { depth: 4 }),
      bmpOf(drawing, { header: 12 }),
      bmpOf(drawing, { runs: [3, 7, 0, 3, 1, 2, 3, 0, 0, 2, 2, 1, 0, 1] }),
      bmpOf({ ...drawing, palette: [] }, { depth: 16, masks: [0xf800, 0x7e0, 0x1f] }),
    ];
    const edits = fc.array(fc.tuple(fc.nat(140), fc.nat(255)), { maxLength: 3 });
    const mangled = fc.tuple(fc.constantFrom(...files), edits, fc.nat(600)).map(([file, changes, length]) => {
      const copy = Buffer.from(file.subarray(0, length));
      for (const [at, byte] of changes) copy[at] = byte;
      return copy;
    });
    // These pass their checksums, and so reach the inflater and the filters.
    const sealed = fc
      .tuple(fc.constantFrom(1, 4, 8, 16), fc.nat(6), fc.boolean(), fc.uint8Array({ maxLength: 90 }), fc.boolean())
      .map(([depth, type, interlaced, bytes, deflated]) =>
        Buffer.concat([
          pngStart(3, 2, depth, type, interlaced),
          ...['PLTE', 'tRNS'].map((name) => chunk(name, bytes.subarray(0, bytes[0] % 8))),
          chunk('IDAT', deflated ? deflateSync(bytes.map((byte) => byte % 6)) : [0x78, 0x9c, ...bytes]),
        ]),
      );
    const property = fc.property(fc.oneof(mangled, sealed), (file) => {
      const result = attempt(() => decodePicture(file));
      assert.ok(
        result instanceof UserError ? result.diagnostic.remedy : result.pixels.length === result.width * result.height,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
