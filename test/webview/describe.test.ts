import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { parseNumber, placeText, formatRanges } from '../../webview/inspectors/describe';

describe("the inspectors' text", () => {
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
});
