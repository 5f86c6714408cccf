// Opens exported pages in a plain Chromium.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { after, afterEach, before } from 'mocha';
import { chromium, type Browser, type BrowserContextOptions, type Frame, type Page } from 'playwright-core';
import { browserOptions, screenshotPath, WANTS_SCREENSHOTS } from '../editor/support/browser';
import type { Tree } from '../project/support';

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 390, height: 720 }, deviceScaleFactor: 3, isMobile: true, hasTouch: true };
/** The test itself answers for this host. Without HTTPS, a page lacks some of the browser's features. */
export const SITE = 'http://site.test';

/** Runs in the page. The test then moves the display's time, with `refresh(count)`. */
export const MANUAL_DISPLAY = `
  let [time, waiting] = [0, undefined];
  window.requestAnimationFrame = (callback) => ((waiting = callback), 1);
  window.cancelAnimationFrame = () => (waiting = undefined);
  window.refresh = () => {
    const callback = waiting;
    waiting = undefined;
    callback?.((time += 1000 / 144));
  };`;

export function useBrowser(tree: Tree) {
  let browser: Browser;
  const faults: string[] = [];
  before(async () => (browser = await chromium.launch(await browserOptions())));
  after(() => browser.close());
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    assert.deepEqual(faults.splice(0), []);
  });

  /** `name` is a file of the tree, or an address on `SITE`. Any error, and any request for no page, fails the test. */
  return async function open(name: string, options: BrowserContextOptions = DESKTOP, script?: string) {
    const context = await browser.newContext(options);
    await context.route(`${SITE}/*.html`, (route) =>
      route.fulfill({
        contentType: 'text/html',
        body: readFileSync(tree.path(new URL(route.request().url()).pathname)),
      }),
    );
    if (script) await context.addInitScript(`{${script}}`);
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || faults.push(request.url().slice(0, 80)));
    await page.goto(name.startsWith(SITE) ? name : pathToFileURL(tree.path(name)).href);
    return page;
  };
}

type View = Page | Frame;

export const frameOf = async (view: View) =>
  Number(await view.evaluate(`document.getElementById('screen').dataset.frame`));

/** With `MANUAL_DISPLAY`. */
export async function runFrames(view: View, count: number) {
  await view.evaluate(`{
    const { dataset } = document.getElementById('screen');
    const last = Number(dataset.frame) + ${count};
    for (let tries = 0; dataset.frame < last && tries < ${3 * count + 9}; tries++) refresh();
  }`);
}

export async function pixelsOf(view: View) {
  const text = await view.evaluate<string>(`{
    const canvas = document.getElementById('screen');
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join(''));
  }`);
  return Buffer.from(text, 'base64');
}

/** What `counterGame` shows. */
export async function countOf(view: View) {
  const [red, green] = await pixelsOf(view);
  return red / 85 + (4 * green) / 85;
}

export async function screenshot(page: Page, name: string) {
  if (WANTS_SCREENSHOTS) await page.screenshot({ path: screenshotPath(`web-${name}`) });
}
