// Between the extension host and the Convert page, which previews a picture, a map or a sprite sheet.
import * as v from 'valibot';
import { integer, natural } from '../base/schema';
import { bytes, colours, finite, flag, text, unionOf } from './message-schema';

/** The keys that mark these kinds of asset in mode4.json. */
export const ART_KINDS = ['image', 'map', 'sprite'] as const;
export type ArtKind = (typeof ART_KINDS)[number];

/** What a page converts. VS Code keeps it, to open the page again after a window reload. */
export const SubjectSchema = v.object({ kind: v.picklist(ART_KINDS), uri: text });

/** The form as it is filled in, by each field's key. Paths are relative to the source's folder. Empty text is no setting. */
export const FormSchema = v.record(text, v.union([text, flag]));
export type Form = v.InferOutput<typeof FormSchema>;

/** `key` is the asset's key in mode4.json. `a/b` is the key `b` of the object at `a`. */
const named = { key: text, label: text };
const field = unionOf({
  /** It has an effect only while the switches in `needs` have those values. */
  switch: { ...named, default: flag, needs: v.optional(v.record(text, flag)) },
  /** The first choice is the default. */
  choice: { ...named, choices: v.array(v.object({ value: text, label: text })) },
  text: { ...named, holds: v.picklist(['paths', 'tile', 'pair']), placeholder: text },
  output: { ...named, formats: v.array(v.object({ ending: text, title: text })) },
});
export type Field = v.InferOutput<typeof field>;

const group = v.object({ title: text, fields: v.array(field) });
export type FieldGroup = v.InferOutput<typeof group>;

const point = v.object({ x: integer, y: integer });
const box = v.object({ ...point.entries, width: finite, height: finite });
export type Box = v.InferOutput<typeof box>;

/** `corner` is where these pixels lie in a picture that is too large to show whole. */
const bitmap = v.object({ corner: point, width: natural, height: natural, pixels: colours });
export type Bitmap = v.InferOutput<typeof bitmap>;

const finding = v.object({
  severity: v.picklist(['error', 'warning']),
  text,
  at: v.optional(point),
  /** The corners of the affected cells, within the part that is shown. */
  cells: v.array(point),
});
export type Finding = v.InferOutput<typeof finding>;

const count = v.object({ name: text, value: text, note: v.optional(text) });
export type Count = v.InferOutput<typeof count>;

/** 64 pixels for each tile, each an index into the 32 `colours`. Add 16 for the sprite palette. */
const tiles = v.object({ pixels: bytes, colours });
export type TilePixels = v.InferOutput<typeof tiles>;

/** The page draws only the part in view, so a map of any size costs about two bytes for each 8 x 8 cell. */
const map = v.object({
  tiles,
  /** In map cells of `cellSize` pixels. */
  columns: natural,
  rows: natural,
  cellSize: v.object({ width: natural, height: natural }),
  /** Each metatile's name-table words, with tiles counted from 0. */
  metatiles: v.array(v.array(natural)),
  /** Each cell's metatile, row by row. */
  cells: v.instance(Uint32Array) as v.GenericSchema<Uint32Array>,
  /** Each has a value for each metatile. */
  properties: v.array(v.object({ name: text, values: v.array(finite) })),
  objects: v.array(v.object({ x: finite, y: finite, width: finite, height: finite, label: text })),
});
export type MapPreview = v.InferOutput<typeof map>;

/** Places are from the frame's top left. */
const sprite = v.object({
  tiles,
  width: natural,
  height: natural,
  spriteHeight: natural,
  /** The frames after these are their mirrored copies. */
  drawnFrames: natural,
  frames: v.array(
    v.object({
      origin: point,
      sprites: v.array(v.object({ ...point.entries, tile: natural })),
      hitBoxes: v.array(v.object({ ...box.entries, name: text })),
      spritesPerLine: natural,
    }),
  ),
  /** Ticks in a second. */
  rate: finite,
  animations: v.array(
    v.object({ name: text, loops: flag, steps: v.array(v.object({ frame: natural, ticks: natural })) }),
  ),
});
export type SpritePreview = v.InferOutput<typeof sprite>;

const preview = v.object({
  groups: v.array(group),
  counts: v.array(count),
  findings: v.array(finding),
  /** The source in the console's colours. */
  picture: v.optional(v.object({ width: natural, height: natural, shown: bitmap })),
  map: v.optional(map),
  sprite: v.optional(sprite),
  palette: v.optional(v.array(v.object({ value: text, colour: text }))),
  sheet: v.optional(v.object({ bitmap, isPart: flag })),
  /** The size of each file, by its field's key. */
  sizes: v.record(text, natural),
  /** Source that brings the files into a program. */
  includeLines: text,
  /** mode4.json has an asset for this source. */
  isDeclared: flag,
});
export type Preview = v.InferOutput<typeof preview>;

export const ToPageSchema = unionOf({
  opened: { name: text, subject: SubjectSchema, groups: v.array(group), form: FormSchema, edits: FormSchema },
  converting: {},
  preview: { preview },
});
export type ToPage = v.InferOutput<typeof ToPageSchema>;

export const ToHostSchema = unionOf({
  ready: {},
  /** Only the fields that have changed. */
  change: { form: FormSchema },
  write: {},
  declare: {},
  copy: { text },
});
export type ToHost = v.InferOutput<typeof ToHostSchema>;
