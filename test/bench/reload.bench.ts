// From saving a source file of the example to the first changed picture, as the session's worker has it.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUTTONS } from '../../src/core/buttons';
import { playExample } from './example-session';
import { median, report } from './report';

const MINUTE = 3600;

interface Scene {
  frames: number;
  buttonsAt(frame: number): number;
  file: string;
  before: string;
  after: string[];
}

const steering = (frame: number) => BUTTONS.b1 | (frame & 32 ? BUTTONS.up : BUTTONS.down);

/** The colour is read as the game starts. */
const EARLY_VALUE: Scene = {
  frames: MINUTE,
  buttonsAt: steering,
  file: 'scenery.asm',
  before: 'colour 3, 3, 2',
  after: ['0, 3, 0', '0, 3, 1', '0, 3, 2', '1, 3, 0', '1, 3, 1'].map((colour) => `colour ${colour}`),
};

/** The title screen is left eight seconds before the end, and only then is the edge read. */
const LATE_VALUE: Scene = {
  frames: 10 * MINUTE,
  buttonsAt: (frame) => (frame < 10 * MINUTE - 480 ? 0 : steering(frame)),
  file: 'player.asm',
  before: 'BOTTOM_EDGE 168',
  after: [160, 161, 162, 163, 164].map((edge) => `BOTTOM_EDGE ${edge}`),
};

async function measure(reload: string, { frames, buttonsAt, file, before, after }: Scene) {
  const told: string[] = [];
  const { folder, events, game, disconnect } = await playExample(reload, (text) => told.push(text));
  const { emulator, player } = game;
  const frameWhere = (holds: () => boolean) =>
    new Promise<void>((resolve) => {
      const stop = events.subscribe(({ kind }) => kind === 'frame' && holds() && (stop(), resolve()));
    });
  await frameWhere(() => {
    emulator.setButtons(buttonsAt(emulator.machine.frame));
    if (emulator.machine.frame >= frames) player.setSpeed(1);
    return emulator.machine.frame >= frames;
  });

  const path = join(folder, file);
  const source = readFileSync(path, 'utf8');
  const times = [];
  for (const text of after) {
    const { machine } = emulator;
    const began = performance.now();
    writeFileSync(path, source.replace(before, text));
    await frameWhere(() => emulator.machine !== machine);
    times.push(performance.now() - began);
    assert.match(told.at(-1)!, reload === 'patch' ? /by patching/ : /by replaying/);
  }
  disconnect();
  return median(times);
}

async function main() {
  report('Save to the next picture, by patch', await measure('patch', EARLY_VALUE), 'ms', { atMost: 300 });
  report('Save to the next picture, by replay of a minute', await measure('replay', EARLY_VALUE), 'ms', {
    atMost: 2000,
  });
  report('The same after ten minutes, for a value first read 8 s ago', await measure('replay', LATE_VALUE), 'ms', {
    atMost: 300,
  });
}

void main();
