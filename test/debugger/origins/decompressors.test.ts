import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { encodeOutput } from '../../../src/assets/encode-output';
import { configure } from '../../../src/core/detect';
import { Machine } from '../../../src/core/machine';
import { Cell } from '../../../src/core/written';
import { historySnapshot } from '../../../src/debugger/history/replica';
import { Timeline } from '../../../src/debugger/history/timeline';
import { trace } from '../../../src/debugger/origins/trace';
import { Root } from '../../../src/debugger/origins/tracker';
import { noise, range } from '../../assets/support';
import { source, Tree } from '../../project/support';
import { finish, play } from '../video/support';

const DATA = 0x1000;

describe('tracing bytes through the decompressors of the Z80 library', () => {
  const cases = [
    ['zx0', 'zx0-vram', 'UnpackZx0ToVram'],
    ['zx7', 'zx7-vram', 'UnpackZx7ToVram'],
    ['psgcompr', 'gaiden', 'UnpackGaidenTiles'],
    ['pscompr', 'phantasy-star', 'UnpackPhantasyStarTiles'],
    ['stmcompr', 'stm', 'UnpackStm'],
    ['1bpp', 'bitplanes', 'UnpackOnePlaneTiles'],
    ['2bpp', 'bitplanes', 'UnpackTwoPlaneTiles'],
  ];
  for (const [ending, part, routine] of cases) {
    it(`leads to the byte of a .${ending} file that held the value`, async () => {
      // The first byte of each four is never 0, and the second half repeats the first.
      const bytes = Uint8Array.from(range(64), (at) => (at % 4 ? 0 : 1 + (noise(at % 32, 1) % 254)));
      const [kind, values] = ending === 'stmcompr' ? ['tilemap', new Uint16Array(bytes.buffer)] : ['tiles', bytes];
      const main = `di\nld de, $8180\nld c, $bf\nout (c), e\nout (c), d\nld sp, $dff0
ld hl, ${DATA}\nld de, 0\nld bc, 2\nld a, 1\ncall ${routine}\nhalt
.org ${DATA}\n.incbin "data"\n.include "mode4/${part}.asm"`;
      const data = encodeOutput({ kind, values, columns: 32 }, `a.${ending}`, '');
      const { rom } = await new Tree({ 'a.asm': source(main), data }).program('a.asm');
      const timeline = new Timeline(new Machine(configure(rom, { mapper: 'none' })));
      play(timeline, 2);
      const questions = range(16).map((row) => ({ cell: Cell.Vram + 4 * row, before: timeline.machine.cycles }));
      finish(trace(historySnapshot(timeline), questions)).forEach(({ root }, row) => {
        assert.equal(root?.root, Root.Data);
        assert.equal(data[root.offset - DATA], bytes[4 * row]);
      });
    });
  }
});
