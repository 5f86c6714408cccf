import { hex } from '../../base/format';
import { MemoryControl } from '../../core/memory-map';
import type { Emission } from '../../symbols/debug-data';
import { RAM_START } from '../../symbols/debug-info';
import { nameAddress, siteOf, type CheckContext, type Explanation, type Site } from './findings';
import type { TaintTracker } from './taint-tracker';
import type { Opcode } from '../../core/z80/opcodes';
import { disassembleRom } from '../../core/z80/disassemble';

const enum ByteKind {
  Unknown,
  Code,
  Data,
  Padding,
  /** The cartridge is switched off, and nothing has taken its place. */
  NoMemory,
}

/** The longest instruction. */
const OPCODE_BYTES = 4;
/** A run of `length` copies of one of these bytes is taken as a linker's padding. */
const PADDING = { length: 16, bytes: [0x00, 0xff] };
const OUTI = [0xed, 0xa3];
const OUT_N_A = 0xd3;
/** The Game Gear's own ports end here. A Master System takes the even ones for port $3E. */
const LAST_GAME_GEAR_PORT = 6;

/** `executing-data`: the CPU has run into a table, empty ROM, or RAM that holds no code. */
export class ExecutingData {
  /** The CPU is in data now, so whatever else it does wrong follows from that. */
  inData = false;
  private readonly byteKinds: Uint8Array;
  private readonly previous: Site = { address: 0, offset: -1, cycles: 0 };

  constructor(
    private readonly context: CheckContext,
    private readonly taints: TaintTracker,
  ) {
    this.byteKinds = new Uint8Array(context.machine.memory('rom').length);
  }

  forget(): void {
    this.inData = false;
  }

  /** After each instruction. */
  step(): void {
    const { previous } = this;
    const { pc, offset, began, call } = this.context.run;
    const byteKind = offset >= 0 ? (this.byteKinds[offset] ||= this.classifyRom(offset)) : this.classifyRam(pc);
    if (byteKind !== ByteKind.Code && !this.inData) this.report(byteKind);
    this.inData = byteKind !== ByteKind.Code;
    previous.address = pc;
    previous.offset = offset;
    previous.cycles = began;
    previous.call = call;
  }

  private classifyRam(address: number): ByteKind {
    const { machine } = this.context;
    const { space } = machine.locate(address);
    if (space === 'none' && machine.memoryControl & MemoryControl.Cartridge) return ByteKind.NoMemory;
    if (address < RAM_START || space !== 'ram') return ByteKind.Code;
    return this.taints.isWritten(address) ? ByteKind.Code : ByteKind.Padding;
  }

  private classifyRom(offset: number): ByteKind {
    const { info, machine } = this.context;
    const emission = info.lines.at(offset);
    if (emission)
      return emission.kind === 'code' || this.isCodeWrittenAsData(emission, offset) ? ByteKind.Code : ByteKind.Data;
    const bytes = machine.memory('rom').subarray(offset, offset + PADDING.length);
    // Without source, a row of `nop` may be a delay.
    const fillers = info.lines.code.length > 0 ? PADDING.bytes : PADDING.bytes.slice(1);
    const blank = fillers.some((filler) => bytes.every((byte) => byte === filler));
    return blank ? ByteKind.Padding : ByteKind.Code;
  }

  /** Code can be written as data: a byte that skips the next instruction, a row of `nop` or `outi`, a whole driver. */
  private isCodeWrittenAsData(emission: Emission, offset: number): boolean {
    const { info, machine, findings, run } = this.context;
    const { romOffset, size } = emission;
    const bytes = machine.memory('rom').subarray(romOffset, romOffset + size);
    const fellThrough = this.previous.offset < offset && offset - this.previous.offset <= OPCODE_BYTES;
    if (/\.incbin\b/i.test(findings.lineText(emission))) {
      const entered = run.call?.entry === run.pc || (!fellThrough && machine.peek(this.previous.address) === 0xc3);
      if (entered) this.byteKinds.fill(ByteKind.Code, romOffset, romOffset + size);
      return entered;
    }
    if (size > 1 && bytes.every((byte, at) => byte === OUTI[at & 1])) return true;
    if (this.inData) return false;
    const labelled = info.labelsIn('rom', romOffset, romOffset + 1).length > 0;
    // Running on into a label is what a missing `ret` does.
    if (labelled && fellThrough && offset === romOffset) return false;
    const length = dataRoutineLength(this.context, offset, !labelled);
    this.byteKinds.fill(ByteKind.Code, offset, offset + length);
    if (length > 0) return true;
    if (labelled) return size === 1 && info.lines.at(romOffset + 1)?.kind === 'code' && !fellThrough;
    const follows = this.byteKinds[this.previous.offset] === ByteKind.Code && (fellThrough || offset === romOffset);
    return follows && (size <= OPCODE_BYTES || bytes.every((byte) => byte === 0));
  }

  private report(byteKind: ByteKind): void {
    const { context } = this;
    const { run, findings } = context;
    const from = { ...this.previous };
    if (byteKind === ByteKind.NoMemory)
      return findings.report('executing-data', from, () => this.explainNoMemory(from));
    const remedy = 'Look for a missing ret or jp, a wrong jump table entry, or a push without a pop.';
    if (byteKind === ByteKind.Data) {
      const explain = (): Explanation => ({
        message: `The CPU runs the data at ${nameAddress(context, run.pc)} as instructions. The result on a console is unpredictable.`,
        remedy,
        notes: [{ message: 'It came from here.', point: from }],
      });
      return findings.report('executing-data', siteOf(run), explain);
    }
    const place = run.offset >= 0 ? 'empty ROM' : 'RAM that the program has not written';
    findings.report('executing-data', from, () => ({
      message: `From here the CPU goes on at ${hex(run.pc, 4)}, in ${place}. The result on a console is unpredictable.`,
      remedy,
    }));
  }

  private explainNoMemory({ offset }: Site): Explanation {
    const { machine, run } = this.context;
    const rom = machine.memory('rom');
    const port = rom[offset] === OUT_N_A ? rom[offset + 1] : rom[offset] === 0xed ? machine.cpu.state.c : Infinity;
    const outcome = `the CPU goes on at ${hex(run.pc, 4)}, where there is no memory`;
    if (port > LAST_GAME_GEAR_PORT) {
      return {
        message: `Port $3E has switched the cartridge off, and from here ${outcome}.`,
        remedy: 'Keep bit 6 of port $3E clear, or run from RAM while it is set.',
      };
    }
    return {
      message: `This writes to port ${hex(port, 2)}, which only a Game Gear has. A Master System takes it for port $3E and switches the cartridge off, so ${outcome}.`,
      remedy: 'For a Game Gear game, put { "model": "gg" } in mode4.json, or give the ROM the extension .gg.',
    };
  }
}

const MAX_INSTRUCTIONS = 500;
/** Zeros are the commonest data, and a routine seldom waits for longer than this. */
const MAX_NOPS = 2;

/** A line of numbers. Text, words and pointers are not used to write opcodes. */
const BYTE_LINE = /^[^;"]*\.(db|byte?|hex)\b[^;"]*(;|$)|^[^;"]*\.hex\s+"/i;
export const ENDS_ROUTINE = /^(j[pr] [^,]*|ret[in]?)$/;
/** What $FF and much of ASCII decode to, and programs have no use for. */
const UNLIKELY_OPCODES = /^(rst .*38.*|ld (\w),\2)$/;

const isUnlikely = ({ syntax, duplicate }: Opcode): boolean => !!duplicate || UNLIKELY_OPCODES.test(syntax);

/**
 * Tells a routine written with `.db`, as in a partial disassembly, from data that the CPU has run into by mistake.
 * Gives the length of the routine at a ROM offset, or 0 if the bytes do not look like one. A routine is made of ordinary
 * instructions, and ends in a jump or a return. With `mayFallThrough`, it may also run on into code that has source.
 */
function dataRoutineLength({ info, machine, findings }: CheckContext, start: number, mayFallThrough: boolean): number {
  const rom = machine.memory('rom');
  const isByteData = (offset: number): boolean => {
    const emission = info.lines.at(offset);
    return emission?.kind === 'data' && BYTE_LINE.test(findings.lineText(emission));
  };
  let offset = start;
  for (let count = 0, nops = 0; count < MAX_INSTRUCTIONS && isByteData(offset); count++) {
    const { opcode, length } = disassembleRom(rom, offset);
    nops = opcode?.syntax === 'nop' ? nops + 1 : 0;
    offset += length;
    // An operand may be on a line of another kind, such as `.dw Label`.
    if (!opcode || isUnlikely(opcode) || nops > MAX_NOPS || info.lines.at(offset - 1)?.kind !== 'data') return 0;
    if (ENDS_ROUTINE.test(opcode.syntax)) return offset - start;
  }
  return mayFallThrough && offset > start && info.lines.at(offset)?.kind === 'code' ? offset - start : 0;
}
