// From saving a source file of the example to the first changed picture, as the session's worker has it.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUTTONS } from '../../src/core/buttons';
import { playExample } from './example-session';
import { median, report } from './report';

const MINUTE = 3600;

async function measure(reload: string) {
  const told: string[] = [];
  const { folder, events, game, disconnect } = await playExample(reload, (text) => told.push(text));
  const { emulator, player } = game;
  const frameWhere = (holds: () => boolean) =>
    new Promise<void>((resolve) => {
      const stop = events.subscribe(({ kind }) => kind === 'frame' && holds() && (stop(), resolve()));
    });
  await frameWhere(() => {
    emulator.setButtons(BUTTONS.b1 | (emulator.machine.frame & 32 ? BUTTONS.up : BUTTONS.down));
    if (emulator.machine.frame >= MINUTE) player.setSpeed(1);
    return emulator.machine.frame >= MINUTE;
  });

  const file = join(folder, 'scenery.asm');
  const source = readFileSync(file, 'utf8');
  const times = [];
  for (const colour of ['0, 3, 0', '0, 3, 1', '0, 3, 2', '1, 3, 0', '1, 3, 1']) {
    const { machine } = emulator;
    const began = performance.now();
    writeFileSync(file, source.replace('colour 3, 3, 2', `colour ${colour}`));
    await frameWhere(() => emulator.machine !== machine);
    times.push(performance.now() - began);
    assert.match(told.at(-1)!, reload === 'patch' ? /by patching/ : /by replaying/);
  }
  disconnect();
  return median(times);
}

async function main() {
  report('Save to the next picture, by patch', await measure('patch'), 'ms', { atMost: 300 });
  report('Save to the next picture, by replay of a minute', await measure('replay'), 'ms', { atMost: 2000 });
}

void main();
