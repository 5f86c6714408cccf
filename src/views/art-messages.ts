// Between the extension host and the page that previews a picture's conversion.
import * as v from 'valibot';
import { natural } from '../base/schema';
import { colours, flag, text, unionOf } from './message-schema';
import { OUTPUT_KINDS, SWITCH_NAMES } from '../assets/pictures/options';

export { TILE_SIZE, USUAL_TILES, type OutputKind, type Switch } from '../assets/pictures/options';

/** The form as it is filled in. Paths are relative to the picture's folder, and an empty one means none. */
const form = v.object({
  ...v.entriesFromList(SWITCH_NAMES, flag),
  ...v.entriesFromList(OUTPUT_KINDS, text),
  tileOffset: text,
  paletteFrom: text,
});
export type Form = v.InferOutput<typeof form>;

const point = v.object({ x: natural, y: natural });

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

const preview = v.object({
  picture: v.optional(v.object({ width: natural, height: natural, shown: bitmap })),
  art: v.optional(
    v.object({
      columns: natural,
      rows: natural,
      firstTile: natural,
      tileCount: natural,
      colourCount: natural,
      palette: v.array(v.object({ value: text, colour: text })),
      sheet: bitmap,
    }),
  ),
  sizes: v.object(v.entriesFromList(OUTPUT_KINDS, v.optional(natural))),
  findings: v.array(finding),
  /** mode4.json has an asset for this picture. */
  isDeclared: flag,
});
export type Preview = v.InferOutput<typeof preview>;

export const ToPageSchema = unionOf({
  opened: { name: text, form },
  converting: {},
  preview: { preview },
});
export type ToPage = v.InferOutput<typeof ToPageSchema>;

export const ToHostSchema = unionOf({
  ready: {},
  change: { form },
  write: {},
  declare: {},
});
export type ToHost = v.InferOutput<typeof ToHostSchema>;
