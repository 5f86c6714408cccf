import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { countStops, settled } from './debug-support';
import { endSession, PROBE, Screen, WHITE, WITH_LEFT } from './screen-support';
import { until } from './support/editor';
import { useEditor } from './support/shared-editor';

const launchFile = (...configurations: object[]) => ({
  '.vscode/launch.json': JSON.stringify({
    configurations: configurations.map((own) => ({
      type: 'sms',
      request: 'launch',
      program: '${workspaceFolder}',
      ...own,
    })),
  }),
});

describe('the screen among the editors', () => {
  const editor = useEditor(PROBE);
  const tabsOf = (group: number) =>
    editor().page.locator('.editor-group-container').nth(group).locator('.tab').allInnerTexts();
  const clickCode = () =>
    editor()
      .page.locator('.editor-instance .monaco-editor')
      .first()
      .click({ position: { x: 250, y: 300 } });
  const screenIsActive = () =>
    editor().page.locator('.editor-group-container.active .tab.active', { hasText: 'Screen' }).waitFor();
  const closeEditor = () => editor().run('workbench.action.closeActiveEditor');

  /** Waits for the console itself to run on, whatever its screen shows. Returns the frame that it has reached. */
  async function runsOn(frames: number) {
    const frame = async () => {
      const { result } = await editor().inHost(({ debug }) =>
        debug.activeDebugSession!.customRequest('evaluate', { expression: 'frame' }),
      );
      return Number(/\((\d+)\)/.exec(result)![1]);
    };
    const goal = (await frame()) + frames;
    await until(`${frames} more frames`, async () => (await frame()) >= goal);
    return goal;
  }

  it('lets go of a key when the focus leaves', async () => {
    const screen = await Screen.launch(editor());
    await editor().page.keyboard.down('ArrowLeft');
    await screen.shows(WITH_LEFT);
    await clickCode();
    await screen.shows(WHITE);
    await editor().page.keyboard.up('ArrowLeft');
    await screen.frame.getByText('Click to play').waitFor();
  });

  it("opens a stop's source in the code's group, marks the beam, and passes F10 and F5 on", async () => {
    const { page } = editor();
    const line = await editor().toggleBreakpoint('middle.inc', 'ld hl, Mark');
    await closeEditor();
    const screen = await Screen.launch(editor());
    await editor().cursorAt(line);
    assert.deepEqual(
      [await tabsOf(0), await tabsOf(1)].map((tabs) => tabs.length),
      [2, 1],
    );

    await screen.frame.getByText(/line 96/).waitFor();
    const picture = (await screen.picture.boundingBox())!;
    const dimmed = (await screen.frame.locator('.undrawn').last().boundingBox())!;
    assert.equal(((dimmed.y - picture.y) / picture.height) * 192, 97);

    await settled(editor());
    await screen.click();
    await page.keyboard.press('F10');
    await editor().cursorAt(line + 1);
    await settled(editor());
    const frame = await screen.count('frame');
    await screen.click();
    await page.keyboard.press('F5');
    await until('the next frame', async () => (await screen.count('frame')) === frame + 1);
  });

  it('gives the keyboard back to the game on Continue', async () => {
    const line = await editor().toggleBreakpoint('main.asm', 'ld hl, Commands');
    const screen = await Screen.launch(editor());
    await screen.stopped();
    await settled(editor());
    await editor().cursorAt(line);
    await until('the code to have the focus', async () => !(await screen.focused()));
    await editor().page.keyboard.press('F5');
    await until('the screen to have the focus', () => screen.focused());
    await editor().page.keyboard.down('ArrowLeft');
    await screen.shows(WITH_LEFT);
    await editor().page.keyboard.up('ArrowLeft');
  });

  it('does not let a key held for the game type into the source at a stop', async () => {
    const { page } = editor();
    const screen = await Screen.launch(editor());
    await editor().toggleBreakpoint('main.asm', 'ld hl, Pauses');
    await screen.click();
    await page.keyboard.down('KeyZ');
    await page.keyboard.press('Enter');
    await settled(editor());
    await until('the screen to have the focus', () => screen.focused());
    await page.keyboard.down('KeyZ');
    await until('the game to get the repeated key', () => screen.count('buttons'));
    await page.keyboard.up('KeyZ');
    assert.equal(await page.locator('.tab.dirty').count(), 0);
  });

  it('keeps the focus for another tap of Rewind, but not once the mouse has gone to the code', async () => {
    const { page } = editor();
    const screen = await Screen.launch(editor());
    await screen.grows('frame', 30);
    await screen.button('Pause').click();
    await settled(editor());
    // With the page's clock at rest, the time for another tap is never over, however slow the machine is.
    await screen.frame.evaluate('{ const now = performance.now(); performance.now = () => now; }');
    await screen.click();
    const stops = await countStops(editor());
    await page.keyboard.press('r');
    await settled(editor(), stops);
    await until('the screen to have the focus', () => screen.focused());

    await page.mouse.move(0, 0);
    await until('the mouse to have left', () => screen.frame.evaluate('!document.querySelector(":hover")'));
    await screen.frame.evaluate(`window.regained = new Promise((resolve) =>
      addEventListener('blur', () => setTimeout(() => resolve(document.hasFocus())))); 0`);
    await clickCode();
    assert.equal(await screen.frame.evaluate('window.regained'), false);
  });

  it('stays stopped whatever happens to the focus and the panel', async () => {
    let screen = await Screen.launch(editor());
    await screen.button('Pause').click();
    await screen.frame.getByText(/^Frame \d+/).waitFor();
    const frame = await screen.count('frame');
    await settled(editor());
    await clickCode();
    await screen.click();
    await screenIsActive();
    await closeEditor();
    await editor().command('Mode 4: Show Screen');
    screen = await Screen.find(editor());
    await screen.stopped();
    assert.equal(await screen.count('frame'), frame);
  });

  it('runs on while hidden, with sound and without pictures, and while closed', async () => {
    let screen = await Screen.launch(editor());
    await screen.click();
    await screenIsActive();
    await editor().run('workbench.action.moveEditorToPreviousGroup');
    await editor().openFile('main.asm');
    // Sound and pictures come in order, so this much sound is after the last picture that was on its way.
    await runsOn(10);
    await screen.grows('sound-played', 20000);
    const drawn = await screen.count('frames-drawn');
    const reachedHidden = await runsOn(50);
    await screen.grows('sound-played', 20000);
    assert.equal(await screen.count('frames-drawn'), drawn);
    await editor().command('Mode 4: Show Screen');
    await until('a picture', async () => (await screen.count('frames-drawn')) > drawn);
    assert.ok((await screen.count('frame')) >= reachedHidden - 1);

    await screenIsActive();
    await closeEditor();
    const reachedClosed = await runsOn(50);
    await editor().command('Mode 4: Show Screen');
    screen = await Screen.find(editor());
    assert.ok((await screen.count('frame')) >= reachedClosed - 1);
  });

  it('asks for a click when the browser holds sound back, and leaves none playing', async () => {
    await editor().command('Mode 4: Show Screen');
    const page = await editor().webview('[data-view=screen] .idle');
    await page.evaluate(`window.AudioContext = class extends AudioContext {
      constructor(options) { super(options); window.context = this; this.suspend(); }
    }`);
    const screen = await Screen.launch(editor());
    await screen.button('Click for sound').click();
    await screen.grows('sound-played');
    await screen.button('Click for sound').waitFor({ state: 'detached' });
    await screen.button('Mute').click();
    await until('the sound card to rest', async () => (await page.evaluate('context.state')) === 'suspended');
    await screen.button('Unmute').click();
    await screen.grows('sound-played', 20000);
    await endSession(editor());
    await until('the sound card to be let go', async () => (await page.evaluate('context.state')) === 'closed');
  });
});

describe('the screen at launch', () => {
  const files = {
    ...PROBE.files,
    ...launchFile({ name: 'Entry', stopOnEntry: true }, { name: 'Pocket', model: 'gg' }),
  };
  const editor = useEditor({ ...PROBE, name: '<b>probe', open: undefined, files }, { newWindow: true });

  async function stopOnEntry() {
    await editor().command('Debug: Start Debugging');
    const screen = await Screen.find(editor());
    await screen.stopped();
    await settled(editor());
    return screen;
  }

  it('leaves the first group to the code when no editor is open and the program stops on entry', async () => {
    const { page } = editor();
    const screen = await stopOnEntry();
    const groups = page.locator('.editor-group-container');
    assert.match((await groups.nth(0).locator('.tab').allInnerTexts()).join(), /^main\.asm$/);
    assert.match((await groups.nth(1).locator('.tab').allInnerTexts()).join(), /^Screen: [^,]*$/);
    assert.equal(await screen.frame.locator('b').count(), 0);
  });

  it('gives a second session a screen of its own', async () => {
    await stopOnEntry();
    await editor().command('Debug: Select and Start Debugging');
    await editor().pick('Pocket');
    const second = new Screen(await editor().webview('[aria-label^="Console: Game Gear"]'));
    await second.grows('frame');
    const tabs = editor().page.locator('.tab', { hasText: 'Screen' });
    assert.equal(await tabs.count(), 2);
    await tabs.first().click();
    await new Screen(await editor().webview('[aria-label^="Console: Master"]')).stopped();
  });
});
