import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Status } from '../../src/views/screen-messages';
import { useWindowEvent } from '../common/hooks';

/** VS Code moves the focus to the code within this long of a stop, and then again once or twice in quick succession. */
const FIRST_MOVE_MS = 1500;
const FURTHER_MOVES_MS = 600;

/**
 * Keeps the focus at a stop while a key is down for the game or a control is being used by keyboard. In the code,
 * those keys would edit the source. Returns what to call when a key was let go that may be pressed again at once.
 */
export function useFocusGuard(status: Status, visible: boolean, keyDown: () => boolean): () => void {
  const guard = useRef<{ until: number; tapUntil: number; engaged: boolean; control?: HTMLElement }>({
    until: 0,
    tapUntil: 0,
    engaged: false,
  }).current;
  useLayoutEffect(() => {
    // When the blur event arrives, the active element has already been cleared.
    const active = document.hasFocus() && document.activeElement;
    guard.control = active instanceof HTMLElement && active.matches('.action, input') ? active : undefined;
    guard.until = guard.control ? performance.now() + FIRST_MOVE_MS : 0;
    guard.engaged = false;
  }, [status]);

  // The mouse has left the page, so the next move of the focus is likely to be the user's own click.
  useWindowEvent('pointerout', ({ relatedTarget }) => {
    if (!relatedTarget && !keyDown()) guard.until = guard.tapUntil = 0;
  });

  useWindowEvent('blur', () => {
    const now = performance.now();
    const usesKeys = keyDown() || now < guard.tapUntil;
    if (!visible || status.running || (now > guard.until && (guard.engaged || !usesKeys))) return;
    if (!guard.engaged) guard.until = now + FURTHER_MOVES_MS;
    guard.engaged = true;
    // The browser ignores a request made while it is still moving the focus.
    setTimeout(() => {
      window.focus();
      guard.control?.focus({ preventScroll: true });
    });
  });
  return () => void (guard.tapUntil = performance.now() + FIRST_MOVE_MS);
}
