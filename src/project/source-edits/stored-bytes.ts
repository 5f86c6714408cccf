// Edits the bytes that the game copied as they are: in a line of data, or in a binary file.
import { equalBytes } from '../../base/equal';
import { UserError } from '../../base/errors';
import { listOf } from '../../base/format';
import { basename } from '../../base/paths';
import type { ChangedByte, DataBlock, VideoChange } from '../../debugger/origins/video-changes';
import type { SourceLine } from '../../symbols/line-map';
import { editComputedData } from './computed-data';
import { withByte, type Computed } from './data-line';
import { changedSinceBuild, titleOf, type Draft } from './draft';

const MAX_NAMED = 3;

export const isCopied = ({ data, computed }: ChangedByte): boolean => data !== undefined && !computed;

const placeOf = ({ file, line }: SourceLine): string => `${basename(file)}:${line}`;

const few = (names: string[]): string =>
  listOf(
    names.length > MAX_NAMED + 1 ? [...names.slice(0, MAX_NAMED), `${names.length - MAX_NAMED} more`] : names,
    'and',
  );

function editBinaryFile(draft: Draft, { binary, size, bytes: built }: DataBlock, index: number, value: number): string {
  const { path, skip } = binary!;
  const bytes = Uint8Array.from(draft.read(path));
  bytes[skip + index] = value;
  draft.write(path, bytes);
  if (!equalBytes(draft.original(path).subarray(skip, skip + size), built)) throw changedSinceBuild(path);
  return basename(path);
}

/** The line of a byte, and then the calls of the macros that it is in, as the user sees them now. */
function linesOf({ request }: Draft, { data }: ChangedByte): SourceLine[] {
  return request.currentLines[data!.block].map(({ file, line }) => {
    if (line === undefined) throw changedSinceBuild(file);
    return { file, line };
  });
}

/** Returns its place, for the user. */
function editByte(draft: Draft, byte: ChangedByte): string | Computed {
  const { data, was, now } = byte;
  if (data!.block < 0) {
    const remedy = 'Apply to Source needs data that Mode 4 assembles, or an asset of mode4.json.';
    throw new UserError('Its data is in a part of the ROM that has no source line.', { remedy });
  }
  const block = draft.request.blocks[data!.block];
  const index = data!.offset - block.romOffset;
  if (block.kind === 'code' || block.bytes[index] !== was)
    throw new UserError(`The game computed it from the bytes of ${placeOf(block)}.`, { remedy: 'Edit them by hand.' });
  if (block.binary) return editBinaryFile(draft, block, index, now);

  const [line] = linesOf(draft, byte);
  const edited = withByte(draft.readLine(line), block.size, index, now);
  if (typeof edited !== 'string') return edited;
  draft.writeLine(line, edited);
  return block.copies > 1 ? `${placeOf(line)}, which is assembled ${block.copies} times` : placeOf(line);
}

/** `bytes` are a colour, a cell, or one row of a tile. Returns their places. */
async function editRow(draft: Draft, change: VideoChange, bytes: ChangedByte[]): Promise<string[]> {
  const kept = new Map(draft.changed);
  const places: string[] = [];
  for (const byte of bytes.filter(({ was, now }) => was !== now)) {
    const place = editByte(draft, byte);
    if (typeof place === 'string') {
      places.push(place);
      continue;
    }
    draft.changed = kept;
    const lines = linesOf(draft, byte);
    const edited = await editComputedData(draft, change, bytes, lines);
    if (edited) return [placeOf(edited)];
    const call = draft.request.blocks[byte.data!.block].expansion;
    const source = call
      ? `the macro '${call.macro}' at ${placeOf(lines[1])}`
      : `${place.computedBy} at ${placeOf(lines[0])}`;
    throw new UserError(`The assembler computed it, from ${source}.`, { remedy: 'Edit that by hand.' });
  }
  return places;
}

export async function editStoredBytes(draft: Draft, change: VideoChange): Promise<string> {
  const { bytes, sharedWith, subject } = change;
  const clashes = (byte: ChangedByte): boolean =>
    byte.was !== byte.now && bytes.some((other) => other.data?.offset === byte.data!.offset && other.now !== byte.now);
  if (bytes.some(clashes)) {
    const message = 'The game made several of its bytes from one byte of data, which cannot hold the change.';
    const remedy = 'The data has fewer colours than video memory, or is packed. Edit it by hand.';
    throw new UserError(message, { remedy });
  }
  const size = subject.kind === 'tile' ? bytes.length / 8 : bytes.length;
  const places: string[] = [];
  for (let at = 0; at < bytes.length; at += size)
    places.push(...(await editRow(draft, change, bytes.slice(at, at + size))));
  const others = sharedWith.map((other) =>
    titleOf(other)
      .toLowerCase()
      .replace(/\d+, \d+/, '($&)'),
  );
  const shared = others.length > 0 ? ` That data is shared, so this also changes ${few(others)}.` : '';
  return `${few([...new Set(places)])}.${shared}`;
}
