import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { installBrowser } from '../../../scripts/setup/browser.mjs';

const findRoot = (folder: string): string =>
  existsSync(join(folder, 'package.json')) ? folder : findRoot(dirname(folder));

/** The checkout. It is searched for, because benchmarks run this code from a bundle. */
export const ROOT = findRoot(__dirname);

/** A private folder that is removed when the process ends. */
export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'mode4-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** A Chromium that can reach this machine only. Set MODE4_HEADED to watch it. */
export async function launchBrowser() {
  return chromium.launch({
    executablePath: await installBrowser(ROOT),
    headless: !process.env.MODE4_HEADED,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-quic',
      // Without a graphics card, the software compositor is several times cheaper than an emulated GPU.
      '--disable-gpu',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    ],
  });
}
