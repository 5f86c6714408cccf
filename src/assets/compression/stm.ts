// STM, the tilemap format of devkitSMS: the width in cells, then commands. The low two bits of a command give its kind,
// and the other six a count. Commands hold only the low bytes of cells; the high byte is a state that starts at 0.

/** Low bytes follow. A count of 0 ends the data. */
export const STM_LITERALS = 0;
/** One low byte follows, for count + 2 cells. */
const STM_REPEAT = 1;
/** Bits 7-3 are the new high byte. */
export const STM_HIGH_BYTE = 2;
/** Like a repeat, but the whole word rises by one for each cell. */
export const STM_RISE = 3;
/** In a high-byte command: the old high byte returns after the next command. */
export const STM_ONCE = 4;

export const MAX_STM_WIDTH = 255;
export const MAX_STM_CELL = 0x1fff;
const [MAX_LITERALS, MAX_RUN] = [63, 65];

interface Choice {
  /** Of all the commands from here to the end. */
  size: number;
  kind: number;
  count: number;
  /** Its high byte is set for this command only. */
  isOnce: boolean;
}

/** Calls `visit` for each command that can start at a cell. */
function forEachCommand(cells: Uint16Array, at: number, visit: (kind: number, count: number) => void): void {
  const first = cells[at];
  let [sameHigh, repeats, rises] = [true, true, true];
  for (let count = 1; count <= MAX_RUN && at + count <= cells.length && (sameHigh || rises); count++) {
    const cell = cells[at + count - 1];
    sameHigh &&= cell >> 8 === first >> 8;
    repeats &&= cell === first;
    rises &&= cell === first + count - 1;
    if (count > 1 && (repeats || rises)) visit(repeats ? STM_REPEAT : STM_RISE, count);
    else if (sameHigh && count <= MAX_LITERALS) visit(STM_LITERALS, count);
  }
}

/** As short as the format allows. */
export function compressStm(cells: Uint16Array, width: number): Uint8Array {
  const highBytes = [...new Set([0, ...cells.map((cell) => cell >> 8)])];
  // For each current high byte, the best command at each cell. They are found backwards from the end.
  const choices: Choice[][] = [];
  for (const high of highBytes) choices[high] = new Array<Choice>(cells.length);
  const sizeFrom = (at: number, high: number): number => (at < cells.length ? choices[high][at].size : 0);
  for (let at = cells.length - 1; at >= 0; at--) {
    for (const high of highBytes) choices[high][at] = { size: Infinity, kind: 0, count: 0, isOnce: false };
    forEachCommand(cells, at, (kind, count) => {
      const after = sizeFrom(at + count, cells[at + count - 1] >> 8);
      for (const high of highBytes) {
        const mustSet = high !== cells[at] >> 8;
        const afterOnce = mustSet ? sizeFrom(at + count, high) : Infinity;
        const size = (mustSet ? 1 : 0) + (kind === STM_LITERALS ? 1 + count : 2) + Math.min(after, afterOnce);
        const best = choices[high][at];
        if (size > best.size) continue;
        best.size = size;
        best.kind = kind;
        best.count = count;
        best.isOnce = afterOnce < after;
      }
    });
  }

  const output = [width];
  for (let at = 0, high = 0; at < cells.length;) {
    const { kind, count, isOnce } = choices[high][at];
    if (high !== cells[at] >> 8) output.push(((cells[at] >> 8) << 3) | (isOnce ? STM_ONCE : 0) | STM_HIGH_BYTE);
    if (kind === STM_LITERALS) output.push(count << 2, ...cells.subarray(at, at + count));
    else output.push(((count - 2) << 2) | kind, cells[at]);
    at += count;
    if (!isOnce) high = cells[at - 1] >> 8;
  }
  // Each cell is cut to its low byte here.
  return Uint8Array.from([...output, 0]);
}
