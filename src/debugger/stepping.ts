import type { Machine } from '../core/machine';
import { disassemble } from '../core/z80/disassemble';
import type { Emission, Expansion } from '../symbols/debug-data';
import { expansionsOf } from '../symbols/line-map';
import { cStepGoal, isStepInC } from './c-stepping';
import type { CallStack } from './call-stack';
import type { CodeLocator } from './code/locator';
import { atInstruction } from './step-loop';

const [R0_LINE_IRQ, R1_FRAME_IRQ] = [0x10, 0x20];

export type StepDirection = 'into' | 'over' | 'out';

export interface Step {
  direction: StepDirection;
  /** By line, a macro call or several instructions on one line are one step. */
  byLine: boolean;
}

/** Where a step begins. */
export interface StepContext {
  machine: Machine;
  stack: CallStack;
  locator: CodeLocator;
  macroDepth: number;
}

/** Asked before every step of the console: is this the place to stop? */
export type StopCondition = () => boolean;

export function isWithin(emission: Emission | undefined, call: Expansion): boolean {
  let expansion = emission?.expansion;
  while (expansion && expansion !== call) expansion = expansion.parent;
  return expansion !== undefined;
}

/** Whether `next` is a further instruction of the line that `last` is on. */
export function continuesLine(last: Emission | undefined, next: Emission | undefined): boolean {
  if (!last || !next || next.romOffset !== last.romOffset + last.size) return false;
  return next.line === last.line && next.file === last.file && next.expansion === last.expansion;
}

export function isBlockInstruction(machine: Machine, address: number): boolean {
  return (
    machine.peek(address) === 0xed && disassemble((at) => machine.peek(at & 0xffff), address).opcode?.flow === 'repeat'
  );
}

/**
 * A step ends by depth of calls, never at a guessed address, so a jump or a call that returns elsewhere cannot run
 * away. Interrupts that come meanwhile are run through.
 */
export function stepGoal(step: Step, context: StepContext): StopCondition {
  if (isStepInC(step, context)) return cStepGoal(step, context);
  const { direction, byLine } = step;
  const { machine, stack, locator, macroDepth } = context;
  const began = machine.cycles;
  const start = locator.here;
  let last = locator.emissionAt(start);
  const macros = last && byLine ? expansionsOf(last) : [];
  const macro = direction === 'into' ? undefined : macros[direction === 'out' ? macroDepth - 1 : macroDepth];
  const call = direction === 'out' && !macro ? stack.active.at(-1) : undefined;
  const repeats = direction !== 'into' && isBlockInstruction(machine, start.address);
  let left = Boolean(machine.cpu.state.halted);

  return () => {
    const entered = direction === 'into' ? stack.innermostInterruptEnteredAt : stack.innermostEnteredAt;
    if (entered > began || !atInstruction(machine)) return false;
    const here = locator.here;
    const atStart = here.address === start.address && (!left || repeats);
    left = true;
    if (atStart) return false;
    if (call) return entered < call.enteredAt;
    const emission = locator.emissionAt(here);
    if (macro) return !isWithin(emission, macro);
    const sameLine = byLine && continuesLine(last, emission);
    last = emission;
    return !sameLine;
  };
}

/** Why the CPU will never get past where it is, if that is plain. A step that has come there would not end. */
export function deadEnd(machine: Machine): string | undefined {
  const { pc, halted, iff1 } = machine.cpu.state;
  if (halted) {
    const { regs } = machine.vdp.state;
    const wakes = machine.interruptDue || (iff1 && (regs[1] & R1_FRAME_IRQ || regs[0] & R0_LINE_IRQ));
    return wakes ? undefined : 'The CPU is halted with interrupts off, so only the Pause button can wake it.';
  }
  let target: number | undefined;
  const { opcode } = disassemble(
    (at) => machine.peek(at & 0xffff),
    pc,
    (operand) => void (target = operand),
  );
  const spins = target === pc && /^j[pr] \{/.test(opcode?.syntax ?? '');
  return spins ? 'This instruction jumps to itself, so the routine will not return.' : undefined;
}

export function scanlineGoal(machine: Machine): StopCondition {
  const line = machine.scanline;
  return () => machine.scanline !== line;
}
