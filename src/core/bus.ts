import { Page, type MemoryMap } from './memory-map';
import type { Ports } from './ports';
import { ARENA } from './z80/arena';
import type { Z80Bus } from './z80/state';

const NEVER_READ = 2 ** 30 - 1;

/**
 * Wires the CPU to memory and ports. Only the low byte of a port's address is connected. scripts/wasm/z80-module.ts has
 * `read` and `write` again, for the WebAssembly form of the CPU.
 */
export class Bus implements Z80Bus {
  effects = 0;
  /** If set: for each of `memory.bytes`, the earliest `frame` in which the CPU read it. */
  private firstReads: Int32Array | null = null;
  private frame = 0;
  private readonly readLog: Int32Array;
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
    this.readLog = new Int32Array(memory.arena.buffer, ARENA.ReadLog, 2);
  }

  trackFirstReads(): Int32Array {
    const { buffer, firstReadsAt } = this.memory.arena;
    this.readLog[0] = firstReadsAt >> 2;
    return (this.firstReads ??= new Int32Array(buffer, firstReadsAt, this.bytes.length).fill(NEVER_READ));
  }

  setFrame(frame: number): void {
    this.frame = frame;
    this.readLog[1] = frame;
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
