import { element } from './dom';

/** Shows a message until it is dismissed. With `undo`, it offers that too. */
export function showNotice(text: string, undo?: () => void): void {
  const notice = element('notice');
  const close = (): void => {
    notice.hidden = true;
    element('screen').focus({ preventScroll: true });
  };
  notice.hidden = false;
  notice.firstElementChild!.textContent = text;
  element('dismiss').onclick = close;
  element('undo').hidden = !undo;
  element('undo').onclick = () => {
    close();
    undo?.();
  };
}
