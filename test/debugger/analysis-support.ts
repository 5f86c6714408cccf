import assert from 'node:assert/strict';
import type { CheckId, CheckSettings } from '../../src/core/checks';
import type { ConsoleOptions } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { AnalysedRun } from '../../src/debugger/analysis/analysed-run';
import { Coverage } from '../../src/debugger/analysis/coverage';
import { Checker } from '../../src/debugger/checks/checker';
import { Profiler } from '../../src/debugger/profile/profiler';
import { StepLoop } from '../../src/debugger/step-loop';
import { NO_DEBUG_DATA } from '../../src/symbols/debug-data';
import { DebugInfo } from '../../src/symbols/debug-info';
import { linesOf, program } from '../adapter/support/program';
import { buildFiles, type Files } from '../asm/support';

export interface Options extends ConsoleOptions, CheckSettings {
  frames?: number;
  files?: Files;
  /** Without lines and names. */
  bare?: boolean;
  /** Most test programs show the screen without drawing anything, so `uninitialised-vram` is off unless this is set. */
  draws?: boolean;
  buttons?: (frame: number) => number;
}

/** Runs a ROM with the checks, coverage and the profiler all on. */
export function analyseRom(rom: Uint8Array, info: DebugInfo, options: Options, text?: string) {
  const machine = new Machine(configure(rom, options));
  const loop = new StepLoop(machine);
  const run = new AnalysedRun(loop);
  const silenced: CheckId[] = [...(options.silenced ?? []), ...(options.draws ? [] : ['uninitialised-vram' as const])];
  const checker = run.add(new Checker(run, info, { ...options, silenced, romPath: 'game.sms', textOf: () => text }));
  const coverage = run.add(new Coverage(machine, info));
  const profiler = run.add(new Profiler(run, info));
  for (let frame = 0; frame < (options.frames ?? 8); frame++) {
    machine.setButtons(options.buttons?.(frame) ?? 0);
    loop.run(run.observers);
  }
  return { machine, findings: checker.findings.all, coverage, profiler };
}

/** The same for `program(source)`. `markOf` gives the `;@name` on a line. */
export function analyse(source: string, options: Options = {}) {
  const text = program(source);
  const assembly = buildFiles({ 'main.asm': text, ...options.files });
  const errors = assembly.diagnostics.filter(({ severity }) => severity === 'error');
  assert.deepEqual(
    errors.map(({ message, span }) => `${text.split('\n')[span.line - 1]}: ${message}`),
    [],
  );
  const marks = linesOf(text);
  const markOf = (line: number) => marks.find(([, at]) => at === line)?.[0] ?? text.split('\n')[line - 1].trim();
  const info = new DebugInfo(options.bare ? NO_DEBUG_DATA : assembly);
  return { ...analyseRom(assembly.rom, info, options, text), markOf };
}

/** Sets every VDP register as a careful program does, with the display off. `SHOW` switches it and frame interrupts on. */
export const SET_UP = `
.macro SHOW
  VDP $81E0 ;@show
.endm
  VDP $8004
  VDP $8180
  VDP $82FF
  VDP $83FF
  VDP $84FF
  VDP $85FF
  VDP $86FB
  VDP $8700
  VDP $8800
  VDP $8900
  VDP $8AFF
  in a,($BF)
`;

/** Makes every colour black, so that VRAM which was never written cannot be seen. */
export const BLACK = `
  VDP $C000
  xor a
.rept 32
  out ($BE),a
.endr
`;

/** A handler that changes nothing. */
export const HANDLER = `
irq:
  push af
  in a,($BF)
  pop af
  ei
  ret
`;
