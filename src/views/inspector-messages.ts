// Messages of the inspectors. Each is sampled only while it is visible, and sent only when it has changed.
import * as v from 'valibot';
import { between, integer, natural } from '../base/schema';
import type * as Video from '../debugger/video/video-messages';
import { bytes, colours, finite, flag, partlyChecked, text, unionOf, type UnionOf } from './message-schema';

export type * from '../debugger/video/video-messages';

const ByteSchema = between(0, 0xff);
const ColourSchema = between(0, 31);
const SpriteSchema = between(0, 63);
const TileSchema = between(0, 2047);
const ListSchema = v.array(v.object({}));
const CELL = { column: between(0, 39), row: between(0, 31) };
const IMAGE = { pixels: bytes, colours };

/** A scanline at which to sample. Without one, the current state. */
export const LineSchema = v.optional(between(0, 312));

const SUBJECTS = {
  tile: { tile: TileSchema },
  cell: CELL,
  sprite: { sprite: SpriteSchema },
  colour: { colour: ColourSchema },
};
const SubjectSchema: v.GenericSchema<Video.Subject> = unionOf(SUBJECTS);

const MaskSchema = v.optional(between(0, 0xffff));

const EditSchema: v.GenericSchema<Video.VideoEdit> = unionOf({
  colour: { colour: ColourSchema, raw: between(0, 0xfff), mask: MaskSchema },
  pixel: { tile: TileSchema, x: between(0, 7), y: between(0, 7), colour: between(0, 15) },
  cell: { ...CELL, entry: between(0, 0xffff), mask: MaskSchema },
  sprite: {
    sprite: SpriteSchema,
    x: v.optional(ByteSchema),
    y: v.optional(ByteSchema),
    pattern: v.optional(ByteSchema),
    attributes: v.optional(ByteSchema),
  },
});

/** In frames since power-on. A moment early in the last frame is also `past`. */
export const HistorySchema = v.object({
  first: natural,
  last: natural,
  frame: natural,
  past: flag,
  framesPerSecond: finite,
});

/** The selected item's value, and the related items in the other inspectors. */
const SelectionSchema = v.object({
  subject: SubjectSchema,
  mode4: flag,
  canUndo: flag,
  canRedo: flag,
  tiles: v.array(TileSchema),
  cells: v.array(v.object(CELL)),
  sprites: v.array(SpriteSchema),
  /** `palette` is the one that the tile is used with. */
  tile: v.optional(v.object({ ...IMAGE, palette: between(0, 1) })),
  entry: v.optional(natural),
  sprite: v.optional(partlyChecked<Video.SpriteView>({ number: SpriteSchema })),
  colour: v.optional(v.object({ raw: natural, bitsPerComponent: natural })),
});

const INSPECTIONS = {
  history: v.optional(HistorySchema),
  selection: v.optional(SelectionSchema),
  palettes: v.optional(partlyChecked<Video.PalettesView>({ colours, changes: ListSchema })),
  // The pixels of these three are sent deflated.
  tiles: v.optional(partlyChecked<Video.TilesView>({ ...IMAGE, marks: bytes, palettes: bytes, regions: ListSchema })),
  tilemap: v.optional(partlyChecked<Video.TilemapView>({ ...IMAGE, viewport: ListSchema })),
  sprites: v.optional(partlyChecked<Video.SpritesView>({ ...IMAGE, sprites: ListSchema })),
  registers: v.optional(v.array(partlyChecked<Video.RegisterRow>({ name: text, value: text }))),
  events: v.optional(partlyChecked<Video.EventsView>({ kind: bytes, places: ListSchema })),
  channels: v.optional(v.array(partlyChecked<Video.ChannelView>({ id: natural, name: text }))),
};

export const InspectionsSchema = v.object(INSPECTIONS);

export type History = v.InferOutput<typeof HistorySchema>;
export type Selection = v.InferOutput<typeof SelectionSchema>;
export type Inspections = v.InferOutput<typeof InspectionsSchema>;
export type InspectorName = keyof Inspections;

/** Those that can have a tab of their own. */
export const INSPECTOR_TITLES = {
  selection: 'Selection',
  palettes: 'Palettes',
  tiles: 'Tiles',
  tilemap: 'Tilemap',
  sprites: 'Sprites',
  registers: 'VDP Registers',
  events: 'Events',
  channels: 'Sound',
} satisfies Partial<Record<InspectorName, string>>;
export type TabName = keyof typeof INSPECTOR_TITLES;
export const TabNameSchema = v.picklist(Object.keys(INSPECTOR_TITLES) as TabName[]);

/** The serial number of an `output` that has only inspections, and needs no answer. */
export const NO_SERIAL = 0;

/** In the picture's coordinates. */
const POINT = { x: integer, y: integer };

/** What was picked, and the scanline at which the inspectors sample. */
export const PICKED = { id: natural, of: v.optional(unionOf({ ...SUBJECTS, pixel: POINT })), line: LineSchema };

export const INSPECTOR_REQUESTS = {
  watchInspectors: {
    names: v.array(v.picklist(Object.keys(INSPECTIONS) as InspectorName[])),
    line: LineSchema,
    subject: v.optional(SubjectSchema),
    /** Outline every sprite, not only those related to the subject. */
    outlines: flag,
    /** Some are in tabs of their own, and need samples even while the screen is hidden. */
    inTabs: v.optional(flag),
  },
  /** Answered with `hovered`. */
  hover: POINT,
  /** Asks where something came from. It cancels the previous trace. Without `of`, it only cancels. */
  trace: PICKED,
  goBack: { cycles: natural },
  /** With `continues`, it is one step of undo with the edit before. */
  edit: { edit: EditSchema, continues: v.optional(flag) },
  stepEdits: { direction: v.picklist(['undo', 'redo']) },
  copySource: { subject: SubjectSchema, line: LineSchema },
  hideLayers: { background: flag, sprites: flag },
  muteChannels: { mask: integer },
  toggleChannel: { channel: between(0, 30) },
};

export const INSPECTOR_UPDATES = {
  hovered: { pixel: v.optional(partlyChecked<Video.PixelView>({ layer: text, rgb: text })) },
  tracing: { id: natural, share: finite },
  traced: { id: natural, origins: partlyChecked<Video.OriginsView>({ parts: ListSchema }) },
  notTraced: { id: natural, reason: text },
};
export const InspectorUpdateSchema = unionOf(INSPECTOR_UPDATES);

export type InspectorUpdate = UnionOf<typeof INSPECTOR_UPDATES>;
export type InspectorRequest = UnionOf<typeof INSPECTOR_REQUESTS>;
