import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';

/**
 * Loads a bundle from dist/webview. Its script and style go inline, since each fetch from a webview is a round trip
 * through a service worker and the extension host. The page holds nothing of the user's: that arrives in messages.
 */
export function loadPage(
  webview: vscode.Webview,
  extensionUri: vscode.Uri,
  view: 'screen' | 'inspector' | 'memory' | 'art' | 'music' | 'profile' | 'live',
): void {
  const folder = vscode.Uri.joinPath(extensionUri, 'dist', 'webview');
  const read = (name: string): string =>
    readFileSync(vscode.Uri.joinPath(folder, name).fsPath, 'utf8').replace(/^\/[/*]# sourceMappingURL=.*$/m, '');
  const nonce = crypto.randomUUID();
  // A webview can load an AudioWorklet only from a blob.
  const worklet = view === 'screen';
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'${worklet ? ' blob:' : ''}`,
    `style-src 'nonce-${nonce}'`,
    `font-src ${webview.cspSource}`,
  ];
  const style = read(`${view}.css`).replaceAll('url("./', `url("${webview.asWebviewUri(folder).toString()}/`);

  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style nonce="${nonce}">${style}</style>
</head>
<body data-view="${view}">
<div id="root"></div>
${worklet ? `<script type="text/plain" id="sound-worklet">${read('sound-worklet.js')}</script>` : ''}
<script nonce="${nonce}">${read(`${view}.js`)}</script>
</body>
</html>`;
}
