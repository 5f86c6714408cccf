// The files that converted art becomes. A file's name decides its format, as in BMP2Tile.
import type { ErrorText } from '../../base/diagnostic';
import { UserError } from '../../base/errors';
import { hex, plural } from '../../base/format';
import { encodeUtf8 } from '../../base/text';
import { compressGaiden, MAX_GAIDEN_INPUT } from '../compression/gaiden';
import { compressZx7, MAX_ZX7_INPUT } from '../compression/zx7';
import type { Art } from './convert';
import { TILE_SIZE, type OutputKind } from './options';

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
export function outputNameError(kind: OutputKind, fileName: string): Required<ErrorText> | undefined {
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

/** `pictureName` is without its folder. */
export function outputFile(art: Art, kind: OutputKind, fileName: string, pictureName: string): Uint8Array {
  const text = (lines: string[]): Uint8Array => {
    const heading = `; Converted from ${pictureName.replace(/[^ -~]/g, '?')} by Mode 4. Edit the picture, not this file.`;
    return encodeUtf8([heading, ...lines, ''].join('\n'));
  };
  if (kind === 'definitions') return text(definitions(art, pictureName));
  const { compression, isText } = formatOf(fileName);
  const bytes = rawBytes(art, kind);
  if (!compression) return isText ? text(sourceLines(art, kind)) : bytes;

  const { name, compress, limit } = COMPRESSIONS[compression];
  if (bytes.length > limit) {
    const message = `There are ${bytes.length} bytes of ${kind}, and ${name} compression takes up to ${limit}.`;
    throw new UserError(message, { code: 'too-large-to-compress', remedy: 'Split the picture.' });
  }
  const packed = compress(bytes);
  return isText ? text([`; ${name}, ${plural(bytes.length, 'byte')} when unpacked`, ...data(packed, 1, 16)]) : packed;
}

type DataKind = Exclude<OutputKind, 'definitions'>;

function rawBytes({ tiles, tilemap, palette, options }: Art, kind: DataKind): Uint8Array {
  if (kind === 'tiles') return tiles;
  if (kind === 'palette' && !options.gg) return Uint8Array.from(palette);
  const words = kind === 'palette' ? palette : tilemap;
  return new Uint8Array(words.length * 2).map((_, at) => words[at >> 1] >> ((at & 1) * 8));
}

function data(values: Uint8Array | Uint16Array | number[], size: 1 | 2, perLine: number): string[] {
  return Array.from({ length: Math.ceil(values.length / perLine) }, (_, line) => {
    const items = [...values.slice(line * perLine, (line + 1) * perLine)].map((value) => hex(value, size * 2));
    return `${size === 1 ? '.db' : '.dw'} ${items.join(',')}`;
  });
}

function sourceLines({ tiles, tilemap, palette, columns, options }: Art, kind: DataKind): string[] {
  if (kind === 'palette') return data(palette, options.gg ? 2 : 1, 16);
  if (kind === 'tilemap') return data(tilemap, 2, Math.min(columns, 64));
  return data(tiles, 1, TILE_SIZE).flatMap((line, tile) => [`; Tile ${hex(options.tileOffset + tile, 3)}`, line]);
}

function definitions({ options, tileCount, columns, rows, palette }: Art, pictureName: string): string[] {
  const words = pictureName
    .replace(/\.[^.]*$/, '')
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toUpperCase()
    .match(/[A-Z\d]+/g);
  const prefix = [...(/^[A-Z]/.test(words?.[0] ?? '') ? [] : ['PICTURE']), ...(words ?? [])].join('_');
  const values = {
    FIRST_TILE: options.tileOffset,
    TILE_COUNT: tileCount,
    COLUMNS: columns,
    ROWS: rows,
    COLOURS: palette.length,
  };
  return Object.entries(values).map(([name, value]) => `.define ${prefix}_${name} ${value}`);
}
