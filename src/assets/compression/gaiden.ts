// The tile format of Phantasy Star Gaiden: a count of tiles, then for each a byte that gives two bits to each of its
// four bitplanes, the first highest, then the data for those planes.
import { TILE_SIZE } from '../pictures/options';

const [ALL_CLEAR, ALL_SET, PATTERNED, RAW] = [0, 1, 2, 3];

// A patterned plane starts with one of these plus the number of an earlier plane, or else with the mask of a common byte.
const [COPY, INVERSE, PARTLY_COPY, PARTLY_INVERSE] = [0x00, 0x10, 0x20, 0x40];

export const MAX_GAIDEN_INPUT = 0xffff * TILE_SIZE;

/** A mask with a bit for each row that matches the prediction, the top row highest, and the bytes of the other rows. */
function differences(plane: number[], prediction: (row: number) => number): { mask: number; others: number[] } {
  return {
    mask: plane.reduce((mask, byte, row) => (mask << 1) | (byte === prediction(row) ? 1 : 0), 0),
    others: plane.filter((byte, row) => byte !== prediction(row)),
  };
}

function encodePlane(plane: number[], earlier: number[][]): [method: number, bytes: number[]] {
  if (plane.every((byte) => byte === 0)) return [ALL_CLEAR, []];
  if (plane.every((byte) => byte === 0xff)) return [ALL_SET, []];
  // To beat the raw plane a mask needs three bits set, so it is never mistaken for one of the codes above.
  let best = plane;
  const keepIfShorter = (bytes: number[]): void => void (best = bytes.length < best.length ? bytes : best);
  for (const common of new Set(plane)) {
    const { mask, others } = differences(plane, () => common);
    keepIfShorter([mask, common, ...others]);
  }
  earlier.forEach((other, number) => {
    for (const inverts of [false, true]) {
      const { mask, others } = differences(plane, (row) => other[row] ^ (inverts ? 0xff : 0));
      if (others.length === 0) keepIfShorter([(inverts ? INVERSE : COPY) | number]);
      else keepIfShorter([(inverts ? PARTLY_INVERSE : PARTLY_COPY) | number, mask, ...others]);
    }
  });
  return [best === plane ? RAW : PATTERNED, best];
}

export function compressGaiden(tiles: Uint8Array): Uint8Array {
  const count = tiles.length / TILE_SIZE;
  const output = [count & 0xff, count >> 8];
  for (let start = 0; start < tiles.length; start += TILE_SIZE) {
    const planes = [0, 1, 2, 3].map((plane) => Array.from({ length: 8 }, (_, row) => tiles[start + row * 4 + plane]));
    const encoded = planes.map((plane, number) => encodePlane(plane, planes.slice(0, number)));
    output.push(
      encoded.reduce((methods, [method]) => (methods << 2) | method, 0),
      ...encoded.flatMap(([, bytes]) => bytes),
    );
  }
  return Uint8Array.from(output);
}
