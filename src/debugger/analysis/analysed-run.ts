import type { BusObserver } from '../../core/bus-observer';
import { StepKind, type Machine } from '../../core/machine';
import { opcodeIndex } from '../../core/z80/opcode-table';
import type { Call, CallStack } from '../call-stack';
import type { StepLoop, StepObserver } from '../step-loop';

export const enum PortAccess {
  None,
  In,
  Out,
}

/**
 * Describes each step, for the analyses that observe after it, such as the checks and the profiler. The description is
 * this object, so a step allocates nothing.
 */
export class AnalysedRun implements StepObserver, BusObserver {
  readonly machine: Machine;
  readonly stack: CallStack;
  readonly bus = this;
  /** For `StepLoop.run`: this, and then the analyses. */
  readonly observers: StepObserver[] = [this];

  pc = 0;
  offset = 0;
  /** By `opcodeIndex`; `nop` for a step that is no instruction. */
  opcode = 0;
  began = 0;
  /** SP and the innermost call before the step. */
  sp = 0;
  call?: Call;
  /** How many bytes of data were read and written, and the lowest address of each. */
  reads = 0;
  readAt = 0;
  writes = 0;
  writeAt = 0;
  portAccess = PortAccess.None;
  port = 0;
  /** The cycle and the scanline of the port access. */
  portAt = 0;
  portLine = 0;

  constructor({ machine, stack }: StepLoop) {
    this.machine = machine;
    this.stack = stack;
  }

  add<T extends StepObserver>(analysis: T): T {
    this.observers.push(analysis);
    return analysis;
  }

  beforeStep(offset: number): void {
    const { machine } = this;
    const { calls } = this.stack;
    const { pc, sp } = machine.cpu.state;
    this.pc = pc;
    this.offset = offset;
    this.opcode = opcodeIndex(machine, pc);
    this.sp = sp;
    this.began = machine.cycles;
    this.call = calls.length > 0 ? calls[calls.length - 1] : undefined;
    this.reads = this.writes = 0;
    this.portAccess = PortAccess.None;
  }

  afterStep(kind: StepKind): void {
    if (kind !== StepKind.Instruction) this.opcode = 0;
  }

  read(address: number): void {
    if (this.reads++ === 0) this.readAt = address;
  }

  /** A push writes its high byte first. */
  write(address: number): void {
    if (this.writes++ === 0 || ((address + 1) & 0xffff) === this.writeAt) this.writeAt = address;
  }

  portIn(port: number): void {
    this.notePort(PortAccess.In, port);
  }

  portOut(port: number): void {
    this.notePort(PortAccess.Out, port);
  }

  private notePort(access: PortAccess, port: number): void {
    this.portAccess = access;
    this.port = port;
    this.portAt = this.machine.cycles;
    this.portLine = this.machine.scanline;
  }
}
