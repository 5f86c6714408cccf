import { ARENA, REGISTER_FIELDS, type Arena } from './arena';
import { loadRegisters, storeRegisters } from './registers.generated';
import { RESULT_FLAGS } from './result-flags';
import type { Z80Bus, Z80State } from './state';
import { WASM_BASE64 } from './wasm.generated';

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { run(): void } };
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
 * and calls `bus` only for ports and watched pages. Between runs the registers are in `state`.
 */
export class CompiledCpu {
  private readonly registers: Int32Array;
  private readonly hasStops: Int32Array;
  private readonly stops: Uint8Array;
  private readonly runToDeadline: () => void;

  /** Undefined where WebAssembly cannot be used. */
  static create(arena: Arena, state: Z80State, bus: Z80Bus): CompiledCpu | undefined {
    if (arena.memory && sharedModule === undefined) sharedModule = compile();
    return arena.memory && sharedModule ? new CompiledCpu(sharedModule, arena, state, bus) : undefined;
  }

  private constructor(
    module: object,
    { buffer, memory }: Arena,
    private readonly state: Z80State,
    bus: Z80Bus,
  ) {
    const registers = (this.registers = new Int32Array(buffer, ARENA.Registers, REGISTER_FIELDS.length));
    this.hasStops = new Int32Array(buffer, ARENA.HasStops, 1);
    this.stops = new Uint8Array(buffer, ARENA.Stops, 0x10000);
    new Uint8Array(buffer).set(RESULT_FLAGS, ARENA.ResultFlags);
    const console = {
      memory,
      writeWatched: (address: number, value: number): void => bus.write(address, value),
      input(port: number): number {
        state.clock = registers[CLOCK];
        state.pc = registers[PC];
        return bus.input(port);
      },
      output(port: number, value: number): void {
        if ((port & 0xff) >= FIRST_DEBUG_PORT) loadRegisters(state, registers);
        state.clock = registers[CLOCK];
        bus.output(port, value);
        // A chip can hold the CPU, or end its run.
        registers[CLOCK] = state.clock;
        if (state.deadline === 0) registers[DEADLINE] = 0;
      },
    };
    this.runToDeadline = new WebAssembly.Instance(module, { console }).exports.run;
  }

  setStops(stops: Uint8Array): void {
    this.stops.set(stops);
  }

  /** Runs until the clock reaches the state's deadline, or with `hasStops`, until an address that is marked. */
  run(hasStops: boolean): void {
    this.hasStops[0] = Number(hasStops);
    storeRegisters(this.state, this.registers);
    this.runToDeadline();
    loadRegisters(this.state, this.registers);
  }
}
