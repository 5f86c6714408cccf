// What the inspectors' models cost, and how long a pixel takes to trace, on the example game.
import { join } from 'node:path';
import { Inspector } from '../../src/views/inspection/inspector';
import type { Game } from '../../src/session/game';
import { BUTTONS } from '../../src/core/buttons';
import { launchedSession } from '../session/support';
import { median, report } from './report';

const MINUTE = 3600;
/** The panel asks for every view once in so many frames. */
const SAMPLED_EVERY = 6;

let game: Game;
let inspector: Inspector;

function play(frames: number) {
  const { engine, machine } = game.emulator;
  engine.begin({ kind: 'continue' });
  for (let frame = 0; frame < frames; frame++) {
    engine.controls.setButtons(machine.frame & 32 ? BUTTONS.up | BUTTONS.b1 : BUTTONS.down);
    engine.advance();
    machine.takeSamples();
  }
  engine.pause();
}

async function milliseconds(work: () => unknown) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** The slowest of a grid of pixels and of every sprite, and the longest that any kept the session busy. */
async function measureTracing(after: string, target?: { atMost: number }) {
  let [slowest, busiest] = [0, 0];
  const sprites = inspector.model.sprites().sprites.filter(({ onScreen }) => onScreen);
  const grid = Array.from({ length: 12 }, (_, index) => [10 + 20 * index, 5 + 16 * index]);
  for (const [x, y] of [...grid, ...sprites.map(({ left, top }) => [left + 4, top + 4])]) {
    if (!inspector.pixel(x, y)) continue;
    let since = performance.now();
    const progress = () => {
      busiest = Math.max(busiest, performance.now() - since);
      since = performance.now();
    };
    slowest = Math.max(slowest, await milliseconds(() => inspector.pixelOrigins(x, y, { progress })));
  }
  report(`Origins of a pixel after ${after}, slowest`, slowest, 'ms', target);
  report('  longest that requests waited meanwhile', busiest, 'ms');
}

async function main() {
  const session = await launchedSession(join(__dirname, '../../examples/game'));
  game = session.game;
  inspector = new Inspector(game);
  play(MINUTE);
  await measureTracing('a minute', { atMost: 1000 });
  const samples: number[] = [];
  for (let round = 0; round < 100; round++) {
    play(SAMPLED_EVERY);
    const views = ['tiles', 'tilemap', 'sprites', 'palettes', 'registers'] as const;
    const sampleAll = () => [...views.map((view) => inspector.model[view]()), inspector.events(), inspector.sound()];
    samples.push(await milliseconds(sampleAll));
  }
  report(`All seven views, once in ${SAMPLED_EVERY} frames`, median(samples), 'ms', { atMost: 16 });
  report(
    'Hovering over a pixel',
    (await milliseconds(() => samples.map((_, y) => inspector.pixel(99, y)))) / 100,
    'ms',
  );
  play(29 * MINUTE);
  await measureTracing('half an hour');
  report('A minute of sound as WAV', await milliseconds(() => inspector.wav(60)), 'ms');
  session.close();
}

void main();
