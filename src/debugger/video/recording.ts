import type { BusObserver } from '../../core/bus-observer';
import { StepKind, type Machine, type MachineSnapshot } from '../../core/machine';
import { STROBE_CYCLES } from '../../core/ports';
import { Code } from '../../core/vdp/state';
import { Line } from '../../core/vdp/timing';
import { Cell } from '../../core/written';
import type { CodePoint } from '../code/locator';
import type { Edit } from '../edits';
import { CHECKPOINT_FRAMES } from '../history/checkpoints';
import { Replica } from '../history/replica';
import type { Timeline } from '../history/timeline';
import type { StepObserver } from '../step-loop';
import { soundWriteAt } from './sound-ports';
import type { EventKind } from './video-messages';
import { interruptKind } from '../call-stack';

/** Something that the CPU, or the debugger, did to the other chips. The place is that of the instruction. */
export interface Access extends CodePoint {
  /** When the chip acted, and when the instruction began. */
  cycles: number;
  began: number;
  direction: 'in' | 'out' | 'none';
  port: number;
  value: number;
  /** Absent for what is not shown: reads, edits, and the first half of a command. */
  kind: EventKind | undefined;
  /** As in `EventsView`, but a register's value is in the high byte. */
  target: number;
  edit: Edit | undefined;
}

/** VRAM is marked as written in pieces of this size, which is that of the smallest tiles. */
export const MARKED_BYTES = 8;
/** A tile counts as just written for so many frames. */
const RECENT_FRAMES = 12;

/** The last complete frame, and the one in progress as far as it has come. */
export class Recording {
  constructor(
    readonly start: MachineSnapshot,
    readonly accesses: readonly Access[],
    readonly now: number,
    /** When the last complete frame ended, if there has been one. */
    readonly frameEnd: number | undefined,
    /** For each piece of VRAM, 1 if it was just written. */
    readonly justWritten: Uint8Array,
    private readonly linesPerFrame: number,
  ) {}

  get began(): number {
    return this.start.frameStart + this.start.cpu.clock;
  }

  get frameCycles(): number {
    return this.linesPerFrame * Line.Cycles;
  }

  /** The last time, no later than `limit`, that the beam was on that cycle of that line. */
  lastAt(line: number, cycle: number, limit = this.now): number {
    return limit - modulo(limit - (this.lineZero + line * Line.Cycles + cycle), this.frameCycles);
  }

  beamAt(cycles: number): { line: number; cycle: number } {
    const intoFrame = modulo(cycles - this.lineZero, this.frameCycles);
    return { line: Math.floor(intoFrame / Line.Cycles), cycle: intoFrame % Line.Cycles };
  }

  frameAt(cycles: number): number {
    return this.start.frame + (cycles >= (this.frameEnd ?? Infinity) ? 1 : 0);
  }

  withAccesses(accesses: readonly Access[]): Recording {
    return new Recording(this.start, accesses, this.now, this.frameEnd, this.justWritten, this.linesPerFrame);
  }

  private get lineZero(): number {
    const { frameStart, vdp } = this.start;
    return frameStart + vdp.lineStart - vdp.line * Line.Cycles;
  }
}

function modulo(value: number, by: number): number {
  return ((value % by) + by) % by;
}

export function editAccess(cycles: number, edit: Edit): Access {
  const place = { address: 0, offset: -1, cycles, began: cycles };
  return { ...place, direction: 'none', port: 0, value: 0, kind: undefined, target: 0, edit };
}

/** Lists a console's accesses. */
class AccessRecorder implements StepObserver, BusObserver {
  readonly bus = this;
  readonly accesses: Access[] = [];
  private address = 0;
  private offset = 0;
  private began = 0;
  private banks: readonly number[];
  private mayHavePaged = false;
  private fmRegister: number;

  constructor(
    private readonly machine: Machine,
    start: MachineSnapshot,
  ) {
    this.banks = machine.banks;
    this.fmRegister = start.sound.fm?.address ?? 0;
  }

  beforeStep(): void {
    const { machine } = this;
    const { pc, halted } = machine.cpu.state;
    this.address = halted ? (pc - 1) & 0xffff : pc;
    this.offset = machine.romOffsetAt(this.address);
    this.began = machine.cycles;
  }

  afterStep(kind: StepKind): void {
    if (kind === StepKind.Interrupt || kind === StepKind.Nmi)
      this.add('none', 0, 0, interruptKind(this.machine, kind), 0, this.began);
    if (this.mayHavePaged) this.notePaging();
  }

  readonly edited = (edit: Edit): void => {
    this.accesses.push(editAccess(this.machine.cycles, edit));
    this.banks = this.machine.banks;
  };

  read(): void {}

  write(address: number): void {
    if (address < 0xc000 || address >= 0xfffc) this.mayHavePaged = true;
  }

  portIn(port: number, value: number): void {
    if ((port & 0xc0) === 0x80) this.add('in', port, value, undefined, 0);
  }

  portOut(port: number, value: number): void {
    if ((port & 0xc0) === 0x80) return this.toVdp(port, value);
    const write = soundWriteAt(port, this.machine.config);
    if (write === 'writeFmAddress') this.fmRegister = value;
    const kind = write === 'writePsg' ? 'psg' : write === 'writeFmData' ? 'fm' : 'port';
    this.add('out', port, value, kind, kind === 'fm' ? this.fmRegister : port);
  }

  private toVdp(port: number, value: number): void {
    const { vdp } = this.machine;
    const { secondByte, firstByte, cram } = vdp.state;
    const address = vdp.writeAddressAt(this.machine.cpu.state.clock + STROBE_CYCLES);
    if (!(port & 1)) {
      if (writesCram(this.machine)) this.add('out', port, value, 'cram', address % cram.length);
      else this.add('out', port, value, 'vram', address);
    } else if (!secondByte) {
      this.add('out', port, value, undefined, 0);
    } else {
      const register = registerWrittenBy(value, this.machine);
      if (register < 0) this.add('out', port, value, 'address', ((value & 0x3f) << 8) | firstByte);
      else this.add('out', port, value, 'register', register | (firstByte << 8));
    }
  }

  private notePaging(): void {
    const { banks, cycles } = this.machine;
    banks.forEach((bank, slot) => bank !== this.banks[slot] && this.add('none', 0, bank, 'bank', slot, cycles - 1));
    this.banks = banks;
    this.mayHavePaged = false;
  }

  private add(
    direction: Access['direction'],
    port: number,
    value: number,
    kind: EventKind | undefined,
    target: number,
    cycles = this.machine.cycles + STROBE_CYCLES,
  ): void {
    const { address, offset, began } = this;
    this.accesses.push({ address, offset, cycles, began, direction, port, value, kind, target, edit: undefined });
  }
}

/** Whether the data port leads to CRAM now. */
export function writesCram({ vdp }: Machine): boolean {
  return vdp.state.code >= (vdp.chip.megaDrive ? Code.WriteRegister : Code.WriteCram);
}

/** The register that this second byte of a command writes, or -1. */
export function registerWrittenBy(value: number, { vdp: { chip } }: Machine): number {
  if (chip.tms9918) return value & 0x80 ? value & 7 : -1;
  return value >> 6 === Code.WriteRegister ? value & (chip.megaDrive ? 31 : 15) : -1;
}

/** Makes recordings on a replica that follows the user's console, so that each frame is played again only once. */
export class Recorder {
  private readonly replica: Replica;
  private readonly writtenIn = new Float64Array(0x4000 / MARKED_BYTES);
  private frameBegan = -1;
  private latest?: { recording: Recording; played: number };

  constructor(readonly timeline: Timeline) {
    this.replica = new Replica(timeline.machine.config, timeline.log.events);
  }

  get recording(): Recording {
    const { machine, log } = this.timeline;
    const { latest } = this;
    if (latest?.recording.now === machine.cycles && latest.played === log.played && this.replica.log.isInSync) {
      return latest.recording;
    }
    this.latest = { recording: this.record(), played: log.played };
    return this.latest.recording;
  }

  private record(): Recording {
    const { replica, timeline } = this;
    const { machine } = replica;
    const { cycles: now, frame } = timeline.machine;
    this.goToFrame(frame - 1);
    const start = machine.snapshot();
    const listener = new AccessRecorder(machine, start);
    replica.log.onEdit = listener.edited;
    let frameEnd: number | undefined;
    while (machine.cycles < now) {
      const playing = machine.frame;
      replica.loop.run([listener], now);
      if (machine.frame !== playing) frameEnd = (this.frameBegan = machine.cycles) - machine.cpu.state.clock;
      this.noteWrites(playing);
    }
    replica.log.playDue();
    this.noteWrites(frame);
    replica.log.onEdit = undefined;
    const justWritten = new Uint8Array(this.writtenIn.map((written) => Number(written >= frame - RECENT_FRAMES)));
    return new Recording(start, listener.accesses, now, frameEnd, justWritten, machine.linesPerFrame);
  }

  private goToFrame(frame: number): void {
    const { replica } = this;
    const { machine } = replica;
    const checkpoint = this.timeline.checkpoints.latest('frame', frame - RECENT_FRAMES);
    const behind = machine.frame < frame || (machine.frame === frame && machine.cycles === this.frameBegan);
    if (!this.latest || !replica.log.isInSync || !behind || machine.frame < checkpoint.frame - CHECKPOINT_FRAMES) {
      replica.load(checkpoint);
      machine.written.fill(0);
      this.writtenIn.fill(-Infinity);
    }
    while (machine.frame < frame) {
      replica.loop.run([]);
      this.noteWrites(machine.frame - 1);
    }
  }

  private noteWrites(frame: number): void {
    const { writtenIn } = this;
    const flags = new Int32Array(this.replica.machine.written.buffer, Cell.Vram, 0x4000 / 4);
    for (let word = 0; word < flags.length; word++) if (flags[word] !== 0) writtenIn[word >> 1] = frame;
    flags.fill(0);
  }
}
