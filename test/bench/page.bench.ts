// An exported page of the example game: its size, and the time to its first frame in a new tab.
import { cpSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { succeed } from '../cli/own-process';
import { browserOptions, ROOT } from '../editor/support/browser';
import { until } from '../editor/support/until';
import { Tree } from '../project/support';
import { median, report } from './report';

/** Runs in the page. Its clock starts with the navigation. The game is then stopped, so that it takes no more time. */
const NOTE_FIRST_FRAME = `new MutationObserver(([{ target }]) => {
  if (target.dataset.frame === '0' || window.firstFrameAt) return;
  window.firstFrameAt = performance.now();
  window.requestAnimationFrame = () => 0;
}).observe(document, { subtree: true, attributeFilter: ['data-frame'] })`;

async function main() {
  const tree = new Tree();
  cpSync(join(ROOT, 'examples/game'), tree.root, { recursive: true });
  succeed(tree, 'build -o game.sms');
  succeed(tree, 'export --web game.html');
  const [pageSize, romSize] = ['game.html', 'game.sms'].map((name) => statSync(tree.path(name)).size / 1000);
  report('The whole page', pageSize, 'KB');
  report('The page beyond its ROM', pageSize - romSize, 'KB', { atMost: 200 });

  const browser = await chromium.launch(await browserOptions());
  const [times, cpuTimes]: number[][] = [[], []];
  for (let round = 0; round < 5; round++) {
    const page = await browser.newPage();
    await page.addInitScript(NOTE_FIRST_FRAME);
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    await page.goto(pathToFileURL(tree.path('game.html')).href);
    times.push(await until('the first frame', () => page.evaluate<number>('window.firstFrameAt')));
    const { metrics } = await session.send('Performance.getMetrics');
    cpuTimes.push(1000 * metrics.find(({ name }) => name === 'TaskDuration')!.value);
    await page.close();
  }
  await browser.close();
  report('From opening it to the first frame', median(times), 'ms', { atMost: 500 });
  report("The CPU time of the page's thread until then", median(cpuTimes), 'ms');
}

void main();
