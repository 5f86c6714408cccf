// The file that an asset's output becomes. The file's name decides its format, as in BMP2Tile.
import type { ErrorText } from '../base/diagnostic';
import { UserError } from '../base/errors';
import { hex, plural } from '../base/format';
import { compressGaiden, MAX_GAIDEN_INPUT } from './compression/gaiden';
import { compressZx7, MAX_ZX7_INPUT } from './compression/zx7';
import { encodeDefinitions, languageOf, type Definition } from './definitions';
import { generatedText } from './generated-text';
import { TILE_SIZE } from './pictures/options';

export interface OutputData {
  /** The output's key in mode4.json. Some formats are only for `tiles` (32 bytes each) or a `tilemap` (words). */
  kind: string;
  /** Bytes, or words, which are written low byte first. */
  values: Uint8Array | Uint16Array;
  /** The values in a row, if they form a grid. A tilemap must have it. */
  columns?: number;
  /** For the comments beside tiles. */
  firstTile?: number;
}

export type OutputContent = OutputData | Definition[];

const COMPRESSIONS = {
  zx7: { name: 'ZX7', compress: compressZx7, limit: MAX_ZX7_INPUT },
  psgcompr: { name: 'Phantasy Star Gaiden', compress: compressGaiden, limit: MAX_GAIDEN_INPUT },
};

/**
 * Extensions of formats that Mode 4 does not write: those of BMP2Tile's plugins, of archives and of other languages.
 * Raw bytes under such a name would build, and then be decoded wrongly.
 */
const UNSUPPORTED_EXTENSIONS = [
  String.raw`[123]bpp|lsbtilemap|(?!psgcompr)\w*compr|stc\d|stm|rle`,
  String.raw`aplib|apultra|apl|oapack|exomizer\w*|exo|pucrunch|shrinkler|upkr|pletter|rnc\d?|zx[0-6]|lz\w*`,
  'zip|gz|zlib|bz2|xz|zst|7z|gif|jpe?g|pcx|c|h',
];
const UNSUPPORTED_NAME = new RegExp(String.raw`\.(${UNSUPPORTED_EXTENSIONS.join('|')})(\.inc)?$`, 'i');

/** `a.zx7` is compressed, `a.inc` is source text, and `a.zx7.inc` is both. */
function formatOf(fileName: string): { compression?: keyof typeof COMPRESSIONS; isText: boolean } {
  const [, compression, text] = /(?:\.(zx7|psgcompr))?(\.inc)?$/.exec(fileName.toLowerCase())!;
  return { compression: compression as keyof typeof COMPRESSIONS | undefined, isText: text !== undefined };
}

/** Why a file of this name cannot hold this output, if it cannot. */
export function outputNameError(kind: string, fileName: string): Required<ErrorText> | undefined {
  const { compression } = formatOf(fileName);
  if (/\.(png|bmp|asm|s|z80|wla|json)$/i.test(fileName)) {
    const message = `The ${kind} would replace a file that is named like a picture, source or settings.`;
    return { message, remedy: 'End its name in .bin for bytes, or in .inc for source text.' };
  }
  const unsupported = UNSUPPORTED_NAME.exec(fileName)?.[1];
  // Some WLA-DX projects keep their definitions in .h files.
  if (unsupported && !(kind === 'definitions' && /\.h$/i.test(fileName))) {
    const message = `The ${kind} would be written with the extension .${unsupported}, which names a format that Mode 4 cannot write.`;
    const packed = kind === 'tiles' ? '.zx7 or .psgcompr' : '.zx7';
    const forms =
      kind === 'definitions' ? '.inc' : `.bin for raw bytes, in ${packed} to compress them, or in .inc for source text`;
    return { message, remedy: `End its name in ${forms}; or make that file with another tool.` };
  }
  if (compression && kind === 'definitions') {
    return { message: 'Definitions are source text, and cannot be compressed.', remedy: 'End the name in .inc.' };
  }
  if (compression === 'psgcompr' && kind !== 'tiles') {
    return { message: 'Phantasy Star Gaiden compression is for tiles only.', remedy: `Use .zx7 for the ${kind}.` };
  }
  return undefined;
}

/** The bytes of the file. `sourceName` is the asset's file, without its folder. Throws a `UserError` if they do not fit. */
export function encodeOutput(content: OutputContent, fileName: string, sourceName: string): Uint8Array {
  if (Array.isArray(content)) return encodeDefinitions(content, languageOf(fileName), sourceName);
  const { compression, isText } = formatOf(fileName);
  const bytes = bytesOf(content.values);
  if (!compression) return isText ? generatedText(sourceName, sourceLines(content)) : bytes;

  const { name, compress, limit } = COMPRESSIONS[compression];
  if (bytes.length > limit) {
    const message = `There are ${bytes.length} bytes of ${content.kind}, and ${name} compression takes up to ${limit}.`;
    throw new UserError(message, { code: 'too-large-to-compress', remedy: 'Split the picture.' });
  }
  const packed = compress(bytes);
  if (!isText) return packed;
  return generatedText(sourceName, [
    `; ${name}, ${plural(bytes.length, 'byte')} when unpacked`,
    ...dataLines(packed, 16),
  ]);
}

const bytesOf = (values: Uint8Array | Uint16Array): Uint8Array =>
  values instanceof Uint8Array
    ? values
    : new Uint8Array(values.length * 2).map((_, at) => values[at >> 1] >> ((at & 1) * 8));

function dataLines(values: Uint8Array | Uint16Array, perLine: number): string[] {
  const size = values.BYTES_PER_ELEMENT;
  return Array.from({ length: Math.ceil(values.length / perLine) }, (_, line) => {
    const items = [...values.subarray(line * perLine, (line + 1) * perLine)].map((value) => hex(value, size * 2));
    return `${size === 1 ? '.db' : '.dw'} ${items.join(',')}`;
  });
}

function sourceLines({ kind, values, columns = 16, firstTile = 0 }: OutputData): string[] {
  if (kind !== 'tiles') return dataLines(values, Math.min(columns, 64));
  return dataLines(values, TILE_SIZE).flatMap((line, tile) => [`; Tile ${hex(firstTile + tile, 3)}`, line]);
}
