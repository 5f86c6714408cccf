// Chooses among the layouts of player.css.
import { element } from './dom';

/** Under this many CSS pixels of height, the title and the instructions give their room to the picture. */
const COMPACT_HEIGHT = 600;
const BAR_SHOWN_MS = 2000;

/** The touch controls show for a player who touches the screen, until a key or a gamepad is used. */
export const showTouchControls = (shown: boolean): void => void document.body.classList.toggle('has-touch', shown);

export function setUpLayout(): void {
  const { classList } = document.body;
  showTouchControls(matchMedia('(pointer: coarse)').matches);
  // As the finger lifts, so that nothing moves under it.
  window.addEventListener('pointerup', ({ pointerType }) => {
    if (pointerType === 'touch') setTimeout(() => showTouchControls(true));
  });
  window.addEventListener('keydown', ({ code }) => /^(Arrow|Key)/.test(code) && showTouchControls(false));

  const choose = (): void =>
    void classList.toggle('compact', window.innerHeight < COMPACT_HEIGHT || !!document.fullscreenElement);
  choose();
  window.addEventListener('resize', choose);
  document.addEventListener('fullscreenchange', choose);

  let timer: number | undefined;
  window.addEventListener('pointermove', () => {
    classList.add('pointer-moved');
    clearTimeout(timer);
    timer = setTimeout(() => classList.remove('pointer-moved'), BAR_SHOWN_MS);
  });

  // An iPhone has no full screen for pages, and a frame may be denied it.
  element('full-screen').hidden = !document.fullscreenEnabled;
  element('full-screen').onclick = () =>
    document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen();
}
