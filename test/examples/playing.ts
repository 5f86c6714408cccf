import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { formatDiagnostic } from '../../src/base/diagnostic';
import { BUTTONS, type ButtonName } from '../../src/core/buttons';
import type { ConsoleOptions } from '../../src/core/config';
import type { Machine } from '../../src/core/machine';
import type { Program } from '../../src/project/program';
import { ProgramLoader } from '../../src/project/loader';
import { machineFor } from '../../src/project/machine-for';
import { DebugInfo } from '../../src/symbols/debug-info';
import { host } from '../support/host';

const loader = new ProgramLoader(host);

/** Builds an example, or the project at an absolute path. It must give no error and no warning. */
export async function buildExample(name: string) {
  const { program, diagnostics } = await loader.load({ program: resolve(__dirname, '../../examples', name) });
  assert.deepEqual(
    diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)),
    [],
  );
  return program!;
}

/** An example on a console, with its variables known by name. */
export class Playing {
  readonly machine: Machine;
  private readonly variables: Map<string, number>;

  static async start(name: string, options?: ConsoleOptions) {
    return new Playing(await buildExample(name), options);
  }

  private constructor(program: Program, options?: ConsoleOptions) {
    this.machine = machineFor(program, { powerOn: 'random:1', vramTiming: 'console', ...options });
    const labels = new DebugInfo(program.debug).labelsIn('ram', 0, 0x2000);
    this.variables = new Map(labels.map((label) => [label.name, label.offset]));
  }

  hold(...buttons: ButtonName[]) {
    this.machine.setButtons(buttons.reduce((bits, button) => bits | BUTTONS[button], 0));
  }

  play(frames: number, ...buttons: ButtonName[]) {
    this.hold(...buttons);
    for (let frame = 0; frame < frames; frame++) this.machine.runFrame();
    return this;
  }

  playUntil(done: () => boolean, ...buttons: ButtonName[]) {
    const limit = this.machine.frame + 20_000;
    while (!done()) assert.ok(this.play(1, ...buttons).machine.frame < limit, `never came true: ${done}`);
  }

  byte(variable: string, offset = 0) {
    assert.ok(this.variables.has(variable), `there is no variable ${variable}`);
    return this.machine.memory('ram')[this.variables.get(variable)! + offset];
  }

  word(variable: string) {
    return this.byte(variable) | (this.byte(variable, 1) << 8);
  }

  setWord(variable: string, value: number, offset = 0) {
    const at = this.variables.get(variable)! + offset;
    this.machine.patch('ram', at, value & 0xff);
    this.machine.patch('ram', at + 1, value >> 8);
  }

  /** The active area, as its lines of pixels. */
  lines() {
    const { pixels, stride } = this.machine.picture;
    const { x, y, width, height } = this.machine.picture.area(false);
    return Array.from({ length: height }, (_, line) => [
      ...pixels.subarray((y + line) * stride + x).subarray(0, width),
    ]);
  }
}
