// Writes an animated GIF as it goes. Each image is the rectangle that changed, with a colour table of its own.
import { encodeUtf8 } from '../../../base/text';
import type { Area } from '../../../core/vdp/picture';
import { ColourTable } from './colour-table';
import { LzwEncoder } from './lzw';

/** In hundredths of a second. Browsers show an image with a shorter delay for a tenth of a second. */
export const MIN_DELAY = 2;
const MAX_DELAY = 0xffff;

const CONTROL_EXTENSION = [0x21, 0xf9, 4];
const LOOP_FOR_EVER = [0x21, 0xff, 11, ...encodeUtf8('NETSCAPE2.0'), 3, 1, 0, 0, 0];
/** The replace rule knows our clips by it. */
const COMMENT = [0x21, 0xfe, 6, ...encodeUtf8('Mode 4'), 0];
const IMAGE = 0x2c;
const TRAILER = 0x3b;
const EIGHT_BIT_CHANNELS = 0x70;
const HAS_COLOUR_TABLE = 0x80;
const KEEP_IMAGE = 0x04;
const HAS_TRANSPARENCY = 0x01;

/** When more of a rectangle changes, as in scrolling, the gaps between the changes compress worse than the picture. */
const MAX_CHANGED_SHARE = 0.2;

const word = (value: number): number[] => [value & 0xff, value >> 8];

export class GifWriter {
  /** How many images needed more new colours than a table holds. */
  inexactImages = 0;
  /** What a viewer shows so far. */
  private readonly shown: Int32Array;
  private readonly indices: Uint8Array;
  private readonly table = new ColourTable();
  private readonly lzw: LzwEncoder;

  /** The bytes that `write` gets are valid only during the call. */
  constructor(
    readonly width: number,
    readonly height: number,
    private readonly scale: number,
    private readonly write: (bytes: Uint8Array) => void,
  ) {
    this.shown = new Int32Array(width * height);
    this.indices = new Uint8Array(width * height * scale ** 2);
    this.lzw = new LzwEncoder(this.indices.length);
    const screen = [...word(width * scale), ...word(height * scale), EIGHT_BIT_CHANNELS, 0, 0];
    write(Uint8Array.from([...encodeUtf8('GIF89a'), ...screen, ...LOOP_FOR_EVER, ...COMMENT]));
  }

  /** `pixels` are opaque RGBA in memory order. `delay` is how long they show, from `MIN_DELAY` up. */
  add(pixels: Int32Array, delay: number): void {
    for (let left = delay; left > 0;) {
      let part = left > MAX_DELAY ? MAX_DELAY - MIN_DELAY : left;
      const { area, changed } = this.changesIn(pixels);
      const mayKeep = changed <= MAX_CHANGED_SHARE * area.width * area.height;
      this.index(pixels, area, mayKeep);
      if (this.table.hasOverflowed && !mayKeep) this.index(pixels, area, true);
      if (this.table.hasOverflowed) {
        this.inexactImages++;
        // If there is time, the next image puts in the colours that did not fit.
        if (left >= 2 * MIN_DELAY) part = MIN_DELAY;
      }
      this.writeImage(area, part);
      left -= part;
    }
  }

  finish(): void {
    this.write(Uint8Array.of(TRAILER));
  }

  private changesIn(pixels: Int32Array): { area: Area; changed: number } {
    const { shown, width, height } = this;
    let [left, right, top, bottom, changed] = [width, 0, height, 0, 0];
    for (let y = 0, at = 0; y < height; y++) {
      const before = changed;
      for (let x = 0; x < width; x++, at++) {
        if (pixels[at] === shown[at]) continue;
        changed++;
        if (x < left) left = x;
        if (x > right) right = x;
      }
      if (changed > before) [top, bottom] = [Math.min(top, y), y];
    }
    if (changed === 0) left = top = 0;
    return { area: { x: left, y: top, width: right - left + 1, height: bottom - top + 1 }, changed };
  }

  /** Fills `table` and `indices`, unscaled. With `keep`, a pixel that is already right is transparent. */
  private index(pixels: Int32Array, { x, y, width, height }: Area, keep: boolean): void {
    const { shown, indices, table } = this;
    table.clear();
    let [lastColour, lastIndex, to] = [0, 0, 0];
    for (let row = y; row < y + height; row++) {
      for (let at = row * this.width + x, end = at + width; at < end; at++) {
        const colour = pixels[at];
        if (keep && colour === shown[at]) {
          indices[to++] = 0;
          continue;
        }
        if (colour !== lastColour) lastIndex = table.indexOf((lastColour = colour));
        indices[to++] = lastIndex;
      }
    }
  }

  private writeImage(area: Area, delay: number): void {
    const { colours } = this.table;
    const depth = Math.max(2, Math.ceil(Math.log2(colours.length)));
    const [x, y, width, height] = [area.x, area.y, area.width, area.height].map((each) => each * this.scale);
    const control = [...CONTROL_EXTENSION, KEEP_IMAGE | HAS_TRANSPARENCY, ...word(delay), 0, 0];
    const start = [...control, IMAGE, ...[x, y, width, height].flatMap(word), HAS_COLOUR_TABLE | (depth - 1)];
    for (let index = 0; index < 1 << depth; index++) {
      const colour = colours[index] ?? 0;
      start.push(colour & 0xff, (colour >> 8) & 0xff, (colour >> 16) & 0xff);
    }
    this.show(area);
    if (this.scale > 1) this.enlarge(area);
    this.write(Uint8Array.from(start));
    this.write(this.lzw.encode(this.indices.subarray(0, width * height), depth));
  }

  private show({ x, y, width, height }: Area): void {
    const { shown, indices } = this;
    const { colours } = this.table;
    for (let row = y, from = 0; row < y + height; row++) {
      for (let at = row * this.width + x, end = at + width; at < end; at++, from++) {
        if (indices[from] !== 0) shown[at] = colours[indices[from]];
      }
    }
  }

  /** In place, from the last pixel back. */
  private enlarge({ width, height }: Area): void {
    const { indices, scale } = this;
    const rowLength = width * scale;
    for (let row = height - 1; row >= 0; row--) {
      const start = row * scale * rowLength;
      for (let from = (row + 1) * width - 1, to = start + rowLength; to > start; from--) {
        const index = indices[from];
        for (let copy = 0; copy < scale; copy++) indices[--to] = index;
      }
      for (let copy = 1; copy < scale; copy++) indices.copyWithin(start + copy * rowLength, start, start + rowLength);
    }
  }
}
