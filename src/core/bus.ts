import { Page, type MemoryMap } from './memory-map';
import type { Ports } from './ports';
import type { Z80Bus } from './z80/state';

/** Wires the CPU to memory and ports. Only the low byte of a port's address is connected. */
export class Bus implements Z80Bus {
  effects = 0;
  /** If set: for each of `memory.bytes`, the earliest `frame` in which the CPU read it. */
  firstReads: Int32Array | null = null;
  frame = 0;
  private readonly bytes: Uint8Array;
  private readonly written: Uint8Array;
  private readonly readPages: Int32Array;
  private readonly writePages: Int32Array;

  constructor(
    private readonly memory: MemoryMap,
    private readonly ports: Ports,
  ) {
    this.bytes = memory.bytes;
    this.written = memory.written;
    this.readPages = memory.readPages;
    this.writePages = memory.writePages;
  }

  fetch(address: number): number {
    return this.read(address);
  }

  read(address: number): number {
    const index = this.readPages[address >> Page.Shift] | (address & Page.Mask);
    const { firstReads } = this;
    if (firstReads !== null && firstReads[index] > this.frame) firstReads[index] = this.frame;
    return this.bytes[index];
  }

  write(address: number, value: number): void {
    this.noteEffect();
    const page = this.writePages[address >> Page.Shift];
    if (page === Page.Watched) return this.memory.writeWatched(address, value);
    const index = page | (address & Page.Mask);
    this.bytes[index] = value;
    this.written[index] = 1;
  }

  input(port: number): number {
    this.noteEffect();
    return this.ports.read(port & 0xff);
  }

  output(port: number, value: number): void {
    this.noteEffect();
    this.ports.write(port & 0xff, value);
  }

  private noteEffect(): void {
    this.effects = (this.effects + 1) & 0xffff;
  }
}
