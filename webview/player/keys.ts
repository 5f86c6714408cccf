import type { ButtonName, KeyBinding } from '../../src/views/screen-messages';

/** The defaults of the editor's `mode4.keys`, without Rewind. */
export const KEYS: KeyBinding[] = Object.entries({
  up: 'ArrowUp',
  down: 'ArrowDown',
  left: 'ArrowLeft',
  right: 'ArrowRight',
  b1: 'KeyZ',
  b2: 'KeyX',
  'p2.up': 'KeyW',
  'p2.down': 'KeyS',
  'p2.left': 'KeyA',
  'p2.right': 'KeyD',
  'p2.b1': 'KeyF',
  'p2.b2': 'KeyG',
  pause: 'Enter',
  start: 'Enter',
  reset: 'Backspace',
}).map(([button, code]) => ({ button: button as ButtonName, code }));
