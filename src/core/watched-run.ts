import { ObservedBus } from './bus-observer';
import type { MemoryMap } from './memory-map';
import { ARENA, CALL_FIELDS, MAX_WATCHED_CALLS, WATCH_FIELDS } from './z80/arena';
import type { CompiledCpu } from './z80/compiled-cpu';
import type { CallWatch, LastInstruction, StepWatch } from './z80/watch';
import { RUNS_BEFORE_COMPILING, Slice, type Z80 } from './z80/z80';

const [DEPTH, MAX_DEPTH, LAST_PC, LAST_INDEX, LAST_SP, LAST_CLOCK] = WATCH_FIELDS.keys();
const [SLOT, FROM, FROM_INDEX, ENTRY, ENTRY_INDEX, RETURN_ADDRESS, CLOCK] = CALL_FIELDS.keys();

/** The runs of `Machine.stepMany`. WebAssembly does them if it can, and JavaScript then ends at every move of SP. */
export class WatchedRun {
  private readonly fields: Int32Array;
  private readonly calls: Int32Array;
  private watch!: StepWatch;
  private last!: LastInstruction;
  /** The cycle count at which the CPU's clock is 0. */
  private origin = 0;
  private cyclesBeforeCompiling = RUNS_BEFORE_COMPILING * Slice.Cycles;
  /** What the arena has copies of. */
  private readonly copied: { traps?: Uint8Array; addresses?: Uint8Array } = {};

  constructor(
    private readonly cpu: Z80,
    private readonly map: MemoryMap,
  ) {
    const { buffer } = map.arena;
    this.fields = new Int32Array(buffer, ARENA.Watch, WATCH_FIELDS.length);
    const callsAt = ARENA.Watch + this.fields.byteLength;
    this.calls = new Int32Array(buffer, callsAt, (MAX_WATCHED_CALLS + 1) * CALL_FIELDS.length);
  }

  /** Runs one instruction or more, at most until the clock reaches `deadline`. */
  run(watch: StepWatch, last: LastInstruction, origin: number, deadline: number): void {
    const { cpu } = this;
    const { state, bus } = cpu;
    const { clock } = state;
    const observer = bus instanceof ObservedBus ? bus.observer : undefined;
    const seesEveryAccess = observer !== undefined && !observer.addresses;
    this.watch = watch;
    this.last = last;
    this.origin = origin;
    state.deadline = deadline;
    if (!seesEveryAccess) cpu.skipIdleLoop(this.step);
    if (state.clock === clock || state.clock < state.deadline) {
      state.deadline = Math.min(state.deadline, state.clock + Slice.CompiledCycles);
      if (cpu.compiled && !seesEveryAccess) this.runCompiled(cpu.compiled, observer?.addresses);
      else
        do this.step();
        while (state.clock < state.deadline);
    }
    state.deadline = 0;
    if (seesEveryAccess || this.cyclesBeforeCompiling <= 0) return;
    this.cyclesBeforeCompiling -= state.clock - clock;
    if (this.cyclesBeforeCompiling <= 0) cpu.compile();
  }

  private readonly step = (): void => {
    const { cpu, map, last, watch } = this;
    const { state } = cpu;
    last.pc = state.pc;
    last.offset = map.romOffsetAt(state.pc);
    last.began = this.origin + state.clock;
    last.sp = state.sp;
    cpu.step();
    const next = map.romOffsetAt(state.pc);
    if (state.sp !== last.sp || watch.wantsAfter || next < 0 || watch.traps[next] !== 0) state.deadline = 0;
  };

  private runCompiled(compiled: CompiledCpu, addresses: Uint8Array | undefined): void {
    const { fields, watch, last } = this;
    if (watch.traps !== this.copied.traps || addresses !== this.copied.addresses) this.copyTables(addresses);
    fields[DEPTH] = 0;
    fields[MAX_DEPTH] = Math.min(watch.stack.room, MAX_WATCHED_CALLS);
    this.calls[SLOT] = watch.stack.innermostSlot;
    compiled.runWatched(watch);
    for (let depth = 1; depth <= fields[DEPTH]; depth++) this.reportCall(watch.stack, depth * CALL_FIELDS.length);
    last.pc = fields[LAST_PC];
    last.offset = this.map.romOffsetOf(fields[LAST_INDEX]);
    last.began = this.origin + fields[LAST_CLOCK];
    last.sp = fields[LAST_SP];
  }

  private copyTables(addresses: Uint8Array | undefined): void {
    const { arena, bytes, rom } = this.map;
    const { traps, stack } = this.watch;
    const memory = new Uint8Array(arena.buffer);
    new Int32Array(arena.buffer, ARENA.Traps, 1)[0] = arena.trapsAt;
    memory.set(stack.effects, ARENA.Effects);
    memory.fill(1, arena.trapsAt, arena.trapsAt + bytes.length);
    memory.set(traps, arena.trapsAt + rom.byteOffset - bytes.byteOffset);
    if (addresses) memory.set(addresses, ARENA.Observed);
    else if (this.copied.addresses) memory.fill(0, ARENA.Observed, ARENA.Observed + 0x10000);
    Object.assign(this.copied, { traps, addresses });
  }

  private reportCall(stack: CallWatch, at: number): void {
    const { calls, map } = this;
    stack.add({
      enteredAt: this.origin + calls[at + CLOCK],
      entry: calls[at + ENTRY],
      entryOffset: map.romOffsetOf(calls[at + ENTRY_INDEX]),
      from: calls[at + FROM],
      fromOffset: map.romOffsetOf(calls[at + FROM_INDEX]),
      returnAddress: calls[at + RETURN_ADDRESS],
      slot: calls[at + SLOT],
    });
  }
}
