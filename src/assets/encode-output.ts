// The file that an asset's output becomes, in the format that its name gives.
import { assertNever, UserError } from '../base/errors';
import { hex, plural } from '../base/format';
import { compressGaiden, MAX_GAIDEN_INPUT } from './compression/gaiden';
import { compressPhantasyStar } from './compression/phantasy-star';
import { compressStm, MAX_STM_CELL, MAX_STM_WIDTH } from './compression/stm';
import { MAX_UNPACKED_SIZE } from './compression/unpack';
import { compressZx0 } from './compression/zx0';
import { compressZx7 } from './compression/zx7';
import { encodeDefinitions, languageOf, type Definition, type DefinitionsLanguage } from './definitions';
import { generatedText } from './generated-text';
import { COMPRESSIONS, formatOf, type Compression } from './output-formats';
import { TILE_SIZE } from './pictures/options';
import type { Problem } from './pictures/problem';

export interface OutputData {
  /** The output's key in mode4.json. Some formats are only for `tiles` (32 bytes each) or a `tilemap` (words). */
  kind: string;
  /** Bytes, or words, which are written low byte first. */
  values: Uint8Array | Uint16Array;
  /** The values in a row, if they form a grid. A tilemap must have it. */
  columns?: number;
  /** For the comments beside tiles. */
  firstTile?: number;
  /** For errors: where in the source a tile first appears, such as `x 8, y 16`. Tiles count from 0. */
  placeOfTile?(tile: number): string;
}

export type OutputContent = OutputData | Definition[];

export interface EncodingOptions {
  /** Of definitions. By default it follows the file's name. */
  language?: DefinitionsLanguage;
  /** Warnings are added to it. */
  problems?: Pick<Problem[], 'push'>;
}

const SCREEN_COLUMNS = 32;

/** The bytes of the file. `sourceName` is the asset's file, without its folder. Throws a `UserError` if they do not fit. */
export function encodeOutput(
  content: OutputContent,
  fileName: string,
  sourceName: string,
  options: EncodingOptions = {},
): Uint8Array {
  if (Array.isArray(content)) return encodeDefinitions(content, options.language ?? languageOf(fileName), sourceName);
  const { planes = 4, compression, isText } = formatOf(fileName);
  const data = content.kind === 'tiles' && planes < 4 ? { ...content, values: lowPlanes(content, planes) } : content;
  if (!compression) return isText ? generatedText(sourceName, sourceLines(data, planes)) : bytesOf(data.values);

  const packed = compress(data, compression, options);
  if (!isText) return packed;
  const heading = `; ${COMPRESSIONS[compression].name}, ${plural(data.values.byteLength, 'byte')} when unpacked`;
  return generatedText(sourceName, [heading, ...dataLines(packed, 16)]);
}

function lowPlanes({ values, firstTile = 0, placeOfTile }: OutputData, planes: number): Uint8Array {
  const lost = values.findIndex((byte, at) => at % 4 >= planes && byte !== 0);
  if (lost < 0) return Uint8Array.from(values.filter((_, at) => at % 4 < planes));
  const [tile, row, bit] = [Math.floor(lost / TILE_SIZE), lost & ~3, 31 - Math.clz32(values[lost])];
  const colour = [0, 1, 2, 3].reduce((sum, plane) => sum | (((values[row + plane] >> bit) & 1) << plane), 0);
  const which = placeOfTile ? `the tile at ${placeOfTile(tile)}` : `tile ${firstTile + tile}`;
  const colours = planes === 1 ? '0 and 1' : '0 to 3';
  throw new UserError(`A .${planes}bpp file holds only colours ${colours}, but ${which} uses colour ${colour}.`, {
    code: 'too-many-colours',
    remedy: `Paint with the first ${1 << planes} entries of the palette, or end the name in .bin.`,
  });
}

function compress(data: OutputData, compression: Compression, options: EncodingOptions): Uint8Array {
  const bytes = bytesOf(data.values);
  const { name } = COMPRESSIONS[compression];
  const limit = compression === 'psgcompr' ? MAX_GAIDEN_INPUT : MAX_UNPACKED_SIZE;
  if (bytes.length > limit) {
    const message = `There are ${bytes.length} bytes of ${data.kind}, and ${name} compression takes up to ${limit}.`;
    throw new UserError(message, { code: 'too-large-to-compress', remedy: 'Split the source into smaller files.' });
  }
  if (bytes.length === 0 && (compression === 'zx0' || compression === 'zx7')) {
    const message = `There are no bytes of ${data.kind}, and ${name} compression needs at least one.`;
    throw new UserError(message, { code: 'bad-art-output', remedy: 'End the name in .bin, or remove that output.' });
  }
  switch (compression) {
    case 'zx0':
      return compressZx0(bytes);
    case 'zx7':
      return compressZx7(bytes);
    case 'psgcompr':
      return compressGaiden(bytes);
    case 'pscompr':
      return compressPhantasyStar(bytes, data.kind === 'tiles' ? 4 : 2);
    case 'stmcompr':
      return checkedStm(data, options);
    default:
      return assertNever(compression);
  }
}

function checkedStm({ values, columns = SCREEN_COLUMNS }: OutputData, { problems }: EncodingOptions): Uint8Array {
  const details = { code: 'bad-art-output', remedy: 'Use .zx0, .zx7 or .pscompr for it.' };
  const width = `The tilemap is ${columns} cells wide`;
  if (columns > MAX_STM_WIDTH) throw new UserError(`${width}, and STM takes up to ${MAX_STM_WIDTH}.`, details);
  if (values.some((cell) => cell > MAX_STM_CELL))
    throw new UserError('The tilemap uses the top three bits of its words, which STM does not store.', details);
  if (columns > SCREEN_COLUMNS) {
    const message = `${width}, but the usual STM routines write it to a screen of ${SCREEN_COLUMNS}, where its rows would overlap.`;
    problems?.push({ severity: 'warning', message, ...details });
  }
  return compressStm(Uint16Array.from(values), columns);
}

function bytesOf(values: Uint8Array | Uint16Array): Uint8Array {
  if (values instanceof Uint8Array) return values;
  const bytes = new Uint8Array(values.length * 2);
  for (let at = 0; at < values.length; at++) {
    bytes[2 * at] = values[at];
    bytes[2 * at + 1] = values[at] >> 8;
  }
  return bytes;
}

function dataLines(values: Uint8Array | Uint16Array, perLine: number): string[] {
  const size = values.BYTES_PER_ELEMENT;
  return Array.from({ length: Math.ceil(values.length / perLine) }, (_, line) => {
    const items = [...values.subarray(line * perLine, (line + 1) * perLine)].map((value) => hex(value, size * 2));
    return `${size === 1 ? '.db' : '.dw'} ${items.join(',')}`;
  });
}

function sourceLines({ kind, values, columns = 16, firstTile = 0 }: OutputData, planes: number): string[] {
  if (kind !== 'tiles') return dataLines(values, Math.min(columns, 64));
  return dataLines(values, 8 * planes).flatMap((line, tile) => [`; Tile ${hex(firstTile + tile, 3)}`, line]);
}
