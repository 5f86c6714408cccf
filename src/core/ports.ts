import { BUTTONS } from './buttons';
import type { MachineConfig } from './config';
import type { Controllers } from './controllers';
import { MemoryControl, type MemoryMap } from './memory-map';
import type { Sound } from './sound/sound';
import type { Vdp } from './vdp/vdp';
import type { Z80State } from './z80/state';

/** Ports are decoded by address bits 7, 6 and 0 alone. */
const enum Port {
  Decoded = 0xc1,
  MemoryControl = 0x00,
  IoControl = 0x01,
  VCounter = 0x40,
  HCounter = 0x41,
  VdpData = 0x80,
  VdpControl = 0x81,
  FirstPad = 0xc0,
}

/** These are decoded in full. */
const enum ExactPort {
  Start = 0x00,
  LinkData = 0x01,
  LinkDirection = 0x02,
  SerialOut = 0x03,
  SerialControl = 0x05,
  Stereo = 0x06,
  MemoryControl = 0x3e,
  FmAddress = 0xf0,
  FmData = 0xf1,
  AudioControl = 0xf2,
  DebugCommand = 0xfc,
  DebugData = 0xfd,
}

/** The chips act as the CPU's strobe ends, this many T-states after it goes out. */
export const STROBE_CYCLES = 2;

/** The SG-1000's sound chip holds the CPU in wait states while it takes a byte. */
const PSG_WAIT_CYCLES = 32;

export class Ports {
  /** A Game Gear's ports 0-6. With no cable in the link port they only hold what was written. */
  readonly handheldRegisters = Uint8Array.of(0, 0x7f, 0xff, 0, 0xff, 0, 0xff);
  onDebugPort: ((port: number, value: number) => void) | null = null;
  private readonly handheld: boolean;
  private readonly sg1000: boolean;
  /** The I/O chips of the Game Gear and the Japanese Master System mirror only the pads, at $C0 and $C1. */
  private readonly fullyDecoded: boolean;

  constructor(
    private readonly config: MachineConfig,
    private readonly cpu: Z80State,
    private readonly memory: MemoryMap,
    private readonly vdp: Vdp,
    private readonly sound: Sound,
    private readonly controllers: Controllers,
  ) {
    this.handheld = config.model === 'gg' && config.cartridge === 'gg';
    this.sg1000 = config.model === 'sg1000';
    this.fullyDecoded = config.model === 'gg' || (config.japanese && config.model.startsWith('sms'));
  }

  read(port: number): number {
    const { vdp } = this;
    const clock = this.cpu.clock + STROBE_CYCLES;
    if (port >= Port.FirstPad) return this.readControllers(clock, port);
    if (port >= Port.VdpData) return port & 1 ? vdp.readStatus(clock) : vdp.readData(clock);
    if (port < Port.VCounter || this.sg1000) return this.readLow(port);
    if (port & 1) {
      vdp.raster.sweepTo(clock);
      return vdp.state.hLatch;
    }
    vdp.raster.runTo(clock);
    return vdp.raster.vCounterAt(clock);
  }

  write(port: number, value: number): void {
    const clock = this.cpu.clock + STROBE_CYCLES;
    switch (port & Port.Decoded) {
      case Port.VdpData:
        return this.vdp.writeData(clock, value);
      case Port.VdpControl:
        // A register can raise an interrupt or bring one nearer, so the CPU must end its run and check.
        if (this.vdp.writeControl(clock, value)) this.cpu.deadline = 0;
        return;
      case Port.VCounter:
      case Port.HCounter:
        if (this.sg1000) this.cpu.clock += PSG_WAIT_CYCLES;
        return this.sound.writePsg(clock, value);
      case Port.MemoryControl:
      case Port.IoControl:
        return this.writeLow(clock, port, value);
      default:
        return this.writeHigh(clock, port, value);
    }
  }

  private readControllers(clock: number, port: number): number {
    const { controllers, config } = this;
    const audio = port === ExactPort.AudioControl && config.fm ? this.sound.readAudioControl() : 0xff;
    const exact = this.fullyDecoded || config.model === 'md';
    const answers = !exact || (port & 0xfe) === 0xc0 || (port & 0xfe) === 0xdc;
    if (!answers || !this.memory.isOn(MemoryControl.Io)) return audio;
    return audio & (port & 1 ? controllers.readSecond(clock) : controllers.readFirst(clock));
  }

  private readLow(port: number): number {
    const { config, handheldRegisters } = this;
    if (this.handheld && port <= ExactPort.Stereo) {
      if (port === ExactPort.Start) {
        return (this.controllers.state.buttons & BUTTONS.start ? 0 : 0x80) | (config.japanese ? 0 : 0x40);
      }
      // Link pins that are inputs are pulled high.
      const inputs = port === ExactPort.LinkData ? handheldRegisters[ExactPort.LinkDirection] & 0x7f : 0;
      return handheldRegisters[port] | inputs;
    }
    // Later consoles pull the idle bus high. On the others it still holds the instruction's last byte.
    return config.model === 'sms2' || config.model === 'gg' ? 0xff : this.memory.peek(this.cpu.pc - 1);
  }

  private writeLow(clock: number, port: number, value: number): void {
    if (this.sg1000) return;
    if (this.handheld && port <= ExactPort.Stereo) {
      if (port === ExactPort.Stereo) this.sound.writeStereo(clock, value);
      else if (port === ExactPort.SerialControl) this.handheldRegisters[port] = value & 0xf8;
      else if (port <= ExactPort.SerialOut) this.handheldRegisters[port] = value;
    } else if (!this.fullyDecoded || port >= ExactPort.MemoryControl) {
      if (port & 1) this.controllers.writeControl(clock, value);
      else this.memory.setControl(value);
    }
  }

  private writeHigh(clock: number, port: number, value: number): void {
    if (port === ExactPort.DebugCommand || port === ExactPort.DebugData) this.onDebugPort?.(port, value);
    if (!this.config.fm) return;
    if (port === ExactPort.FmAddress) this.sound.writeFmAddress(clock, value);
    else if (port === ExactPort.FmData) this.sound.writeFmData(clock, value);
    else if (port === ExactPort.AudioControl) this.sound.writeAudioControl(clock, value);
  }
}
