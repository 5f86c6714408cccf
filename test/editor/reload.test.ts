import { decode, encode } from 'fast-png';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { endSession, Screen } from './screen-support';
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

  it('shows a colour that is changed in the source', async () => {
    const e = editor();
    screen = await Screen.launch(e);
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
    await endSession(e);
  });
});
