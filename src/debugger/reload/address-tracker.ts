import { StepKind, type Machine } from '../../core/machine';
import { lengthOf, opcodeAt } from '../../core/z80/opcode-table';
import { PortAccess, type AnalysedRun } from '../analysis/analysed-run';
import type { Edit } from '../edits';
import { RAM_START, peekWord } from '../memory';
import { FLOW_REGISTERS, Operand, flowTable } from '../origins/flows';
import { POINTER_PAIRS, readRegister, halvesOf } from '../registers';
import type { StepObserver } from '../step-loop';
import type { Layout } from './layout';
import type { StaleAddress, StaleAddresses } from './stale-addresses';

export const enum StackUse {
  None,
  Pushed,
  /** It was pushed, and has been popped since. */
  Popped,
}

/** The stack is taken to reach no further than this from SP. */
export const STACK_BYTES = 256;
const F = FLOW_REGISTERS.indexOf('f');

/**
 * Follows every byte that is derived from a stale address through registers and memory. It goes by where a byte came
 * from and not by its value, so it sees an address that is split, offset or small, and ignores a number that looks like one.
 */
export class AddressTracker implements StepObserver {
  /** By `FLOW_REGISTERS`. */
  readonly registers = new Array<StaleAddress | undefined>(FLOW_REGISTERS.length).fill(undefined);
  /** By cell: RAM, and then cartridge RAM. */
  readonly memory: (StaleAddress | undefined)[];
  readonly stackUse: Uint8Array;
  /** What has been sent to the VDP's memory. */
  inVideo?: StaleAddress;
  private readonly ramSize: number;
  private readonly flows = flowTable();
  private readonly moving: (StaleAddress | undefined)[] = [];

  constructor(
    private readonly run: AnalysedRun,
    private readonly stale: StaleAddresses,
    private readonly layout: Layout,
  ) {
    this.ramSize = run.machine.memory('ram').length;
    const cells = this.ramSize + run.machine.memory('sram').length;
    this.memory = new Array<StaleAddress | undefined>(cells).fill(undefined);
    this.stackUse = new Uint8Array(cells);
  }

  /** For a start after power-on: whatever could be a part of a stale address is taken to be one. */
  suspectByValue(isVariable: (cell: number) => boolean): void {
    const { machine } = this.run;
    const { byByte, codeAddresses } = this.stale;
    const bytes = [...machine.memory('ram'), ...(machine.batteryRam ?? [])];
    bytes.forEach((byte, cell) => {
      const inCode = codeAddresses.get(byte | (bytes[cell + 1] << 8));
      if (inCode) this.memory.fill(inCode, cell, cell + 2);
      else this.memory[cell] ??= byByte.get(byte);
    });
    for (const name of ['a', "a'", 'i']) this.setRegister(name, byByte.get(readRegister(machine, name)));
    for (const pair of POINTER_PAIRS) this.suspectPair(pair, machine, codeAddresses);
    const { sp } = machine.cpu.state;
    const top = Math.min((this.run.stack.calls[0]?.slot ?? 0) + 2, sp + STACK_BYTES);
    for (let address = sp; address < top; address++) this.stackUse[this.cellAt(address)] = StackUse.Pushed;
    for (let below = 1; below <= STACK_BYTES; below++) {
      const cell = this.cellAt(sp - below);
      if (cell < 0 || isVariable(cell)) break;
      this.stackUse[cell] = StackUse.Popped;
    }
  }

  /** What the user has typed can only be judged by its value. `machine` has had the edit. */
  edited(edit: Edit, machine: Machine): void {
    const { byAddress, byByte } = this.stale;
    if (edit.kind === 'register') {
      const pair = POINTER_PAIRS.find((each) => each === edit.name || halvesOf(each).includes(edit.name));
      if (pair) this.suspectPair(pair, machine, byAddress);
    } else if (edit.kind === 'byte' && (edit.space === 'ram' || edit.space === 'sram')) {
      const [bytes, { offset, value }] = [machine.memory(edit.space), edit];
      const cell = offset + (edit.space === 'ram' ? 0 : this.ramSize);
      const inWord = byAddress.get(value | (bytes[offset + 1] << 8)) ?? byAddress.get(bytes[offset - 1] | (value << 8));
      this.memory[cell] = inWord ?? byByte.get(value);
      this.stackUse[cell] = StackUse.None;
    }
  }

  inRegister(name: string): StaleAddress | undefined {
    return this.registers[FLOW_REGISTERS.indexOf(name)];
  }

  /** -1 outside RAM and cartridge RAM. */
  cellAt(address: number): number {
    if ((address & 0xffff) >= RAM_START) return address & (this.ramSize - 1);
    const { space, offset } = this.run.machine.locate(address & 0xffff);
    return space === 'sram' ? this.ramSize + offset : space === 'ram' ? offset : -1;
  }

  afterStep(kind: StepKind): void {
    const { run, moving } = this;
    if (kind === StepKind.Halted) return;
    const { moves } = this.flows[run.opcode];
    for (let index = 0; index < moves.length; index++) {
      const { from, other, computed } = moves[index];
      moving[index] = this.source(from) ?? (computed ? this.source(other) : undefined);
    }
    const movedBy = ((run.machine.cpu.state.sp - run.sp) << 16) >> 16;
    const isPush = run.writes === 2 && movedBy === -2;
    // A push with no move is that of PC, by a call or an interrupt.
    const pushed = isPush && moves.length === 0 ? this.returnAddress() : undefined;
    for (let at = 0; at < run.writes; at++) this.store(at, pushed, isPush);
    for (let index = 0; index < moves.length; index++) {
      const { to } = moves[index];
      if (to >= 0) this.registers[to] = to === F ? undefined : moving[index];
      else if (to !== Operand.Port) this.store(to === Operand.Memory ? 0 : 1, moving[index], isPush);
      else if (run.portAccess === PortAccess.Out && (run.port & 0xc1) === 0x80) this.inVideo ??= moving[index];
    }
    if (run.reads !== 2 || movedBy !== 2) return;
    for (const cell of [this.cellAt(run.readAt), this.cellAt(run.readAt + 1)])
      if (this.stackUse[cell] === StackUse.Pushed) this.stackUse[cell] = StackUse.Popped;
  }

  private source(operand: number): StaleAddress | undefined {
    const { run } = this;
    if (operand >= 0) return this.registers[operand];
    if (operand === Operand.Port) return undefined;
    if (operand !== Operand.Constant) return this.load(run.readAt + (operand === Operand.Memory ? 0 : 1));
    const opcode = opcodeAt(run.opcode);
    // An immediate operand comes last.
    const hasImmediate = opcode.encoding.includes('n') || opcode.encoding.includes('nn');
    const last = run.pc + lengthOf(opcode) - 1;
    return hasImmediate ? (this.load(last) ?? this.load(last - 1)) : undefined;
  }

  private load(address: number): StaleAddress | undefined {
    const offset = this.run.machine.romOffsetAt(address & 0xffff);
    return offset >= 0 ? this.stale.sources.get(offset) : this.memory[this.cellAt(address)];
  }

  private store(at: number, stale: StaleAddress | undefined, isPush: boolean): void {
    const cell = this.cellAt(this.run.writeAt + at);
    if (cell < 0) return;
    this.memory[cell] = stale;
    this.stackUse[cell] = isPush ? StackUse.Pushed : StackUse.None;
  }

  private returnAddress(): StaleAddress | undefined {
    const { machine, writeAt } = this.run;
    const offset = machine.romOffsetAt(peekWord(machine, writeAt));
    const { shifts } = this.layout;
    return offset >= 0 && (shifts[offset] || shifts[offset - 1]) ? { name: this.stale.at(offset).name } : undefined;
  }

  private suspectPair(pair: string, machine: Machine, addresses: Map<number, StaleAddress>): void {
    const whole = addresses.get(readRegister(machine, pair));
    for (const half of halvesOf(pair))
      this.setRegister(half, whole ?? this.stale.byByte.get(readRegister(machine, half)));
  }

  private setRegister(name: string, stale: StaleAddress | undefined): void {
    this.registers[FLOW_REGISTERS.indexOf(name)] = stale;
  }
}
