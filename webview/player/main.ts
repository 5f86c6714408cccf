// The player of an exported page. It is the only code in webview/ that runs a console of its own.
import { MAX_SEED, SAMPLE_RATE } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { PAGE_DATA_ID, type PageData } from '../../src/project/web/page-data';
import { SoundPlayer } from '../screen/sound-player';
import { Display } from './display';
import { all, element } from './dom';
import { Game } from './game';
import { Input } from './input';
import { showKeyHelp } from './key-help';
import { setUpMenu } from './menu';
import { showNotice } from './notice';
import { unpack } from './packing';
import { setUpLayout, showTouchControls } from './page-layout';
import markup from './player.html';
import { SaveStore } from './save-store';
import './player.css';

const data = JSON.parse(element(PAGE_DATA_ID).textContent) as PageData;
const config = configure(unpack(data.rom), data.console, {
  cartridge: data.cartridge,
  seed: Math.floor(Math.random() * MAX_SEED),
});

// The markup is the player's own. The game's texts only ever go in as text.
document.body.insertAdjacentHTML('afterbegin', markup);
const texts = { title: data.title, author: data.author && `by ${data.author}`, instructions: data.instructions };
for (const [name, text] of Object.entries(texts)) for (const each of all(`.${name}`)) each.textContent = text;
element('start-button').textContent = config.model === 'gg' ? 'Start' : 'Pause';
showKeyHelp(config.model);
setUpLayout();

const canvas = element<HTMLCanvasElement>('screen');
canvas.setAttribute('aria-label', `${data.title}. The keys play the game.`);
const menu = element<HTMLDialogElement>('menu');
const state = { isPaused: false, isMuted: false, mayMakeSound: false };

const display = new Display(canvas, element('stage'));
const saves = new SaveStore(data, showNotice);
const sound = new SoundPlayer(
  SAMPLE_RATE,
  (playing) => (canvas.dataset.sound = playing),
  ({ underruns, played }) => Object.assign(canvas.dataset, { soundUnderruns: underruns, soundPlayed: played }),
  'data',
);
const game = new Game(config, {
  display,
  input: new Input(config, display),
  sound,
  saves,
  onGamepad() {
    showTouchControls(false);
    // Some browsers count a gamepad's button as they do a key.
    if (navigator.userActivation?.hasBeenActive && !state.mayMakeSound) allowSound();
  },
});

function update(): void {
  if (state.isPaused || menu.open || document.hidden) game.stop();
  else game.start();
  sound.setVolume(game.isRunning && state.mayMakeSound && !state.isMuted ? 1 : 0);
  element('pause').setAttribute('aria-pressed', String(state.isPaused));
  element('mute').setAttribute('aria-pressed', String(state.isMuted));
  element('paused').hidden = !state.isPaused;
  updateHint();
}

function updateHint(): void {
  const forSound = state.mayMakeSound ? '' : 'Press a key for sound';
  // In a frame, the keys reach the game only after a click.
  const forKeys = document.hasFocus() ? forSound : 'Click to play';
  const text = document.body.classList.contains('has-touch') ? forSound && 'Tap for sound' : forKeys;
  Object.assign(element('hint'), { textContent: text, hidden: !text || !game.isRunning });
}

/** A browser lets a page make sound only from a click, a tap or a key on. */
function allowSound(): void {
  state.mayMakeSound = true;
  sound.setVolume(game.isRunning && !state.isMuted ? 1 : 0);
  sound.unblock();
  updateHint();
}

const toggle = (name: 'isPaused' | 'isMuted') => (): void => {
  state[name] = !state[name];
  update();
  allowSound();
};
const focusGame = (): void => canvas.focus({ preventScroll: true });

element('pause').onclick = element('paused').onclick = toggle('isPaused');
element('mute').onclick = toggle('isMuted');
setUpMenu(game, saves, data.title, () => {
  update();
  if (!menu.open) focusGame();
});
// After a click, Enter is the game's again. A button that was pressed by key keeps the focus.
window.addEventListener('click', ({ detail }) => detail > 0 && !menu.open && focusGame());
for (const type of ['pointerup', 'touchend', 'keydown']) window.addEventListener(type, allowSound);
for (const type of ['focus', 'blur']) window.addEventListener(type, updateHint);
document.addEventListener('visibilitychange', update);
window.addEventListener('pagehide', () => game.save());
if (window.parent === window) focusGame();
update();
