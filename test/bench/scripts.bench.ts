// A play script that waits in an `until`, against the bare console seeking through the same frames.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Playback } from '../../src/debugger/script/playback';
import { ProgramLoader } from '../../src/project/loader';
import { machineFor } from '../../src/project/machine-for';
import { readPlayScript } from '../../src/project/play/play-script';
import type { Program } from '../../src/project/program';
import { HeadlessSession } from '../../src/session/headless-session';
import { DebugInfo } from '../../src/symbols/debug-info';
import { host } from '../support/host';
import { cpuTime, median, report } from './report';

const FRAMES = 3000;
const ROUNDS = 7;
const PROGRAMS = { 'bench.sms': 'test/bench/bench.sms', 'The example': 'examples/game' };

function seeking(program: Program) {
  const machine = machineFor(program);
  machine.output = false;
  return cpuTime(() => {
    while (machine.frame < FRAMES) machine.runFrame();
  });
}

/** The script must fail in its last frame, so that every frame is spent waiting. */
function scripted(program: Program, line: string) {
  const session = new HeadlessSession(host, program);
  const { commands } = readPlayScript(host, `${line} within ${FRAMES}`, 'bench.play').script!;
  const context = { machine: session.machine, info: new DebugInfo(program.debug) };
  const playback = new Playback(commands, context, { print() {}, picture: () => undefined });
  session.run.play(playback);
  const time = cpuTime(() => session.play(undefined, { picture: false, sound: false }));
  assert.deepEqual([playback.end?.failure?.kind, session.machine.frame], ['until', FRAMES]);
  return time;
}

async function main() {
  for (const [name, path] of Object.entries(PROGRAMS)) {
    const program = (await new ProgramLoader(host).load({ program: join(__dirname, '../..', path) })).program!;
    const lines = { until: 'until @$C100 + word@@$C102 < 0 || sp == 1', 'until at': 'until at $0066' };
    for (const [kind, line] of Object.entries(lines)) {
      const ratios = Array.from({ length: ROUNDS }, () => seeking(program) / scripted(program, line));
      report(`${name}: '${kind}', against seeking`, median(ratios), 'x', { atLeast: 0.7 });
    }
  }
}

void main();
