import type { Frame } from 'playwright-core';
import { type Editor, until, type Workspace } from './support/editor';

export { settled } from './debug-support';

const MAIN = `
.memorymap
  defaultslot 0
  slot 0 $0000 size $4000
  slot 1 $c000 size $2000
.endme
.rombanksize $4000
.rombanks 2
.smstag

.ramsection "Variables" slot 1
  Frames dw
  Pads   db
  Pauses db
  Mark   db
  Text   dsb 40
.ends

.bank 0 slot 0
.org 0
  di
  ld sp, $dff0
  jp Main

.org $66
  push hl
  ld hl, Pauses
  inc (hl)
  pop hl
  retn

.org $100
Main:
  ld hl, $c000
  ld de, $c001
  ld bc, $ff
  ld (hl), 0
  ldir
  ld hl, Commands
  ld bc, 8 * 256 + $bf
  otir
  ld a, $81            ; The first row of tile 5.
  out ($be), a
  ld hl, Tone
  ld bc, 3 * 256 + $7f
  otir
Loop:
  ld b, 200
  call WaitForLine
  ld hl, (Frames)
  inc hl
  ld (Frames), hl
  xor a                ; Colour 0, and so the whole picture, is the buttons of the first pad.
  out ($bf), a
  ld a, $c0
  out ($bf), a
  in a, ($dc)
  cpl
  ld (Pads), a
  xor $3f
  out ($be), a
  ld b, 96
  call WaitForLine
  call MidFrame
  jr Loop

WaitForLine:
  in a, ($7e)
  cp b
  jr nz, WaitForLine
  ret

Commands:
  .dw $8006, $81c0, $8700, $4000 + 5 * 32
Tone:
  .db $8e, $0f, $92

.include "middle.inc"
`;

const MIDDLE = `MidFrame:
  ld hl, Mark
  inc (hl)
  nop
  ret
`;

/** A program that plays a tone and shows white, less one colour bit for each button of the first pad that is down. */
export const PROBE: Workspace = { files: { 'main.asm': MAIN, 'middle.inc': MIDDLE }, open: 'main.asm' };

const FOCUS_POLL_MS = 250;

export const WHITE = [255, 255, 255];
export const WITH_LEFT = [255, 170, 255];

/** The screen's webview, as a user and the canvas's counters see it. */
export class Screen {
  constructor(readonly frame: Frame) {}

  static async find(editor: Editor) {
    const screen = new Screen(await editor.webview('canvas.picture'));
    await until('a picture', () => screen.count('frames-drawn'));
    return screen;
  }

  /** Presses F5 in the code. */
  static async launch(editor: Editor) {
    await editor.openFile('main.asm');
    await editor.page.mouse.move(0, 0); // Or a tab's tooltip comes to cover the toolbar.
    await editor.page.keyboard.press('F5');
    return Screen.find(editor);
  }

  get picture() {
    return this.frame.locator('canvas.picture');
  }

  /**
   * Gives it the focus with a click. VS Code looks at a webview's focus on a timer, and misses a loss that is shorter.
   * A timer of the same length in the same page ends only after that look.
   */
  async click() {
    await this.frame.parentFrame()!.evaluate(`new Promise((looked) => setTimeout(looked, ${FOCUS_POLL_MS}))`);
    await this.picture.click();
  }

  async count(name: 'frames-drawn' | 'frame' | 'sound-played' | 'sound-underruns' | 'buttons') {
    return Number(await this.picture.getAttribute(`data-${name}`));
  }

  async grows(name: 'frames-drawn' | 'frame' | 'sound-played', by = 10) {
    const start = await this.count(name);
    await until(`${name} to grow`, async () => (await this.count(name)) >= start + by);
  }

  size() {
    return this.picture.evaluate((canvas: any) => `${canvas.width}x${canvas.height}`);
  }

  /** Waits for the middle of the picture to have this colour. */
  async shows(rgb: number[]) {
    const read = (canvas: any) => [...canvas.getContext('2d').getImageData(80, 70, 1, 1).data].slice(0, 3).join();
    await until(`the colour ${rgb}`, async () => (await this.picture.evaluate(read)) === rgb.join());
  }

  /** Starts to look out for a text that may be shown only briefly. Returns the function that waits for it. */
  async lookOutFor(text: string) {
    await this.frame.evaluate(`window.wasShown = false;
      new MutationObserver(() => (window.wasShown ||= document.body.textContent.includes(${JSON.stringify(text)})))
        .observe(document.body, { subtree: true, childList: true, characterData: true })`);
    return () => until(`'${text}' to be shown`, () => this.frame.evaluate('window.wasShown'));
  }

  focused() {
    return this.picture.evaluate((canvas) => canvas.ownerDocument.hasFocus());
  }

  button(name: string | RegExp) {
    return this.frame.getByRole('button', { name, exact: true });
  }

  stopped() {
    return this.button('Continue').waitFor();
  }

  running() {
    return this.button('Pause').waitFor();
  }
}

export const endSession = (editor: Editor) => editor.stopDebugging();
