import { Bus } from './bus';
import { ObservedBus, type BusObserver } from './bus-observer';
import { MAPPERS, type MachineConfig, type MapperKind } from './config';
import { Controllers, type ControllerState } from './controllers';
import { copyFields, restoreFields } from './fields';
import { MemoryMap, type Location, type MemoryState } from './memory-map';
import { Ports } from './ports';
import { NO_SEED, powerOn, seedOf } from './power-on';
import { Sound, type SoundSnapshot } from './sound/sound';
import type { Picture } from './vdp/picture';
import type { VdpState } from './vdp/state';
import { Line, STANDARDS, xAt } from './vdp/timing';
import { Vdp } from './vdp/vdp';
import { WatchedRun } from './watched-run';
import { Cell } from './written';
import { Z80State } from './z80/state';
import type { LastInstruction, StepWatch } from './z80/watch';
import { Z80 } from './z80/z80';

export enum StepKind {
  Instruction,
  /** An IRQ was accepted: PC is at its handler. */
  Interrupt,
  Nmi,
  /** The CPU waited, at most to the end of the line. */
  Halted,
}

export type Space = 'rom' | 'ram' | 'sram' | 'vram' | 'cram';

export interface Beam {
  /** 0 is the first active line. */
  line: number;
  cycle: number;
  /** In pixels of the active area: outside 0-255 in the borders and in blanking. */
  x: number;
  vCounter: number;
  hCounter: number;
}

/** Plain data: all of a console but its ROM and its picture. */
export interface MachineSnapshot {
  frame: number;
  frameStart: number;
  seed: number;
  cpu: Omit<Z80State, 'r'>;
  memory: MemoryState;
  vdp: VdpState;
  controllers: ControllerState;
  handheldRegisters: Uint8Array;
  sound: SoundSnapshot;
}

/**
 * A whole console. The CPU leads; the other chips catch up when it touches them or when an interrupt may be due.
 * A frame ends where the active display does, so that buttons set between frames reach the frame interrupt's handler.
 */
export class Machine {
  readonly cpu: Z80;
  readonly vdp: Vdp;
  readonly sound: Sound;
  readonly picture: Picture;
  /** For each `Cell`, set to 1 by every write. It is not part of the state: a debugger reads and clears it. */
  readonly written: Uint8Array;
  private readonly map: MemoryMap;
  private readonly controllers: Controllers;
  private readonly ports: Ports;
  private readonly bus: Bus;
  private readonly watchedRun: WatchedRun;
  private frames = 0;
  /** Cycles from power-on to the origin of the chips' clock. */
  private frameStart = 0;
  private seed: number;

  constructor(readonly config: MachineConfig) {
    const { model, region, fm, japanese } = config;
    const registers = new Z80State();
    this.map = new MemoryMap(config);
    this.written = this.map.written;
    this.vdp = new Vdp(config, this.written);
    this.picture = this.vdp.picture;
    this.sound = new Sound({
      clockHz: STANDARDS[region].clockHz,
      psg: model === 'sg1000' ? 'ti' : 'sega',
      fm,
      japanese,
    });
    this.controllers = new Controllers(config, this.vdp);
    this.ports = new Ports(config, registers, this.map, this.vdp, this.sound, this.controllers);
    this.bus = new Bus(this.map, this.ports);
    this.cpu = new Z80(this.bus, registers, this.map.arena);
    this.watchedRun = new WatchedRun(this.cpu, this.map);
    this.seed = seedOf(config);
    powerOn(config, registers, this.map, this.vdp);
  }

  /** How this play began. After a save state is loaded, that can differ from `config.powerOn`. */
  get powerOn(): MachineConfig['powerOn'] {
    return this.seed === NO_SEED ? 'bios' : `random:${this.seed}`;
  }

  /** Since power-on. */
  get cycles(): number {
    return this.frameStart + this.cpu.state.clock;
  }

  /** Frames completed since power-on. */
  get frame(): number {
    return this.frames;
  }

  get linesPerFrame(): number {
    return STANDARDS[this.config.region].lines;
  }

  get framesPerSecond(): number {
    return STANDARDS[this.config.region].clockHz / (this.linesPerFrame * Line.Cycles);
  }

  get scanline(): number {
    this.vdp.raster.runTo(this.cpu.state.clock);
    return this.vdp.state.line;
  }

  get beam(): Beam {
    const line = this.scanline;
    const { raster, state } = this.vdp;
    const { clock } = this.cpu.state;
    const cycle = clock - state.lineStart;
    return { line, cycle, x: xAt(cycle), vCounter: raster.vCounterAt(clock), hCounter: raster.hCounterAt(clock) };
  }

  /** While false no pixels or samples are made, but the program runs the same. */
  get output(): boolean {
    return this.vdp.raster.output;
  }

  set output(output: boolean) {
    this.drawToBeam();
    this.vdp.raster.output = this.sound.output = output;
  }

  get observer(): BusObserver | null {
    return this.cpu.bus instanceof ObservedBus ? this.cpu.bus.observer : null;
  }

  set observer(observer: BusObserver | null) {
    this.cpu.bus = observer ? new ObservedBus(this.bus, observer) : this.bus;
  }

  /** Called for writes to $FC and $FD, the ports of the SDSC debug console. */
  get onDebugPort(): Ports['onDebugPort'] {
    return this.ports.onDebugPort;
  }

  set onDebugPort(listener: Ports['onDebugPort']) {
    this.ports.onDebugPort = listener;
  }

  /** The last value written to port $3E. */
  get memoryControl(): number {
    return this.map.state.control;
  }

  /** The next step will accept an IRQ or NMI, rather than run the instruction at PC. */
  get interruptDue(): boolean {
    return (this.vdp.state.nmiPending && this.cpu.acceptsNmi) || (this.cpu.acceptsIrq && this.vdp.irq);
  }

  /**
   * `stops` has a byte for each address. With it, the run ends early when the CPU is at one that is not 0. To change it,
   * give a new array.
   */
  runFrame(stops?: Uint8Array): void {
    const { cpu, vdp, frames } = this;
    while (this.frames === frames) {
      if (stops && stops[cpu.state.pc] !== 0 && !cpu.state.halted) return;
      if (this.interruptWaiting) {
        this.step();
        continue;
      }
      if (cpu.state.halted) cpu.idle(vdp.raster.nextEvent);
      else if (stops) cpu.runToStop(vdp.raster.nextEvent, stops);
      else cpu.run(vdp.raster.nextEvent);
      if (cpu.state.clock >= vdp.raster.nextEvent) this.reachEvent();
    }
  }

  /** Any mix of steps and `runFrame` gives the same states. */
  step(): StepKind {
    const { cpu, vdp } = this;
    let kind = StepKind.Instruction;
    if (this.interruptDue) kind = this.acceptInterrupt();
    else if (cpu.state.halted) kind = this.wait();
    else cpu.step();
    if (cpu.state.clock >= vdp.raster.nextEvent) this.reachEvent();
    return kind;
  }

  /**
   * The same as a run of steps, but quicker. It ends before an interrupt, a trap, code outside ROM or `limit`, and after
   * an instruction that sets `wantsAfter`, or moves SP in a way that it leaves to the watch. It may end sooner. Describes
   * the last instruction in `last`; false if none ran.
   */
  stepMany(watch: StepWatch, limit: number, last: LastInstruction): boolean {
    const { cpu, vdp } = this;
    const { pc, sp, clock, halted } = cpu.state;
    const offset = this.map.romOffsetAt(pc);
    if (offset < 0 || watch.traps[offset] !== 0 || this.interruptWaiting) return false;
    const deadline = Math.min(vdp.raster.nextEvent, limit - this.frameStart) | 0;
    if (halted) {
      // Steps wait a line at a time, so they decide where a limit is reached.
      if (deadline < vdp.raster.nextEvent) return false;
      cpu.idle(deadline);
      last.pc = pc;
      last.offset = offset;
      last.sp = sp;
      last.began = this.frameStart + clock;
    } else this.watchedRun.run(watch, last, this.frameStart, deadline);
    if (cpu.state.clock >= vdp.raster.nextEvent) this.reachEvent();
    return true;
  }

  /** Brings the picture and the VDP's state up to this cycle. This does not affect emulation. */
  drawToBeam(): void {
    this.vdp.raster.drawTo(this.cpu.state.clock);
  }

  /** Interleaved stereo since the last call: a view, valid until the next frame ends. */
  takeSamples(): Int16Array {
    return this.sound.takeSamples();
  }

  /** What is held down from now on, as a sum of `BUTTONS`. */
  setButtons(buttons: number): void {
    this.controllers.setButtons(buttons);
  }

  /** Aims the Light Phaser, or turns the paddle by `x`, in pixels of the active area. */
  setPointer(x: number, y: number): void {
    this.vdp.raster.sweepTo(this.cpu.state.clock);
    this.controllers.setPointer(x, y);
  }

  /** The CPU's view, without side effects. */
  peek(address: number): number {
    return this.map.peek(address);
  }

  /** -1 when the CPU sees no cartridge ROM there. */
  romOffsetAt(address: number): number {
    return this.map.romOffsetAt(address);
  }

  locate(address: number): Location {
    return this.map.locate(address);
  }

  /** Live, and only for reading: write through `patch`. */
  memory(space: Space): Uint8Array {
    if (space === 'vram' || space === 'cram') return this.vdp.state[space];
    if (space === 'rom') return this.map.rom;
    return space === 'ram' ? this.map.state.ram : this.map.state.cartridgeRam;
  }

  /**
   * From now on, notes for each byte of ROM the earliest frame in which the CPU reads it. The array is live, and is not
   * part of the state, so it keeps the reads of a future that a restore has undone.
   */
  trackFirstReads(): Int32Array {
    const { bytes, rom } = this.map;
    const start = rom.byteOffset - bytes.byteOffset;
    return this.bus.trackFirstReads().subarray(start, start + rom.length);
  }

  /** Writes a byte for a debugger. It never switches banks. */
  patch(space: Space, offset: number, value: number): void {
    const bytes = this.memory(space);
    if (bytes[offset] === undefined) return;
    if (space === 'vram') this.vdp.writeVram(this.cpu.state.clock, offset, value & 0xff);
    else if (space === 'cram') this.vdp.writeCram(this.cpu.state.clock, offset, value & 0xff);
    else bytes[offset] = value;
    if (space === 'ram' || space === 'sram')
      this.written[(space === 'ram' ? Cell.Ram : Cell.CartridgeRam) + offset] = 1;
    if (space === 'sram') this.map.state.cartridgeRamUsed = true;
  }

  setVdpRegister(index: number, value: number): void {
    this.vdp.writeRegister(this.cpu.state.clock, index, value & 0xff);
  }

  /** The mapper in use. If it is detected, it is Sega's until the program writes to another's registers. */
  get mapper(): MapperKind {
    return MAPPERS[this.map.state.mapper];
  }

  /** The 16 KB bank in each of the three slots. */
  get banks(): readonly number[] {
    return this.map.banks;
  }

  setBank(slot: number, bank: number): void {
    this.map.setBank(slot, bank);
  }

  /** What belongs in a .sav file. Undefined until the game has written cartridge RAM or a save was loaded. */
  get batteryRam(): Uint8Array | undefined {
    const { hasBattery, state } = this.map;
    return hasBattery && state.cartridgeRamUsed ? state.cartridgeRam : undefined;
  }

  /** Emulators differ in how much they save, so a short file fills the start, and a long one is cut. */
  loadBatteryRam(bytes: Uint8Array): void {
    const { state } = this.map;
    state.cartridgeRam.fill(0xff).set(bytes.subarray(0, state.cartridgeRam.length));
    state.cartridgeRamUsed = true;
  }

  snapshot(): MachineSnapshot {
    this.drawToBeam();
    return {
      frame: this.frames,
      frameStart: this.frameStart,
      seed: this.seed,
      cpu: copyFields(this.cpu.state),
      memory: copyFields(this.map.state),
      vdp: copyFields(this.vdp.state),
      controllers: copyFields(this.controllers.state),
      handheldRegisters: this.ports.handheldRegisters.slice(),
      sound: this.sound.snapshot(),
    };
  }

  /** The picture keeps what it shows until the beam draws over it. */
  restore(snapshot: MachineSnapshot): void {
    this.frames = snapshot.frame;
    this.bus.setFrame(this.frames);
    this.frameStart = snapshot.frameStart;
    this.seed = snapshot.seed;
    restoreFields<MachineSnapshot['cpu']>(this.cpu.state, snapshot.cpu);
    this.map.restore(snapshot.memory);
    this.vdp.restore(snapshot.vdp);
    restoreFields(this.controllers.state, snapshot.controllers);
    this.ports.handheldRegisters.set(snapshot.handheldRegisters);
    this.sound.restore(snapshot.sound);
  }

  /** Due now, or held off for one instruction. */
  private get interruptWaiting(): boolean {
    return this.vdp.state.nmiPending || (this.cpu.state.iff1 !== 0 && this.vdp.irq);
  }

  private acceptInterrupt(): StepKind {
    if (!this.vdp.state.nmiPending) {
      this.cpu.takeIrq();
      return StepKind.Interrupt;
    }
    this.vdp.state.nmiPending = false;
    this.cpu.takeNmi();
    return StepKind.Nmi;
  }

  private wait(): StepKind {
    const { raster, state } = this.vdp;
    raster.runTo(this.cpu.state.clock);
    this.cpu.idle(Math.min(raster.nextEvent, state.lineStart + Line.Cycles));
    return StepKind.Halted;
  }

  private reachEvent(): void {
    const { cpu, vdp } = this;
    vdp.raster.runTo(cpu.state.clock);
    if (!vdp.state.frameEnded) return;
    const cycles = vdp.closeFrame();
    cpu.rebase(cycles);
    this.controllers.rebase(cycles);
    this.sound.endFrame(cycles);
    this.frameStart += cycles;
    this.bus.setFrame(++this.frames);
  }
}
