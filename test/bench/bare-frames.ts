// The peer of the screen: a panel that is only sent frames, and draws them. What it loses is lost by VS Code or the machine.

export const BARE_COMMAND = 'hostProbe.postFrames';
export const BARE_PICTURE = 'canvas.bare';

/** Like the screen, it draws one picture at each refresh, and lets a few wait. */
const PAGE = `<canvas class="bare" width="256" height="192" style="width: 512px; image-rendering: pixelated"></canvas>
<script>
  const canvas = document.querySelector('canvas');
  const image = new ImageData(256, 192);
  const queue = [];
  let drawn = 0;
  addEventListener('message', ({ data }) => queue.push(data) > 3 && queue.shift());
  requestAnimationFrame(function refresh() {
    requestAnimationFrame(refresh);
    const frame = queue.shift();
    if (!frame) return;
    new Uint32Array(image.data.buffer).fill(0xff000000 | frame.serial);
    canvas.getContext('2d', { alpha: false }).putImageData(image, 0, 0);
    canvas.dataset.framesDrawn = ++drawn;
  });
</script>`;

/** Runs in the extension host, from its source text. A message has the size of the example's picture and sound. */
function postFrames(vscode: any, html: string) {
  const panel = vscode.window.createWebviewPanel('bare', 'Bare', vscode.ViewColumn.Beside, { enableScripts: true });
  panel.webview.html = html;
  let [serial, due] = [0, performance.now()];
  let timer = setTimeout(function post() {
    panel.webview.postMessage({ serial: ++serial, pixels: new Uint8Array(4096), sound: new Int16Array(1472) });
    due += 1000 / 59.9227;
    timer = setTimeout(post, due - performance.now());
  });
  panel.onDidDispose(() => clearTimeout(timer));
}

/** A statement for an extension's `activate`. */
export const REGISTER_BARE_COMMAND = `require('vscode').commands.registerCommand(
  '${BARE_COMMAND}', () => (${postFrames})(require('vscode'), ${JSON.stringify(PAGE)}));`;
