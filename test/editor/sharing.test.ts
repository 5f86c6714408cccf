import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { decodeGif } from '../share/support';
import { listedNotification, startDebugging } from './debug-support';
import { PROBE, Screen } from './screen-support';
import { useEditor } from './support/shared-editor';

describe('sharing from the editor', () => {
  const editor = useEditor(PROBE);
  const read = (name: string) => readFileSync(join(editor().folder, 'captures', name));

  it('saves clips of the timeline, and exports a page', async () => {
    const { keyboard, mouse } = editor().page;
    await startDebugging(editor());
    const screen = await Screen.find(editor());
    await screen.grows('frame', 130);

    await screen.button('Save Clip...').click();
    await editor().pick('Between Two Times...');
    await editor().page.getByText('The start and the end of the clip').first().waitFor();
    await keyboard.type('0:01-2');
    await keyboard.press('Enter');
    await listedNotification(editor(), 'Clip of 1.0 seconds saved as captures/main-1.gif');
    const { width, duration } = decodeGif(read('main-1.gif'));
    assert.deepEqual([width, Math.round(duration / 10)], [512, 10]);

    const box = (await screen.frame.getByRole('slider', { name: 'Timeline' }).boundingBox())!;
    await keyboard.down('Shift');
    await mouse.move(box.x + box.width * 0.3, box.y + box.height / 2);
    await mouse.down();
    await screen.stopped();
    await mouse.move(box.x + box.width * 0.7, box.y + box.height / 2, { steps: 4 });
    await mouse.up();
    await keyboard.up('Shift');
    await editor().screenshot('clip-selected');
    await screen.frame.getByRole('button', { name: /^Save Clip from 0:\d\d to/ }).click();
    await listedNotification(editor(), 'saved as captures/main-2.gif');

    await editor().command('Mode 4: Export as Web Page...');
    await editor().pick('HTML File');
    await listedNotification(editor(), 'Exported captures/main.html');
    assert.match(`${read('main.html')}`, /<title>project<\/title>/);
  });
});
