import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, installWithApt, programFromSetting, SetupError, succeeds } from './system.mjs';

const BROWSERS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
];

/** The same engine without a browser's window and services. The editor tests take a fifth less time in it. */
const HEADLESS_SHELL = 'chromium-headless-shell';

/** Finds a Chromium, installing one if need be, and returns its path. Needs the npm packages. */
export async function installBrowser(root) {
  const { chromium } = await import('playwright-core');
  const playwrights = chromium.executablePath();
  const preferred = process.env.MODE4_HEADED ? 'chromium' : HEADLESS_SHELL;
  const best = programFromSetting('MODE4_BROWSER') ?? findProgram(preferred);
  if (best) return best;
  const found =
    (installWithApt([preferred, 'fonts-dejavu-core']) && findProgram(preferred)) ||
    findProgram(...BROWSERS, playwrights);
  if (found) return found;

  // A user who is not root gets Playwright's build in their own folder.
  console.log('Installing Chromium...');
  succeeds(process.execPath, [join(root, 'node_modules/playwright-core/cli.js'), 'install', '--no-shell', 'chromium']);
  if (existsSync(playwrights)) return playwrights;
  throw new SetupError(
    'Chromium was not found, and could not be installed. Install Chromium or Chrome ' +
      '(on Debian: sudo apt-get install chromium), or name yours in MODE4_BROWSER.',
  );
}
