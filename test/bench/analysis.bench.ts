// What the hardware checks, coverage and the profiler cost together, on bench.sms built from its source.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ProgramLoader } from '../../src/project/loader';
import { DebugInfo } from '../../src/symbols/debug-info';
import { analyseRom } from '../debugger/analysis-support';
import { host } from '../support/host';
import { median, report } from './report';

const FRAMES = 1800;

async function main() {
  const { rom, debug } = (
    await new ProgramLoader(host).load({
      program: join(__dirname, '../../test/bench/bench.asm'),
    })
  ).program!;
  const speeds = [0, 1, 2].map(() => {
    const began = performance.now();
    const { machine, profiler, coverage } = analyseRom(rom, new DebugInfo(debug), { frames: FRAMES });
    assert.equal(profiler.profile.cycles, machine.cycles);
    assert.ok(coverage.files()[0].lines.length > 0);
    assert.ok(machine.peek(0xc100) + 256 * machine.peek(0xc101) > 0.95 * FRAMES, 'the program did not do its work');
    return FRAMES / machine.framesPerSecond / ((performance.now() - began) / 1000);
  });

  console.log('Checks, coverage and profile, all on');
  report('speed, with picture and sound', median(speeds), 'x real time', { atLeast: 10 });
}

void main();
