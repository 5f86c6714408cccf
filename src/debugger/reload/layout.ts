// Where each byte of the old ROM has gone in the new one.
import type { Emission } from '../../symbols/debug-data';
import { bankOf, type Place } from '../../symbols/debug-info';
import { counterparts, type Rebuild } from './relocation';

/** The shift of a byte that has no place in the new ROM, or whose bank has changed. */
const GONE = 0x10000;

export interface Roms {
  before: Uint8Array;
  after: Uint8Array;
}

export class Layout {
  /** The old build's, in order. */
  readonly emissions: Emission[];
  readonly counterparts: Map<Emission, Emission>;
  /** By old ROM offset: how far the byte's address has moved, or `GONE`. */
  readonly shifts: Int32Array;
  readonly movedLabels: Place[];
  /** A ROM with no symbols may have been laid out in any way. */
  readonly hasMoved: boolean;

  constructor(roms: Roms, rebuild: Rebuild) {
    const { before, after } = rebuild;
    const shifts = (this.shifts = new Int32Array(roms.before.length));
    const labels = before.labelsIn('rom', 0, Infinity);
    this.emissions = before.data.emissions.toSorted((a, b) => a.romOffset - b.romOffset);
    this.counterparts = counterparts(rebuild);
    const shiftOf = (old: { offset: number; address: number }, now?: typeof old): number =>
      now && bankOf(now.offset) === bankOf(old.offset) ? now.address - old.address : GONE;
    const labelShift = (label: Place): number => {
      const [old, now] = [before, after].map((info) => info.placesNamed(label.name));
      // A label may only have been renamed.
      if (now.length !== old.length) return after.labelsIn('rom', label.offset, label.offset + 1).length > 0 ? 0 : GONE;
      return shiftOf(label, now[old.indexOf(label)]);
    };
    // Bytes that have no lines move with their label.
    for (const label of labels) shifts.fill(labelShift(label), label.offset, label.offset + label.size);
    const claimed = new Set(this.counterparts.values());
    for (const emission of this.emissions) {
      const { romOffset: offset, address, size, kind } = emission;
      const there = after.lines.at(offset);
      const inItsPlace = there?.romOffset === offset && there.kind === kind && !claimed.has(there) ? there : undefined;
      const now = this.counterparts.get(emission) ?? inItsPlace;
      if (now) this.counterparts.set(emission, now);
      // A byte cannot be located within data that has changed its size.
      const isFollowed = now && (kind === 'code' || now.size === size);
      const shift = isFollowed ? shiftOf({ offset, address }, { offset: now.romOffset, address: now.address }) : GONE;
      shifts.fill(shift, offset, offset + size);
    }
    this.movedLabels = labels.filter(
      (label) => labelShift(label) !== 0 || (label.size > 0 && shifts[label.offset] !== 0),
    );
    const isUnknown = labels.length === 0 && this.emissions.length === 0;
    this.hasMoved = isUnknown || this.movedLabels.length > 0 || shifts.some((shift) => shift !== 0);
  }

  /** Moves an address that was derived from a label. It must have moved with the label, or be just past its data. */
  relocated(address: number, label: Place): number | undefined {
    const { shifts } = this;
    const [shift, offset] = [shifts[label.offset], label.offset + address - label.address];
    const movesWithLabel = offset >= label.offset && (shifts[offset] === shift || shifts[offset - 1] === shift);
    const isAmbiguous = offset > label.offset + label.size && shifts[offset] !== shifts[offset - 1];
    return shift !== GONE && movesWithLabel && !isAmbiguous ? (address + shift) & 0xffff : undefined;
  }
}
