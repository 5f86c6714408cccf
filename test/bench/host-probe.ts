import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageExtension } from '../../scripts/setup/vsix.mjs';
import { temporaryFolder } from '../editor/support/browser';
import { REGISTER_BARE_COMMAND } from './bare-frames';

export interface Reading {
  /** `block`: the extension host did not turn its event loop. `step`: from a step request to the stop. */
  kind: 'block' | 'step';
  ms: number;
  /** When it ended, by `Date.now`. */
  at: number;
}

/** Runs in the extension host, from its source text, so it may use nothing but its arguments. */
function activate(vscode: any, record: (reading: Reading) => void) {
  let turned = performance.now();
  setInterval(() => {
    const ms = performance.now() - turned;
    if (ms > 8) record({ kind: 'block', ms, at: Date.now() });
    turned = performance.now();
  }, 4);

  let asked = 0;
  vscode.debug.registerDebugAdapterTrackerFactory('sms', {
    createDebugAdapterTracker: () => ({
      onWillReceiveMessage(message: any) {
        if (['next', 'stepIn', 'stepOut'].includes(message.command)) asked = performance.now();
      },
      onDidSendMessage(message: any) {
        if (message.event !== 'stopped' || message.body.reason !== 'step') return;
        record({ kind: 'step', ms: performance.now() - asked, at: Date.now() });
      },
    }),
  });
}

/** A second extension, which takes readings inside the extension host that it shares with Mode 4, and posts bare frames. */
export async function packageHostProbe() {
  const folder = temporaryFolder();
  const log = join(folder, 'readings.jsonl');
  const vsix = join(folder, 'probe.vsix');
  const manifest = {
    name: 'host-probe',
    publisher: 'mode4',
    version: '1.0.0',
    engines: { vscode: '^1.90.0' },
    main: 'main.js',
    files: ['main.js'],
    activationEvents: ['onStartupFinished'],
  };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  writeFileSync(
    join(folder, 'main.js'),
    `const log = require('fs').createWriteStream(${JSON.stringify(log)}, { flags: 'a' });
     exports.activate = () => {
       ${REGISTER_BARE_COMMAND}
       (${activate})(require('vscode'), (reading) => log.write(JSON.stringify(reading) + '\\n'));
     };`,
  );
  await packageExtension(folder, vsix);

  /** The durations of one kind that ended after this time. */
  const readings = (kind: Reading['kind'], since: number) =>
    readFileSync(log, 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line): Reading => JSON.parse(line))
      .filter((reading) => reading.kind === kind && reading.at >= since)
      .map((reading) => reading.ms);
  return { vsix, readings };
}
