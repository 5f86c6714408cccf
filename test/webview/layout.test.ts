import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { shareOf, widened } from '../../src/extension/panels/editor-layout';
import { doubleWidth, pictureScale } from '../../webview/screen/scale';

const PICTURE = { width: 256, height: 192 };
const ratios = fc.constantFrom(1, 1.1, 1.25, 1.5, 1.75, 2, 3);

describe("the picture's scale", () => {
  it('is a whole number of device pixels, and fits across', () => {
    const rooms = fc.record({ width: fc.integer({ min: 256, max: 3000 }), height: fc.nat(2000), ratio: ratios });
    fc.assert(
      fc.property(rooms, (available) => {
        const scale = pictureScale(PICTURE, available);
        const device = scale * available.ratio;
        return device >= 1 && Math.abs(device - Math.round(device)) < 1e-9 && scale * 256 <= available.width + 1e-9;
      }),
      { seed: 4 },
    );
  });

  it('is at least two in the width that the screen asks for, however short the panel', () => {
    fc.assert(
      fc.property(
        ratios,
        (ratio) => pictureScale(PICTURE, { width: doubleWidth(256, ratio), height: 100, ratio }) >= 2,
      ),
      { seed: 4 },
    );
  });

  it('goes above two only as far as the height allows', () => {
    assert.equal(pictureScale(PICTURE, { width: 1300, height: 600, ratio: 1 }), 3);
  });

  it('shrinks to fit a panel narrower than the console', () => {
    assert.equal(pictureScale(PICTURE, { width: 192, height: 600, ratio: 1 }), 0.75);
  });
});

describe("the screen's editor group", () => {
  const columns = (...sizes: number[]) => ({ orientation: 0, groups: sizes.map((size) => ({ size })) });

  it('widens at the cost of the other columns, in proportion', () => {
    assert.deepEqual(widened(columns(460, 460), 2, 540), columns(380, 540));
    assert.deepEqual(widened(columns(800, 400, 240), 3, 540), columns(600, 300, 540));
  });

  it('keeps the rows within a column', () => {
    const rows = [{ size: 200 }, { size: 400 }];
    const layout = widened({ orientation: 0, groups: [{ size: 460, groups: rows }, { size: 460 }] }, 3, 540)!;
    assert.deepEqual(layout.groups, [{ size: 380, groups: rows }, { size: 540 }]);
    assert.equal(shareOf(layout, 3), 540 / 920);
  });

  it('stays as it is when wide enough, when the code would be squeezed, and in a layout of rows', () => {
    assert.equal(widened(columns(700, 700), 2, 540), undefined);
    assert.equal(widened(columns(350, 350), 2, 540), undefined);
    assert.equal(widened({ ...columns(460, 460), orientation: 1 }, 2, 540), undefined);
  });
});
