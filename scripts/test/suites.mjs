// The test suites: their files, what they need installed, and the processes that run them.
import { readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { installBrowser } from '../setup/browser.mjs';
import { root } from '../setup/checkout.mjs';
import { installCodeServer } from '../setup/code-server.mjs';
import { findDesktopApplication } from '../setup/desktop.mjs';
import { SetupError } from '../setup/system.mjs';
import { installWindowsNode, whyNoWindows } from '../setup/wine.mjs';

/** The test files of a suite: those in its folder, or for `unit` all that belong to no other. */
function filesOf(suite) {
  const suiteOf = (file) => Object.keys(SUITES).find((name) => file.startsWith(name + sep)) ?? 'unit';
  const files = readdirSync(join(root, 'test'), { recursive: true }).filter((file) => /\.test\.tsx?$/.test(file));
  const own = files.filter((file) => suiteOf(file) === suite).map((file) => join('test', file));
  if (own.length === 0) throw new SetupError('There are no test files.');
  return own.sort();
}

function mocha(files, ...options) {
  const reporter = join(root, 'test', 'support', 'totals-reporter.ts');
  return ['node_modules/mocha/bin/mocha.js', '--exit', '--forbid-only', '--reporter', reporter, ...options, ...files];
}

async function installEditor() {
  installCodeServer();
  process.env.MODE4_BROWSER = await installBrowser(root);
}

/** The files are divided among `parts` processes, each with an editor of its own. */
async function inBrowser(suite, parts, retry) {
  await installEditor();
  const share = (part) => filesOf(suite).filter((_, index) => index % parts === part);
  return Array.from({ length: parts }, (_, part) => mocha(share(part), '--retries', retry ? '1' : '0'));
}

/**
 * Each installs what it needs, and gives a list of processes, as the arguments for Node. They start in this order.
 * One editor keeps most of two cores busy, and two slow each other by more than half, so Node's suites run beside the first.
 */
export const SUITES = {
  editor: ({ jobs, retry }) => inBrowser('editor', jobs >= 4 ? 2 : 1, retry),
  unit: () => [mocha(filesOf('unit'))],
  extension: async () => {
    if (!findDesktopApplication()) await installEditor();
    return [['--require', 'tsx/cjs', 'test/extension/support/run.ts']];
  },
  adapter: () => [mocha(filesOf('adapter'))],
  windows: () => {
    if (!process.env.CI && whyNoWindows()) return [];
    installWindowsNode();
    return [['--require', 'tsx/cjs', 'test/windows/support/run.ts']];
  },
  'editor-details': ({ retry }) => inBrowser('editor-details', 1, retry),
};
