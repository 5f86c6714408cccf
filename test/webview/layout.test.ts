import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { defaultWidth, resized, shareOf } from '../../src/extension/panels/editor-layout';
import { arrange, neededWidth, wholeScale } from '../../webview/screen/scale';

const PICTURE = { width: 256, height: 192 };
const ratios = fc.constantFrom(1, 1.1, 1.25, 1.5, 1.75, 2, 3);

describe("the picture's scale", () => {
  it('is a whole number of device pixels, and fits across', () => {
    const rooms = fc.record({ width: fc.integer({ min: 256, max: 3000 }), height: fc.nat(2000), ratio: ratios });
    fc.assert(
      fc.property(rooms, (available) => {
        const scale = wholeScale(PICTURE, available);
        const device = scale * available.ratio;
        return device >= 1 && Math.abs(device - Math.round(device)) < 1e-9 && scale * 256 <= available.width + 1e-9;
      }),
      { seed: 4 },
    );
  });

  it('goes only as far as the height allows', () => {
    assert.equal(wholeScale(PICTURE, { width: 1300, height: 600, ratio: 1 }), 3);
  });

  it('shrinks to fit a panel narrower than the console', () => {
    assert.equal(wholeScale(PICTURE, { width: 192, height: 600, ratio: 1 }), 0.75);
  });
});

describe('the arrangement of picture and inspectors', () => {
  const at = (width: number, height: number, ratio = 1) => Object.values(arrange(PICTURE, { width, height, ratio }));

  it('suits a laptop, with the bottom panel open and closed', () => {
    assert.equal(neededWidth(PICTURE, { width: 540, height: 320, ratio: 1 }), 672);
    assert.deepEqual(at(672, 320), ['beside', 1.5]);
    assert.deepEqual(at(672, 390, 2), ['beside', 1.5]);
    assert.deepEqual(at(540, 600), ['stacked', 2]);
  });

  it('gives the inspectors their full size on a large display', () => {
    assert.deepEqual(at(540, 950), ['split', 2]);
    assert.deepEqual(at(1340, 840), ['beside', 3]);
    assert.deepEqual(at(1340, 1320), ['split', 4]);
  });

  it('gives the picture all the room when the inspectors are hidden', () => {
    assert.equal(arrange(PICTURE, { width: 672, height: 390, ratio: 1 }, false).scale, 2);
  });

  it('has room for the whole picture and the card, in the width that it asks for', () => {
    const pictures = fc.constantFrom(PICTURE, { width: 160, height: 144 }, { width: 256, height: 224 });
    const sizes = [fc.nat(2000), fc.integer({ min: 290, max: 2000 })] as const;
    fc.assert(
      fc.property(pictures, ratios, ...sizes, (picture, ratio, spare, height) => {
        const width = neededWidth(picture, { width: 0, height, ratio }) + spare;
        const { arrangement, scale } = arrange(picture, { width, height, ratio });
        const [right, below] = [width - picture.width * scale, height - 60 - picture.height * scale];
        return right >= 0 && below >= -32 && (arrangement === 'beside' ? right >= 264 : below >= 130);
      }),
      { seed: 4, numRuns: 2000 },
    );
  });
});

describe("the screen's editor group", () => {
  const columns = (...sizes: number[]) => ({ orientation: 0, groups: sizes.map((size) => ({ size })) });

  it('widens at the cost of the other columns, in proportion', () => {
    assert.deepEqual(resized(columns(460, 460), 2, [540]), columns(380, 540));
    assert.deepEqual(resized(columns(460, 460), 2, [540, 676]), columns(380, 540));
    assert.deepEqual(resized(columns(340, 676), 2, [540]), columns(476, 540));
    assert.deepEqual(resized(columns(800, 400, 240), 3, [540]), columns(600, 300, 540));
  });

  it('starts wider on a large display', () => {
    assert.deepEqual(
      [columns(509, 509), columns(1106, 1106), columns(737, 737, 738)].map(defaultWidth),
      [540, 1340, 540],
    );
  });

  it('keeps the rows within a column', () => {
    const rows = [{ size: 200 }, { size: 400 }];
    const layout = resized({ orientation: 0, groups: [{ size: 460, groups: rows }, { size: 460 }] }, 3, [540])!;
    assert.deepEqual(layout.groups, [{ size: 380, groups: rows }, { size: 540 }]);
    assert.equal(shareOf(layout, 3), 540 / 920);
  });

  it('stays as it is when wide enough, when the code would be squeezed, and in a layout of rows', () => {
    assert.equal(resized(columns(700, 700), 2, [540, 700]), undefined);
    assert.equal(resized(columns(350, 350), 2, [540]), undefined);
    assert.equal(resized({ ...columns(460, 460), orientation: 1 }, 2, [540]), undefined);
  });
});
