// Draws a map's layers as Tiled does, in squares of 8 x 8 pixels. Each different cell of a layer is cut up only once.
import { quoted } from '../../base/format';
import { foldName } from '../../base/paths';
import type { Point } from '../pictures/problem';
import { Entry } from '../pictures/tilemap-entry';
import { cellText, MapError, tooLarge, warning, type MapProblem } from './faults';
import { AXES_SWAPPED, FLIPPED_X, FLIPPED_Y } from './level';
import { cellAt, cornerOfCell, GSL_LAYERS, switchOf, type Layer, type TiledMap } from './read-map';
import { sizeOfStamp, type Square, type Squares, type Stamp } from './squares';
import type { Tile } from './tilesets';

/** The map in squares, row by row. */
export interface Drawing {
  columns: number;
  rows: number;
  /** Indexes in `Squares.all`. */
  squares: Uint16Array;
  /** The bits that each adds to its name-table word. */
  bits: Uint16Array;
}

/** A stamp as a grid of squares. The corner is in squares, from the place where it is drawn. */
interface Plan extends Point {
  columns: number;
  squares: Square[];
  hasPriority: boolean;
}

/** These bound the time that large tiles in many layers can take. */
const MAX_SQUARES_CUT = 1 << 19;
const MAX_SQUARES_DRAWN = 1 << 26;

/** GSLib's meta layer fills the three bits of a word that the VDP ignores. */
const META_SHIFT = 13;
const MAX_META = 7;

/** The tile in a cell that is not empty. */
export function tileAt(map: TiledMap, layer: Layer, cell: number): Tile {
  return map.tileOf(layer.gids[cell]) ?? noSuchTile(map, layer, cell, 'no tileset has');
}

function noSuchTile(map: TiledMap, layer: Layer, cell: number, subject: string): never {
  const message = `The tile at ${cellText(layer.name, cellAt(map, cell))} is one that ${subject}.`;
  const remedy = 'Paint or erase that cell in Tiled, or restore the tile.';
  throw new MapError(message, remedy, { code: 'unknown-tile', at: cornerOfCell(map, cell) });
}

class Painter {
  readonly drawing: Drawing;
  private squaresCut = 0;
  private squaresDrawn = 0;
  private hasAnimation = false;

  constructor(
    private readonly map: TiledMap,
    private readonly squares: Squares,
    private readonly problems: MapProblem[],
  ) {
    const [columns, rows] = [(map.area.width * map.cellSize.width) / 8, (map.area.height * map.cellSize.height) / 8];
    this.drawing = { columns, rows, squares: new Uint16Array(columns * rows), bits: new Uint16Array(columns * rows) };
  }

  drawTiles(layer: Layer): void {
    const { area, cellSize, document } = this.map;
    const plans = new Map<number, Plan>();
    // The order shows only where tiles are larger than cells.
    const [isLeftward, isUpward] = [document.renderorder.startsWith('left'), document.renderorder.endsWith('up')];
    for (let down = 0; down < area.height; down++) {
      const row = isUpward ? area.height - 1 - down : down;
      for (let across = 0; across < area.width; across++) {
        const column = isLeftward ? area.width - 1 - across : across;
        const cell = row * area.width + column;
        const gid = layer.gids[cell] | 0;
        if (gid === 0) continue;
        let plan = plans.get(gid);
        if (!plan) plans.set(gid, (plan = this.planOfCell(layer, cell)));
        this.draw(plan, column * (cellSize.width >> 3), row * (cellSize.height >> 3));
      }
    }
  }

  drawImage(layer: Layer): void {
    const { files, path, area, cellSize } = this.map;
    if (layer.image === '') return;
    const image = files.image(layer.image, layer.transparentcolor, path);
    const stamp = { image, flips: 0, place: `layer ${quoted(layer.name)}` };
    const starts = (offset: number, size: number, repeats: boolean, end: number): number[] => {
      if (!repeats) return [offset];
      const first = (((offset % size) + size) % size) - size;
      return Array.from({ length: Math.ceil((end - first) / size) }, (_, count) => first + count * size);
    };
    const [left, top] = [Math.round(layer.offsetx), Math.round(layer.offsety)];
    const across = starts(left - area.x * cellSize.width, image.width, layer.repeatx, this.drawing.columns * 8);
    const plans: Plan[] = [];
    for (const y of starts(top - area.y * cellSize.height, image.height, layer.repeaty, this.drawing.rows * 8)) {
      for (const x of across) {
        const plan = (plans[(y & 7) * 8 + (x & 7)] ??= this.plan(stamp, x & 7, y & 7, hasPriority(layer)));
        this.draw(plan, Math.floor(x / 8), Math.floor(y / 8));
      }
    }
  }

  /** For a layer that is not drawn. */
  mark(layer: Layer): void {
    const { area, cellSize } = this.map;
    const isMeta = foldName(layer.name) === GSL_LAYERS.meta;
    const isPriority = hasPriority(layer);
    layer.gids.forEach((gid, cell) => {
      if (gid === 0) return;
      const tile = tileAt(this.map, layer, cell);
      if (isMeta && tile.id >= MAX_META)
        noSuchTile(this.map, layer, cell, `stands for no number from 1 to ${MAX_META}`);
      const bits = isMeta
        ? (tile.id + 1) << META_SHIFT
        : (switchOf(tile, 'priority') ?? isPriority)
          ? Entry.Priority
          : 0;
      const [width, height] = [cellSize.width / 8, cellSize.height / 8];
      const corner = Math.floor(cell / area.width) * height * this.drawing.columns + (cell % area.width) * width;
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) this.drawing.bits[corner + y * this.drawing.columns + x] |= bits;
      }
    });
  }

  private planOfCell(layer: Layer, cell: number): Plan {
    const { map } = this;
    const tile = tileAt(map, layer, cell);
    const { name, tileoffset, tilerendersize } = tile.tileset;
    const image = map.files.imageOf(tile) ?? noSuchTile(map, layer, cell, `tileset ${quoted(name)} no longer has`);
    const place = cellText(layer.name, cellAt(map, cell));
    const stamp = { image, flips: layer.gids[cell] & (FLIPPED_X | FLIPPED_Y | AXES_SWAPPED), place };
    if (tilerendersize === 'grid' && (image.width !== map.cellSize.width || image.height !== map.cellSize.height)) {
      const message = `The tile at ${place} is scaled to fit its cell.`;
      const remedy = `Set the Tile Render Size of tileset ${quoted(name)} to Tile Size, and scale its picture.`;
      throw new MapError(message, remedy, { at: cornerOfCell(map, cell) });
    }
    if (tile.isAnimated && !this.hasAnimation) {
      this.hasAnimation = true;
      const message = `Animated tiles were converted as still ones, the first at ${place}.`;
      const remedy = 'Remove the animation in Tiled, and have the game change the tile in video RAM.';
      this.problems.push(warning('animated-tile', message, remedy, cornerOfCell(map, cell)));
    }
    // A tile stands on the bottom left corner of its cell.
    const y = map.cellSize.height - sizeOfStamp(stamp).height + Math.round(layer.offsety + tileoffset.y);
    const x = Math.round(layer.offsetx + tileoffset.x);
    return this.plan(stamp, x, y, switchOf(tile, 'priority') ?? hasPriority(layer));
  }

  /** `left` and `top` are in pixels, from the corner of a square. */
  private plan(stamp: Stamp, left: number, top: number, isPriority: boolean): Plan {
    const { width, height } = sizeOfStamp(stamp);
    const [columns, rows] = [Math.ceil(((left & 7) + width) / 8), Math.ceil(((top & 7) + height) / 8)];
    this.squaresCut += columns * rows;
    if (this.squaresCut > MAX_SQUARES_CUT)
      throw tooLarge(`The map's tiles are too many or too large, at ${stamp.place}.`);
    const squares = Array.from({ length: columns * rows }, (_, at) =>
      this.squares.cut(stamp, { x: (at % columns) * 8 - (left & 7), y: Math.floor(at / columns) * 8 - (top & 7) }),
    );
    return { x: Math.floor(left / 8), y: Math.floor(top / 8), columns, squares, hasPriority: isPriority };
  }

  private draw(plan: Plan, column: number, row: number): void {
    const { columns, rows, squares, bits } = this.drawing;
    this.squaresDrawn += plan.squares.length;
    if (this.squaresDrawn > MAX_SQUARES_DRAWN) throw tooLarge("The map's tiles overlap too often to be drawn.");
    for (let index = 0, y = row + plan.y; index < plan.squares.length; y++) {
      for (let x = column + plan.x, end = x + plan.columns; x < end; x++, index++) {
        if (x < 0 || y < 0 || x >= columns || y >= rows) continue;
        const square = plan.squares[index];
        const at = y * columns + x;
        // The empty part of a tile must not bring what lies under it to the front.
        if (plan.hasPriority && (square.number !== 0 || squares[at] === 0)) bits[at] = Entry.Priority;
        else if (square.isOpaque || (squares[at] === 0 && square.number !== 0)) bits[at] = 0;
        squares[at] = this.squares.drawOn(squares[at], square);
      }
    }
  }
}

const isNamedPriority = ({ name }: Layer): boolean => ['priority', GSL_LAYERS.priority].includes(foldName(name));

const hasPriority = (layer: Layer): boolean => switchOf(layer, 'priority') ?? isNamedPriority(layer);

export function drawMap(map: TiledMap, squares: Squares, problems: MapProblem[]): Drawing {
  const painter = new Painter(map, squares, problems);
  for (const layer of map.layers) {
    if (layer.role === 'picture' && layer.type === 'tilelayer') painter.drawTiles(layer);
    if (layer.role === 'picture' && layer.type === 'imagelayer') painter.drawImage(layer);
  }
  for (const layer of map.layers) {
    if (layer.role === 'data' || (layer.role === 'hidden' && isNamedPriority(layer))) painter.mark(layer);
  }
  return painter.drawing;
}
