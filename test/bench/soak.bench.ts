// Whether memory stays flat: over hours of play with reloads, and over many sessions in the real editor.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BUTTONS } from '../../src/core/buttons';
import { ROOT } from '../editor/support/browser';
import { playExample } from './example-session';
import { median, report } from './report';

const MINUTE = 3600;

async function megabytes() {
  // Array buffers are freed some time after the collection that finds them dead.
  for (let round = 0; round < 3; round++) await sleep(50, gc!());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

/** Plays the example, saving a new colour every so many minutes. Gives the memory in use after each minute. */
async function play(reload: string, minutes: number, every: number) {
  const { folder, events, game, disconnect } = await playExample(reload);
  const { emulator, player } = game;
  const file = join(folder, 'scenery.asm');
  const source = readFileSync(file, 'utf8');
  const saveColour = async (red: number) => {
    const { machine } = emulator;
    writeFileSync(file, source.replace('colour 3, 3, 2', `colour ${red}, 3, 2`));
    while (emulator.machine === machine) await sleep(20);
  };
  const readings = new Map<number, number>();
  for (let minute = 1; minute <= minutes; minute++) {
    await new Promise<void>((resolve) => {
      const unsubscribe = events.subscribe(() => {
        const { frame } = emulator.machine;
        emulator.setButtons((frame & 32 ? BUTTONS.b1 : 0) | (frame & 64 ? BUTTONS.up : BUTTONS.down));
        if (frame < minute * MINUTE) return;
        unsubscribe();
        resolve();
      });
      player.move({ kind: 'continue' });
    });
    player.pause();
    readings.set(minute, await megabytes());
    if (minute % every !== 0) continue;
    await saveColour((minute / every) % 3);
    assert.ok(emulator.machine.frame >= minute * MINUTE, 'the reload lost the place');
  }
  disconnect();
  return readings;
}

async function run() {
  const before = await megabytes();
  // All that should grow is the record of the buttons, which change about twice a second.
  const patched = [...(await play('patch', 60, 1)).values()];
  const [settled, last] = [median(patched.slice(5, 15)), median(patched.slice(-10))];
  report('In use around the tenth minute, with a patch every minute', settled, 'MB');
  report('Its growth by the last ten of the hour', last - settled, 'MB', { atMost: 3 });

  // A replay keeps the history, which rises and falls below its limit as it is thinned.
  const replayed = [...(await play('replay', 60, 10)).values()];
  const [early, late] = [replayed.slice(0, 30), replayed.slice(30)].map((half) => Math.max(...half));
  report('Peak of the first half hour, with a replay every 10 minutes', early, 'MB');
  report('Peak of the second, less that', late - early, 'MB', { atMost: 10 });
  report('Left once both sessions have ended', (await megabytes()) - before, 'MB', { atMost: 10 });

  const runner = ['--require', 'tsx/cjs', 'test/extension/support/run.ts', '--suite', 'test/bench/soak-sessions.ts'];
  execFileSync(process.execPath, runner, {
    cwd: ROOT,
    stdio: 'inherit',
    env: { ...process.env, MODE4_SUITE_SECONDS: '1800' },
  });
}

run().catch((error) => {
  console.error(error);
  process.exit(1);
});
