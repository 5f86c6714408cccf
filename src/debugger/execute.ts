import { StepKind, type Machine, type LastInstruction, type StepWatch } from '../core/machine';
import type { CallStack } from './call-stack';

/** What the loop asks, and when. Either hook stops the run by returning true. */
export class Probe implements StepWatch {
  /** Ask `before` at every step. Otherwise only outside ROM, and where `traps` is not 0. */
  everywhere = false;
  /** Ask `after` for the step in progress. */
  wantsAfter = false;

  constructor(
    /** By ROM offset. */
    public traps: Uint8Array,
    /** `offset` is that of PC in ROM, or -1. */
    public before: (offset: number) => boolean = () => false,
    /** The step began at `pc`, on cycle `began`. */
    public after: (kind: StepKind, pc: number, offset: number, began: number) => boolean = () => false,
  ) {}
}

/** Runs until the frame ends, `limit` is reached, or the probe stops it, which gives true. */
export function execute(machine: Machine, stack: CallStack, probe: Probe, limit: number): boolean {
  const cpu = machine.cpu.state;
  const { traps, everywhere } = probe;
  const frame = machine.frame;
  const last: LastInstruction = { pc: 0, offset: 0, began: 0 };
  while (machine.cycles < limit && machine.frame === frame) {
    const { sp, halted } = cpu;
    let kind = StepKind.Instruction;
    if (everywhere || stack.unsettled || !machine.stepMany(probe, limit, last)) {
      last.pc = cpu.pc;
      last.offset = machine.romOffsetAt(cpu.pc);
      last.began = machine.cycles;
      if ((everywhere || last.offset < 0 || traps[last.offset] !== 0) && probe.before(last.offset)) return true;
      kind = machine.step();
    }
    if (cpu.sp !== sp || stack.unsettled) stack.follow(kind, last.pc, last.offset, sp, halted !== 0);
    if (probe.wantsAfter && probe.after(kind, last.pc, last.offset, last.began)) return true;
  }
  return false;
}

/** Whether the next step runs the instruction at PC. Breakpoints and steps stop only there. */
export function atInstruction(machine: Machine): boolean {
  return !machine.cpu.state.halted && !machine.interruptDue;
}
