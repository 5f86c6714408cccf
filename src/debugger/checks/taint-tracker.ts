import { Flag } from '../../core/z80/state';
import { RAM_START } from '../../symbols/debug-info';
import { PortAccess } from '../analysis/analysed-run';
import { nameAddress, siteOf, type CheckContext, type Explanation, type Site } from './findings';
import { ALL_FLAGS, Slot, type Usage } from './usage';
import { isUnusedSpriteByte } from './vdp-ports';

/** Why a byte cannot be trusted. It is a fault only once the program relies on it. */
export interface Taint {
  /** Of a byte that was never written, its address; else a register was lost to an interrupt. */
  unwritten?: number;
  /** A lost register matters only to the code that lost it, which runs this many interrupts deep. */
  depth?: number;
  /** The program has relied on it, at `use`. */
  confirm(use: Site): void;
}

/** The taints of all registers. */
export interface TaintedRegisters {
  slots: (Taint | undefined)[];
  flags: number;
}

/**
 * Follows bytes that cannot be trusted through registers and RAM. Copying one is harmless, as in saving a register
 * or moving a half-filled buffer. Computing with it, branching on it or sending it to a port is not.
 */
export class TaintTracker {
  /** How many interrupts deep the CPU is. */
  depth = 0;
  private readonly slots = new Array<Taint | undefined>(Slot.Count).fill(undefined);
  /** A bit for each slot that has a taint. */
  private tainted = 0;
  /** Which flags the taint in F is about. */
  private flags = 0;
  private readonly written: Uint8Array;
  private readonly inRam: (Taint | undefined)[];
  private readonly ramMask: number;
  private readonly moving: (Taint | undefined)[] = [];

  constructor(private readonly context: CheckContext) {
    const { length } = context.machine.memory('ram');
    this.written = new Uint8Array(length);
    this.inRam = new Array<Taint | undefined>(length).fill(undefined);
    this.ramMask = length - 1;
  }

  /** Marks these bytes of RAM as initialised. */
  trustRam(from = 0, to = this.written.length): void {
    this.written.fill(1, from, to);
    this.inRam.fill(undefined, from, to);
  }

  isWritten(address: number): boolean {
    return this.written[address & this.ramMask] !== 0;
  }

  /** Keeps only which bytes have been written. */
  forget(): void {
    this.inRam.fill(undefined);
    this.slots.fill(undefined);
    this.tainted = this.depth = 0;
  }

  get registers(): TaintedRegisters | undefined {
    return this.tainted === 0 ? undefined : { slots: this.slots.slice(), flags: this.flags };
  }

  set(slot: number, taint: Taint | undefined, flags = ALL_FLAGS): void {
    if (slot === Slot.F) this.flags = flags;
    this.slots[slot] = taint;
    this.tainted = taint ? this.tainted | (1 << slot) : this.tainted & ~(1 << slot);
  }

  step(usage: Usage): void {
    const { reads, readAt, writes, writeAt } = this.context.run;
    for (let index = 0; index < reads; index++) this.load(Slot.Read + index, (readAt + index) & 0xffff);
    if (this.tainted & usage.touches) this.follow(usage);
    for (let index = 0; index < writes; index++) {
      const address = (writeAt + index) & 0xffff;
      if (address < RAM_START) continue;
      this.written[address & this.ramMask] = 1;
      this.inRam[address & this.ramMask] = this.slots[Slot.Written + index];
    }
    if (this.tainted >= 1 << Slot.Registers) {
      for (let slot = Slot.Registers; slot < Slot.Fresh; slot++) this.set(slot, undefined);
    }
  }

  private load(slot: number, address: number): void {
    if (address < RAM_START) return;
    const offset = address & this.ramMask;
    const taint = this.written[offset] ? this.inRam[offset] : this.unwritten(address);
    if (taint) this.set(slot, taint);
  }

  private follow({ uses, moves, usesFlags, setsFlags, flagsFrom, access }: Usage): void {
    const { slots, moving } = this;
    for (const slot of uses) this.use(slot);
    if (usesFlags & this.flags) this.use(Slot.F);
    for (const { from } of moves) {
      // Garbage may pass through a buffer, but is of no use in a variable. A lost register was meant to be stored.
      if (access === 'variable' || (access === 'store' && slots[from]?.depth !== undefined)) this.use(from);
    }
    for (let index = 0; index < moves.length; index++) moving[index] = slots[moves[index].from];
    // Which flags were tainted does not travel with F, so they are trusted from here on.
    for (let index = 0; index < moves.length; index++) {
      const { to, from } = moves[index];
      this.set(to, from === Slot.F && this.flags !== ALL_FLAGS ? undefined : moving[index], ALL_FLAGS);
    }
    if (slots[flagsFrom]) this.set(Slot.F, slots[flagsFrom], ALL_FLAGS & ~Flag.C);
    else if (setsFlags) this.set(Slot.F, this.flags & ~setsFlags ? slots[Slot.F] : undefined, this.flags & ~setsFlags);
  }

  private use(slot: number): void {
    const taint = this.slots[slot];
    if (!taint || (taint.depth ?? this.depth) !== this.depth) return;
    const { run, machine } = this.context;
    const unseen =
      taint.unwritten !== undefined && run.portAccess === PortAccess.Out && isUnusedSpriteByte(run, machine);
    if (unseen) return;
    taint.confirm(siteOf(run));
    // One fault is one occurrence, though both bytes of a word have it.
    this.slots.forEach((other, each) => {
      if (other === taint || (other?.unwritten ?? NaN) - 1 === taint.unwritten) this.set(each, undefined, 0);
    });
  }

  private unwritten(address: number): Taint | undefined {
    const { context } = this;
    if (context.machine.locate(address).space !== 'ram') return undefined;
    const read = siteOf(context.run);
    const explain = (use: Site): Explanation => ({
      message: `This reads ${nameAddress(context, address)}, which the program has not written. On a console it holds whatever power-on or the BIOS left there.`,
      remedy: 'Give it a value first, or clear RAM at start-up.',
      notes: use.cycles === read.cycles ? [] : [{ message: 'The value is used here.', point: use }],
    });
    return {
      unwritten: address,
      confirm: (use) => context.findings.report('uninitialised-ram', read, () => explain(use)),
    };
  }
}
