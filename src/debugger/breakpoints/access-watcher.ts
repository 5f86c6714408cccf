import { Observed, type BusObserver } from '../../core/bus-observer';
import type { Machine } from '../../core/machine';
import type { Range, RangeSpace } from '../expression/range';
import type { Access } from '../expression/term';
import { RAM_START } from '../memory';
import type { AccessKind } from './triggers';
import { Code } from '../../core/vdp/state';

export interface Watch<T> {
  range: Range;
  access: AccessKind;
  owner: T;
}

export interface WatchedAccess<T> extends Access {
  owner: T;
  space: RangeSpace;
  wrote: boolean;
}

const [READ, WRITE] = [Observed.Read, Observed.Write];
const FLAGS: Record<AccessKind, number> = { read: READ, write: WRITE, access: READ | WRITE, change: WRITE };
/** No mapper pages less than this, so an offset's low bits are those of its address. */
const PAGE = 0x2000;
/** The VDP's ports are decoded by address bits 7, 6 and 0. */
const [PORT_MASK, VDP_DATA, VDP_CONTROL] = [0xc1, 0x80, 0x81];

/** Turns the CPU's bus traffic into accesses to watched ranges, in every space and through every mirror. */
export class AccessWatcher<T> implements BusObserver {
  /** What the step in progress has touched. The reader must empty it. */
  readonly accesses: WatchedAccess<T>[] = [];
  /** By CPU address: whether an access there can concern a watch. */
  readonly addresses = new Uint8Array(0x10000);
  private readonly memoryWatches: Watch<T>[];
  private readonly portWatches: Watch<T>[];
  private readonly ramSize: number;
  private readonly lastWritten = new Uint8Array(0x100);

  constructor(
    private readonly machine: Machine,
    watches: Watch<T>[],
    private readonly onAccess: () => void,
  ) {
    const inMemory = ({ range }: Watch<T>): boolean => ['cpu', 'rom', 'sram'].includes(range.space);
    this.memoryWatches = watches.filter(inMemory);
    this.portWatches = watches.filter((watch) => !inMemory(watch));
    this.ramSize = machine.memory('ram').length;
    for (const { range, access } of this.memoryWatches) this.mark(range, FLAGS[access]);
  }

  read(address: number, value: number): void {
    if (this.addresses[address] & READ) this.checkMemory(address, value, READ);
  }

  write(address: number, value: number): void {
    if (this.addresses[address] & WRITE) this.checkMemory(address, value, WRITE);
  }

  portIn(port: number, value: number): void {
    if (this.portWatches.length === 0) return;
    this.checkPort('port', port & 0xff, value, value, READ);
    // The VDP reads ahead, so the byte that arrives is two behind its address.
    const vramAddress = (this.machine.vdp.state.address - 2) & 0x3fff;
    if ((port & PORT_MASK) === VDP_DATA) this.checkPort('vram', vramAddress, value, value, READ);
  }

  portOut(port: number, value: number): void {
    if (this.portWatches.length === 0) return;
    const { address, code, secondByte, vram, cram, regs } = this.machine.vdp.state;
    this.checkPort('port', port & 0xff, value, this.lastWritten[port & 0xff], WRITE);
    this.lastWritten[port & 0xff] = value;
    if ((port & PORT_MASK) === VDP_DATA) {
      const toCram = code === Code.WriteCram && this.machine.config.model !== 'sg1000';
      const offset = toCram ? address % this.machine.memory('cram').length : address;
      this.checkPort(toCram ? 'cram' : 'vram', offset, value, (toCram ? cram : vram)[offset], WRITE);
    } else if ((port & PORT_MASK) === VDP_CONTROL && secondByte && value >> 6 === Code.WriteRegister) {
      this.checkPort('vdp-register', value & 0x0f, address & 0xff, regs[value & 0x0f] ?? 0, WRITE);
    }
  }

  private mark({ space, from, to }: Range, flag: number): void {
    const markEvery = (first: number, stride: number, end: number): void => {
      for (let address = first; address < end; address += stride) this.addresses[address] |= flag;
    };
    for (let offset = from; offset <= Math.min(to, from + 0xffff); offset++) {
      if (space !== 'cpu') markEvery(offset % PAGE, PAGE, RAM_START);
      else if (offset >= RAM_START) markEvery(RAM_START + (offset % this.ramSize), this.ramSize, 0x10000);
      else this.addresses[offset] |= flag;
    }
  }

  private checkMemory(address: number, value: number, flag: number): void {
    const physical = this.machine.locate(address);
    const oldvalue = this.machine.peek(address);
    for (const watch of this.memoryWatches) {
      const { space, from, to } = watch.range;
      if (space === physical.space) this.touch(watch, physical.offset, value, oldvalue, flag);
      else if (space === 'cpu') {
        const first = Math.max(from, RAM_START);
        const mirrored = address >= RAM_START && (address < from || address > to);
        this.touch(watch, mirrored ? first + ((address - first) & (this.ramSize - 1)) : address, value, oldvalue, flag);
      }
    }
  }

  private checkPort(space: RangeSpace, offset: number, value: number, oldvalue: number, flag: number): void {
    for (const watch of this.portWatches)
      if (watch.range.space === space) this.touch(watch, offset, value, oldvalue, flag);
  }

  private touch(
    { range, access, owner }: Watch<T>,
    address: number,
    value: number,
    oldvalue: number,
    flag: number,
  ): void {
    if (address < range.from || address > range.to || (FLAGS[access] & flag) === 0) return;
    if (access === 'change' && (value === oldvalue || range.space === 'rom')) return;
    this.accesses.push({ owner, space: range.space, wrote: flag === WRITE, address, value, oldvalue });
    this.onAccess();
  }
}
