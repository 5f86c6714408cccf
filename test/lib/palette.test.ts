import { before, describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { range } from '../assets/support';
import { libraryProgram, type LibraryConsole, type LibraryProgram } from './support';

const DATA = 0x4000;

/** Loads 32 colours, white first, and returns them. */
function load(z80: LibraryConsole) {
  const colours = range(32).map((at) => (0xfff - at * 0x95) & (z80.isGameGear ? 0xfff : 0x3f));
  z80.write(
    DATA,
    colours.flatMap((colour) => (z80.isGameGear ? [colour & 255, colour >> 8] : colour)),
  );
  z80.call('PaletteLoad', { hl: DATA, a: 0, b: 32 }, { counts: { colour: 32 } });
  return colours;
}

function shown({ machine, isGameGear }: LibraryConsole) {
  const cram = machine.memory('cram');
  return range(32).map((at) => (isGameGear ? cram[2 * at] | (cram[2 * at + 1] << 8) : cram[at]));
}

function uploaded(z80: LibraryConsole) {
  z80.call('PaletteUpload', {}, { when: 'now' });
  return shown(z80);
}

describe('the Z80 library: palettes', () => {
  let program: LibraryProgram;
  before(async () => void (program = await libraryProgram({ parts: ['palette.asm'] })));

  it('are shown only by an upload, and only if they have changed', () => {
    program.onEveryConsole((z80) => {
      const colours = load(z80);
      assert.notDeepEqual(shown(z80), colours);
      assert.deepEqual(uploaded(z80), colours);
      assert.ok(z80.call('PaletteUpload').cycles < 50);
      z80.call('PaletteLoad', { hl: DATA, a: 16, b: 2 }, { counts: { colour: 2 } });
      z80.call('PaletteSetColour', { a: 31, de: z80.isGameGear ? 0x123 : 0x23 });
      [colours[16], colours[17], colours[31]] = [colours[0], colours[1], z80.isGameGear ? 0x123 : 0x23];
      assert.deepEqual(uploaded(z80), colours);
    });
  });

  it('darken at every step, in no channel brighten, and come back exactly', () => {
    program.onEveryConsole((z80) => {
      const colours = load(z80);
      const masks = z80.isGameGear ? [0xf, 0xf0, 0xf00] : [3, 0xc, 0x30];
      let last = colours;
      for (let step = 1; step <= 9; step++) {
        assert.ok(!z80.call('PaletteFadeTowards', { a: 'PALETTE_BLACK' }).zero);
        const now = uploaded(z80);
        assert.ok(
          now[0] < last[0] && now.every((colour, at) => masks.every((mask) => (colour & mask) <= (last[at] & mask))),
        );
        last = now;
      }
      assert.ok(z80.call('PaletteFadeTowards', { a: 'PALETTE_BLACK' }).zero);
      z80.call('PaletteSetFade', { a: 200 });
      load(z80);
      assert.deepEqual(new Set(uploaded(z80)), new Set([0]));
      z80.call('PaletteSetFade', { a: 1 });
      z80.call('PaletteFadeTowards', { a: 0 });
      assert.deepEqual(uploaded(z80), colours);
    });
  });

  it('fade out and in while the game waits', async () => {
    const fading = await libraryProgram({ parts: ['fade.asm', 'system.asm'] });
    fading.onEveryConsole((z80) => {
      const colours = load(z80);
      const [start] = z80.read('FrameCount');
      z80.call('PaletteFadeOut', { a: 2 }, { counts: { frame: 18 }, when: 'now' });
      assert.deepEqual([new Set(shown(z80)), z80.read('FrameCount')[0] - start], [new Set([0]), 18]);
      z80.call('PaletteFadeIn', { a: 1 }, { counts: { frame: 9 } });
      assert.deepEqual(shown(z80), colours);
    });
  });
});
