// Takes the pictures of docs/inspectors.md from dist/. Usage: npx tsx test/editor/support/inspector-pictures.ts
import { join } from 'node:path';
import { Screen, settled } from '../screen-support';
import { ROOT } from './browser';
import { Editor } from './editor';

/** Starts a game, and holds its fire until the first wave is close. */
const INPUT = '44 b1\n46\n236 b1\n';
const SECTIONS = { tiles: 'Tiles', tilemap: 'Tilemap', sprites: 'Sprites', events: 'Events', sound: 'Sound' };

const pathOf = (name: string) => join(ROOT, 'docs', 'images', `${name}.png`);

async function takePictures(editor: Editor) {
  const launch = { type: 'sms', request: 'launch', name: 'Afterglow', input: '${workspaceFolder}/play.txt' };
  await editor.openWorkspace({
    copy: 'examples/game',
    name: 'afterglow',
    files: { 'play.txt': INPUT, '.vscode/launch.json': JSON.stringify({ configurations: [launch] }) },
    settings: { 'debug.toolBarLocation': 'docked' },
  });
  await editor.resize(1280, 1300);
  await editor.toggleBreakpoint('actors.asm', 'call AddScore');
  const screen = await Screen.launch(editor);
  await settled(editor);
  for (const title of ['Palettes', 'Tiles']) await screen.button(title).click();

  for (const [name, title] of Object.entries(SECTIONS)) {
    const section = screen.frame.getByRole('region', { name: title, exact: true });
    await screen.button(title).click();
    await section.locator('.cell-grid, .channel').first().waitFor();
    await editor.page.mouse.move(0, 0);
    await section.screenshot({ path: pathOf(`inspector-${name}`) });
    await screen.button(title).click();
  }

  await editor.resize(1280, 1250);
  await screen.button('Palettes').click();
  await screen.button('Tiles').click();
  await screen.button('Outline Sprites').click();
  await screen.picture.click({ position: { x: 122, y: 188 } });
  await screen.frame.locator('.origins').waitFor();
  await screen.frame.locator('.session').screenshot({ path: pathOf('inspector-origins') });
}

Editor.launch()
  .then((editor) => takePictures(editor).finally(() => editor.close()))
  .catch((error) => {
    console.error(error);
    process.exit(1);
  });
