import type { Model } from '../../src/core/config';
import { BUTTONS, type ButtonName, type KeyLabels } from '../../src/views/screen-messages';
import { keyLabels, withPress } from '../screen/key-labels';
import { buttonsOfConsole, keyLabel } from '../screen/keyboard';
import { all } from './dom';
import { KEYS } from './keys';

const FIRST_PLAYER: Record<string, ButtonName[]> = {
  Move: ['left', 'up', 'down', 'right'],
  'Button 1': ['b1'],
  'Button 2': ['b2'],
  Pause: ['pause'],
  Start: ['start'],
};
const IN_MENU: Record<string, ButtonName[]> = {
  ...FIRST_PLAYER,
  'Player 2': ['p2.up', 'p2.left', 'p2.down', 'p2.right', 'p2.b1', 'p2.b2'],
  Reset: ['reset'],
};

const withText = (tag: string, textContent: string): HTMLElement =>
  Object.assign(document.createElement(tag), { textContent });

/** Lists the keys by what the player's own keyboard prints on them, which each key press makes more certain. */
export function showKeyHelp(model: Model): void {
  let seen: KeyLabels = {};
  const show = (): void => {
    const printed = keyLabels(seen, navigator.language);
    const keyOf = (name: ButtonName): HTMLElement =>
      withText('kbd', keyLabel(KEYS.find(({ button }) => button === name)!.code, printed));
    for (const list of all('.keys')) {
      list.replaceChildren();
      for (const [title, buttons] of Object.entries(list.closest('dialog') ? IN_MENU : FIRST_PLAYER)) {
        if (BUTTONS[buttons[0]] & buttonsOfConsole(model))
          list.appendChild(withText('span', `${title} `)).append(...buttons.map(keyOf));
      }
    }
  };
  show();
  window.addEventListener('keydown', (event) => {
    const before = seen;
    seen = withPress(seen, event);
    if (seen !== before) show();
  });
}
