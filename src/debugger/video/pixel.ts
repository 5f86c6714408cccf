import { Entry } from '../../assets/pictures/tilemap-entry';
import { hexDigits } from '../../base/format';
import { MAX_CYCLES_AHEAD } from '../../core/vdp/access-slots';
import { R0 } from '../../core/vdp/state';
import { Line } from '../../core/vdp/timing';
import type { Vdp } from '../../core/vdp/vdp';
import { Layout, nibble, type CellRow } from './layout';
import * as parts from './parts';
import type { Access, Recording } from './recording';
import { SpriteTable, type ChosenSprite } from './sprite-table';
import type { VdpReplay } from './vdp-replay';
import type { HiddenLayers, PixelView } from './video-messages';

/** Bytes, with the cycle from which writes came too late to affect them. */
export interface DatedPart extends parts.PartBytes {
  before: number;
}

export interface Explanation {
  view: PixelView;
  parts: DatedPart[];
}

export const NOTHING_HIDDEN: HiddenLayers = { background: false, sprites: false };

/** Register 0 can exempt the columns fetched from this pixel on from Y scroll. */
export const FIRST_LOCKED_X = 192;
const TEXT_MARGIN = 8;

/** The last cycle of a line on which a write still shows in pixel `x`. */
export const cycleOfPixel = (x: number): number => Math.floor((2 * (x - Line.FirstX) + 1) / 3);

/** How the line that the beam is on is scrolled: its X, and the table's Y left and right of the lock. */
export function scrollOf({ mode4, regs, rows, vdp }: Layout): { x: number; y: number; rightY: number } {
  const { line, scrollX, scrollY } = vdp.state;
  if (!mode4) return { x: 0, y: line, rightY: line };
  const y = (line + scrollY) % (8 * rows);
  return { x: regs[0] & R0.LockTop && line < 16 ? 0 : scrollX, y, rightY: regs[0] & R0.LockRight ? line : y };
}

type PixelSource = Pick<PixelView, 'layer' | 'reason' | 'tile' | 'pattern' | 'cell' | 'sprite' | 'colour'> & {
  parts: parts.PartBytes[];
  /** In the TMS modes, the byte that holds the colour's number. */
  chosenBy?: parts.PartByte;
  inFront?: boolean;
};

function backdrop(layout: Layout, reason: string): PixelSource {
  return { layer: 'backdrop', reason, colour: layout.backdrop, parts: [], chosenBy: parts.BACKDROP_REGISTER };
}

function patternPlace({ bytesPerTile }: Layout, pattern: number, x: number): PixelView['pattern'] {
  return { tile: Math.floor(pattern / bytesPerTile), x, y: (pattern % bytesPerTile) / (bytesPerTile / 8) };
}

/** For a chip on the last cycle of a line: the sprites of the next. */
function chosenSprites({ raster, state, mode }: Vdp, room: number): ChosenSprite[] {
  raster.scanSpritesTo(state.lineStart + Line.Cycles - 1);
  const length = mode === 'text' ? 0 : Math.min(state.found, room);
  return Array.from({ length }, (_, slot) => ({ sprite: state.foundNumbers[slot], row: state.foundRows[slot] }));
}

function spriteAt(layout: Layout, x: number, chosen: ChosenSprite[]): PixelSource | undefined {
  const { chip, state } = layout.vdp;
  // Only the Master System's and Game Gear's chips look for sprites while the display is off.
  if ((!state.showing && (chip.tms9918 || chip.megaDrive)) || (chip.megaDrive && !(layout.regs[0] & R0.M4))) {
    return undefined;
  }
  const table = new SpriteTable(layout);
  const dot = table.dotAt(x, chosen);
  if (!dot) return undefined;
  const { sprite, colour } = dot;
  const own = parts.spriteBytes(table, sprite);
  const pattern = patternPlace(layout, dot.pattern, dot.x);
  const tile = layout.mode4 ? dot.pattern >> 5 : (dot.pattern >> 3) & 0xff;
  const bytes = [parts.patternRowBytes(layout, dot.pattern), own];
  return { layer: 'sprite', sprite, tile, pattern, colour, parts: bytes, chosenBy: own.bytes[3] };
}

function cellAt(layout: Layout, row: CellRow, column: number, x: number, y: number): PixelSource {
  const { address, entry, pattern, highPlanes, colourAt } = row;
  const flags = layout.mode4 ? entry : 0;
  const inTile = flags & Entry.FlipX ? 7 - x : x;
  const index = nibble(row.pixels, inTile);
  return {
    layer: 'background',
    tile: entry & Entry.Tile,
    pattern: patternPlace(layout, pattern, inTile),
    cell: { column, row: y >> 3, address, entry },
    colour: (flags & Entry.SecondPalette ? 16 : 0) | index,
    inFront: (flags & Entry.Priority) !== 0 && index !== 0,
    parts: [parts.patternRowBytes(layout, pattern, highPlanes), parts.nameBytes(layout, address)],
    chosenBy: colourAt < 0 ? parts.BACKDROP_REGISTER : parts.vramByte('colours', colourAt),
  };
}

function backgroundAt(layout: Layout, x: number): PixelSource {
  const scroll = scrollOf(layout);
  const fine = scroll.x & 7;
  if (x < fine) return { ...backdrop(layout, 'Fine scrolling leaves a gap on the left.'), colour: 0 };
  const tableX = layout.mode === 'text' ? x - TEXT_MARGIN : (x - scroll.x) & 0xff;
  const column = Math.floor(tableX / layout.cellWidth);
  if (column < 0 || column >= layout.columns) return backdrop(layout, 'Text mode has a margin.');
  const y = x - fine < FIRST_LOCKED_X ? scroll.y : scroll.rightY;
  const cell = cellAt(layout, layout.cellRow(column, y), column, tableX % layout.cellWidth, y);
  if (layout.mode4 || cell.colour !== 0) return cell;
  return { ...cell, ...backdrop(layout, 'Colour 0 is transparent.'), parts: cell.parts };
}

function frontmost(layout: Layout, x: number, sprite: PixelSource | undefined, hidden: HiddenLayers): PixelSource {
  const { regs, mode4, vdp } = layout;
  if (!vdp.state.showing) return backdrop(layout, 'The display is off.');
  if (vdp.chip.megaDrive && !(regs[0] & R0.M4)) return backdrop(layout, 'A Mega Drive has no TMS modes.');
  if (mode4 && regs[0] & R0.BlankColumn && x < 8) return backdrop(layout, 'The left column is blanked.');
  const behind = hidden.background ? backdrop(layout, 'The background is hidden.') : backgroundAt(layout, x);
  if (!sprite || hidden.sprites || behind.inFront) return behind;
  return { ...sprite, colour: (mode4 ? 16 : 0) | sprite.colour };
}

/** The cycle on which the first instruction began whose accesses come after `cycles`. */
export function firstUnseen({ accesses, now }: Recording, cycles: number): number {
  return Math.min(cycles, accesses.find((access) => access.cycles > cycles)?.began ?? now);
}

function changesTiles({ kind, target, edit }: Access): boolean {
  const register = edit?.kind === 'vdp-register' ? edit.index : kind === 'register' ? target & 0xff : -1;
  return kind === 'vram' || (edit?.kind === 'byte' && edit.space === 'vram') || (register >= 2 && register <= 4);
}

/** The last cycle whose writes show in a pixel: when it is `drawn`, or before a write that came after its tile's fetch. */
function lastSeen(replay: VdpReplay, recording: Recording, x: number, drawn: number): number {
  const late = recording.accesses.find(
    (access) =>
      access.cycles > drawn - MAX_CYCLES_AHEAD &&
      access.cycles <= drawn &&
      changesTiles(access) &&
      x < replay.at(recording, access.cycles, access.cycles - 1).raster.fetchedEnd,
  );
  return late ? late.cycles - 1 : drawn;
}

/**
 * Why a pixel of the active area looked as it did, the last time that it was drawn before `limit`. A line's sprites
 * are chosen during the line before and fetched as it starts, and a tile is fetched a little ahead of the beam.
 */
export function explainPixel(
  replay: VdpReplay,
  recording: Recording,
  { x, line, limit }: { x: number; line: number; limit: number },
  hidden = NOTHING_HIDDEN,
): Explanation | undefined {
  const drawn = recording.lastAt(line, cycleOfPixel(x), limit - 1);
  const fetched = drawn - cycleOfPixel(x);
  if (fetched < recording.began) return undefined;
  const before = replay.at(recording, fetched - 1);
  const chosen = chosenSprites(before, new SpriteTable(new Layout(before)).perLine);
  const sprite = spriteAt(new Layout(replay.at(recording, fetched, fetched - 1)), x, chosen);
  const seen = lastSeen(replay, recording, x, drawn);
  const layout = new Layout(replay.at(recording, drawn, seen));
  const source = frontmost(layout, x, sprite, hidden);
  const { layer, reason, tile, pattern, cell, colour } = source;
  const pixel = layout.vdp.colour(colour);
  const rgb = `#${[0, 8, 16].map((shift) => hexDigits((pixel >> shift) & 0xff, 2)).join('')}`;
  const place = { x: x - layout.screen.left, y: line - layout.screen.top, frame: recording.frameAt(drawn) };
  const [whenDrawn, whenFetched] = [firstUnseen(recording, seen), firstUnseen(recording, fetched - 1)];
  const colours = parts.colourBytes(layout, colour, source.chosenBy);
  const colourWasFetched = layer === 'sprite' && colours.bytes[0] === source.chosenBy;
  return {
    view: { ...place, scanline: line, layer, reason, tile, pattern, cell, sprite: source.sprite, colour, rgb },
    parts: [
      ...source.parts.map((part) => ({ ...part, before: layer === 'sprite' ? whenFetched : whenDrawn })),
      { ...colours, before: colourWasFetched ? whenFetched : whenDrawn },
    ],
  };
}
