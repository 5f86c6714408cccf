// The fields of each kind's form. A key of mode4.json that has no field keeps its value, and has its effect on the preview.
import { outputEndings } from '../../assets/output-formats';
import { SWITCHES, type Switch } from '../../assets/pictures/options';
import type { ArtKind, Field, FieldGroup } from '../../views/art-messages';

const tick = (key: Switch, label: string, needs?: Record<string, boolean>): Field => ({
  kind: 'switch',
  key,
  label,
  needs,
  default: SWITCHES[key],
});

const textBox = (key: string, label: string, holds: 'paths' | 'tile' | 'pair', placeholder: string): Field => ({
  kind: 'text',
  key,
  label,
  holds,
  placeholder,
});

const choice = (key: string, label: string, choices: [value: string, label: string][]): Field => ({
  kind: 'choice',
  key,
  label,
  choices: choices.map(([value, text]) => ({ value, label: text })),
});

const outputs = (labels: Record<string, string>): Field[] =>
  Object.entries(labels).map(([key, label]) => ({ kind: 'output', key, label, formats: outputEndings(key) }));

const DEDUPE = tick('dedupe', 'Remove duplicates');
const MIRROR = tick('mirror', 'Remove mirrored tiles', { dedupe: true, '8x16': false });
const TALL = tick('8x16', '8 × 16 sprites');
const FIRST_TILE = textBox('tileOffset', 'First tile', 'tile', '0, $100 or next');
const TILEMAP = [tick('spritePalette', 'Use the sprite palette'), tick('priority', 'In front of sprites')];

function paletteGroup(isGameGear: boolean, mayHaveBoth: boolean): FieldGroup {
  const fields = [
    { ...tick('gg', 'Game Gear colours'), default: isGameGear },
    tick('fullPalette', 'Write unused entries too'),
    ...(mayHaveBoth ? [tick('bothPalettes', 'Both palettes (32 entries)')] : []),
    textBox('paletteFrom', 'Copy from', 'paths', 'a picture, or a.png; b.png'),
  ];
  return { title: 'Palette', fields };
}

const pictureGroups = (isGameGear: boolean): FieldGroup[] => [
  { title: 'Tiles', fields: [DEDUPE, MIRROR, TALL, FIRST_TILE] },
  { title: 'Tilemap', fields: TILEMAP },
  paletteGroup(isGameGear, true),
  {
    title: 'Files',
    fields: outputs({ tiles: 'Tiles', tilemap: 'Tilemap', palette: 'Palette', definitions: 'Definitions' }),
  },
];

const mapGroups = (isGameGear: boolean, properties: string[]): FieldGroup[] => [
  {
    title: 'Map',
    fields: [
      choice('order', 'Order', [
        ['rows', 'Row by row'],
        ['columns', 'Column by column'],
      ]),
      choice('metatileSize', 'Metatile', [
        ['', 'One cell of the map'],
        ...[8, 16, 32].map((size): [string, string] => [`${size}`, `${size} × ${size}`]),
      ]),
      ...TILEMAP,
    ],
  },
  { title: 'Tiles', fields: [DEDUPE, MIRROR, FIRST_TILE] },
  paletteGroup(isGameGear, true),
  {
    title: 'Files',
    fields: outputs({
      tiles: 'Tiles',
      palette: 'Palette',
      metatiles: 'Metatiles',
      cells: 'Cells',
      ...Object.fromEntries(properties.map((name) => [`properties/${name}`, `Property ${name}`])),
      objects: 'Objects',
      tilemap: 'Tilemap',
      definitions: 'Definitions',
    }),
  },
];

const spriteGroups = (isGameGear: boolean): FieldGroup[] => [
  {
    title: 'Frames',
    fields: [
      textBox('frame', 'Size', 'pair', 'all of it, or 16, 24'),
      textBox('origin', 'Origin', 'pair', '0, 0'),
      { kind: 'switch', key: 'flipped', label: 'Add mirrored copies', default: false },
      { kind: 'switch', key: 'tight', label: 'Use fewer sprites, off the grid', default: false },
    ],
  },
  { title: 'Tiles', fields: [DEDUPE, TALL, FIRST_TILE] },
  paletteGroup(isGameGear, false),
  {
    title: 'Files',
    fields: outputs({
      tiles: 'Tiles',
      palette: 'Palette',
      sheet: 'Sheet, for the Z80 library',
      metasprites: 'Metasprites',
      frameOffsets: 'Frame offsets',
      animationTable: 'Animations',
      hitBoxTable: 'Hit boxes',
      definitions: 'Definitions',
    }),
  },
];

/** `properties` are the names of a map's tile properties. */
export const fieldGroups = (kind: ArtKind, isGameGear: boolean, properties: string[]): FieldGroup[] =>
  ({ image: pictureGroups, map: mapGroups, sprite: spriteGroups })[kind](isGameGear, properties);
