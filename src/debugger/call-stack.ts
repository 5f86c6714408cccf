import { StepKind, type Machine } from '../core/machine';
import { OPCODES, type Opcode } from '../core/z80/opcodes';
import { ED_PAGE, StackEffect, type CallWatch, type EnteredCall } from '../core/z80/watch';
import { POINTER_PAIRS, readRegister } from './registers';
import { Status, R1 } from '../core/vdp/state';
import { peekWord } from './memory';

export type CallKind = 'call' | 'frame interrupt' | 'line interrupt' | 'nmi';

export interface Call extends EnteredCall {
  kind: CallKind;
  /** The cycle on which the return address left the stack other than by a return, or -1. */
  releasedAt: number;
}

const LD_SP_NN = 0x31;

function effectOf({ flow, syntax }: Opcode): StackEffect {
  if (flow === 'call') return StackEffect.Call;
  if (flow === 'return') return StackEffect.Return;
  if (flow === 'jump')
    return syntax.startsWith('jp (')
      ? StackEffect.IndirectJump
      : syntax === 'jp {nn}'
        ? StackEffect.FarJump
        : StackEffect.NearJump;
  return syntax.startsWith('ld sp,') ? StackEffect.LoadSp : StackEffect.Other;
}

const EFFECTS = new Uint8Array(2 * ED_PAGE);
for (const opcode of OPCODES) {
  const [first, second] = opcode.encoding as number[];
  if (first === 0xed) EFFECTS[ED_PAGE + second] = effectOf(opcode);
  else if (first !== 0xcb && first !== 0xdd && first !== 0xfd) EFFECTS[first] = effectOf(opcode);
}

/** Runaway recursion keeps its newest calls. */
const MAX_DEPTH = 512;
/** A stack pointer further than this from a return address is being used for something else. */
const STACK_REACH = 256;
/** About one frame. */
const RELEASE_CYCLES = 60_000;

/**
 * The calls in progress, followed as the program runs, since the Z80's stack does not say which words are return
 * addresses. A routine that pops its return address may read inline data and go back, or may never return. Its call
 * is then "released": out of the call stack, but not over for stepping until control leaves the routine.
 */
export class CallStack implements CallWatch {
  readonly effects = EFFECTS;
  calls: Call[] = [];
  /** The innermost call is released, so every step must be followed, not only those that move SP. */
  innermostReleased = false;

  constructor(private readonly machine: Machine) {}

  /** Outermost first. */
  get active(): Call[] {
    return this.calls.filter((call) => call.releasedAt < 0);
  }

  /** When the innermost call was entered; -1 outside all calls. */
  get innermostEnteredAt(): number {
    return this.calls.length > 0 ? this.calls[this.calls.length - 1].enteredAt : -1;
  }

  get innermostInterruptEnteredAt(): number {
    for (let index = this.calls.length - 1; index >= 0; index--) {
      if (this.calls[index].kind !== 'call') return this.calls[index].enteredAt;
    }
    return -1;
  }

  get innermostSlot(): number {
    return this.calls.length > 0 ? this.calls[this.calls.length - 1].slot : -1;
  }

  get room(): number {
    return MAX_DEPTH - this.calls.length;
  }

  add({ enteredAt, entry, entryOffset, from, fromOffset, returnAddress, slot }: EnteredCall): void {
    this.calls.push({
      kind: 'call',
      enteredAt,
      entry,
      entryOffset,
      from,
      fromOffset,
      returnAddress,
      slot,
      releasedAt: -1,
    });
  }

  snapshot(): Call[] {
    return this.calls.map((call) => ({ ...call }));
  }

  restore(calls: readonly Call[]): void {
    this.calls = calls.map((call) => ({ ...call }));
    this.updateInnermostReleased();
  }

  /** Follows a step that began at `pc` (at `offset` in ROM) with the stack pointer at `sp`. */
  follow(kind: StepKind, pc: number, offset: number, sp: number, wasHalted: boolean): void {
    if (kind === StepKind.Instruction) this.followInstruction(pc, offset, sp);
    else if (kind !== StepKind.Halted) {
      const from = wasHalted ? (pc - 1) & 0xffff : pc;
      this.enter(interruptKind(this.machine, kind), from, this.machine.romOffsetAt(from), pc);
    }
    this.updateInnermostReleased();
    if (this.innermostReleased && this.machine.cycles - this.calls[this.calls.length - 1].releasedAt > RELEASE_CYCLES) {
      this.dropReleased();
    }
  }

  private followInstruction(pc: number, offset: number, spBefore: number): void {
    const cpu = this.machine.cpu.state;
    const effect = this.effectAt(pc);
    const moved = ((cpu.sp - spBefore) << 16) >> 16;
    if (effect === StackEffect.Call) {
      const returnAddress = peekWord(this.machine, cpu.sp);
      if (moved !== 0 && (returnAddress !== cpu.pc || !this.popsAt(returnAddress)))
        this.enter('call', pc, offset, returnAddress);
    } else if (effect === StackEffect.Return) {
      if (moved !== 0) this.returnThrough(spBefore);
    } else if (effect === StackEffect.LoadSp) {
      this.reclaim();
      this.releaseFrom(this.calls.findIndex((call) => ((cpu.sp - call.slot - 1) & 0xffff) < STACK_REACH));
      if (moved !== 0 && this.machine.peek(pc) === LD_SP_NN) this.releaseIfAbandoned(spBefore);
    } else if (moved > 0) {
      const innermost = this.innermostActive();
      if (innermost >= 0 && ((this.calls[innermost].slot - spBefore) & 0xffff) < moved) this.releaseFrom(innermost);
    } else if (this.innermostReleased) {
      if (moved < 0) this.reclaim();
      else if (this.leftRoutine(effect, pc)) this.dropReleased();
    }
  }

  private enter(kind: CallKind, from: number, fromOffset: number, returnAddress: number): void {
    const { pc: entry, sp: slot } = this.machine.cpu.state;
    if (this.calls.length === MAX_DEPTH) this.calls.splice(0, MAX_DEPTH / 4);
    const enteredAt = this.machine.cycles;
    const entryOffset = this.machine.romOffsetAt(entry);
    this.calls.push({ kind, enteredAt, entry, entryOffset, from, fromOffset, returnAddress, slot, releasedAt: -1 });
  }

  /** A return through a word that no call put there, as in `push hl` `ret`, is only a jump. */
  private returnThrough(slot: number): void {
    const { calls } = this;
    for (let index = calls.length - 1; index >= 0; index--) {
      if (calls[index].slot !== slot) continue;
      while (calls.length > index) calls.pop();
      return;
    }
    this.dropReleased();
  }

  private leftRoutine(effect: StackEffect, jumpAddress: number): boolean {
    if (effect === StackEffect.Other) return false;
    const target = this.machine.cpu.state.pc;
    const { entry } = this.calls[this.calls.length - 1];
    return (
      effect === StackEffect.IndirectJump || target < entry || (effect === StackEffect.FarJump && target > jumpAddress)
    );
  }

  /** A call to a `pop` that follows it only fetches PC. One to any other next instruction runs a routine twice. */
  private popsAt(address: number): boolean {
    const first = this.machine.peek(address);
    return (((first | 0x20) === 0xfd ? this.machine.peek((address + 1) & 0xffff) : first) & 0xcf) === 0xc1;
  }

  /** A routine that borrows SP keeps the old value somewhere. If nothing holds it, that stack has been given up. */
  private releaseIfAbandoned(sp: number): void {
    const first = this.calls.findIndex((call) => ((call.slot - sp) & 0xffff) < STACK_REACH);
    if (first < 0 || POINTER_PAIRS.some((name) => readRegister(this.machine, name) === sp)) return;
    const ram = this.machine.memory('ram');
    for (let at = ram.indexOf(sp >> 8, 1); at >= 0; at = ram.indexOf(sp >> 8, at + 1)) {
      if (ram[at - 1] === (sp & 0xff)) return;
    }
    this.releaseFrom(first);
  }

  private releaseFrom(first: number): void {
    if (first < 0) return;
    for (const call of this.calls.slice(first)) if (call.releasedAt < 0) call.releasedAt = this.machine.cycles;
  }

  /** Takes back released calls whose return addresses are on the stack again, perhaps moved past inline data. */
  private reclaim(): void {
    const { sp } = this.machine.cpu.state;
    for (let index = this.innermostActive() + 1; index < this.calls.length; index++) {
      const call = this.calls[index];
      const skipped = (peekWord(this.machine, call.slot) - call.returnAddress) & 0xffff;
      if (((call.slot - sp) & 0xffff) < STACK_REACH && skipped < STACK_REACH) call.releasedAt = -1;
    }
  }

  private dropReleased(): void {
    this.calls.length = this.innermostActive() + 1;
    this.innermostReleased = false;
  }

  private innermostActive(): number {
    let index = this.calls.length - 1;
    while (index >= 0 && this.calls[index].releasedAt >= 0) index--;
    return index;
  }

  private updateInnermostReleased(): void {
    this.innermostReleased = this.calls.length > 0 && this.calls[this.calls.length - 1].releasedAt >= 0;
  }

  private effectAt(pc: number): StackEffect {
    const first = this.machine.peek(pc);
    if (first !== 0xed && (first | 0x20) !== 0xfd) return EFFECTS[first];
    return EFFECTS[(first === 0xed ? ED_PAGE : 0) + this.machine.peek((pc + 1) & 0xffff)];
  }
}

/** Call it just after the step that accepted the interrupt. */
export function interruptKind({ vdp: { state } }: Machine, step: StepKind): Exclude<CallKind, 'call'> {
  if (step === StepKind.Nmi) return 'nmi';
  return state.status & Status.Frame && state.regs[1] & R1.FrameIrq ? 'frame interrupt' : 'line interrupt';
}
