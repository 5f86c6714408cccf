import type { MachineConfig } from '../../core/config';
import { SAMPLE_RATE } from '../../core/config';
import { type SoundSnapshot } from '../../core/sound/sound';
import { STANDARDS } from '../../core/vdp/timing';
import { soundWriteAt } from './sound-ports';

const enum Command {
  Stereo = 0x4f,
  Psg = 0x50,
  Fm = 0x51,
  Wait = 0x61,
  End = 0x66,
  /** Plus the samples to wait, less one. */
  ShortWait = 0x70,
}

const enum Header {
  EndOffset = 0x04,
  Version = 0x08,
  PsgClock = 0x0c,
  FmClock = 0x10,
  Samples = 0x18,
  Rate = 0x24,
  NoiseTaps = 0x28,
  NoiseBits = 0x2a,
  PsgFlags = 0x2b,
  DataOffset = 0x34,
  Size = 0x80,
}

const PERIOD_ZERO_IS_LONGEST = 1;
const run = (first: number, length: number): number[] => Array.from({ length }, (_, index) => first + index);
/** The custom instrument, pitches and volumes, and only then what keys the notes. */
const FM_REGISTERS = [...run(0, 8), ...run(0x10, 9), ...run(0x30, 9), ...run(0x20, 9), 0x0e];

/** Logs the writes to the sound chips as a VGM 1.51 file, which starts by setting them up as they were. */
export class VgmWriter {
  private readonly data: number[] = [];
  private samples = 0;
  private fmRegister: number;
  private usesFm = false;

  constructor(
    private readonly config: MachineConfig,
    { psg, fm }: SoundSnapshot,
    private readonly began: number,
  ) {
    const values = [0, 1, 2, 3].flatMap((channel) => [
      channel < 3 ? psg.periods[channel] : psg.noiseControl,
      psg.attenuations[channel],
    ]);
    // The latched register comes last, because a data byte may follow.
    for (const register of [...run(0, 8).filter((other) => other !== psg.latched), psg.latched]) {
      this.data.push(Command.Psg, 0x80 | (register << 4) | (values[register] & 15));
      if (register < 6 && register % 2 === 0) this.data.push(Command.Psg, values[register] >> 4);
    }
    if (psg.stereo !== 0xff) this.data.push(Command.Stereo, psg.stereo);
    this.fmRegister = fm?.address ?? 0;
    if (fm?.registers.some(Boolean)) for (const register of FM_REGISTERS) this.toFm(register, fm.registers[register]);
  }

  portOut(cycles: number, port: number, value: number): void {
    const write = soundWriteAt(port, this.config);
    if (write === 'writeFmAddress') this.fmRegister = value;
    if (write !== 'writePsg' && write !== 'writeStereo' && write !== 'writeFmData') return;
    this.waitUntil(cycles);
    if (write === 'writeFmData') this.toFm(this.fmRegister, value);
    else this.data.push(write === 'writePsg' ? Command.Psg : Command.Stereo, value);
  }

  file(ended: number): Uint8Array {
    this.waitUntil(ended);
    const { region, model } = this.config;
    const { clockHz } = STANDARDS[region];
    const isSn76489 = model === 'sg1000';
    const bytes = new Uint8Array(Header.Size + this.data.length + 1);
    bytes.set(Array.from('Vgm ', (letter) => letter.charCodeAt(0)));
    bytes.set(this.data, Header.Size);
    bytes[bytes.length - 1] = Command.End;
    const header = new DataView(bytes.buffer);
    header.setUint32(Header.EndOffset, bytes.length - Header.EndOffset, true);
    header.setUint32(Header.Version, 0x151, true);
    header.setUint32(Header.PsgClock, clockHz, true);
    header.setUint32(Header.FmClock, this.usesFm ? clockHz : 0, true);
    header.setUint32(Header.Samples, this.samples, true);
    header.setUint32(Header.Rate, region === 'pal' ? 50 : 60, true);
    header.setUint16(Header.NoiseTaps, isSn76489 ? 0x0003 : 0x0009, true);
    header.setUint8(Header.NoiseBits, isSn76489 ? 15 : 16);
    header.setUint8(Header.PsgFlags, isSn76489 ? PERIOD_ZERO_IS_LONGEST : 0);
    header.setUint32(Header.DataOffset, Header.Size - Header.DataOffset, true);
    return bytes;
  }

  private toFm(register: number, value: number): void {
    this.usesFm = true;
    this.data.push(Command.Fm, register, value);
  }

  private waitUntil(cycles: number): void {
    const due = Math.floor(((cycles - this.began) * SAMPLE_RATE) / STANDARDS[this.config.region].clockHz);
    while (this.samples < due) {
      const wait = Math.min(due - this.samples, 0xffff);
      if (wait <= 16) this.data.push(Command.ShortWait + wait - 1);
      else this.data.push(Command.Wait, wait & 0xff, wait >> 8);
      this.samples += wait;
    }
  }
}
