// What the inspectors are fed and what they ask for. One is sampled only while on view, and sent only when changed.
import type * as Video from '../debugger/video/video-messages';
import * as is from './check-messages';

export type * from '../debugger/video/video-messages';

/** The models' own types declare these views in full. On arrival, the fields that tell one from another are checked. */
function view<T>(fields: Partial<Record<keyof T, is.Guard<unknown>>>): is.Guard<T> {
  return is.shape(fields as Record<string, is.Guard<unknown>>) as is.Guard<T>;
}

const isByte = is.between(0, 0xff);
const isColour = is.between(0, 31);
const isSprite = is.between(0, 63);
const isTile = is.between(0, 2047);
const isList = is.listOf(is.shape({}));
const CELL = { column: is.between(0, 39), row: is.between(0, 31) };
const IMAGE = { pixels: is.bytes, colours: is.colours };

/** A scanline at which to sample. Without one, the state now. */
export const isLine = is.optional(is.between(0, 312));

export const isSubject: is.Guard<Video.Subject> = is.union({
  tile: { tile: isTile },
  cell: CELL,
  sprite: { sprite: isSprite },
  colour: { colour: isColour },
});

const isMask = is.optional(is.between(0, 0xffff));

const isEdit: is.Guard<Video.VideoEdit> = is.union({
  colour: { colour: isColour, raw: is.between(0, 0xfff), mask: isMask },
  pixel: { tile: isTile, x: is.between(0, 7), y: is.between(0, 7), colour: is.between(0, 15) },
  cell: { ...CELL, entry: is.between(0, 0xffff), mask: isMask },
  sprite: {
    sprite: isSprite,
    x: is.optional(isByte),
    y: is.optional(isByte),
    pattern: is.optional(isByte),
    attributes: is.optional(isByte),
  },
});

/** In frames since power-on. A moment early in the last frame is also `past`. */
const isHistory = is.shape({
  first: is.natural,
  last: is.natural,
  frame: is.natural,
  past: is.flag,
  framesPerSecond: is.finite,
});

/** The selected thing's value, and what goes with it in the other inspectors. */
const isSelection = is.shape({
  subject: isSubject,
  mode4: is.flag,
  tiles: is.listOf(isTile),
  cells: is.listOf(is.shape(CELL)),
  sprites: is.listOf(isSprite),
  tile: is.optional(is.shape(IMAGE)),
  entry: is.optional(is.natural),
  sprite: is.optional(view<Video.SpriteView>({ number: isSprite })),
  colour: is.optional(is.shape({ raw: is.natural, bitsPerComponent: is.natural })),
});

const INSPECTIONS = {
  history: is.optional(isHistory),
  selection: is.optional(isSelection),
  palettes: is.optional(view<Video.PalettesView>({ colours: is.colours, changes: isList })),
  // The pixels of these three travel deflated.
  tiles: is.optional(view<Video.TilesView>({ ...IMAGE, marks: is.bytes, regions: isList })),
  tilemap: is.optional(view<Video.TilemapView>({ ...IMAGE, viewport: isList })),
  sprites: is.optional(view<Video.SpritesView>({ ...IMAGE, sprites: isList })),
  registers: is.optional(is.listOf(view<Video.RegisterRow>({ name: is.text, value: is.text }))),
  events: is.optional(view<Video.EventsView>({ kind: is.bytes, places: isList })),
  channels: is.optional(is.listOf(view<Video.ChannelView>({ id: is.natural, name: is.text }))),
};

export const isInspections = is.shape(INSPECTIONS);

export type History = is.Guarded<typeof isHistory>;
export type Selection = is.Guarded<typeof isSelection>;
export type Inspections = is.Guarded<typeof isInspections>;
export type InspectorName = keyof Inspections;

/** In the picture's coordinates. */
const POINT = { x: is.integer, y: is.integer };

export const isInspectorRequest = is.union({
  watchInspectors: {
    names: is.listOf(is.oneOf(Object.keys(INSPECTIONS) as InspectorName[])),
    line: isLine,
    subject: is.optional(isSubject),
    /** Of every sprite, rather than those that go with the subject. */
    outlines: is.flag,
  },
  /** Answered with `hovered`. */
  hover: POINT,
  /** Asks where something came from. It ends the trace before it, as a `trace` of nothing does. */
  trace: { id: is.natural, of: is.optional(is.either(isSubject, is.union({ pixel: POINT }))), line: isLine },
  goBack: { cycles: is.natural },
  edit: { edit: isEdit },
  copySource: { subject: isSubject, line: isLine },
  hideLayers: { background: is.flag, sprites: is.flag },
  muteChannels: { mask: is.integer },
  toggleChannel: { channel: is.between(0, 30) },
});

export const isInspectorUpdate = is.union({
  hovered: { pixel: is.optional(view<Video.PixelView>({ layer: is.text, rgb: is.text })) },
  tracing: { id: is.natural, share: is.finite },
  traced: { id: is.natural, origins: view<Video.OriginsView>({ parts: isList }) },
  notTraced: { id: is.natural, reason: is.text },
});

export type InspectorRequest = is.Guarded<typeof isInspectorRequest>;
