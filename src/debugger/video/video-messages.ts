// What the inspectors show, as plain data that can be posted to a webview. A colour is RGBA in memory order. An image
// has a byte for each pixel, row by row, which is an index into the 32 `colours` that come with it.
import type { SourceLine } from '../../symbols/line-map';
import type { VideoMode } from '../../core/vdp/vdp';

/** An instruction or a byte of data. `file` and `line` are there if it has source. */
export interface ProgramPlace extends Partial<SourceLine> {
  /** As the CPU saw it. For data: its offset in ROM. */
  address: number;
  /** The routine, or the data's label and offset. */
  name?: string;
  /** For converted data: the picture, map or sprite sheet that it was made from. */
  asset?: string;
}

/** Something that can be selected, edited and traced. `tile` counts tiles from the start of VRAM. */
export type Subject =
  | { kind: 'tile'; tile: number }
  | { kind: 'cell'; column: number; row: number }
  | { kind: 'sprite'; sprite: number }
  | { kind: 'colour'; colour: number };

export interface VramRegion {
  kind: 'patterns' | 'sprite patterns' | 'colour table' | 'name table' | 'sprite table' | 'unused';
  start: number;
  /** Exclusive. */
  end: number;
}

/** All of VRAM as tiles: 512 of 32 bytes in Mode 4, and else 2,048 of 8 bytes. */
export interface TilesView {
  mode: VideoMode;
  bytesPerTile: number;
  /** 64 for each tile, from 0 to 15. Add 16 for the second palette. */
  pixels: Uint8Array;
  colours: Uint32Array;
  /** For each tile: 1 if the name table uses it, 2 if a sprite does, 4 if it was written in the last frames. */
  marks: Uint8Array;
  /** For each tile: 1 if it belongs in the second palette, as it is used, or was last, or as its neighbours are. */
  palettes: Uint8Array;
  /** In order, and covering VRAM. */
  regions: VramRegion[];
}

export interface TileUses {
  cells: { column: number; row: number }[];
  sprites: number[];
}

/** Where some lines of the screen looked into the table. It can wrap round the right and bottom edges. */
export interface ViewportBand {
  /** The first scanline, and the column of the active area. */
  line: number;
  left: number;
  /** In pixels of the table. */
  x: number;
  y: number;
  width: number;
  height: number;
  /** Register 0 keeps it from scrolling one way. */
  locked: boolean;
}

export interface TilemapView {
  mode: VideoMode;
  address: number;
  columns: number;
  rows: number;
  /** 6 in Text mode, else 8. A cell is 8 high. */
  cellWidth: number;
  pixels: Uint8Array;
  colours: Uint32Array;
  /** For each cell. In Mode 4: tile $1FF, X flip $200, Y flip $400, second palette $800, priority $1000. */
  entries: Uint16Array;
  /** For each cell, its tile in `TilesView`. */
  tiles: Uint16Array;
  viewport: ViewportBand[];
  lockTop: boolean;
  lockRight: boolean;
}

export interface SpriteView {
  number: number;
  /** As they are in the table. */
  x: number;
  y: number;
  pattern: number;
  /** In the TMS modes: its colour, and $80 to shift it 32 pixels left. */
  attributes?: number;
  /** Its first tile in `TilesView`. */
  tile: number;
  /** Its corner in screenshot coordinates. */
  left: number;
  top: number;
  /** False from the Y of $D0 that ends the list. */
  listed: boolean;
  onScreen: boolean;
  /** The scanlines on which the limit dropped it. */
  droppedOn: number[];
}

export interface SpritesView {
  mode: VideoMode;
  address: number;
  /** Before zooming. */
  width: number;
  height: number;
  zoom: number;
  perLine: number;
  sprites: SpriteView[];
  /** `width * height` for each sprite. 0 is transparent. */
  pixels: Uint8Array;
  colours: Uint32Array;
}

export interface PalettesView {
  colours: Uint32Array;
  /** Each colour as CRAM has it. Empty where the sixteen colours are fixed. */
  raw: Uint16Array;
  /** 2, or 4 in Game Gear mode. Red is lowest. */
  bitsPerComponent: number;
  backdrop: number;
  /** In the last frame, in the order that they came. */
  changes: { line: number; index: number; raw: number; colour: number; blanking: boolean }[];
}

export interface RegisterRow {
  name: string;
  value: string;
  /** Where in VRAM the table that it places is. */
  table?: number;
  children?: RegisterRow[];
}

const INTERRUPTS = ['frame interrupt', 'line interrupt', 'nmi'] as const;
export const EVENT_KINDS = ['vram', 'cram', 'register', 'address', 'psg', 'fm', 'port', 'bank', ...INTERRUPTS] as const;
export type EventKind = (typeof EVENT_KINDS)[number];

/** One frame's length of events up to now, oldest first. Event `n` is at index `n` of each array. */
export interface EventsView {
  lines: number;
  cyclesPerLine: number;
  /** Vertical blanking is from this line on. */
  activeLines: number;
  /** The cycles of a line in which the beam is in the active width. */
  activeCycles: { from: number; to: number };
  beam: { line: number; cycle: number };
  line: Uint16Array;
  cycle: Uint8Array;
  /** Indices into `kinds`. */
  kind: Uint8Array;
  kinds: readonly EventKind[];
  /** The VRAM or CRAM address, register, address that was set, FM register, port, or for `bank` the slot. */
  target: Uint16Array;
  /** The byte written; for `address` the command's code, 0-3; for `bank` the bank. */
  value: Uint8Array;
  /** Indices into `places`. */
  place: Uint16Array;
  places: ProgramPlace[];
}

export interface ChannelView {
  /** Its bit in a mask of muted channels is `1 << id`. */
  id: number;
  chip: 'psg' | 'fm';
  name: string;
  /** `A4 440.0 Hz`, or the kind of noise; empty for a drum. */
  note: string;
  instrument?: string;
  /** From 0, silent, to 15. */
  volume: number;
  playing: boolean;
  left: boolean;
  right: boolean;
  muted: boolean;
  /** Part of the last frame, from a rising edge. 127 is about full volume. */
  wave: Int8Array;
}

export interface HiddenLayers {
  background: boolean;
  sprites: boolean;
}

export interface PixelView {
  x: number;
  y: number;
  frame: number;
  scanline: number;
  layer: 'background' | 'sprite' | 'backdrop';
  /** Why the backdrop shows. */
  reason?: string;
  /** The number in the map entry or sprite table; for the lower half of a tall Mode 4 sprite, the next. */
  tile?: number;
  /** That tile in `TilesView`, and the pixel within it. */
  pattern?: { tile: number; x: number; y: number };
  cell?: { column: number; row: number; address: number; entry: number };
  sprite?: number;
  /** 0-31; in the TMS modes 0-15. */
  colour: number;
  /** `#RRGGBB`. */
  rgb: string;
}

/** With a `mask`, only those bits of a colour or a map entry change. */
export type VideoEdit =
  | { kind: 'colour'; colour: number; raw: number; mask?: number }
  /** In the TMS modes, any colour but 0 sets the pixel's bit. */
  | { kind: 'pixel'; tile: number; x: number; y: number; colour: number }
  | { kind: 'cell'; column: number; row: number; entry: number; mask?: number }
  | { kind: 'sprite'; sprite: number; x?: number; y?: number; pattern?: number; attributes?: number };

export type Part = 'pattern' | 'name' | 'sprite' | 'colour';

export interface Write {
  /** `VRAM $3800`, `SpriteBuffer+3`. */
  target: string;
  /** For a data breakpoint: `write RANGE` as a function breakpoint. */
  range: string;
  value: number;
  frame: number;
  scanline: number;
  /** The moment to go back to. */
  cycles: number;
  /** Absent if the user made the write in the debugger. */
  instruction?: ProgramPlace;
  /** Innermost first. One that an interrupt broke into ends the list, and has `interrupted`. */
  callers: (ProgramPlace & { interrupted?: boolean })[];
}

export interface ByteOrigin {
  /** `plane 2`, `low byte`, `Y`. */
  label: string;
  /** Absent if nothing has written it since the history began. */
  write?: Write;
  /** The earlier writes that carried the value there, newest first. Of a long chain, only both ends. */
  via: Write[];
  /** `data` was read from ROM; a `constant` is an instruction's operand or result; `port` came from an `in`. */
  from?: ProgramPlace & { kind: 'data' | 'constant' | 'port' };
  /** Arithmetic changed the value on its way. */
  computed: boolean;
}

/** The byte that was written last, with the most informative `from` among all of them. */
export interface PartOrigin extends Omit<ByteOrigin, 'label'> {
  part: Part;
  /** All of its bytes, as ranges for data breakpoints. */
  ranges: string[];
  bytes: ByteOrigin[];
}

export interface OriginsView {
  pixel?: PixelView;
  parts: PartOrigin[];
}
