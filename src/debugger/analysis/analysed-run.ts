import type { BusObserver } from '../../core/bus-observer';
import { StepKind, type Machine } from '../../core/machine';
import { opcodeIndex } from '../../core/z80/opcode-table';
import { CallStack, type Call } from '../call-stack';

/** Something that looks at every step of a run, such as the checks, coverage or the profiler. */
export interface Analysis {
  /** Called after the step, which began at `pc`, at `offset` in ROM or -1. The run has the rest. */
  step(kind: StepKind, pc: number, offset: number): void;
}

export const enum PortAccess {
  None,
  In,
  Out,
}

/** Steps a console, and describes each step to its analyses. The description is this object, so a step allocates nothing. */
export class AnalysedRun implements BusObserver {
  readonly stack: CallStack;
  readonly analyses: Analysis[] = [];

  pc = 0;
  offset = 0;
  /** By `opcodeIndex`; `nop` for a step that is no instruction. */
  opcode = 0;
  began = 0;
  /** SP, the innermost call and whether the CPU waited, all before the step. */
  sp = 0;
  call?: Call;
  wasHalted = false;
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

  constructor(readonly machine: Machine) {
    this.stack = new CallStack(machine);
    machine.observer = this;
  }

  add<T extends Analysis>(analysis: T): T {
    this.analyses.push(analysis);
    return analysis;
  }

  readonly step = (): void => {
    const kind = this.advance();
    for (const analysis of this.analyses) analysis.step(kind, this.pc, this.offset);
  };

  /** A step that the analyses do not see. */
  readonly advance = (): StepKind => {
    const { machine, stack } = this;
    const cpu = machine.cpu.state;
    const { pc, sp } = cpu;
    const offset = machine.romOffsetAt(pc);
    const opcode = opcodeIndex(machine, pc);
    this.pc = pc;
    this.offset = offset;
    this.sp = sp;
    this.began = machine.cycles;
    this.call = stack.calls.length > 0 ? stack.calls[stack.calls.length - 1] : undefined;
    this.wasHalted = cpu.halted !== 0;
    this.reads = this.writes = 0;
    this.portAccess = PortAccess.None;
    const kind = machine.step();
    this.opcode = kind === StepKind.Instruction ? opcode : 0;
    if (cpu.sp !== sp || stack.unsettled) stack.follow(kind, pc, offset, sp, this.wasHalted);
    return kind;
  };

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
