// What each inspector is fed. One is sampled only while it is on view, and sent only when it has changed.
import { bytes, colours, finite, type Guarded, natural, oneOf, optional, shape } from './check-messages';

const isPalettes = shape({
  /** 32 colours, or the 16 fixed ones of a TMS9918 mode. */
  colours,
  /** One byte a colour, or two on a Game Gear. Empty when the colours are fixed. */
  cram: bytes,
});

const isTiles = shape({
  mode: oneOf(['mode4', 'graphics1', 'graphics2', 'text', 'multicolor']),
  vram: bytes,
  /** VDP registers 0-7, which place the tables of the TMS9918 modes. */
  registers: bytes,
  colours,
});

/** In frames since power-on. */
const isHistory = shape({ first: natural, last: natural, frame: natural, framesPerSecond: finite });

export const isInspections = shape({
  history: optional(isHistory),
  palettes: optional(isPalettes),
  tiles: optional(isTiles),
});

export type History = Guarded<typeof isHistory>;
export type Palettes = Guarded<typeof isPalettes>;
export type Tiles = Guarded<typeof isTiles>;
export type Inspections = Guarded<typeof isInspections>;
export type InspectorName = keyof Inspections;

export const isInspectorName = oneOf<InspectorName>(['history', 'palettes', 'tiles']);
