import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { BUTTONS, type KeyBinding, type Status } from '../../src/views/screen-messages';
import { useWindowEvent } from '../common/hooks';
import { connectedGamepads, gamepadButtons, type GamepadAxes } from './gamepads';
import { host } from './host';
import { buttonsOfConsole, Keyboard } from './keyboard';
import { useFocusGuard } from './use-focus-guard';

export interface Input {
  buttons: number;
  focused: boolean;
  setMouseButtons(buttons: number): void;
}

/** A button, a field or an inspector that has the focus has its own use for some keys. */
function isForControl({ target, defaultPrevented, key }: KeyboardEvent): boolean {
  if (defaultPrevented || !(target instanceof Element)) return defaultPrevented;
  return target.matches(key === 'Enter' || key === ' ' ? 'button, summary, .field' : '.field');
}

/** Combines keyboard, gamepads and mouse into the buttons that are down, and sends each change to the session. */
export function useInput(keys: KeyBinding[], status: Status, visible: boolean): Input {
  const keyboard = useMemo(() => new Keyboard(keys), [JSON.stringify(keys)]);
  const state = useRef({ gamepads: 0, mouse: 0, sent: 0 }).current;
  const gamepadAxes = useRef<GamepadAxes>(new Map()).current;
  const [buttons, setButtons] = useState(0);
  const [focused, setFocused] = useState(document.hasFocus());
  const [gamepadEvents, setGamepadEvents] = useState(0);
  // Before the listener for `blur` below, which releases the keys.
  const expectAnotherTap = useFocusGuard(status, visible, () => keyboard.buttons !== 0);

  function update(): void {
    const held = (keyboard.buttons | state.gamepads | state.mouse) & buttonsOfConsole(status.model);
    if (held === state.sent) return;
    // A rewind at a stop ends in a stop, and the next tap may follow.
    if (state.sent & BUTTONS.rewind) expectAnotherTap();
    state.sent = held;
    host.send({ kind: 'buttons', buttons: held });
    setButtons(held);
  }

  function releaseAll(): void {
    keyboard.releaseAll();
    state.mouse = 0;
    update();
  }

  useWindowEvent('keydown', (event) => {
    // On a stopped picture, Shift with the arrows or Enter picks a pixel.
    const picks = !status.running && event.shiftKey && /^(Arrow|Enter)/.test(event.key);
    if (picks || isForControl(event) || !keyboard.press(event)) return;
    event.preventDefault();
    update();
  });
  useWindowEvent('keyup', (event) => {
    keyboard.release(event);
    update();
  });
  useWindowEvent('focus', () => setFocused(true));
  useWindowEvent('blur', () => {
    setFocused(false);
    releaseAll();
  });
  useLayoutEffect(releaseAll, [keyboard, visible, status.model]);

  useWindowEvent('gamepadconnected', () => setGamepadEvents(gamepadEvents + 1));
  useEffect(() => {
    let request = 0;
    const poll = (): void => {
      const pads = visible ? connectedGamepads() : [];
      state.gamepads = gamepadButtons(pads, gamepadAxes);
      update();
      if (pads.length > 0) request = requestAnimationFrame(poll);
    };
    poll();
    return () => cancelAnimationFrame(request);
  }, [gamepadEvents, keyboard, visible, status.model]);

  return {
    buttons,
    focused,
    setMouseButtons(mouse) {
      state.mouse = mouse;
      update();
    },
  };
}
