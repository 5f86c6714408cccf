// Edits a compressed file that the program includes: it is unpacked, changed, and packed again in the same format.
import { decodeOutput } from '../../assets/decode-output';
import { encodeOutput } from '../../assets/encode-output';
import { COMPRESSIONS, formatOf } from '../../assets/output-formats';
import { equalBytes } from '../../base/equal';
import { orUndefined, UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { basename } from '../../base/paths';
import type { DataBlock, VideoChange } from '../../debugger/origins/video-changes';
import { changedSinceBuild, type Draft } from './draft';
import { bytesAfter, findCell, findUnit } from './matching';

const KINDS = { tile: 'tiles', cell: 'tilemap', colour: 'palette', sprite: 'sprites' };
const OTHER_COMPRESSION =
  /\.(\w*compr|stc\d|rle|aplib|apultra|apl|exo\w*|pucrunch|shrinkler|pletter|rnc\d?|zx\d|lz\w*)$/i;
const MAX_WIDTH = 256;

export const isPackedName = (path: string): boolean => !!formatOf(path).compression || OTHER_COMPRESSION.test(path);

const wordsOf = (bytes: Uint8Array): Uint16Array =>
  new Uint16Array(bytes.length >> 1).map((_, at) => bytes[2 * at] | (bytes[2 * at + 1] << 8));

/** Undefined if the change is not in this file. A name that gives no format is tried as each. */
export function editPackedFile(
  draft: Draft,
  change: VideoChange,
  block: DataBlock,
  isGuess: boolean,
): string | undefined {
  const path = block.binary?.path ?? block.file;
  const name = basename(path);
  const remedy = 'Declare its picture under "assets" in mode4.json, and include what that makes.';
  if (isPackedName(path) && !isGuess && !(block.binary && formatOf(path).compression)) {
    const form = block.binary ? 'in a format that Mode 4 cannot write' : 'and kept as source text';
    throw new UserError(`${name} is compressed, ${form}.`, { remedy });
  }
  if (!block.binary) return undefined;
  const { request } = draft;
  const { subject } = change;
  const file = draft.original(path);
  const formats = isPackedName(path) ? [name] : Object.keys(COMPRESSIONS).map((ending) => `${name}.${ending}`);
  for (const format of formats) {
    const built = decodeOutput(format, block.bytes);
    if (!built?.length) continue;
    const search = { name, isGuess: isGuess || format !== name };
    const isCell = subject.kind === 'cell' && change.bytes.length === 2;
    const count = built.length / 2;
    const widths = Array.from({ length: MAX_WIDTH }, (_, at) => at + 1).filter((width) => count % width === 0);
    const index = isCell
      ? findCell(request, subject, wordsOf(built), widths, draft.blocksFrom([{ path }]), search)
      : findUnit(request, change, built, search);
    if (index === undefined) continue;
    if (block.size < file.length) throw new UserError(`The program includes only a part of ${name}.`, { remedy });
    if (!equalBytes(file, block.bytes)) throw changedSinceBuild(path);

    const data = decodeOutput(format, draft.read(path))!;
    data.set(bytesAfter(change), index * change.bytes.length);
    // Of the formats, only STM holds the width, in its first byte.
    const columns = formatOf(format).compression === 'stmcompr' ? file[0] : 1;
    const content = { kind: KINDS[subject.kind], values: isCell ? wordsOf(data) : data, columns };
    const packed = orUndefined(() => encodeOutput(content, format, name));
    if (!packed || !equalBytes(data, decodeOutput(format, packed)))
      throw new UserError(`The format of ${name} cannot hold the change.`, { remedy });
    draft.write(path, packed);
    return `${name}, packed again in ${plural(packed.length, 'byte')}.`;
  }
  return undefined;
}
