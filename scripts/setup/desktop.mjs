import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findProgram } from './system.mjs';

export const hasDisplay = () =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** The user's `code` command, if it can open a window here. */
export function findDesktopCommand() {
  if (!hasDisplay()) return undefined;
  const code = findProgram('code', '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code');
  // In the terminal of a remote window, `code` only passes files on to that window.
  return code && !realpathSync(code).includes('remote-cli') ? code : undefined;
}

/** The application behind that command. Tests need it, because the command returns without waiting for them. */
export function findDesktopApplication() {
  const code = findDesktopCommand();
  if (!code) return undefined;
  const bin = dirname(realpathSync(code));
  const places = ['../code', '../Code.exe', '../../../MacOS/Code', '../../../MacOS/Electron'];
  return findProgram(...places.map((place) => join(bin, place)));
}
