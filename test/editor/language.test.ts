import assert from 'node:assert/strict';
import { beforeEach, describe, it } from 'mocha';
import { showsNote } from './debug-support';
import { MAP } from '../language/support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const MAIN = `.include "map.inc"
Boot:
    ld hl, ShipTiles
    ld a, %11100000
    out ($bf), a
    ld a, $81
    out ($bf), a            ; Display on.
-:  djnz -
.ifdef DEBUG
    call Wait
.endif
    call Wait
    jr Boot

; Waits for the next frame.
Wait:
    halt
    ret
Spare:
    ret

ShipPalette:
    .db $10, $03, $0b, $3f
ShipTiles:
    .incbin "ship.bin"
`;
const ROUND = [0x3c, 0x7e, 0xff, 0xff, 0xff, 0xff, 0x7e, 0x3c];
const TILES = Uint8Array.from(
  [1, 2, 3].flatMap((colour) => ROUND.flatMap((row) => [colour & 1 && row, colour & 2 && row, 0, 0])),
);

describe('editing', () => {
  const editor = useEditor({ files: { 'main.asm': MAIN, 'map.inc': MAP, 'ship.bin': TILES }, open: 'main.asm' });
  const shown = (selector: string, hasText?: string | RegExp) => editor().page.locator(selector, { hasText }).first();
  const problems = (count: number) => shown(`[id="status.problems"]`, new RegExp(`^\\s*${count}\\s+0\\s*$`)).waitFor();
  const keys = async (...names: string[]) => {
    for (const name of names) await editor().page.keyboard.press(name);
  };
  const goTo = (text: string) => editor().goToLine(editor().lineOf('main.asm', text));

  beforeEach('wait for the language server', () => showsNote(editor(), /djnz.*T/));

  it('shows cycles, swatches, dimming, pictures and what a selection costs', async () => {
    await showsNote(editor(), /djnz - \| 8\/13T 2B$/);
    await until(
      'four swatches',
      async () => (await editor().page.locator('.colorpicker-color-decoration').count()) === 4,
    );
    await shown('.squiggly-inline-unnecessary', 'Spare').waitFor();
    await goTo('ld a, %');
    await keys('Shift+ArrowDown', 'Shift+ArrowDown');
    await shown('.statusbar-item', '18 cycles, 0.08 scanlines, 4 bytes').waitFor();
    await shown('.view-line span span', 'ship.bin').hover();
    await shown('.monaco-hover', '3 tiles, in the colours of ShipPalette').waitFor();
    await until('the picture', () => shown('.monaco-hover img').evaluate((image: any) => image.naturalWidth === 96));
    await editor().screenshot('editing-dark');
  });

  it('shows a mistake as it is typed, once even after F5, and mends it', async () => {
    await goTo('jr Boot');
    await keys('End');
    await editor().page.keyboard.type('t ');
    await problems(1);
    await keys('Control+s', 'Control+Home', 'F5');
    await shown('.monaco-hover', "Did you mean 'Boot'?").waitFor();
    assert.equal(await editor().page.locator('.monaco-hover:visible .marker').count(), 1);
    await problems(1);
    await keys('Escape', 'Control+.');
    await shown('.action-widget', "Change to 'Boot'").waitFor();
    await keys('Enter');
    await problems(0);
  });

  it('decodes and completes in a narrow window', async () => {
    await editor().resize(760, 640);
    await goTo('Display on.');
    await keys('Home', 'Control+k', 'Control+i');
    await shown('.monaco-hover', 'Display on, Frame interrupt').waitFor();
    await editor().screenshot('editing-light-narrow', { theme: 'light' });
    await keys('Escape', 'Control+Enter');
    // A word at a time. If the next word has begun when an answer arrives, VS Code keeps that answer for it.
    await editor().page.keyboard.type('call');
    await shown('.suggest-widget .monaco-list-row.focused', 'call').waitFor();
    await editor().page.keyboard.type(' Wa');
    await shown('.suggest-widget .monaco-list-row.focused', 'Wait').waitFor();
  });
});
