// Frames a second of CPU time with picture and sound, beside other emulators in the same run.
//   MODE4_BENCH_ROMS                         more ROMs, separated as in PATH
//   MODE4_PEER_GPGX, MODE4_PEER_GEARSYSTEM   a command that is given `ROM FRAMES` and prints that figure last
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, delimiter, extname, join } from 'node:path';
import { BUTTONS } from '../../src/core/buttons';
import type { VramTiming } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { median, report } from './report';

const FRAMES = 6000;
const ROUNDS = 5;
const BENCH_ROM = join(__dirname, '../../test/bench/bench.sms');
const PEERS = [
  { name: 'Genesis Plus GX', variable: 'MODE4_PEER_GPGX', atLeast: 1.25 },
  { name: 'Gearsystem', variable: 'MODE4_PEER_GEARSYSTEM', atLeast: 1 },
];

function machineFor(path: string, vramTiming: VramTiming = 'ideal') {
  const cartridge = ({ '.gg': 'gg', '.sg': 'sg' } as const)[extname(path).toLowerCase()] ?? 'sms';
  // The peers make no FM sound unless asked, so neither do we.
  return new Machine(configure(readFileSync(path), { fm: false, vramTiming }, { cartridge }));
}

function ourSpeed(path: string, output: boolean, vramTiming?: VramTiming) {
  const machine = machineFor(path, vramTiming);
  machine.output = output;
  let samples = 0;
  const start = process.cpuUsage();
  while (machine.frame < FRAMES) {
    machine.runFrame();
    samples += machine.takeSamples().length;
  }
  const { user, system } = process.cpuUsage(start);
  const seconds = (user + system) / 1e6;
  assert.equal(samples > 1400 * FRAMES, output);
  // The benchmark ROM counts its frames, once it has spent some twenty on filling VRAM.
  if (path === BENCH_ROM) assert.ok(machine.peek(0xc100) + 256 * machine.peek(0xc101) > FRAMES - 30);
  return FRAMES / seconds;
}

function peerSpeed(command: string, path: string) {
  const printed = execSync(`${command} "${path}" ${FRAMES}`, { encoding: 'utf8' }).trim();
  const speed = parseFloat(printed.split('\n').at(-1)!);
  assert.ok(speed > 0, `'${command}' did not end its output with frames a second.`);
  return speed;
}

function compare(path: string) {
  const peers = PEERS.filter(({ variable }) => process.env[variable]);
  // Taking turns spreads the machine's moods over all of them.
  const rounds = Array.from({ length: ROUNDS }, () => [
    ourSpeed(path, true),
    ourSpeed(path, false),
    ourSpeed(path, true, 'console'),
    ourSpeed(path, false, 'console'),
    ...peers.map(({ variable }) => peerSpeed(process.env[variable]!, path)),
  ]);
  const [playing, seeking, timed, timedSeeking, ...theirs] = rounds[0].map((_, column) =>
    median(rounds.map((round) => round[column])),
  );
  const name = basename(path);
  report(`${name}, with picture and sound`, playing, 'frames/s');
  report(`${name}, seeking`, seeking, 'frames/s');
  report(`${name}, with console timing, against without`, timed / playing, 'x', { atLeast: 0.8 });
  report(`${name}, the same when seeking`, timedSeeking / seeking, 'x', { atLeast: 0.8 });
  peers.forEach((peer, at) => {
    const label = `${name}, against ${peer.name} (${theirs[at].toFixed(0)} frames/s)`;
    report(label, playing / theirs[at], 'x', { atLeast: peer.atLeast });
    if (peer === PEERS[0]) report(`${name}, seeking against its playing`, seeking / theirs[at], 'x', { atLeast: 2.5 });
  });
}

function measureMemory() {
  const machine = machineFor(BENCH_ROM);
  const megabytesAfter = (minutes: number) => {
    while (machine.frame < minutes * 60 * machine.framesPerSecond) {
      machine.setButtons(machine.frame & 16 ? BUTTONS.right : BUTTONS.b1);
      machine.runFrame();
      machine.takeSamples();
    }
    gc!();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 2 ** 20;
  };
  const early = megabytesAfter(1);
  report('Memory gained over an hour of play', megabytesAfter(61) - early, 'MB', { atMost: 1 });
}

for (const { name, variable } of PEERS) {
  if (!process.env[variable]) console.log(`  Not compared with ${name}: ${variable} is not set.`);
}
[BENCH_ROM, ...(process.env.MODE4_BENCH_ROMS?.split(delimiter).filter(Boolean) ?? [])].forEach(compare);
measureMemory();
