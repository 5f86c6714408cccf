// The run-length format of Phantasy Star. The bytes are dealt into planes, and each plane is packed in turn: a count of 1
// to 127 repeats the next byte, a count with bit 7 set has that many literal bytes after it, and 0 ends the plane.

export const PLANE_LITERALS = 0x80;
const MAX_COUNT = 127;

/** As short as the format allows. */
function packPlane(plane: Uint8Array, output: number[]): void {
  const sizes = new Uint32Array(plane.length + 1);
  const commands = new Uint8Array(plane.length);
  for (let at = plane.length - 1; at >= 0; at--) {
    sizes[at] = 0xffffffff;
    for (let count = 1, isRun = true; count <= MAX_COUNT && at + count <= plane.length; count++) {
      isRun &&= plane[at + count - 1] === plane[at];
      const size = (isRun ? 2 : 1 + count) + sizes[at + count];
      if (size > sizes[at]) continue;
      sizes[at] = size;
      commands[at] = isRun ? count : PLANE_LITERALS | count;
    }
  }
  for (let at = 0; at < plane.length; at += commands[at] & MAX_COUNT) {
    const length = commands[at] & PLANE_LITERALS ? commands[at] & MAX_COUNT : 1;
    output.push(commands[at], ...plane.subarray(at, at + length));
  }
  output.push(0);
}

/** Tiles have four planes, and a tilemap has two. */
export function compressPhantasyStar(data: Uint8Array, planes: number): Uint8Array {
  const output: number[] = [];
  for (let plane = 0; plane < planes; plane++) {
    packPlane(
      data.filter((_, at) => at % planes === plane),
      output,
    );
  }
  return Uint8Array.from(output);
}
