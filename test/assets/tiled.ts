// Writes maps as Tiled does, and converts them as a build does.
import assert from 'node:assert/strict';
import { deflateSync, gzipSync } from 'node:zlib';
import type { Level } from '../../src/assets/maps/level';
import { convertAssets } from '../../src/project/assets/convert-assets';
import { BuildCache } from '../../src/project/build/build-cache';
import { BuildGraph } from '../../src/project/build/build-graph';
import { Disk } from '../../src/project/disk';
import { readProjectFile } from '../../src/project/project-file';
import { Tree, type Files } from '../project/support';
import { host } from '../support/host';
import { indexed, noise, pngOf, range } from './support';

export const [FLIP_X, FLIP_Y, SWAP] = [0x80000000, 0x40000000, 0x20000000];

export const ENCODINGS = ['csv', 'plain', 'base64', 'zlib', 'gzip', 'zstd'] as const;

type Encoding = (typeof ENCODINGS)[number];

/** Tiled's JSON, but with `properties` as an object, and the cells of a layer or a chunk as `data`. */
export type Node = Record<string, any>;

/** One frame of one block that is not compressed. */
const zstdOf = (bytes: Buffer) =>
  Buffer.concat([
    Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0x50]),
    littleEndian([(bytes.length << 3) | 1]).subarray(0, 3),
    bytes,
  ]);

const littleEndian = (values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

function base64(gids: number[], encoding: Encoding) {
  const pack = { zlib: deflateSync, gzip: gzipSync, zstd: zstdOf }[encoding as string] ?? ((bytes: Buffer) => bytes);
  return pack(littleEndian(gids)).toString('base64');
}

const isBase64 = (encoding: Encoding) => encoding !== 'csv' && encoding !== 'plain';

const packing = (encoding: Encoding) =>
  isBase64(encoding) ? { encoding: 'base64', compression: encoding === 'base64' ? undefined : encoding } : {};

const typeOf = (value: unknown) =>
  typeof value === 'boolean' ? 'bool' : typeof value !== 'number' ? 'string' : value % 1 ? 'float' : 'int';

const propertyList = (properties: Node = {}) =>
  Object.entries(properties).map(([name, value]) => ({ name, type: typeOf(value), value }));

export const jsonOf = (document: Node, encoding: Encoding = 'csv') =>
  JSON.stringify(document, function (key, value) {
    if (key === 'properties') return propertyList(value);
    if (key === 'data' && Array.isArray(value))
      return isBase64(encoding) ? base64(value, encoding) : value.map((gid) => gid >>> 0);
    return value?.type === 'tilelayer' ? { ...packing(encoding), ...value } : value;
  });

const escaped = (value: unknown) => String(value).replace(/[&<"\n]/g, (each) => `&#${each.charCodeAt(0)};`);

function element(name: string, attributes: Node, ...children: (string | string[] | undefined)[]) {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined && typeof value !== 'object')
    .map(
      ([key, value]) => ` ${key}="${escaped(typeof value === 'boolean' && key !== 'value' ? Number(value) : value)}"`,
    );
  return `<${name}${written.join('')}>${children.flat().join('')}</${name}>\n`;
}

/** `name` is that of the element, if the node's `type` is not. */
export function xmlOf(node: Node, encoding: Encoding = 'csv', name?: string): string {
  const { image, transparentcolor, data, chunks, properties, polygon, ...rest } = node;
  const all = (nodes: Node[] = [], each?: string) => nodes.map((child) => xmlOf(child, encoding, each));
  const cells = (gids: number[]) => {
    if (encoding === 'plain') return gids.map((gid) => element('tile', { gid: gid >>> 0 || undefined }));
    return `\n${isBase64(encoding) ? base64(gids, encoding) : gids.map((gid) => gid >>> 0).join(',')}\n`;
  };
  const format = encoding === 'csv' ? { encoding } : packing(encoding);
  return element(
    name ?? (node.type === 'tilelayer' ? 'layer' : node.type),
    name ? rest : { ...rest, type: undefined },
    properties && element('properties', {}, ...propertyList(properties).map((each) => element('property', each))),
    image && element('image', { source: image, trans: transparentcolor?.slice(1) }),
    node.tileoffset && element('tileoffset', node.tileoffset),
    polygon && element('polygon', { points: polygon.map(({ x, y }: Node) => `${x},${y}`).join(' ') }),
    data && element('data', format, cells(data)),
    chunks && element('data', format, ...chunks.map((chunk: Node) => element('chunk', chunk, cells(chunk.data)))),
    all(node.tilesets, 'tileset'),
    all(node.tiles, 'tile'),
    all(node.objects, 'object'),
    all(node.layers),
  );
}

export const layer = (data: number[], more: Node = {}): Node => ({ type: 'tilelayer', name: 'Ground', data, ...more });

export const objects = (list: Node[], more: Node = {}): Node => ({
  type: 'objectgroup',
  name: 'Things',
  objects: list.map((object, index) => ({ id: index + 1, ...object })),
  ...more,
});

export const tileset = (size = 8, more: Node = {}): Node => ({
  firstgid: 1,
  name: 'Rock',
  tilewidth: size,
  tileheight: size,
  image: 'rock.png',
  ...more,
});

export function mapOf(width: number, height: number, layers: Node[], more: Node = {}): Node {
  const size = more.tilewidth ?? 8;
  const grid = { orientation: 'orthogonal', width, height, tilewidth: size, tileheight: size };
  return { type: 'map', ...grid, tilesets: [tileset(size)], layers, ...more };
}

/** 64 pixels a side, in which every tile differs however it is flipped. */
export const ROCK = indexed(64, 64, (x, y) => noise(x, y) % 16);
const ROCK_FILE = pngOf(ROCK);

export async function convertIn(tree: Tree, cache = new BuildCache()) {
  const disk = new Disk(host);
  const project = readProjectFile(disk, tree.path('mode4.json'));
  const graph = new BuildGraph(disk, cache, 'assets');
  const converted = await convertAssets(graph, project.assets ?? [], project.console.model === 'gg');
  const said = [...project.diagnostics, ...converted.diagnostics].map(
    (each) => `${each.severity}: ${each.message} ${each.remedy}`,
  );
  const file = (name: string) => {
    const found = graph.generatedFiles.find(({ path }) => path === tree.path(name));
    assert.ok(found, said.join('\n'));
    return found.data;
  };
  return {
    tree,
    graph,
    file,
    results: converted.results,
    said: said.join('\n'),
    level: converted.results[0]?.model as Level,
    bytes: (name: string) => [...file(name)],
    words: (name: string) =>
      range(file(name).length / 2).map((at) => file(name)[2 * at] + 256 * file(name)[2 * at + 1]),
    text: (name: string) => Buffer.from(file(name)).toString(),
  };
}

export const convertAll = (assets: Node[], files: Files) =>
  convertIn(new Tree({ 'mode4.json': JSON.stringify({ assets }), 'rock.png': ROCK_FILE, ...files }));

/** Each output has its key as its name. */
export const OUTPUTS = Object.fromEntries(
  ['tiles', 'palette', 'tilemap', 'metatiles', 'cells', 'objects', 'definitions'].map((key) => [key, key]),
);

export const convertMapFile = (map: Node | string | Uint8Array, settings: Node = {}, files: Files = {}) =>
  convertAll([{ map: 'level.tmx', ...OUTPUTS, ...settings }], {
    'level.tmx': typeof map === 'string' || map instanceof Uint8Array ? map : xmlOf(map),
    ...files,
  });
