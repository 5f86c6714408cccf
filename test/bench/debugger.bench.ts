// What debugging costs, on bench.sms: speed under breakpoints, the history's memory, and going back.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDebugAdapter } from '../../src/adapter/debug-adapter';
import { newSession } from '../session/support';
import { BUTTONS } from '../../src/core/buttons';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { BreakpointSet } from '../../src/debugger/breakpoints/breakpoint-set';
import { Engine, type Motion } from '../../src/debugger/engine';
import { NO_DEBUG_DATA } from '../../src/symbols/debug-data';
import { DebugInfo } from '../../src/symbols/debug-info';
import { cpuTime, median, report } from './report';

const ROM_PATH = join(__dirname, '../../test/bench/bench.sms');
const rom = readFileSync(ROM_PATH);
const FRAMES = 3000;
const SECOND = 60;

/** In the bank that the code runs from, past its end. */
const CODE = Array.from({ length: 100 }, (_, index) => `rom:${0x3000 + 3 * index}`);
const DATA = ['write $D800..$D8FF', 'read $D900', 'write c$1F', 'read p$F2'];

function engineWith(texts: string[]) {
  const breakpoints = new BreakpointSet();
  const placed = breakpoints.replace(
    '',
    texts.map((text) => ({ target: { kind: 'text', text }, condition: text.includes(' c$') ? '0' : undefined })),
  );
  const engine = new Engine(new Machine(configure(rom, {})), new DebugInfo(NO_DEBUG_DATA), {
    breakpoints,
    debugging: true,
    print() {},
  });
  assert.ok(placed.every(({ trigger }) => trigger));
  return engine;
}

function play(engine: Engine, frames: number) {
  engine.begin({ kind: 'continue' });
  for (let frame = 0; frame < frames; frame++) {
    engine.controls.setButtons(frame & 8 ? BUTTONS.right : BUTTONS.b1);
    assert.equal(engine.advance(), undefined, 'a breakpoint was hit');
    engine.machine.takeSamples();
  }
  engine.pause();
}

function move(engine: Engine, motion: Motion) {
  for (engine.begin(motion); engine.moving;) engine.advance();
}

function milliseconds(work: () => void) {
  const began = performance.now();
  work();
  return performance.now() - began;
}

function measureSpeed() {
  const bare = () => {
    const machine = new Machine(configure(rom, {}));
    for (; machine.frame < FRAMES; machine.takeSamples()) machine.runFrame();
  };
  const rounds = Array.from({ length: 5 }, () => [
    cpuTime(bare),
    cpuTime(() => play(engineWith(CODE), FRAMES)),
    cpuTime(() => play(engineWith([...CODE.slice(4), ...DATA]), FRAMES)),
  ]);
  const [bareTime, debugTime, watchedTime] = [0, 1, 2].map((column) => median(rounds.map((round) => round[column])));
  report('Bare console', (FRAMES / bareTime) * 1000, 'frames/s');
  report('With history and 100 breakpoints, against bare', bareTime / debugTime, 'x', { atLeast: 0.5 });
  report('The same, 4 of them data breakpoints', bareTime / watchedTime, 'x', { atLeast: 0.5 });
}

function measureSearch() {
  for (const [name, texts] of Object.entries({ code: CODE, data: DATA })) {
    const engine = engineWith(texts);
    play(engine, 60 * SECOND);
    const seconds = cpuTime(() => move(engine, { kind: 'reverse' })) / 1000;
    assert.equal(engine.machine.cycles, 0);
    report(`Reverse search for ${name} breakpoints, play covered each second`, 60 / seconds, 's', { atLeast: 30 });
  }
}

function measureHour() {
  const megabytes = () => {
    gc!();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 2 ** 20;
  };
  const engine = engineWith(CODE);
  const before = megabytes();
  let most = 0;
  for (let minute = 0; minute < 60; minute++) {
    play(engine, 60 * SECOND);
    most = Math.max(most, megabytes() - before);
  }
  report('History of an hour of play, at its largest', most, 'MB', { atMost: 256 });
  const stepBack = () =>
    milliseconds(() => move(engine, { kind: 'step back', step: { direction: 'over', byLine: true } }));
  const times = Array.from({ length: 24 }, () => (play(engine, 1), stepBack()));
  report('A step back at the end of it, slowest of 24', Math.max(...times), 'ms', { atMost: 50 });
  engine.seekFrame(30 * 60 * SECOND + 100);
  report('A step back half an hour earlier', stepBack(), 'ms');
  engine.seekFrame(0);
  assert.equal(engine.machine.cycles, 0);
}

async function measurePause() {
  const server = createDebugAdapter(newSession(), { onDisconnect() {} });
  let stopped = () => {};
  server.onDidSendMessage((message: any) => message.event === 'stopped' && stopped());
  const send = (command: string, args = {}) =>
    server.handleMessage({ type: 'request', seq: 1, command, arguments: args } as any);
  send('launch', { program: ROM_PATH, speed: 0 });
  send('configurationDone');
  const times = [];
  for (let round = 0; round < 20; round++) {
    // Counted from when the request was due, so that waiting for the running slice is in the figure.
    const due = performance.now() + 50;
    setTimeout(() => send('pause'), 50);
    await new Promise<void>((resolve) => (stopped = resolve));
    times.push(performance.now() - due);
    send('continue');
  }
  send('disconnect');
  report('Pause at unlimited speed, slowest of 20', Math.max(...times), 'ms', { atMost: 100 });
}

measureSpeed();
measureSearch();
measureHour();
void measurePause();
