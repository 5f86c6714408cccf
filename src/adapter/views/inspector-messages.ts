// What each inspector is fed. One is sampled only while it is on view, and sent only when it has changed.
import { bytes, colours, type Guarded, oneOf, optional, shape } from './check-messages';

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

export const isInspections = shape({ palettes: optional(isPalettes), tiles: optional(isTiles) });

export type Palettes = Guarded<typeof isPalettes>;
export type Tiles = Guarded<typeof isTiles>;
export type Inspections = Guarded<typeof isInspections>;
export type InspectorName = keyof Inspections;

export const isInspectorName = oneOf<InspectorName>(['palettes', 'tiles']);
