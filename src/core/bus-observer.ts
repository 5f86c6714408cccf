import type { Z80Bus } from './z80/state';

export const enum Observed {
  Read = 1,
  Write = 2,
}

/** A debugger's view of the CPU's accesses. A port is the low byte of its address. */
export interface BusObserver {
  /**
   * By CPU address, the `Observed` accesses that can matter. It never changes. An observer that has it lets the CPU run
   * as WebAssembly, so it must look at no register, and must request a callback for each access that it acts on.
   */
  readonly addresses?: Uint8Array;
  /** Data and stack reads, not the fetches of opcodes and operands. */
  read(address: number, value: number): void;
  /** Called before the write. Includes an interrupt's pushes, and writes to ROM. */
  write(address: number, value: number): void;
  portIn(port: number, value: number): void;
  /** Called before the write. */
  portOut(port: number, value: number): void;
}

/** Replaces the bus while there is an observer, so that the plain bus needs no hooks. */
export class ObservedBus implements Z80Bus {
  constructor(
    private readonly bus: Z80Bus,
    readonly observer: BusObserver,
  ) {}

  get effects(): number {
    return this.bus.effects;
  }

  fetch(address: number): number {
    return this.bus.fetch(address);
  }

  read(address: number): number {
    const value = this.bus.read(address);
    this.observer.read(address, value);
    return value;
  }

  write(address: number, value: number): void {
    this.observer.write(address, value);
    this.bus.write(address, value);
  }

  input(port: number): number {
    const value = this.bus.input(port);
    this.observer.portIn(port & 0xff, value);
    return value;
  }

  output(port: number, value: number): void {
    this.observer.portOut(port & 0xff, value);
    this.bus.output(port, value);
  }
}
