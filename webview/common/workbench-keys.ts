/**
 * VS Code receives every key pressed in a webview, so nothing here stops one from propagating. But in a browser F10 and
 * F11 would also open its menu or go full screen, as well as stepping.
 */
export function preventBrowserFunctionKeys(): void {
  window.addEventListener('keydown', (event) => {
    if (/^F([5-9]|1[01])$/.test(event.key)) event.preventDefault();
  });
}
