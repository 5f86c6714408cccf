import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Status } from '../../src/adapter/views/screen-messages';
import { useWindowEvent } from '../common/hooks';

/** VS Code moves the focus to the code within this long of a stop, and then again once or twice in quick succession. */
const FIRST_MOVE_MS = 1500;
const FURTHER_MOVES_MS = 400;

/**
 * Keeps the focus at a stop while a key is down for the game or a control is being worked by keyboard. In the code,
 * those keys would edit the source.
 */
export function useFocusGuard(status: Status, visible: boolean, keyDown: () => boolean): void {
  const guard = useRef({ until: 0, engaged: false }).current;
  useLayoutEffect(() => {
    guard.until = status.running ? 0 : performance.now() + FIRST_MOVE_MS;
    guard.engaged = false;
  }, [status]);

  useWindowEvent('blur', () => {
    const now = performance.now();
    if (!visible || now > guard.until) return;
    if (!guard.engaged) {
      if (!keyDown() && !document.activeElement?.matches('button, input')) return;
      guard.engaged = true;
      guard.until = now + FURTHER_MOVES_MS;
    }
    // The browser ignores a request made while it is still moving the focus.
    setTimeout(() => window.focus());
  });
}
