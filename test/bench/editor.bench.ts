// The example game in real VS Code in a browser, with the packaged extension.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame } from 'playwright-core';
import { PROBE } from '../editor/screen-support';
import { Editor, until } from '../editor/support/editor';
import { BARE_COMMAND, BARE_PICTURE } from './bare-frames';
import { packageHostProbe } from './host-probe';
import { median, report } from './report';

/** MODE4_BENCH_QUICK only shows that the benchmark works. Its figures mean little. */
const [WINDOWS, LATER_STARTS, PLAY_SECONDS, STEPS, KEYS] = process.env.MODE4_BENCH_QUICK
  ? [2, 1, 2, 6, 4]
  : [3, 5, 20, 40, 40];
const FRAME_MS = 1000 / 59.9227;
const LIVE_VALUES = ['Clock', 'Player', 'Seed', 'WaveTimer'];
/** A user reads a new window for at least this much longer, while the editor starts its own extensions. */
const SETTLE_MS = 2000;
const PICTURE = 'canvas.picture';
const TALL_WINDOW = 2700;

/** Runs in the screen, and counts what the inspectors are sent. The timeline's place is sent along with them. */
const SAMPLE_COUNTER = `
  window.samples = 0;
  addEventListener('message', ({ data }) => {
    samples += Object.keys(data.inspections ?? {}).filter((name) => name !== 'history').length;
  });
`;

/** Runs in a panel, and notes the longest time between two messages. */
const STALL_TIMER = `{
  let last = performance.now();
  window.longestStall = 0;
  addEventListener('message', () => {
    longestStall = Math.max(longestStall, performance.now() - last);
    last = performance.now();
  });
}`;

/** A still picture is not drawn again, which would make this easier than a game. So a row of tile 0 shows the frame. */
const SHOW_FRAME = [
  'ld (Frames), hl',
  'ld a, 4',
  'out ($bf), a',
  'ld a, $40',
  'out ($bf), a',
  'ld a, l',
  'out ($be), a',
];
const MOVING_PROBE = {
  ...PROBE,
  files: {
    ...PROBE.files,
    'main.asm': String(PROBE.files!['main.asm']).replace(SHOW_FRAME[0], SHOW_FRAME.join('\n  ')),
  },
};

/** Runs in the screen of `MOVING_PROBE`, and notes the time from each key's event to the first picture of another colour. */
const KEY_TIMER = `{
  let keyAt, colour;
  window.keyDelays = [];
  for (const type of ['keydown', 'keyup']) addEventListener(type, (event) => (keyAt = event.timeStamp), true);
  const put = CanvasRenderingContext2D.prototype.putImageData;
  CanvasRenderingContext2D.prototype.putImageData = function (image, ...place) {
    put.call(this, image, ...place);
    if (!this.canvas.matches('${PICTURE}')) return;
    const shown = new Uint32Array(image.data.buffer)[96 * 256 + 128];
    if (shown !== colour && keyAt) keyDelays.push(performance.now() - keyAt);
    colour = shown;
  };
}`;

/** Runs in every frame of the page, and notes when keys go down and when a session's first picture is drawn. */
const TIMEKEEPER = `
  addEventListener('keydown', () => (window.keyDownAt = Date.now()), true);
  const put = CanvasRenderingContext2D.prototype.putImageData;
  CanvasRenderingContext2D.prototype.putImageData = function (...args) {
    if (this.canvas.matches('${PICTURE}') && !Number(this.canvas.dataset.framesDrawn)) window.firstFrameAt = Date.now();
    put.apply(this, args);
  };
`;

/** Presses F5 in main.asm, and returns the milliseconds until the first picture. */
async function start(editor: Editor) {
  await editor.page.keyboard.press('F5');
  await sleep(1500); // Looking for the panel any sooner would slow it down.
  const pressed = await editor.page.evaluate<number>('window.keyDownAt');
  const screen = await editor.webview(PICTURE);
  const delay = async () => Math.max(0, (await screen.evaluate<number>('window.firstFrameAt ?? 0')) - pressed);
  return { screen, ms: await until('the first frame', delay) };
}

async function stop(editor: Editor) {
  await editor.stopDebugging();
  await editor.openFile('main.asm');
  await sleep(1000);
}

function counters(screen: Frame, picture: string) {
  return screen.locator(picture).evaluate(({ dataset }) => ({
    seconds: performance.now() / 1000,
    frames: Number(dataset.framesDrawn),
    gaps: Number(dataset.soundUnderruns),
    samples: Number(dataset.soundPlayed),
  }));
}

/** What a panel's counters gain in each second of play. */
async function watch(screen: Frame, picture: string, how: string) {
  await sleep(1000);
  await screen.evaluate(STALL_TIMER);
  const before = await counters(screen, picture);
  await sleep(PLAY_SECONDS * 1000);
  const after = await counters(screen, picture);
  report(`Longest wait for a frame${how}`, await screen.evaluate<number>('longestStall'), 'ms');
  const seconds = after.seconds - before.seconds;
  return {
    frames: (after.frames - before.frames) / seconds,
    samples: (after.samples - before.samples) / seconds,
    gaps: after.gaps - before.gaps,
  };
}

async function measureBareFrames(editor: Editor) {
  await editor.run(BARE_COMMAND);
  const { frames } = await watch(await editor.webview(BARE_PICTURE), BARE_PICTURE, ', bare extension');
  report('Frames drawn by a bare extension', frames, 'a second');
  await editor.run('workbench.action.closeActiveEditor');
  await editor.openFile('main.asm');
  return frames;
}

async function measureKeys(editor: Editor) {
  await editor.openWorkspace(MOVING_PROBE);
  const { screen } = await start(editor);
  await screen.locator(PICTURE).focus();
  await screen.evaluate(KEY_TIMER);
  await sleep(3000);
  for (let key = 0; key < KEYS; key++) {
    await editor.page.keyboard[key % 2 ? 'up' : 'down']('ArrowLeft');
    await until("the key's effect", async () => (await screen.evaluate<number>('keyDelays.length')) > key);
    await sleep(100 + ((key * 7) % FRAME_MS)); // At every part of a frame in turn.
  }
  const frames = (await screen.evaluate<number[]>('keyDelays')).map((ms) => ms / FRAME_MS);
  report(`From a key to its picture, median of ${frames.length}`, median(frames), 'frames', { atMost: 3 });
  report('From a key to its picture, slowest', Math.max(...frames), 'frames');
}

async function measurePlay(editor: Editor, screen: Frame, bareFrames: number, how = '') {
  await screen.locator(PICTURE).focus();
  await editor.page.keyboard.down('z');
  await screen.locator(`${PICTURE}[data-sound="playing"]`).waitFor();
  const { frames, samples, gaps } = await watch(screen, PICTURE, how);
  await editor.page.keyboard.up('z');

  report(`Frames drawn${how}`, frames, 'a second', { atLeast: 59 });
  report('  against the bare extension', (100 * frames) / bareFrames, '%', { atLeast: 99 });
  report(`Gaps in ${PLAY_SECONDS} s of sound${how}`, gaps, '', { atMost: 0 });
  // No gaps would mean nothing if no sound had been played.
  report(`Sound played${how}`, samples, 'samples a second', { atLeast: 43_000 });
}

async function setInspectors(screen: Frame, open: boolean) {
  const others = screen.locator(`.twistie[aria-expanded=${!open}]`);
  while ((await others.count()) > 0) await others.first().click();
}

/** Only inspectors on view are fed, so the window is made tall enough for all of them at once. */
async function measureInspectors(editor: Editor, screen: Frame, bareFrames: number) {
  for (const name of LIVE_VALUES) await editor.run('mode4.addLiveValue', name);
  await editor.run('mode4.drawOnPicture', 'Player.x, Player.y, 24, 16');
  await editor.webview('.values');
  const { width, height } = editor.page.viewportSize()!;
  await editor.resize(width, TALL_WINDOW);
  await setInspectors(screen, true);
  await screen.getByRole('button', { name: 'Zoom Out' }).click();
  await screen.locator('.channel').first().waitFor();
  await screen.evaluate(SAMPLE_COUNTER);
  await measurePlay(editor, screen, bareFrames, ', with inspectors and live values');
  report('Samples sent to open inspectors', await screen.evaluate<number>('samples'), '', { atLeast: 1 });

  await setInspectors(screen, false);
  await editor.resize(width, height);
  await sleep(1000);
  await screen.evaluate('samples = 0');
  await sleep(3000);
  report('Samples sent to collapsed inspectors', await screen.evaluate<number>('samples'), '', { atMost: 0 });
}

async function pressSteps(editor: Editor) {
  await editor.toggleBreakpoint('main.asm', 'call ReadPad');
  await editor.page.locator('.codicon-debug-stackframe').waitFor();
  for (let step = 0; step < STEPS; step++) {
    await sleep(400);
    await editor.page.keyboard.press('F10');
  }
  await sleep(400);
}

async function measure(editor: Editor, probe: Awaited<ReturnType<typeof packageHostProbe>>) {
  await editor.page.addInitScript(TIMEKEEPER);
  const blocks: number[] = [];

  const firstStarts: number[] = [];
  let since = 0;
  for (let window = 0; window < WINDOWS; window++) {
    await editor.openWorkspace({ copy: 'examples/game', open: 'main.asm' });
    await sleep(SETTLE_MS);
    since = Date.now();
    firstStarts.push((await start(editor)).ms);
    await stop(editor);
    blocks.push(...probe.readings('block', since));
  }
  report('F5 to first frame: first ever, with empty browser caches', firstStarts[0], 'ms', { atMost: 1000 });
  report('F5 to first frame: first of a later window, slowest', Math.max(...firstStarts.slice(1)), 'ms', {
    atMost: 1000,
  });

  const laterStarts: number[] = [];
  for (let run = 0; run < LATER_STARTS; run++) {
    laterStarts.push((await start(editor)).ms);
    await stop(editor);
  }
  report(`F5 to first frame: again, median of ${LATER_STARTS}`, median(laterStarts), 'ms', { atMost: 1000 });

  const bareFrames = await measureBareFrames(editor);
  const { screen } = await start(editor);
  await measurePlay(editor, screen, bareFrames);
  await measureInspectors(editor, screen, bareFrames);

  await pressSteps(editor);
  const steps = probe.readings('step', since);
  if (steps.length < STEPS / 2) throw new Error(`Only ${steps.length} of ${STEPS} steps were answered.`);
  report(`Step answered, median of ${steps.length}`, median(steps), 'ms', { atMost: 30 });
  report('Step answered, slowest', Math.max(...steps), 'ms', { atMost: 30 });

  blocks.push(...probe.readings('block', since));
  report('Longest block of the extension host, from F5 on', Math.max(8, ...blocks), 'ms', { atMost: 50 });

  await editor.stopDebugging();
  await measureKeys(editor);
}

async function run() {
  const probe = await packageHostProbe();
  const editor = await Editor.launch({ extensions: [probe.vsix] });
  try {
    await measure(editor, probe);
  } catch (error) {
    console.error(`The benchmark failed. See ${await editor.saveScreenshot('failed-benchmark')}.`);
    throw error;
  } finally {
    await editor.close();
  }
}

run().catch((error) => {
  console.error(error);
  process.exit(1);
});
