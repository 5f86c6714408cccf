// Changes cells in a Tiled file. All else stays as it is, down to the layer's encoding and its line breaks.
import { gzipSync, zlibSync } from 'fflate';
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { UserError } from '../../base/errors';
import { latin1, withEditedText } from '../../base/text';
import type { Point } from '../pictures/problem';
import type { LayerDocument } from './documents';
import { decodeCells } from './layer-data';
import type { Size } from './level';

export interface CellEdit extends Point {
  /** An index into the tile layers, in the order of the file. */
  layer: number;
  gid: number;
}

/** A layer's data or one chunk of it, and the text that holds its cells. */
interface Cells extends Point, Size {
  start: number;
  end: number;
  encoding: 'csv' | 'base64' | 'elements';
  compression: LayerDocument['compression'];
}

const XML_TAG =
  /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<(\/?)(map|layer|data|chunk)((?:\s(?:[^>"']|"[^"]*"|'[^']*')*?)?)(\/?)>/g;
const MAX_ZSTD_BLOCK = 1 << 17;

/** For each tile layer. */
function cellsInXml(text: string): Cells[][] {
  const layers: Cells[][] = [];
  let open: Record<string, string> = {};
  let [map, start] = [open, -1];
  for (const { 0: tag, 1: closes, 2: name, 3: written, index } of text.matchAll(XML_TAG)) {
    if (name === undefined) continue;
    if (!closes) {
      const pairs = [...written.matchAll(/([\w-]+)\s*=\s*(["'])(.*?)\2/g)].map(([, key, , value]) => [key, value]);
      const inherited = name === 'layer' ? { width: map.width, height: map.height } : open;
      open = { ...inherited, ...Object.fromEntries(pairs), ...(name === 'layer' && { x: 0, y: 0 }) };
      if (name === 'map') map = open;
      if (name === 'layer') layers.push([]);
      start = index + tag.length;
    } else if (start >= 0 && (name === 'data' || name === 'chunk')) {
      const [x, y, width, height] = [open.x, open.y, open.width, open.height].map(Number);
      const format = { encoding: open.encoding ?? 'elements', compression: open.compression ?? '' } as Cells;
      layers.at(-1)?.push({ ...format, x, y, width, height, start, end: index });
      start = -1;
    }
  }
  return layers;
}

function cellsInJson(parent: Node, map = parent): Cells[][] {
  const at = (node: Node, key: string): Node | undefined => findNodeAtLocation(node, [key]);
  return (at(parent, 'layers')?.children ?? []).flatMap((layer) => {
    if (at(layer, 'type')?.value !== 'tilelayer') return cellsInJson(layer, map);
    const cells = (at(layer, 'chunks')?.children ?? [layer]).flatMap((holder): Cells | [] => {
      const data = at(holder, 'data');
      const [x, y] = ['x', 'y'].map((key) => (holder === layer ? 0 : Number(at(holder, key)?.value)));
      const [width, height] = ['width', 'height'].map((key) => Number((at(holder, key) ?? at(map, key))?.value));
      const encoding = data?.type === 'string' && at(layer, 'encoding')?.value === 'base64' ? 'base64' : 'csv';
      const compression = at(layer, 'compression')?.value ?? '';
      return data
        ? { x, y, width, height, encoding, compression, start: data.offset + 1, end: data.offset + data.length - 1 }
        : [];
    });
    return [cells];
  });
}

/** A frame of blocks that are not compressed. Any reader takes it, and Tiled compresses it at its next save. */
function storedZstd(bytes: Uint8Array): Uint8Array {
  const parts = [[0x28, 0xb5, 0x2f, 0xfd, 0xa0, ...[0, 8, 16, 24].map((shift) => bytes.length >> shift)]];
  for (let at = 0; at < bytes.length; at += MAX_ZSTD_BLOCK) {
    const block = bytes.subarray(at, at + MAX_ZSTD_BLOCK);
    const header = (block.length << 3) | Number(at + MAX_ZSTD_BLOCK >= bytes.length);
    parts.push([header, header >> 8, header >> 16], Array.from(block));
  }
  return Uint8Array.from(parts.flat());
}

const PACKERS: Record<Cells['compression'], (bytes: Uint8Array) => Uint8Array> = {
  '': (bytes) => bytes,
  zlib: (bytes) => zlibSync(bytes),
  gzip: (bytes) => gzipSync(bytes, { mtime: 0 }),
  zstd: storedZstd,
};

function withCell(text: string, cells: Cells, index: number, gid: number): string {
  let count = 0;
  const atIndex = (change: (old: string) => string) => (old: string) => (count++ === index ? change(old) : old);
  if (cells.encoding === 'csv')
    return text.replace(/\/\*[^]*?\*\/|\/\/.*|\d+/g, (old) => (old[0] === '/' ? old : atIndex(() => `${gid}`)(old)));
  if (cells.encoding === 'elements') {
    const withGid = (tag: string): string =>
      tag.replace(/^<tile(\s+gid\s*=\s*["']\d*["'])?/, gid ? `<tile gid="${gid}"` : '<tile');
    return text.replace(/<tile\b[^>]*>/g, atIndex(withGid));
  }
  // Tiled's JSON has a backslash before each slash.
  const gids = decodeCells({ ...cells, name: '' } as unknown as LayerDocument, {
    ...cells,
    data: text.replaceAll('\\', ''),
  });
  gids[index] = gid;
  const bytes = new Uint8Array(gids.byteLength).map((_, at) => gids[at >> 2] >>> (8 * (at & 3)));
  const written = btoa(latin1(PACKERS[cells.compression](bytes)));
  return text.replace(/\S([^]*\S)?/, () => (text.includes('\\/') ? written.replaceAll('/', '\\/') : written));
}

/** The file must be one that the converter reads. Throws a `UserError` for a cell that the file has no room for. */
export function withCells(file: Uint8Array, edits: CellEdit[]): Uint8Array {
  const edit = (text: string, { layer, x, y, gid }: CellEdit): string => {
    const unmarked = text.replace(/^[^<{]*/, (start) => ' '.repeat(start.length));
    const layers = unmarked.trimStart().startsWith('<') ? cellsInXml(unmarked) : cellsInJson(parseTree(unmarked)!);
    const cells = layers.at(layer)?.find((it) => x >= it.x && x < it.x + it.width && y >= it.y && y < it.y + it.height);
    if (!cells) {
      throw new UserError(
        `Nothing has been painted near column ${x}, row ${y} of that layer, so the file has no place for it.`,
        {
          remedy: 'Paint that cell in Tiled.',
        },
      );
    }
    const index = (y - cells.y) * cells.width + x - cells.x;
    return (
      text.slice(0, cells.start) +
      withCell(text.slice(cells.start, cells.end), cells, index, gid) +
      text.slice(cells.end)
    );
  };
  return withEditedText(file, (text) => edits.reduce(edit, text));
}
