import type { ArtOptions } from '../pictures/options';

/** The keys in mode4.json. */
export const SPRITE_OUTPUTS = [
  'tiles',
  'palette',
  'sheet',
  'metasprites',
  'frameOffsets',
  'animationTable',
  'hitBoxTable',
  'definitions',
] as const;

export type SpriteOutput = (typeof SPRITE_OUTPUTS)[number];

export interface AnimationSettings {
  frames?: number[];
  /** For every frame, or for each. */
  ticks?: number | number[];
  loop?: boolean;
}

export interface SpriteOptions extends Pick<ArtOptions, 'dedupe' | '8x16' | 'gg' | 'fullPalette' | 'tileOffset'> {
  /** Width and height. By default the whole picture, or an Aseprite file's canvas. */
  frame?: [number, number];
  /** A pixel of the frame, or the name of a slice. */
  origin?: [number, number] | string;
  flipped?: boolean;
  /** Slide the hardware sprites to the drawing, if fewer are then needed. */
  tight?: boolean;
  /** A colour such as `#ff00ff`, or false for none beyond the picture's own. */
  transparent?: string | false;
  rate?: number;
  animations?: [name: string, settings: AnimationSettings][];
  hitBoxes?: [name: string, box: [x: number, y: number, width: number, height: number]][];
}

export const DEFAULT_RATE = 60;

/** A tenth of a second, as a new frame has in Aseprite. */
export const DEFAULT_MILLISECONDS = 100;

export const SPRITES_PER_LINE = 8;
export const MAX_SPRITES = 64;

/** The sprite table has a byte for the tile, so sprites take theirs from one half of video RAM. */
export const SPRITE_TILES = 256;
