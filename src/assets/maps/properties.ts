// The value of a tile property in each cell of a map.
import { quoted } from '../../base/format';
import { foldName } from '../../base/paths';
import { suggest } from '../../base/suggestions';
import type { Property } from './documents';
import { tileAt } from './draw';
import { cellText, MapError, warning, type MapProblem } from './faults';
import { cellAt, cornerOfCell, GSL_LAYERS, type Layer, type TiledMap } from './read-map';
import { fits, numberOf, valueText } from './values';

const ABSENT = -1;

function byteOf(property: Property | undefined, map: TiledMap, layer: Layer, cell: number): number {
  if (!property) return ABSENT;
  const value = numberOf(property);
  if (fits(value, 1)) return value & 0xff;
  const place = cellText(layer.name, cellAt(map, cell));
  const message = `Property ${quoted(property.name)} is ${valueText(property)} at ${place}, which does not fit a byte.`;
  const remedy = 'Make it a bool, or an int from -128 to 255. An enum must be saved as a number.';
  throw new MapError(message, remedy, { code: 'bad-property', at: cornerOfCell(map, cell) });
}

/** Sets the cells whose tile, or else whose layer, has the property. Returns whether there is one. */
function applyLayer(map: TiledMap, layer: Layer, key: string, values: Uint8Array): boolean {
  const known = new Map<number, number>();
  for (let cell = 0; cell < layer.gids.length; cell++) {
    const gid = layer.gids[cell] | 0;
    if (gid === 0) continue;
    let value = known.get(gid);
    if (value === undefined) {
      const property = tileAt(map, layer, cell).properties.get(key) ?? layer.properties.get(key);
      known.set(gid, (value = byteOf(property, map, layer, cell)));
    }
    if (value !== ABSENT) values[cell] = value;
  }
  return [...known.values()].some((value) => value !== ABSENT);
}

/**
 * The top layer that has the property decides. A hidden layer may be a draft or an overlay for collision, so it counts
 * only if no other has the property. Failing that too, a layer of the property's name marks the cells.
 */
export function propertyValues(map: TiledMap, name: string, problems: MapProblem[]): Uint8Array {
  const key = foldName(name);
  const layers = map.layers.filter(({ type, role }) => type === 'tilelayer' && role !== 'unused');
  const values = new Uint8Array(map.area.width * map.area.height);
  const isHidden = (layer: Layer): boolean => layer.role === 'hidden' && !layer.properties.has(key);
  const isFound = layers.filter((layer) => !isHidden(layer) && applyLayer(map, layer, key, values)).length > 0;
  const target = isFound ? values.slice() : values;
  const hidden = layers.filter((layer) => isHidden(layer) && applyLayer(map, layer, key, target));
  if (target.some((value, cell) => value !== values[cell])) {
    const message = `Hidden layer ${quoted(hidden[0].name)} has tiles with the property ${quoted(name)}. They were left out, since other layers have it too.`;
    const remedy = 'To use them, give the layer the property "draw", set to false. Or list the others in "layers".';
    problems.push(warning('hidden-layer', message, remedy));
  }
  if (isFound || hidden.length > 0) return values;

  const names = ['solid', 'collision'].includes(key) ? [key, GSL_LAYERS.collision] : [key];
  const markers = layers.filter((layer) => names.includes(foldName(layer.name)));
  for (const { gids } of markers) gids.forEach((gid, cell) => (values[cell] ||= Number(gid !== 0)));
  if (markers.length > 0) return values;

  // A tile that this map does not use may have it.
  const tiles = map.files.tilesRead();
  if (tiles.some(({ properties }) => properties.has(key))) return values;
  const others = [...tiles, ...layers].flatMap(({ properties }) => [...properties.values()].map((each) => each.name));
  const remedy = suggest(name, new Set(others), 'In Tiled, edit the tileset, select tiles, and add that property.');
  problems.push(warning('unknown-property', `No tile or layer has the property ${quoted(name)}, so it is 0.`, remedy));
  return values;
}

export function availableProperties({ files }: TiledMap): string[] {
  const all = files.tilesRead().flatMap(({ properties }) => [...properties]);
  const usable = all.filter(([key, property]) => key !== 'priority' && fits(numberOf(property), 1));
  return [...new Map(usable).values()].map(({ name }) => name);
}
