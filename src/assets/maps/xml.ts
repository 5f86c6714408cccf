// Gives Tiled's XML files the shape of its JSON files, so that one reader serves both.
import sax from 'sax';
import { MapError, SAVE_AGAIN } from './faults';

interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  text: string;
}

type Json = Record<string, unknown>;

export const MAX_DEPTH = 64;

const LAYER_TYPES = new Map([
  ['layer', 'tilelayer'],
  ['objectgroup', 'objectgroup'],
  ['imagelayer', 'imagelayer'],
  ['group', 'group'],
]);

function parseXml(text: string, file: string): Element | undefined {
  const parser = sax.parser(true);
  const open: Element[] = [{ name: '', attributes: {}, children: [], text: '' }];
  const fail = (cause: string): never => {
    throw new MapError(`The XML is not valid at line ${parser.line + 1}: ${cause}.`, SAVE_AGAIN, { file });
  };
  parser.onerror = ({ message }) => fail(message.split('\n')[0].replace(/\.$/, '').toLowerCase());
  parser.ondoctype = (doctype) => doctype.includes('ENTITY') && fail('it declares entities, which Tiled never does');
  parser.ontext = parser.oncdata = (part) => (open.at(-1)!.text += part);
  parser.onclosetag = () => open.pop();
  parser.onopentag = ({ name, attributes }) => {
    const element = { name, attributes: attributes as Element['attributes'], children: [], text: '' };
    open.at(-1)!.children.push(element);
    if (open.push(element) > MAX_DEPTH) fail(`its elements are nested over ${MAX_DEPTH} deep`);
  };
  parser.write(text).close();
  return open[0].children[0];
}

const childOf = (element: Element | undefined, name: string): Element | undefined =>
  element?.children.find((child) => child.name === name);

const childrenOf = (element: Element | undefined, name: string): Element[] =>
  element?.children.filter((child) => child.name === name) ?? [];

/** What maps, layers, tilesets, tiles and objects all may have. */
function common(element: Element): Json {
  const image = childOf(element, 'image')?.attributes;
  const properties = childrenOf(childOf(element, 'properties'), 'property').map(({ attributes, text }) => ({
    value: text,
    ...attributes,
  }));
  return {
    ...element.attributes,
    properties,
    ...(image && { image: image.source ?? '', transparentcolor: image.trans }),
  };
}

const tileset = (element: Element): Json => ({
  ...common(element),
  tileoffset: childOf(element, 'tileoffset')?.attributes,
  tiles: childrenOf(element, 'tile').map((tile) => ({
    ...common(tile),
    animation: childOf(tile, 'animation')?.children,
  })),
});

function object(element: Element): Json {
  const points = (childOf(element, 'polygon') ?? childOf(element, 'polyline'))?.attributes.points;
  const pointOf = (pair: string): Json => ({ x: pair.split(',')[0], y: pair.split(',')[1] });
  return { ...common(element), polygon: points?.trim().split(/\s+/).map(pointOf) };
}

function layer(element: Element): Json {
  const data = childOf(element, 'data');
  const cellsOf = (holder: Element): unknown =>
    data!.attributes.encoding
      ? holder.text
      : childrenOf(holder, 'tile').map(({ attributes }) => Number(attributes.gid ?? 0));
  const chunks = childrenOf(data, 'chunk').map((chunk) => ({ ...chunk.attributes, data: cellsOf(chunk) }));
  return {
    ...common(element),
    ...data?.attributes,
    ...(chunks.length > 0 ? { chunks } : { data: data && cellsOf(data) }),
    type: LAYER_TYPES.get(element.name),
    objects: childrenOf(element, 'object').map(object),
    layers: layers(element),
  };
}

const layers = (parent: Element): Json[] => parent.children.filter(({ name }) => LAYER_TYPES.has(name)).map(layer);

/** `type` in the result is the name of the root element. */
export function readTiledXml(text: string, file: string): Json {
  const root = parseXml(text, file);
  if (!root) return {};
  if (root.name === 'tileset') return { ...tileset(root), type: root.name };
  const [tilesets, inner] = [childrenOf(root, 'tileset').map(tileset), childOf(root, 'object')];
  if (root.name === 'template') return { type: root.name, tileset: tilesets[0], object: inner && object(inner) };
  return { ...common(root), type: root.name, tilesets, layers: layers(root) };
}
