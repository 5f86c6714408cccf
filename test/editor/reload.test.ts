import { decode, encode } from 'fast-png';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, it } from 'mocha';
import { settled, stopsAt, variableRow } from './debug-support';
import { Screen } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const GREEN = 0xff00ff00;
const CYAN = 0xffffff00;

describe('saving while the example plays', () => {
  const editor = useEditor({ copy: 'examples/game', open: 'main.asm' });
  let screen: Screen;
  const shows = (colour: number) =>
    until('the new colour', () =>
      screen.picture.evaluate((canvas: any, wanted) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, 256, 192);
        return new Uint32Array(data.buffer).filter((pixel) => pixel === wanted).length > 20;
      }, colour),
    );

  beforeEach('play', async () => {
    screen = await Screen.launch(editor());
  });

  it('shows a colour that is changed in the source', async () => {
    const e = editor();
    await screen.grows('frame', 60);
    await e.openFile('scenery.asm', e.lineOf('scenery.asm', 'colour 3, 1, 2'));
    await e.page.keyboard.press('Shift+End');
    await e.page.keyboard.insertText('    colour 0, 3, 0');
    await e.page.keyboard.press('Control+S');
    await e.page.locator('.statusbar-item', { hasText: /Reloaded by replaying [\d,]{2,} frames/ }).waitFor();
    await shows(GREEN);
  });

  it('shows a picture that a paint program has saved', async () => {
    const e = editor();
    const picture = decode(readFileSync(join(e.folder, 'art/scenery.png')));
    picture.palette![1] = [0, 255, 255];
    e.writeFile('art/scenery.png', encode(picture));
    await shows(CYAN);
    await e.screenshot('reloaded');
  });

  it('keeps the arrow on the line of a stop, and the cursor where the user is typing', async () => {
    const e = editor();
    const arrows = e.page.locator('.codicon-debug-stackframe');
    const stoppedLine = e.page.locator('.view-line', { hasText: /call\sReadPad/ });
    const offset = async () => (await arrows.boundingBox())!.y - (await stoppedLine.boundingBox())!.y;
    const reloads = () => e.inHost((_api, _argument, seen) => seen.reloads);
    await e.toggleBreakpoint('main.asm', 'call ReadPad');
    await stopsAt(e, 'main.asm', 'call ReadPad');
    // The first edit moves the line of the stop, and the second does not.
    for (const before of ['call SendSprites', 'jr MainLoop']) {
      const line = e.lineOf('main.asm', before);
      const reloadsBefore = await reloads();
      await e.goToLine(line);
      await e.page.keyboard.insertText('    nop\n');
      await e.page.keyboard.press('Control+S');
      await e.page.locator('.tab.dirty').waitFor({ state: 'detached' });
      await until('the reload', async () => (await reloads()) > reloadsBefore);
      await settled(e);
      // Answered once VS Code has taken in the new stack, which is when the arrow would go.
      await e.inHost(({ debug }) => debug.activeDebugSession!.customRequest('threads'));
      await variableRow(e, /PC.*MainLoop\+18/);
      await stopsAt(e, 'main.asm', 'call ReadPad');
      assert.equal(await arrows.count(), 1);
      assert.ok(Math.abs(await offset()) < 3);
      await e.page.locator('.statusbar-item', { hasText: `Ln ${line + 1},` }).waitFor();
    }
    await e.screenshot('reloaded-stopped');
  });
});
