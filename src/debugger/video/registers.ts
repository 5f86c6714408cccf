import type { Beam } from '../../core/machine';
import { xAt } from '../../core/vdp/timing';
import type { Vdp } from '../../core/vdp/vdp';
import type { Item } from '../inspect/item';
import { vdpItems } from '../inspect/vdp';
import type { RegisterRow } from './video-messages';

function rowOf({ name, value, memory, range, children }: Item): RegisterRow {
  return {
    name,
    value,
    ...(range && memory && { table: memory.offset }),
    ...(children && { children: children(0, Infinity).map(rowOf) }),
  };
}

/** `cycle` counts from the start of the line that the chip is on. */
export function registerRows(vdp: Vdp, cycle: number): RegisterRow[] {
  const { raster, state } = vdp;
  const clock = state.lineStart + cycle;
  const counters = { vCounter: raster.vCounterAt(clock), hCounter: raster.hCounterAt(clock) };
  const beam: Beam = { line: state.line, cycle, x: xAt(cycle), ...counters };
  return vdpItems({ vdp, beam }).map(rowOf);
}
