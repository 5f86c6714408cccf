import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import manifest from '../../package.json';
import { BUTTONS } from '../../src/views/screen-messages';
import { keyBindings } from '../../src/extension/panels/key-settings';
import { moveInGrid } from '../../webview/common/grid-keys';
import { gamepadButtons } from '../../webview/screen/gamepads';
import { keyLabels, withKey, withPress } from '../../webview/screen/key-labels';
import { buttonsOfConsole, Keyboard, keyLabel } from '../../webview/screen/keyboard';

const DEFAULTS = manifest.contributes.configuration.properties['mode4.keys'].default;
const PLAIN = { ctrlKey: false, altKey: false, metaKey: false, repeat: false };

function holding(codes: string[], setting = {}) {
  const keyboard = new Keyboard(keyBindings(setting, DEFAULTS));
  for (const code of codes) keyboard.press({ ...PLAIN, code });
  return keyboard;
}

describe('keyboard', () => {
  it('has a default key for every button', () => {
    for (const [button, bit] of Object.entries(BUTTONS)) assert.ok(holding([DEFAULTS[button]]).buttons & bit, button);
  });

  it('holds a button until its last key is up', () => {
    const keyboard = holding(['KeyZ', 'Space', 'ArrowUp'], { b1: 'z space' });
    keyboard.release({ code: 'KeyZ' });
    assert.equal(keyboard.buttons, BUTTONS.b1 | BUTTONS.up);
    keyboard.release({ code: 'Space' });
    assert.equal(keyboard.buttons, BUTTONS.up);
  });

  it('lets the later of two opposite directions win, on each pad', () => {
    const keyboard = holding(['ArrowLeft', 'KeyA', 'ArrowRight']);
    assert.equal(keyboard.buttons, BUTTONS.right | BUTTONS['p2.left']);
    keyboard.release({ code: 'ArrowRight' });
    assert.equal(keyboard.buttons, BUTTONS.left | BUTTONS['p2.left']);
  });

  it('leaves function keys, shortcuts and unbound keys to the editor', () => {
    const keyboard = holding([], { b2: 'F5' });
    const keys = [{ code: 'F5' }, { code: 'Tab' }, { ctrlKey: true }, { altKey: true }, { metaKey: true }];
    for (const key of keys) assert.equal(keyboard.press({ ...PLAIN, code: 'KeyZ', ...key }), false);
    assert.equal(keyboard.buttons, 0);
  });

  it('lets go of everything when Cmd goes down', () => {
    const keyboard = holding(['ArrowUp']);
    keyboard.press({ ...PLAIN, code: 'MetaLeft', metaKey: true });
    assert.equal(keyboard.buttons, 0);
  });

  it('takes up a direction that was already down, but not Pause', () => {
    const keyboard = holding([]);
    for (const code of ['Enter', 'ArrowUp']) keyboard.press({ ...PLAIN, code, repeat: true });
    assert.equal(keyboard.buttons, BUTTONS.up);
  });

  it('makes Enter Pause on a Master System and Start on a Game Gear', () => {
    assert.equal(holding(['Enter']).buttons & buttonsOfConsole('sms2'), BUTTONS.pause);
    assert.equal(holding(['Enter']).buttons & buttonsOfConsole('gg'), BUTTONS.start);
  });

  it('takes a key that the user chose away from its default button', () => {
    assert.equal(holding(['KeyW'], { up: 'w' }).buttons, BUTTONS.up);
    assert.equal(holding(['ArrowUp'], { up: 'w' }).buttons, 0);
    assert.equal(holding(['KeyW'], { up: 'w', b1: 'w' }).buttons, BUTTONS.up | BUTTONS.b1);
  });

  it('reads short names in any case, lists, and an empty or wrong setting', () => {
    const setting = { b1: 'LEFT', b2: ['1', 'shiftleft'], reset: '', up: null, down: 7.5, jump: 'KeyJ' };
    assert.equal(holding(['ArrowLeft'], setting).buttons, BUTTONS.b1);
    assert.equal(holding(['Digit1'], setting).buttons, BUTTONS.b2);
    assert.equal(holding(['ShiftLeft'], setting).buttons, BUTTONS.b2);
    assert.equal(holding(['Backspace', 'ArrowUp', 'ArrowDown', 'KeyJ'], setting).buttons, 0);
  });

  it('labels keys as their caps do', () => {
    assert.deepEqual(['KeyZ', 'Digit1', 'ArrowUp', 'Space'].map(keyLabel), ['Z', '1', '↑', 'Space']);
  });
});

describe('key hints', () => {
  const hints = (seen: Record<string, string>, language = 'en-US') =>
    ['KeyZ', 'KeyX', 'KeyW', 'KeyA', 'Enter'].map((code) => keyLabel(code, keyLabels(seen, language))).join(' ');
  const pressed = (...keys: [code: string, key: string][]) =>
    keys.reduce((seen, [code, key]) => withKey(seen, code, key), {});
  const [US, GERMAN, FRENCH] = ['Z X W A Enter', 'Y X W A Enter', 'W X Z Q Enter'];

  it("follow the language's usual layout until a key says otherwise", () => {
    const languages = ['en-GB', 'de', 'de-AT', 'fr-CH', 'fr-FR', 'nl-BE', 'fr-CA'];
    assert.deepEqual(
      languages.map((language) => hints({}, language)),
      [US, GERMAN, GERMAN, GERMAN, FRENCH, FRENCH, US],
    );
    assert.equal(hints(pressed(['KeyZ', 'z']), 'de'), US);
    assert.equal(hints(pressed(['KeyX', 'x']), 'fr'), FRENCH);
  });

  it('learn the whole layout from the key that a wrong hint sent the user to', () => {
    assert.deepEqual([hints(pressed(['KeyY', 'z'])), hints(pressed(['KeyW', 'z']))], [GERMAN, FRENCH]);
  });

  it('follow a change of layout, and learn an unknown one key by key', () => {
    assert.equal(hints(pressed(['KeyW', 'z'], ['KeyZ', 'w'], ['KeyY', 'z'])), GERMAN);
    assert.equal(hints(pressed(['KeyZ', 'y'], ['KeyZ', 'z'])), US);
    assert.equal(hints(pressed(['KeyZ', 'à'], ['KeyX', 'y'], ['KeyW', 'é'])), 'À Y É A Enter');
  });

  it('learn nothing from other scripts, dead keys or modified keys', () => {
    assert.deepEqual(pressed(['KeyZ', 'я'], ['Equal', 'Dead'], ['Digit1', '&'], ['Space', ' ']), {});
    assert.deepEqual(withPress({}, { ...PLAIN, shiftKey: false, altKey: true, code: 'KeyX', key: '≈' }), {});
  });
});

describe('gamepads without the standard mapping', () => {
  const { up, down, left, right } = BUTTONS;
  /** What one pad presses at each of a series of polls. */
  function polled(...polls: number[][]) {
    const memory = new Map();
    return polls.map((axes) => gamepadButtons([{ mapping: '', axes, buttons: [] }], memory));
  }

  it('steer by a hat, as on Windows and macOS', () => {
    const hat = (value: number) => [0, 0, 0, -1, -1, 0, 0, 0, 0, value];
    assert.deepEqual(polled(...[0, 1, 2, 3, 4, 5, 6, 7, 8, 15, 3.5].map((step) => hat((2 * step) / 7 - 1))), [
      up,
      up | right,
      right,
      down | right,
      down,
      down | left,
      left,
      up | left,
      0,
      0,
      0,
    ]);
    assert.deepEqual(polled([0, 0, 0, 1.29], [0, 0, 0, 0.14]), [0, down]);
  });

  it('steer by the last two axes, as on Linux, or by the stick', () => {
    assert.deepEqual(polled([0, 0, -1, 0, 0, -1, 0, -1], [0, 0, -1, 0, 0, -1, 1, 1]), [up, down | right]);
    assert.deepEqual(polled([0, 0, 0, -1, 0], [0, 0, 0, -1, -1], [0.9, 0, 0, 0, 0]), [left, up | left, right]);
  });

  it('do not steer by triggers or a second stick', () => {
    assert.deepEqual(polled([0, 0, 0, 0, -1, -1], [0, 0, 0, 0, 1, -1]), [0, 0]);
    assert.deepEqual(polled([0, 0, -1, 0, 0, -1]), [0]);
    assert.deepEqual(polled([0, 0, 0, 0], [0, 0, 0.4, 0], [0, 0, 1, 0], [0, 0, 0, -1]), [0, 0, 0, 0]);
    assert.equal(gamepadButtons([{ mapping: 'standard', axes: [0, 0, 1, 0], buttons: [] }]), 0);
  });
});

describe('gamepads', () => {
  const pad = (pressed: number[], axes = [0, 0]) => ({
    axes,
    buttons: Array.from({ length: 17 }, (_, index) => ({ pressed: pressed.includes(index) })),
  });

  it('gives the first two a port each', () => {
    assert.equal(
      gamepadButtons([pad([0, 12]), pad([1, 15]), pad([13])]),
      BUTTONS.b1 | BUTTONS.up | BUTTONS['p2.b2'] | BUTTONS['p2.right'],
    );
  });

  it('follows the stick past its dead zone, unless the direction pad says otherwise', () => {
    assert.equal(gamepadButtons([pad([], [-0.9, 0.3])]), BUTTONS.left);
    assert.equal(gamepadButtons([pad([15], [-0.9, 0.8])]), BUTTONS.right | BUTTONS.down);
  });

  it('takes Start and rewind from either, and copes with a device that has no controls', () => {
    assert.equal(
      gamepadButtons([{ axes: [], buttons: [] }, pad([4, 9])]),
      BUTTONS.pause | BUTTONS.start | BUTTONS.rewind,
    );
  });
});

describe('grid keys', () => {
  const move = (key: string, at: number, ctrlKey = false) =>
    moveInGrid({ ...PLAIN, key, ctrlKey }, at, { count: 40, columns: 16, pageRows: 4 });

  it('moves by cell, row and page, and stays inside', () => {
    assert.deepEqual([move('ArrowLeft', 0), move('ArrowRight', 15), move('ArrowRight', 39)], [0, 16, 39]);
    assert.deepEqual([move('ArrowUp', 3), move('ArrowDown', 3), move('ArrowDown', 25)], [3, 19, 25]);
    assert.deepEqual([move('PageDown', 3), move('PageUp', 35), move('Home', 20), move('End', 33)], [35, 3, 16, 39]);
    assert.deepEqual([move('Home', 20, true), move('End', 0, true)], [0, 39]);
  });

  it("leaves the editor's keys alone", () => {
    assert.deepEqual([move('F10', 1), move('PageDown', 1, true)], [undefined, undefined]);
  });
});
