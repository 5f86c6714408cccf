// A map from Tiled as an asset: tiles, metatiles, properties and objects.
import type * as Converter from '../../assets/maps/convert-map';
import { MAP_OUTPUTS, type MapOptions } from '../../assets/maps/options';
import type { WantedOutput } from '../../assets/maps/outputs';
import type { TilesetShare } from '../../assets/pictures/convert';
import { quoted } from '../../base/format';
import { basename } from '../../base/paths';
import type { StepFiles } from '../build/step';
import { optionsInBuild, readArtSettings } from './art-settings';
import type { AssetKind, AssetSource, DeclaredAsset, OutputFile } from './asset-kind';
import { conversionStep, readInput, type Converted } from './conversion';
import { mapSchema, type MapSettings } from './map-schema';
import { palettePictures, readSharedPalette, withWholePool, type PaletteSource } from './shared-palette';
import { tilesetMember } from './shared-tileset';

interface MapFile extends OutputFile {
  holds: WantedOutput;
}

interface MapJob {
  path: string;
  options: MapOptions;
  paletteFrom?: PaletteSource;
  tileset?: TilesetShare;
  /** No output holds the numbers of tiles. */
  withoutTilemap: boolean;
}

export const mapKind: AssetKind<MapSettings> = { key: 'map', schema: mapSchema, read: readMap };

const inputOf = (files: StepFiles, path: string): Converter.MapInput => ({
  path,
  bytes: readInput(files, path, 'map'),
  files,
});

function converter(): Pick<typeof Converter, 'convertMap' | 'mapOutput' | 'pictureOfMap'> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, no-restricted-globals -- It would slow the start of every build.
  const { convertMap, mapOutput, pictureOfMap } = require('../../assets/maps/convert-map') as typeof Converter;
  return { convertMap, mapOutput, pictureOfMap };
}

function convert(files: StepFiles, job: MapJob): Converted<MapFile> {
  const { convertMap, mapOutput } = converter();
  const { path, options, paletteFrom, tileset, withoutTilemap } = job;
  const { palette: sharedPalette, error } = readSharedPalette(files, paletteFrom, options.art);
  if (error) return { problems: [error] };
  const { level, problems } = convertMap(inputOf(files, path), options, { sharedPalette, tileset, withoutTilemap });
  return {
    problems,
    model: level,
    nextTile: options.art.tileOffset + (level?.art.tileCount ?? 0),
    contentOf: level && (({ holds }) => mapOutput(level, holds, options, basename(path))),
  };
}

function checkGsLib({ order, metatileSize }: MapSettings, { json, place }: AssetSource): void {
  if (order === 'columns') json.report([...place, 'order'], 'GSLib takes its map by rows.', 'Remove "order".');
  if ((metatileSize ?? 16) !== 16) {
    json.report([...place, 'metatileSize'], "GSLib's metatiles are 16 pixels a side.", 'Remove "metatileSize".');
  }
}

function readMap(settings: MapSettings, source: AssetSource): DeclaredAsset | undefined {
  const { json, place, pathOf } = source;
  const { map, order = 'rows', layout = 'plain', properties = new Map<string, string>() } = settings;
  if (map === undefined) return undefined;
  const outputs: MapFile[] = [
    ...MAP_OUTPUTS.flatMap((kind) => (settings[kind] ? { kind, holds: kind, path: pathOf(settings[kind]) } : [])),
    ...[...properties].map(([name, file], holds) => ({ kind: `property ${quoted(name)}`, holds, path: pathOf(file) })),
  ];
  const mapPlace = [...place, 'map'];
  if (!json.keysAt(place).some(({ value }) => value === 'properties' || MAP_OUTPUTS.includes(value))) {
    json.report(mapPlace, 'This asset makes no file.', 'Name one with "tiles", "metatiles" or "cells".', 'warning');
  }
  if (layout === 'gslib') checkGsLib(settings, source);

  const art = readArtSettings({ ...settings, '8x16': false }, source);
  const options: MapOptions = {
    art: art.options,
    order,
    layout,
    metatileSize: layout === 'gslib' ? 16 : settings.metatileSize,
    layers: settings.layers?.flat(),
    properties: [...properties.keys()],
    namedMetatiles: settings.namedMetatiles?.flat() ?? [],
    hasObjects: settings.objects !== undefined || settings.definitions !== undefined || outputs.length === 0,
    objectTypes: settings.objectTypes?.flat(),
    objectFields: settings.objectFields && [...settings.objectFields],
    objectOrder: settings.objectOrder,
  };
  const path = pathOf(map);
  const { paletteFrom } = art;
  const withoutTilemap = outputs.length > 0 && !settings.tilemap && !settings.metatiles;
  return {
    span: json.spanOf(mapPlace),
    outputFiles: outputs,
    followsConsole: art.followsConsole,
    tileset: tilesetMember(settings, {
      ...art,
      source: path,
      picture: (files) => converter().pictureOfMap(inputOf(files, path), options),
    }),
    async step(context) {
      const inBuild = { ...options, art: withWholePool(await optionsInBuild(art, context), paletteFrom) };
      const job = { path, options: inBuild, paletteFrom, tileset: context.tileset?.share, withoutTilemap };
      return conversionStep(context, {
        noun: 'map',
        source: path,
        otherInputs: palettePictures(paletteFrom),
        outputs,
        settings: job,
        convert: (files) => convert(files, job),
      });
    },
  };
}
