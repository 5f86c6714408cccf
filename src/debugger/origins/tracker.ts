import type { BusObserver } from '../../core/bus-observer';
import { StepKind, type Machine } from '../../core/machine';
import { Code } from '../../core/vdp/state';
import { Cell } from '../../core/written';
import type { Call, CallStack } from '../call-stack';
import type { CodePoint } from '../code/locator';
import type { Edit } from '../edits';
import type { Checkpoint } from '../history/checkpoints';
import type { Replica } from '../history/replica';
import type { StepObserver } from '../step-loop';
import { cellOfEdit, FIRST_CELLS } from '../video/parts';
import { registerWrittenBy, writesCram } from '../video/recording';
import { NO_FLOW, Operand, flowTable, FLOW_REGISTERS } from './flows';
import type { Write } from '../video/video-messages';
import { opcodeIndex } from '../../core/z80/opcode-table';

/** Beyond the cells of memory, a byte can wait in these. */
const Holder = {
  ReadBuffer: Cell.Count,
  CommandByte: Cell.Count + 1,
  ColourLatch: Cell.Count + 2,
  FirstRegister: Cell.Count + 3,
};

/** A write that carried a value. Its times are those at which the instruction began. */
export interface Store extends Pick<Write, 'value' | 'cycles' | 'frame' | 'scanline'> {
  cell: number;
  /** Absent for the debugger's edit. */
  instruction: CodePoint | undefined;
  calls: readonly Call[];
  previous: Store | undefined;
}

/** From least to most informative. A result inherits the more informative root of its two operands. */
export const enum Root {
  Unknown,
  /** Made by the instruction at the place. */
  Constant,
  Port,
  /** It was in cell `offset` when tracking began. */
  Earlier,
  /** Read from ROM at the place. */
  Data,
}

/** Where a byte came from. */
export interface ByteSource extends CodePoint {
  root: Root;
  computed: boolean;
  /** The newest write that carried it. */
  store: Store | undefined;
}

function byteSource(root: Root, address: number, offset: number, computed = false, store?: Store): ByteSource {
  return { root, address, offset, computed, store };
}

const UNKNOWN = byteSource(Root.Unknown, 0, -1);

/** Replays a part of the history, and follows every byte through registers, memory and the VDP's ports. */
export class OriginTracker implements StepObserver, BusObserver {
  readonly bus = this;
  private readonly machine: Machine;
  private readonly stack: CallStack;
  private readonly flows = flowTable();
  /** By cell or holder. Empty while it is as it was. */
  private readonly held = new Array<ByteSource | undefined>(Holder.FirstRegister + FLOW_REGISTERS.length).fill(
    undefined,
  );
  private calls: readonly Call[] | undefined;

  // The step in progress.
  private flow = NO_FLOW;
  private pc = 0;
  private offset = 0;
  private sp = 0;
  private began = 0;
  private frame = 0;
  private scanline = 0;
  private readonly reads = [UNKNOWN, UNKNOWN];
  private readCount = 0;
  private input = UNKNOWN;
  private readonly writes = [0, 1].map(() => ({ address: 0, cell: 0, value: 0 }));
  private writeCount = 0;
  private readonly results: ByteSource[] = [];

  /** With `behindEdits`, a byte of video memory that the user has edited keeps the source that the game gave it. */
  constructor(
    private readonly replica: Replica,
    private readonly behindEdits = false,
  ) {
    this.machine = replica.machine;
    this.stack = replica.loop.stack;
    replica.log.onEdit = (edit) => this.edited(edit);
  }

  begin(checkpoint: Checkpoint): void {
    this.replica.load(checkpoint);
    this.held.fill(undefined);
    this.calls = undefined;
  }

  /** Runs the instructions that begin before `limit`, pausing after each frame. */
  *runTo(limit: number): Generator<void, void> {
    while (this.machine.cycles < limit) {
      this.replica.loop.run([this], limit);
      yield;
    }
    if (this.machine.cycles === limit) this.replica.log.playDue();
  }

  sourceOf(cell: number): ByteSource {
    return (this.held[cell] ??= byteSource(Root.Earlier, 0, cell));
  }

  read(address: number): void {
    const offset = this.machine.romOffsetAt(address);
    const cell = offset < 0 ? this.cellAt(address) : -1;
    const found = offset >= 0 ? byteSource(Root.Data, address, offset) : cell >= 0 ? this.sourceOf(cell) : UNKNOWN;
    this.reads[this.readCount++ & 1] = found;
  }

  write(address: number, value: number): void {
    const write = this.writes[this.writeCount++ & 1];
    write.address = address;
    write.cell = this.cellAt(address);
    write.value = value;
  }

  /** After the read, so the VDP's address has moved on from the byte that it has fetched ahead. */
  portIn(port: number): void {
    const fromVram = (port & 0xc1) === 0x80;
    this.input = fromVram ? this.sourceOf(Holder.ReadBuffer) : byteSource(Root.Port, this.pc, this.offset);
    if (fromVram) this.readAhead((this.machine.vdp.state.address - 1) & 0x3fff);
  }

  portOut(port: number, value: number): void {
    if ((port & 0xc0) !== 0x80) return;
    const sent = this.source(this.flow.moves[0].from);
    if (port & 1) this.toControlPort(sent, value);
    else this.toDataPort(sent, value);
  }

  beforeStep(offset: number): void {
    const { machine } = this;
    this.pc = machine.cpu.state.pc;
    this.sp = machine.cpu.state.sp;
    this.offset = offset;
    this.began = machine.cycles;
    this.frame = machine.frame;
    this.scanline = machine.scanline;
    this.flow = this.flows[opcodeIndex(machine, this.pc)];
    this.readCount = this.writeCount = 0;
  }

  afterStep(kind: StepKind): void {
    if (kind !== StepKind.Instruction) this.flow = NO_FLOW;
    this.move();
    // Calls begin and end only where SP moves.
    if (this.machine.cpu.state.sp !== this.sp || this.stack.innermostReleased) this.calls = undefined;
  }

  private move(): void {
    const { held, results, writes, writeCount } = this;
    const { moves, isTemporary } = this.flow;
    for (let index = 0; index < moves.length; index++) {
      const { from, other, computed } = moves[index];
      const first = this.source(from);
      const alone = other === Operand.Constant && first.root !== Root.Unknown;
      results[index] = computed ? combined(first, alone ? first : this.source(other)) : first;
    }
    for (let index = 0; index < writeCount; index++) if (writes[index].cell >= 0) held[writes[index].cell] = UNKNOWN;
    const highFirst = writeCount === 2 && ((writes[0].address - writes[1].address) & 0xffff) === 1;
    for (let index = 0; index < moves.length; index++) {
      const { to } = moves[index];
      if (to >= 0) held[Holder.FirstRegister + to] = results[index];
      if (to !== Operand.Memory && to !== Operand.MemoryHigh) continue;
      const { cell, value } = writes[(to === Operand.MemoryHigh) === highFirst ? 0 : 1];
      if (cell >= 0) held[cell] = isTemporary ? results[index] : this.stored(results[index], cell, value);
    }
  }

  private source(operand: number): ByteSource {
    if (operand >= 0) return this.sourceOf(Holder.FirstRegister + operand);
    if (operand === Operand.Constant) return byteSource(Root.Constant, this.pc, this.offset);
    return operand === Operand.Port ? this.input : this.reads[operand === Operand.Memory ? 0 : 1];
  }

  private toControlPort(sent: ByteSource, value: number): void {
    const { secondByte, firstByte, regs } = this.machine.vdp.state;
    if (!secondByte) return void (this.held[Holder.CommandByte] = sent);
    if (value >> 6 === Code.ReadVram) this.readAhead(((value & 0x3f) << 8) | firstByte);
    const register = registerWrittenBy(value, this.machine);
    if (register < 0 || register >= regs.length) return;
    const cell = Cell.VdpRegister + register;
    this.held[cell] = this.stored(this.sourceOf(Holder.CommandByte), cell, firstByte);
  }

  private toDataPort(sent: ByteSource, value: number): void {
    const { held } = this;
    const { chip, state } = this.machine.vdp;
    const inCram = writesCram(this.machine);
    const cell = inCram ? Cell.Cram + (state.address % state.cram.length) : Cell.Vram + state.address;
    if (!chip.megaDrive) held[Holder.ReadBuffer] = sent;
    const paired = inCram && chip.handheld;
    if (paired && state.address & 1) held[cell - 1] = this.sourceOf(Holder.ColourLatch);
    held[paired && !(state.address & 1) ? Holder.ColourLatch : cell] = this.stored(sent, cell, value);
  }

  private readAhead(address: number): void {
    this.held[Holder.ReadBuffer] = this.sourceOf(Cell.Vram + address);
  }

  private stored(
    { root, address, offset, computed, store: previous }: ByteSource,
    cell: number,
    value: number,
  ): ByteSource {
    const { began: cycles, frame, scanline } = this;
    const instruction = { address: this.pc, offset: this.offset };
    const calls = (this.calls ??= this.stack.active);
    const store = { cell, value, cycles, frame, scanline, instruction, calls, previous };
    return byteSource(root, address, offset, computed, store);
  }

  private edited(edit: Edit): void {
    if (edit.kind === 'register') this.held.fill(UNKNOWN, Holder.FirstRegister);
    const cell = cellOfEdit(edit);
    if (cell < 0 || edit.kind === 'bank' || (this.behindEdits && cell >= Cell.Vram)) return;
    const { value } = edit;
    const { cycles, frame, scanline } = this.machine;
    const store = { cell, value, cycles, frame, scanline, instruction: undefined, calls: [], previous: undefined };
    this.held[cell] = byteSource(Root.Unknown, 0, -1, false, store);
  }

  private cellAt(address: number): number {
    const { space, offset } = this.machine.locate(address);
    return space === 'ram' || space === 'sram' ? FIRST_CELLS[space] + offset : -1;
  }
}

function combined(first: ByteSource, second: ByteSource): ByteSource {
  const chosen = second.root > first.root ? second : first;
  return chosen.computed ? chosen : byteSource(chosen.root, chosen.address, chosen.offset, true, chosen.store);
}
