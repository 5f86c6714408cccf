import { ARENA, REGISTER_FIELDS, type Arena } from './arena';
import { loadRegisters, storeRegisters } from './registers.generated';
import { RESULT_FLAGS } from './result-flags';
import type { Z80Bus, Z80State } from './state';
import { WASM_BASE64 } from './wasm.generated';
import type { StepWatch } from './watch';

interface Runs {
  run(): void;
  runWatched(): void;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Runs };
};
declare function atob(base64: string): string;

const [CLOCK, DEADLINE, PC] = ['clock', 'deadline', 'pc'].map((field) => REGISTER_FIELDS.indexOf(field));

/** Listeners to the ports from this one up, the debug console's, may look at any register. */
const FIRST_DEBUG_PORT = 0xfc;

/** Null if compiling is forbidden, as a page's security policy can do, or if the bundle leaves the module out. */
let sharedModule: object | null | undefined;

function compile(): object | null {
  const text = atob(WASM_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  try {
    return new WebAssembly.Module(bytes);
  } catch {
    return null;
  }
}

/**
 * The handlers of the opcodes as WebAssembly, for free running. It reaches memory through the page tables in the arena,
 * and calls the CPU's bus only for ports, watched pages and observed addresses. Between runs the registers are in `state`.
 */
export class CompiledCpu {
  private readonly registers: Int32Array;
  private readonly hasStops: Int32Array;
  private readonly stops: Uint8Array;
  private readonly runs: Runs;
  /** During a watched run. */
  private watch?: StepWatch;

  /** Undefined where WebAssembly cannot be used. */
  static create(arena: Arena, state: Z80State, cpu: { bus: Z80Bus }): CompiledCpu | undefined {
    if (arena.memory && sharedModule === undefined) sharedModule = compile();
    return arena.memory && sharedModule ? new CompiledCpu(sharedModule, arena, state, cpu) : undefined;
  }

  private constructor(
    module: object,
    { buffer, memory }: Arena,
    private readonly state: Z80State,
    cpu: { bus: Z80Bus },
  ) {
    const registers = (this.registers = new Int32Array(buffer, ARENA.Registers, REGISTER_FIELDS.length));
    this.hasStops = new Int32Array(buffer, ARENA.HasStops, 1);
    this.stops = new Uint8Array(buffer, ARENA.Stops, 0x10000);
    new Uint8Array(buffer).set(RESULT_FLAGS, ARENA.ResultFlags);
    const afterAccess = (value = 0): number => {
      if (this.watch?.wantsAfter) registers[DEADLINE] = 0;
      return value;
    };
    const console = {
      memory,
      readWatched: (address: number): number => afterAccess(cpu.bus.read(address)),
      writeWatched(address: number, value: number): void {
        cpu.bus.write(address, value);
        afterAccess();
      },
      input(port: number): number {
        state.clock = registers[CLOCK];
        state.pc = registers[PC];
        return afterAccess(cpu.bus.input(port));
      },
      output(port: number, value: number): void {
        if ((port & 0xff) >= FIRST_DEBUG_PORT) loadRegisters(state, registers);
        state.clock = registers[CLOCK];
        cpu.bus.output(port, value);
        // A chip can hold the CPU, or end its run.
        registers[CLOCK] = state.clock;
        if (state.deadline === 0) registers[DEADLINE] = 0;
        afterAccess();
      },
    };
    this.runs = new WebAssembly.Instance(module, { console }).exports;
  }

  setStops(stops: Uint8Array): void {
    this.stops.set(stops);
  }

  /** Runs until the clock reaches the state's deadline, or with `hasStops`, until an address that is marked. */
  run(hasStops: boolean): void {
    this.hasStops[0] = Number(hasStops);
    storeRegisters(this.state, this.registers);
    this.runs.run();
    loadRegisters(this.state, this.registers);
  }

  /** Runs one instruction or more. The rest of the watch must be in the arena. */
  runWatched(watch: StepWatch): void {
    this.watch = watch;
    storeRegisters(this.state, this.registers);
    this.runs.runWatched();
    loadRegisters(this.state, this.registers);
    this.watch = undefined;
  }
}
