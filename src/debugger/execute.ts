import type { Machine, StepKind } from '../core/machine';
import type { CallStack } from './call-stack';

/** What the loop asks, and when. Either hook stops the run by returning true. */
export class Probe {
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
  for (let began = machine.cycles; began < limit && machine.frame === frame; began = machine.cycles) {
    const { pc, sp, halted } = cpu;
    const offset = machine.romOffsetAt(pc);
    if ((everywhere || offset < 0 || traps[offset] !== 0) && probe.before(offset)) return true;
    const kind = machine.step();
    if (cpu.sp !== sp || stack.unsettled) stack.follow(kind, pc, offset, sp, halted !== 0);
    if (probe.wantsAfter && probe.after(kind, pc, offset, began)) return true;
  }
  return false;
}

/** Whether the next step runs the instruction at PC. Breakpoints and steps stop only there. */
export function atInstruction(machine: Machine): boolean {
  return !machine.cpu.state.halted && !machine.interruptDue;
}
