// Numbers the different tiles of pictures and maps.
import { latin1 } from '../../base/text';
import { TILE_SIZE, type ArtOptions } from './options';
import { Entry } from './tilemap-entry';

export interface TileMatch {
  /** From 0. */
  tile: number;
  /** The bits of a tilemap entry that make the stored tile look like the one asked for. */
  flip: number;
}

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) => {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed |= ((byte >> bit) & 1) << (7 - bit);
  return reversed;
});

function flipped(tile: Uint8Array, flips: number): Uint8Array {
  return tile.map((_, at) => {
    const byte = tile[flips & Entry.FlipY ? at ^ 28 : at];
    return flips & Entry.FlipX ? REVERSED[byte] : byte;
  });
}

/** A sprite of 8 x 16 is two tiles in a row and cannot be flipped, so there only whole, unflipped pairs count as repeats. */
export class TileSet {
  /** The tiles that are added at a time. */
  readonly tilesPerUnit: number;
  private readonly units: Uint8Array[] = [];
  private readonly known = new Map<string, TileMatch>();
  /** The forms in which a tile is found again. */
  private readonly flips: number[];

  /** `earlier` has the tiles of the assets that share the set. They keep their numbers. */
  constructor(options: Pick<ArtOptions, 'dedupe' | 'mirror' | '8x16'>, earlier: Uint8Array = new Uint8Array()) {
    this.tilesPerUnit = options['8x16'] ? 2 : 1;
    const mirrored = [Entry.FlipX, Entry.FlipY, Entry.FlipX | Entry.FlipY];
    this.flips = options.dedupe ? [0, ...(options.mirror && !options['8x16'] ? mirrored : [])] : [];
    const unitSize = this.tilesPerUnit * TILE_SIZE;
    for (let at = 0; at < earlier.length; at += unitSize) {
      const unit = new Uint8Array(unitSize);
      unit.set(earlier.subarray(at, at + unitSize));
      this.append(unit);
    }
  }

  /** Each row of a tile is four bytes, of which the first holds bit 0 of every pixel, the leftmost highest. */
  get bytes(): Uint8Array {
    const unitSize = this.tilesPerUnit * TILE_SIZE;
    const bytes = new Uint8Array(this.units.length * unitSize);
    this.units.forEach((unit, index) => bytes.set(unit, index * unitSize));
    return bytes;
  }

  /** Finds or adds the unit whose top left pixel is `indexes[corner]`, in a picture that is `width` pixels wide. */
  add(indexes: Uint8Array, corner: number, width: number): TileMatch {
    const planes = new Uint8Array(this.tilesPerUnit * TILE_SIZE);
    for (let at = 0; at < planes.length; at++) {
      const row = corner + (at >> 2) * width;
      let byte = 0;
      for (let x = 0; x < 8; x++) byte = (byte << 1) | ((indexes[row + x] >> (at & 3)) & 1);
      planes[at] = byte;
    }
    return this.known.get(latin1(planes)) ?? this.append(planes);
  }

  private append(planes: Uint8Array): TileMatch {
    const tile = (this.units.push(planes) - 1) * this.tilesPerUnit;
    for (const flip of this.flips) {
      const key = latin1(flipped(planes, flip));
      if (!this.known.has(key)) this.known.set(key, { tile, flip });
    }
    return { tile, flip: 0 };
  }
}
