import type { Chip } from './chips';
import { inMode4, type VdpState } from './state';

const pixel = (red: number, green: number, blue: number): number => (0xff << 24) | (blue << 16) | (green << 8) | red;
const fromSixBits = (value: number): number =>
  pixel(85 * (value & 3), 85 * ((value >> 2) & 3), 85 * ((value >> 4) & 3));

export const BLACK = pixel(0, 0, 0);

/** The usual RGB reading of the voltages in the TMS9918A's data sheet. */
const TMS9918_COLOURS = [
  0x000000, 0x000000, 0x21c842, 0x5edc78, 0x5455ed, 0x7d76fc, 0xd4524d, 0x42ebf5, 0xfc5554, 0xff7978, 0xd4c154,
  0xe6ce80, 0x21b03b, 0xc95bba, 0xcccccc, 0xffffff,
].map((rgb) => pixel(rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff));

/** A Master System imitates them, darkly, with sixteen of its own 64 colours. */
const IMITATED_COLOURS = [
  0x00, 0x00, 0x08, 0x0c, 0x10, 0x30, 0x01, 0x3c, 0x02, 0x03, 0x05, 0x0f, 0x04, 0x33, 0x15, 0x3f,
].map(fromSixBits);

/** The current colours, as pixels. */
export class Palette {
  /** In the TMS modes both halves hold the sixteen colours, and entry 0 is the backdrop, which shows through it. */
  readonly pixels = new Int32Array(32);
  /** For each palette, two pixels at once for each pair of colours: the left one in the index's low nibble. */
  readonly pairs = new BigInt64Array(2 * 256);
  backdrop = BLACK;
  private readonly pairHalves = new Int32Array(this.pairs.buffer);

  constructor(
    private readonly state: VdpState,
    private readonly chip: Chip,
  ) {}

  colour(index: number): number {
    const { chip } = this;
    if (inMode4(this.state, chip)) return this.stored(index);
    if (chip.megaDrive) return BLACK;
    if (chip.tmsColoursInCram) return this.stored(16 | index);
    return (chip.tms9918 ? TMS9918_COLOURS : IMITATED_COLOURS)[index & 15];
  }

  /** Call when one entry of colour RAM, or register 7, has changed. */
  update(index: number): void {
    const { state } = this;
    this.backdrop = this.colour(16 | (state.regs[7] & 15));
    this.set(index, this.colour(index));
    if (inMode4(state, this.chip)) return;
    this.set(index ^ 16, this.colour(index ^ 16));
    this.set(0, this.backdrop);
  }

  rebuild(): void {
    for (let index = 0; index < 32; index++) this.update(index);
  }

  private set(index: number, colour: number): void {
    const { pairHalves } = this;
    const first = (index & 16) << 4;
    this.pixels[index] = colour;
    for (let other = 0; other < 16; other++) {
      pairHalves[2 * (first | (other << 4) | (index & 15))] = colour;
      pairHalves[2 * (first | ((index & 15) << 4) | other) + 1] = colour;
    }
  }

  private stored(index: number): number {
    const { cram } = this.state;
    if (!this.chip.handheld) return fromSixBits(cram[index]);
    return pixel(17 * (cram[2 * index] & 15), 17 * (cram[2 * index] >> 4), 17 * (cram[2 * index + 1] & 15));
  }
}
