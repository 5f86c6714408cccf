import type { Machine } from '../core/machine';
import { disassemble, type Disassembly } from '../core/z80/disassemble';
import type { Emission, Expansion } from '../symbols/debug-data';
import { expansionsOf } from '../symbols/line-map';
import { cStepGoal, isStepInC } from './c-stepping';
import type { CallStack } from './call-stack';
import type { CodeLocator } from './code/locator';
import { atInstruction } from './step-loop';
import { R1, R0 } from '../core/vdp/state';
import { readRegister } from './registers';

export interface Step {
  direction: 'into' | 'over' | 'out';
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

/** Called before every step. True stops the run. */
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

export const instructionAt = (
  machine: Machine,
  address: number,
  nameOf?: (address: number) => undefined,
): Disassembly => disassemble((at) => machine.peek(at), address, nameOf);

export function isBlockInstruction(machine: Machine, address: number): boolean {
  return machine.peek(address) === 0xed && instructionAt(machine, address).opcode?.flow === 'repeat';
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
  const macros = byLine ? expansionsOf(last) : [];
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
export function hangReason(machine: Machine): string | undefined {
  const { pc, halted, iff1 } = machine.cpu.state;
  if (halted) {
    const { regs } = machine.vdp.state;
    const wakes = machine.interruptDue || (iff1 && (regs[1] & R1.FrameIrq || regs[0] & R0.LineIrq));
    return wakes ? undefined : 'The CPU is halted with interrupts off, so only the Pause button can wake it.';
  }
  let target: number | undefined;
  const { opcode } = instructionAt(machine, pc, (operand) => void (target = operand));
  const spins = target === pc && /^j[pr] \{/.test(opcode?.syntax ?? '');
  return spins ? 'This instruction jumps to itself, so the routine will not return.' : undefined;
}

/** The CPU fetches a block instruction such as `ldir` again for each byte. A breakpoint hits only the first time. */
export class BlockRepeats {
  private interrupted?: string;

  constructor(private readonly machine: Machine) {}

  /** Call it before each step at the instruction, also one that accepts an interrupt. */
  isRepeat(): boolean {
    const { machine } = this;
    const { pc, wz } = machine.cpu.state;
    if (!isBlockInstruction(machine, pc)) return false;
    // Winding back for a repeat leaves PC + 1 in MEMPTR, until an interrupt overwrites it.
    if (wz === ((pc + 1) & 0xffff)) {
      if (machine.interruptDue) this.interrupted = this.progress;
      return true;
    }
    if (this.interrupted !== this.progress) return false;
    if (!machine.interruptDue) this.interrupted = undefined;
    return true;
  }

  private get progress(): string {
    return ['pc', 'sp', 'bc', 'hl'].map((name) => readRegister(this.machine, name)).join();
  }
}
