import { decode } from 'fast-png';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { tilesPng } from '../../src/views/inspection/exports';
import { cell, playing } from '../project/source-edits/support';
import { LEVEL_GAME } from '../support/level-game';

describe('the palette of a tile', () => {
  it('is the one that it is used with, or was, or that its neighbours have', async () => {
    const { inspector } = await playing(LEVEL_GAME['main.asm'], LEVEL_GAME);
    const palettes = (...tiles: number[]) => tiles.map((tile) => inspector.model.tiles().palettes[tile]);
    assert.deepEqual(palettes(0, 3, 100, 256, 261), [0, 0, 0, 1, 1]);
    inspector.edit(cell(0, 0, 0x800 + 100));
    inspector.edit({ kind: 'sprite', sprite: 0, y: 0xd0 });
    assert.deepEqual(palettes(100, 256), [1, 1]);
  });

  it('is kept by the export', async () => {
    const { inspector } = await playing(LEVEL_GAME['main.asm'], LEVEL_GAME);
    const { data, palette } = decode(tilesPng(inspector.model.tiles()));
    assert.deepEqual([data[0], data[(16 * 8 + 7) * 128 + 7], palette!.length], [1, 16 + 7, 32]);
  });
});
