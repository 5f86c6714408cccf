// Puts a game and the player of webview/player into one HTML file, which asks for nothing else.
import { deflateSync, zipSync } from 'fflate';
import { orUndefined, UserError } from '../../base/errors';
import { escapeHtml } from '../../base/format';
import { dirname, join } from '../../base/paths';
import { decodeUtf8, encodeUtf8, latin1 } from '../../base/text';
import { cartridgeKindOf } from '../../core/detect';
import type { Host } from '../../host/host';
import type { Program } from '../program';
import { isZip, listZip } from '../rom/zip';
import type { About } from './about';
import { PAGE_DATA_ID, PLAYER_CODE_ID, type PageData } from './page-data';

const INDEX = 'index.html';
const MAX_FILE_SIZE = 32 << 20;
/** `M4`: an empty extra field, by which the replace rule knows our zips. */
const ZIP_MARK = 0x344d;
/** The browser then refuses any request. The AudioWorklet loads from a data URL, and the Z80 tries WebAssembly. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' data:; style-src 'unsafe-inline'; img-src data:";

const pack = (bytes: Uint8Array): string => btoa(latin1(deflateSync(bytes)));

function readPlayerFile(host: Host, name: string): string {
  const { libraryFolder } = host.environment;
  const bytes =
    libraryFolder && host.files.tryRead(join(dirname(libraryFolder), 'dist', 'player', name), MAX_FILE_SIZE);
  if (bytes) return decodeUtf8(bytes);
  throw new UserError(`The web player's file ${name} is missing from Mode 4.`, { remedy: 'Install Mode 4 again.' });
}

export function pageOf(host: Host, program: Program, { title, author, instructions, saveId }: About): Uint8Array {
  const { rom, console } = program;
  const cartridge = program.cartridge ?? cartridgeKindOf(rom, console.model);
  const data: PageData = { title, author, instructions, saveId, cartridge, console, rom: pack(rom) };
  return encodeUtf8(`<!DOCTYPE html>
<!-- Made with Mode 4. -->
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover">
<meta name="color-scheme" content="dark">
<meta name="author" content="${escapeHtml(author)}">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<style>${readPlayerFile(host, 'player.css')}</style>
</head>
<body>
<noscript>This game needs JavaScript.</noscript>
<script type="application/json" id="${PAGE_DATA_ID}">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script type="text/plain" id="sound-worklet">${readPlayerFile(host, 'sound-worklet.js')}</script>
<script type="text/plain" id="${PLAYER_CODE_ID}">${pack(encodeUtf8(readPlayerFile(host, 'player.js')))}</script>
<script>${readPlayerFile(host, 'start.js')}</script>
</body>
</html>
`);
}

/** As itch.io wants it. The date is fixed, so that the same game gives the same bytes. */
export const zipOf = (page: Uint8Array): Uint8Array =>
  zipSync({ [INDEX]: [page, { extra: { [ZIP_MARK]: new Uint8Array(0) }, mtime: new Date(2000, 0, 1) }] });

/** Of the page or zip at `path`, if it is one of ours. */
export function saveIdOfPage(host: Host, path: string): string | undefined {
  const file = host.files.kindOf(path) === 'file' ? host.files.tryRead(path, MAX_FILE_SIZE) : undefined;
  const isPage = ({ name, size }: { name: string; size: number }): boolean => name === INDEX && size <= MAX_FILE_SIZE;
  const page = file && isZip(file) ? orUndefined(() => listZip(file, host.codecs).find(isPage)?.extract()) : file;
  const written = page && /"saveId":("(?:[^"\\\n]|\\["\\bfnrt]|\\u[\da-f]{4})*")/.exec(decodeUtf8(page))?.[1];
  return written && (JSON.parse(written) as string);
}
