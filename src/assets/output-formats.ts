// A file's name decides its format, as in BMP2Tile: NAME[.1bpp][.zx7][.inc].
import type { ErrorText } from '../base/diagnostic';
import { listOf } from '../base/format';

/** By extension. `kinds` are the outputs that a format can hold, if not all. */
export const COMPRESSIONS = {
  zx0: { name: 'ZX0', kinds: undefined },
  zx7: { name: 'ZX7', kinds: undefined },
  psgcompr: { name: 'Phantasy Star Gaiden', kinds: ['tiles'] },
  pscompr: { name: 'Phantasy Star RLE', kinds: ['tiles', 'tilemap'] },
  stmcompr: { name: 'STM', kinds: ['tilemap'] },
} satisfies Record<string, { name: string; kinds?: string[] }>;

export type Compression = keyof typeof COMPRESSIONS;

export interface OutputFormat {
  /** How many of the four bitplanes of tiles are kept, if not all. */
  planes?: 1 | 2;
  compression?: Compression;
  isText: boolean;
}

const FORMAT_ENDING = new RegExp(String.raw`(?:\.([12])bpp)?(?:\.(${Object.keys(COMPRESSIONS).join('|')}))?(\.inc)?$`);

export function formatOf(fileName: string): OutputFormat {
  const [, planes, compression, text] = FORMAT_ENDING.exec(fileName.toLowerCase())!;
  const format = { compression: compression as Compression | undefined, isText: text !== undefined };
  // The formats that are made for tiles always have four planes.
  const keepsPlanes = !format.compression || !COMPRESSIONS[format.compression].kinds;
  return planes && keepsPlanes ? { ...format, planes: planes === '1' ? 1 : 2 } : format;
}

/** The compressed endings that an output can have, with their dots. */
const compressionsFor = (kind: string): string[] =>
  Object.entries(COMPRESSIONS).flatMap(([ending, { kinds }]) => ((kinds?.includes(kind) ?? true) ? `.${ending}` : []));

/** The endings to offer for an output, with what each means. */
export function outputEndings(kind: string): { ending: string; title: string }[] {
  const titles: Record<string, string> = { '.inc': 'Source' };
  if (kind === 'definitions') titles['.h'] = 'C header';
  for (const ending of kind === 'definitions' ? [] : compressionsFor(kind))
    titles[ending] = COMPRESSIONS[ending.slice(1) as Compression].name;
  if (kind === 'tiles') Object.assign(titles, { '.1bpp': 'One bitplane', '.2bpp': 'Two bitplanes' });
  const all = kind === 'definitions' ? titles : { '.bin': 'Bytes', ...titles };
  return Object.entries(all).map(([ending, title]) => ({ ending, title }));
}

/**
 * Extensions of formats that Mode 4 does not write: those of BMP2Tile's plugins, of archives and of other languages.
 * Raw bytes under such a name would build, and then be decoded wrongly.
 */
const UNSUPPORTED_EXTENSIONS = [
  String.raw`3bpp|lsbtilemap|\w*compr|stc\d|stm|rle`,
  String.raw`aplib|apultra|apl|oapack|exomizer\w*|exo|pucrunch|shrinkler|upkr|pletter|rnc\d?|zx[1-6]|lz\w*`,
  'zip|gz|zlib|bz2|xz|zst|7z|gif|jpe?g|pcx|c|h',
];
const UNSUPPORTED_NAME = new RegExp(String.raw`\.(${UNSUPPORTED_EXTENSIONS.join('|')})(\.inc)?$`, 'i');

/** Why a file of this name cannot hold this output, if it cannot. `kind` is the output's key in mode4.json. */
export function outputNameError(kind: string, fileName: string): Required<ErrorText> | undefined {
  const { compression, planes } = formatOf(fileName);
  if (/\.(png|bmp|ase|aseprite|tm[xj]|ts[xj]|vg[mz]|asm|s|z80|wla|json)$/i.test(fileName)) {
    const message = `The ${kind} would replace a file that is named like a picture, source or settings.`;
    return { message, remedy: 'End its name in .bin for bytes, or in .inc for source text.' };
  }
  const forms =
    kind === 'definitions'
      ? '.inc, or in .h for C'
      : `.bin for raw bytes, in ${listOf(compressionsFor(kind), 'or')} to compress them, or in .inc for source text`;
  const unsupported = !compression && UNSUPPORTED_NAME.exec(fileName)?.[1];
  if (unsupported && !(kind === 'definitions' && /\.h$/i.test(fileName))) {
    const message = `The ${kind} would be written with the extension .${unsupported}, which names a format that Mode 4 cannot write.`;
    return { message, remedy: `End its name in ${forms}; or make that file with another tool.` };
  }
  if (compression && kind === 'definitions') {
    return { message: 'Definitions are source text, and cannot be compressed.', remedy: 'End the name in .inc.' };
  }
  if (compression && !compressionsFor(kind).includes(`.${compression}`)) {
    const { name, kinds = [] } = COMPRESSIONS[compression];
    const suited = listOf(
      kinds.map((each) => (each === 'tilemap' ? 'tilemaps' : each)),
      'and',
    );
    const remedy = `Use ${listOf(compressionsFor(kind), 'or')} for the ${kind}.`;
    return { message: `${name} compression is for ${suited} only.`, remedy };
  }

  if (planes && kind !== 'tiles') {
    return { message: `The extension .${planes}bpp is for tiles only.`, remedy: `End the name in ${forms}.` };
  }
  return undefined;
}
