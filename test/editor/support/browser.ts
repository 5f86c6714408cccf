import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { installBrowser } from '../../../scripts/setup/browser.mjs';
import { ROOT } from './root';

export { ROOT };

export const WINDOW = { width: 1440, height: 900 };

export const WANTS_SCREENSHOTS = !!process.env.MODE4_SCREENSHOTS;
export const screenshotPath = (name: string) =>
  join(ROOT, 'out', 'screenshots', `${name.replace(/[^\w.-]+/g, '-')}.png`);

/** A private folder that is removed when the process ends. */
export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'mode4-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** For a Chromium that can reach this machine only. Set MODE4_HEADED to watch it. */
export const browserOptions = async (flags: string[] = []) => ({
  executablePath: await installBrowser(ROOT),
  headless: !process.env.MODE4_HEADED,
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-quic',
    // Without a graphics card, the software compositor is several times cheaper than an emulated GPU.
    '--disable-gpu',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    // The compiled workbench is too large for a cache of the usual size.
    '--disk-cache-size=2000000000',
    ...flags,
  ],
});

/** Its profile is on disk, because only then is the workbench's code kept, compiled, from one window to the next. */
export async function launchBrowser(flags?: string[]) {
  const context = await chromium.launchPersistentContext(temporaryFolder(), {
    ...(await browserOptions(flags)),
    viewport: WINDOW,
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = context.pages()[0] ?? (await context.newPage());
  await stopWatchingNetwork(page);
  return page;
}

/** Playwright has the browser send it a copy of every picture that a game shows. It has no public way to stop that. */
function stopWatchingNetwork(page: Page) {
  const { delegate } = (page as any)._connection.toImpl(page);
  return delegate._mainFrameSession._client.send('Network.disable');
}
