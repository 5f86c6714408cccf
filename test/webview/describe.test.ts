import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { parseNumber, placeText, formatRanges } from '../../webview/inspectors/describe';
import { arrange } from '../../webview/screen/scale';

describe("the inspectors' text and layout", () => {
  it('joins lines into spans', () => {
    assert.equal(formatRanges([9, 3, 8, 10, 9, 20]), '3, 8-10, 20');
  });

  it('reads numbers as the assembler writes them, and nothing else', () => {
    assert.deepEqual([' 42', '$2a', '0x2A', '%101010'].map(parseNumber), [42, 42, 42, 42]);
    for (const text of ['', '$', '-1', '1.5', '2A', '%2']) assert.equal(parseNumber(text), undefined, text);
  });

  it('names a place by its source if it has any, on any platform', () => {
    assert.equal(placeText({ address: 0x38, name: 'Irq', file: 'C:\\game\\main.asm', line: 7 }), 'Irq (main.asm:7)');
    assert.equal(placeText({ address: 0x38 }), '$0038');
  });

  it('keeps the picture in view where the panel is tall or wide enough', () => {
    const at = (width: number, height: number) => arrange({ width: 256, height: 192 }, { width, height, ratio: 1 });
    assert.deepEqual(at(540, 600), { arrangement: 'stacked', scale: 2 });
    assert.deepEqual(at(540, 950), { arrangement: 'split', scale: 2 });
    assert.deepEqual(at(1400, 700), { arrangement: 'beside', scale: 3 });
  });
});
