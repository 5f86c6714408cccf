import type { MachineConfig } from '../../core/config';
import { Vdp } from '../../core/vdp/vdp';
import type { Edit } from '../edits';
import type { Access, Recording } from './recording';

/** Edits of anything but the VDP are ignored. */
export function editVdp(vdp: Vdp, clock: number, edit: Edit): void {
  if (edit.kind === 'vdp-register') vdp.writeRegister(clock, edit.index, edit.value);
  else if (edit.kind === 'byte' && edit.space === 'vram') vdp.writeVram(clock, edit.offset, edit.value);
  else if (edit.kind === 'byte' && edit.space === 'cram') vdp.writeCram(clock, edit.offset, edit.value);
}

/** A video chip on its own that is fed a recording, and so can be stopped on any cycle, even within an instruction. */
export class VdpReplay {
  readonly vdp: Vdp;
  private recording?: Recording;
  private next = 0;
  private reached = 0;

  constructor(config: MachineConfig) {
    this.vdp = new Vdp(config);
    this.vdp.raster.output = false;
  }

  /** The chip at a moment, having had the accesses up to `accessesTo`. Going forwards is cheap. */
  at(recording: Recording, cycles: number, accessesTo = cycles): Vdp {
    const { vdp } = this;
    const { start, accesses } = recording;
    const ahead = cycles < this.reached || (this.next > 0 && accesses[this.next - 1]?.cycles > accessesTo);
    if (recording !== this.recording || ahead) {
      vdp.restore(start.vdp);
      this.recording = recording;
      this.next = 0;
    }
    for (; this.next < accesses.length && accesses[this.next].cycles <= accessesTo; this.next++) {
      this.play(accesses[this.next], accesses[this.next].cycles - start.frameStart);
    }
    this.reached = cycles;
    vdp.raster.drawTo(Math.max(cycles, recording.began) - start.frameStart);
    return vdp;
  }

  private play({ direction, port, value, edit }: Access, clock: number): void {
    const { vdp } = this;
    if (edit) editVdp(vdp, clock, edit);
    if ((port & 0xc0) !== 0x80) return;
    if (direction === 'in') void (port & 1 ? vdp.readStatus(clock) : vdp.readData(clock));
    else if (port & 1) vdp.writeControl(clock, value);
    else vdp.writeData(clock, value);
  }
}
