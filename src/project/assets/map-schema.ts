// The keys of a map in the "assets" of mode4.json.
import * as v from 'valibot';
import { CELL_SIZES } from '../../assets/maps/options';
import { foldName } from '../../base/paths';
import { explain } from '../../base/schema';
import { byName, pathSchema, setting, settings, useOneOf, wordSchema, type Schema } from '../settings-schema';
import { artEntries } from './picture-schema';

const EXAMPLE = '{ "map": "level.tmx", "tiles": "level.tiles.bin", "tilemap": "level.tilemap.bin" }';

const SNIPPET = {
  map: '${1:level}.tmx',
  tiles: 'converted/${1:level}.tiles.bin',
  palette: 'converted/${1:level}.palette.bin',
  metatiles: 'converted/${1:level}.metatiles.bin',
  cells: 'converted/${1:level}.cells.bin',
  definitions: 'converted/${1:level}.inc',
};

function names(example: string): Schema<string[]> {
  const notNames = explain('"{key}" must be a list of up to 255 different names.', `Write it like ${example}.`);
  const areDifferent = (list: string[]): boolean =>
    list.length < 256 && new Set(list.map(foldName)).size === list.length;
  return v.pipe(v.array(v.string(notNames), notNames), v.check(areDifferent, notNames));
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
export function mapSchema() {
  const path = pathSchema();
  const { '8x16': _, ...art } = artEntries();
  const badField = explain('The field "{key}" cannot be {value}.', 'Write "byte", "word" or a list of texts.');
  const field = v.union([v.picklist(['byte', 'word']), names('["left", "right"]')], badField);
  const entries = {
    map: v.pipe(path, v.description('A map from Tiled: a .tmx or .tmj file.')),
    ...art,
    tilemap: setting(path, 'The file for a name-table word for each 8 x 8 pixels of the whole map.'),
    metatiles: setting(path, 'The file for the name-table words of each different cell, in reading order.'),
    cells: setting(path, "The file for a byte for each cell: its metatile's number."),
    properties: setting(
      byName(path, '{ "solid": "level.solid.bin" }'),
      'For each tile property, the file for its values: a byte for each metatile, with 1 for true and 0 if absent.',
    ),
    objects: setting(path, 'The file for the object layers, as a table. "definitions" has its structure.'),
    definitions: setting(
      path,
      "A source file that defines the map's sizes, and the types and the structure of its objects. A name that ends in .h gives a C header.",
    ),
    order: setting(wordSchema(['rows', 'columns']), 'The order of "tilemap" and "cells".', { default: 'rows' }),
    layout: setting(
      wordSchema(['plain', 'gslib']),
      'With gslib, "metatiles" and "cells" are the tables that GSLib takes.',
      {
        default: 'plain',
      },
    ),
    metatileSize: setting(
      v.picklist(CELL_SIZES, useOneOf(CELL_SIZES)),
      "A metatile's side in pixels. Default: that of the map's cells.",
    ),
    layers: setting(names('["Ground", "Trees"]'), 'The layers and groups to use, even if hidden. Default: all.'),
    namedMetatiles: setting(
      names('["sky", "open door"]'),
      'Classes of tile that get a metatile and a constant, so that the game can put them in the map.',
    ),
    objectTypes: setting(
      names('["hero", "coin"]'),
      'The classes of object, numbered from 1. Give every level the same list. Default: those in the map, in alphabetical order.',
    ),
    objectFields: setting(
      byName(field, '{ "speed": "byte" }'),
      'The properties that the table of objects holds, each a "byte", a "word" or a list of texts. Default: all.',
    ),
    objectOrder: setting(
      wordSchema(['x', 'y']),
      'Sort the objects by their left or top edge. Default: as in the file.',
    ),
  };
  const notObject = explain('A map must be an object with a "map".', `Write it like ${EXAMPLE}.`);
  return v.pipe(
    settings(entries, { noun: 'map setting', notObject, missingKey: notObject }),
    v.metadata({ defaultSnippets: [{ label: 'A map from Tiled', body: SNIPPET }] }),
  );
}

export type MapSettings = v.InferOutput<ReturnType<typeof mapSchema>>;
