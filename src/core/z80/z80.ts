import { fetchOpcode, push, readWord } from './access';
import type { Arena } from './arena';
import { CompiledCpu } from './compiled-cpu';
import { AFTER_CB, AFTER_DD, AFTER_ED, AFTER_FD, UNPREFIXED } from './handlers.generated';
import { IdleLoopSkipper } from './idle-loop';
import { Aftermath, Flag, Z80State, type Z80Bus } from './state';

/** Nothing drives the data bus while an interrupt is acknowledged. In mode 0 this byte is `rst $38`. */
const IDLE_BUS = 0xff;

/** A run is cut into slices. When two in a row end within a few bytes of each other, the CPU may be spinning. */
export const enum Slice {
  Cycles = 700,
  CompiledCycles = 2000,
  SameLoop = 12,
}

/** A console that runs for only a few frames is done sooner than the WebAssembly is compiled. */
export const RUNS_BEFORE_COMPILING = 400;

export class Z80 {
  /** Set by `compile`. */
  compiled?: CompiledCpu;
  private readonly idleLoops = new IdleLoopSkipper();
  private readonly stepper = (): void => this.step();
  private lastStop = 0;
  private runs = 0;
  private copiedStops?: Uint8Array;

  private readonly plainBus: Z80Bus;

  constructor(
    public bus: Z80Bus,
    readonly state = new Z80State(),
    /** Where the memory behind `bus` lies. Without it, all runs in JavaScript. */
    private readonly arena?: Arena,
  ) {
    this.plainBus = bus;
  }

  /** Runs one instruction. */
  step(): void {
    UNPREFIXED[fetchOpcode(this.state, this.bus)](this.state, this.bus);
  }

  /** Runs for a while: at most until `deadline`, or until the CPU halts or may be able to accept an interrupt. */
  run(deadline: number): void {
    const { state, bus } = this;
    state.deadline = deadline;
    this.skipIdleLoop(this.stepper);
    const compiled = this.compiledForRun();
    state.deadline = Math.min(state.deadline, state.clock + (compiled ? Slice.CompiledCycles : Slice.Cycles));
    if (state.clock < state.deadline) compiled?.run(false);
    while (state.clock < state.deadline) {
      // The table has handlers for the prefixes too, but going straight to the second table saves a call.
      const opcode = fetchOpcode(state, bus);
      if (opcode < 0xcb) UNPREFIXED[opcode](state, bus);
      else if (opcode === 0xed) AFTER_ED[fetchOpcode(state, bus)](state, bus);
      else if (opcode === 0xdd) AFTER_DD[fetchOpcode(state, bus)](state, bus);
      else if (opcode === 0xcb) AFTER_CB[fetchOpcode(state, bus)](state, bus);
      else if (opcode === 0xfd) AFTER_FD[fetchOpcode(state, bus)](state, bus);
      else UNPREFIXED[opcode](state, bus);
    }
    state.deadline = 0;
  }

  /** Call it at the start of each slice. It may run a few instructions with `step`, which can end it by the deadline. */
  skipIdleLoop(step: () => void): void {
    const { state } = this;
    if (Math.abs(state.pc - this.lastStop) < Slice.SameLoop) this.idleLoops.attempt(state, this.bus, step);
    this.lastStop = state.pc;
  }

  /** From now on, `run` uses WebAssembly while no observer is on the bus. False if it cannot. */
  compile(): boolean {
    this.compiled ??= this.arena && CompiledCpu.create(this.arena, this.state, this);
    return this.compiled !== undefined;
  }

  /** As `run`, but it also ends before an instruction whose address is marked in `stops`. */
  runToStop(deadline: number, stops: Uint8Array): void {
    const { state, bus } = this;
    state.deadline = deadline;
    this.skipIdleLoop(this.stepperTo(stops));
    const compiled = this.compiledForRun();
    state.deadline = Math.min(state.deadline, state.clock + (compiled ? Slice.CompiledCycles : Slice.Cycles));
    if (compiled) {
      if (stops !== this.copiedStops) compiled.setStops((this.copiedStops = stops));
      compiled.run(true);
    }
    while (state.clock < state.deadline && stops[state.pc] === 0) {
      const opcode = fetchOpcode(state, bus);
      if (opcode === 0xed) AFTER_ED[fetchOpcode(state, bus)](state, bus);
      else if (opcode === 0xdd) AFTER_DD[fetchOpcode(state, bus)](state, bus);
      else UNPREFIXED[opcode](state, bus);
    }
    state.deadline = 0;
  }

  /** A halted CPU fetches and drops an opcode every four T-states. */
  idle(deadline: number): void {
    const s = this.state;
    const fetches = Math.max(1, (deadline - s.clock + 3) >> 2);
    s.clock += 4 * fetches;
    s.refresh = (s.refresh + fetches) & 0x7f;
  }

  get acceptsIrq(): boolean {
    const s = this.state;
    return s.iff1 !== 0 && (s.aftermathAt !== s.clock || s.aftermath === Aftermath.ReadIff);
  }

  get acceptsNmi(): boolean {
    return !this.follows(Aftermath.Prefix);
  }

  takeIrq(): void {
    const s = this.state;
    if (this.follows(Aftermath.ReadIff)) s.f &= ~Flag.P;
    s.iff2 = 0;
    this.acknowledge();
    s.wz = s.pc = s.im === 2 ? readWord(this.bus, (s.i << 8) | IDLE_BUS) : 0x38;
    s.clock += s.im === 2 ? 19 : 13;
  }

  takeNmi(): void {
    const s = this.state;
    this.acknowledge();
    s.wz = s.pc = 0x66;
    s.clock += 11;
  }

  /** Moves the clock's origin forward, so that the clock stays a small integer. */
  rebase(cycles: number): void {
    const s = this.state;
    s.aftermathAt = s.aftermathAt === s.clock ? s.clock - cycles : -1;
    s.clock -= cycles;
  }

  private compiledForRun(): CompiledCpu | undefined {
    if (this.runs < RUNS_BEFORE_COMPILING && ++this.runs === RUNS_BEFORE_COMPILING) this.compile();
    return this.bus === this.plainBus ? this.compiled : undefined;
  }

  /** At a marked address it ends the run instead. */
  private stepperTo(stops: Uint8Array): () => void {
    return () => void (stops[this.state.pc] === 0 ? this.step() : (this.state.deadline = 0));
  }

  private follows(aftermath: Aftermath): boolean {
    return this.state.aftermathAt === this.state.clock && this.state.aftermath === aftermath;
  }

  private acknowledge(): void {
    const s = this.state;
    s.iff1 = s.halted = s.q = 0;
    s.refresh = (s.refresh + 1) & 0x7f;
    push(s, this.bus, s.pc);
  }
}
