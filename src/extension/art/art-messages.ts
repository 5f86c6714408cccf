// Between the extension host and the page that previews a picture's conversion.
import {
  colours,
  flag,
  listOf,
  natural,
  oneOf,
  optional,
  shape,
  text,
  union,
  type Guard,
  type Guarded,
} from '../../views/check-messages';
import { OUTPUT_KINDS, SWITCH_NAMES } from '../../assets/options';

export { MAX_TILES, OUTPUT_KINDS, TILE_SIZE, USUAL_TILES, type OutputKind, type Switch } from '../../assets/options';

const each = <Key extends string, T>(keys: readonly Key[], guard: Guard<T>): Record<Key, Guard<T>> =>
  Object.fromEntries(keys.map((key) => [key, guard])) as Record<Key, Guard<T>>;

/** The form as it is filled in. Paths are as seen from the picture's folder, and an empty one means none. */
const form = shape({
  ...each(SWITCH_NAMES, flag),
  ...each(OUTPUT_KINDS, text),
  tileOffset: text,
  paletteFrom: text,
});
export type Form = Guarded<typeof form>;

const point = shape({ x: natural, y: natural });

/** `corner` is where these pixels lie in a picture that is too large to show whole. */
const bitmap = shape({ corner: point, width: natural, height: natural, pixels: colours });
export type Bitmap = Guarded<typeof bitmap>;

const finding = shape({
  severity: oneOf(['error', 'warning']),
  text,
  at: optional(point),
  /** The corners of the cells that have it, as far as they are shown. */
  cells: listOf(point),
});
export type Finding = Guarded<typeof finding>;

const preview = shape({
  picture: optional(shape({ width: natural, height: natural, shown: bitmap })),
  art: optional(
    shape({
      columns: natural,
      rows: natural,
      firstTile: natural,
      tileCount: natural,
      colourCount: natural,
      palette: listOf(shape({ value: text, colour: text })),
      sheet: bitmap,
    }),
  ),
  sizes: shape(each(OUTPUT_KINDS, optional(natural))),
  findings: listOf(finding),
  /** mode4.json has an asset for this picture. */
  isDeclared: flag,
});
export type Preview = Guarded<typeof preview>;

export const isToPage = union({
  opened: { name: text, form },
  converting: {},
  preview: { preview },
});
export type ToPage = Guarded<typeof isToPage>;

export const isToHost = union({
  ready: {},
  change: { form },
  write: {},
  declare: {},
});
export type ToHost = Guarded<typeof isToHost>;
