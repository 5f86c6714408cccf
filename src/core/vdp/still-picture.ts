import type { MachineConfig } from '../config';
import type { VdpState } from './state';
import { Line, STANDARDS } from './timing';
import { Vdp } from './vdp';

/** The picture that a VDP would show if the CPU did not access it from `clock` on. `prepare` may change it first. */
export function stillPicture(
  config: MachineConfig,
  state: VdpState,
  clock: number,
  prepare?: (vdp: Vdp) => void,
): Uint32Array {
  const vdp = new Vdp(config);
  vdp.restore(state);
  prepare?.(vdp);
  // The first frame is only partly drawn, and still has the Y scroll that was latched before.
  vdp.raster.drawTo(clock + 2 * STANDARDS[config.region].lines * Line.Cycles);
  return vdp.picture.pixels;
}
