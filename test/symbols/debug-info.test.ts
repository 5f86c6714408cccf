import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { DebugInfo } from '../../src/symbols/debug-info';
import { build } from '../asm/support';

describe('two labels at one address', () => {
  const nameOfSecondByte = (first: string, second: string) =>
    new DebugInfo(build(`  .db 1\n${first}:\n${second}:\n  .db 2, 3\n`)).describe('rom', 2);

  it('are known by the first', () => {
    assert.equal(nameOfSecondByte('Tiles', 'Font'), 'Tiles+1');
    assert.equal(nameOfSecondByte('Legend', 'Font'), 'Legend+1');
  });

  it('are not known by one that marks the end of what is before them', () => {
    for (const end of ['PalettesEnd', 'palettes_end', 'PALETTES_END', 'EndOfPalettes']) {
      assert.equal(nameOfSecondByte(end, 'Tiles'), 'Tiles+1');
    }
  });
});
