// A converted sprite sheet, before it is encoded as files.
import type { Picture } from '../pictures/picture';
import type { Point, Problem } from '../pictures/problem';

export interface Box extends Point {
  width: number;
  height: number;
}

/** One of the VDP's 64 sprites. Its place is from the origin. */
interface HardwareSprite extends Point {
  /** An index in `SpriteArt.tiles`, from 0. With 8 x 16 it is even, and the next tile is the lower half. */
  tile: number;
}

export interface SpriteFrame {
  /** The metasprite. */
  sprites: HardwareSprite[];
  /** The origin, from the top left of the frame as it is shown: in a mirrored frame, after mirroring. */
  origin: Point;
  /** From the origin, one for each of `SpriteArt.hitBoxNames`. A box that is absent in this frame has no size. */
  hitBoxes: Box[];
  /** The most hardware sprites on one line. */
  spritesPerLine: number;
}

export interface Animation {
  /** As the author wrote it. */
  name: string;
  /** Reverse, ping-pong and repeats are already spelt out. A tick is one frame of the console, at `SpriteArt.rate`. */
  steps: { frame: number; ticks: number }[];
  /** Otherwise it stays on its last step. */
  loops: boolean;
}

/** Where a tile was first cut. It may hang over the frame's edges, where it is transparent. */
export interface TileSource extends Point {
  /** A frame of the sheet, from 0. `x` and `y` are the top left of the 8 x 8 pixels in that frame, as it was drawn. */
  frame: number;
  /** The tile holds those pixels mirrored. */
  mirrored: boolean;
}

export interface SpriteArt {
  frameWidth: number;
  frameHeight: number;
  /** The frames that were drawn. If `frames` has twice as many, the second half are their mirrored copies. */
  frameCount: number;
  frames: SpriteFrame[];
  animations: Animation[];
  hitBoxNames: string[];
  /** Ticks in a second: 60 or 50. */
  rate: number;
  spriteHeight: 8 | 16;
  /** The number in video RAM of the first tile. */
  firstTile: number;
  tileCount: number;
  /** 32 bytes a tile. */
  tiles: Uint8Array;
  tileSources: TileSource[];
  /** Values for colour RAM. Colour 0 is transparent. */
  palette: number[];
  gg: boolean;
  /** The source. An Aseprite file's frames are laid out from top to bottom. */
  sheet: Picture;
  /** The top left of each drawn frame in `sheet`. */
  framePlaces: Point[];
}

export interface SpriteConversion {
  /** Absent after an error, unless the error is only that there are too many tiles. */
  art?: SpriteArt;
  /** `at` is a place in the sheet. */
  problems: Problem[];
}
