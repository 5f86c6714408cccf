// The memory view and the session's feed talk through the extension host, which adds a few messages of its own.
import * as is from './check-messages';

export const SPACES = ['cpu', 'vram', 'cram', 'rom', 'sram'] as const;
export type Space = (typeof SPACES)[number];

/** The most bytes that one window may hold: more than the tallest display shows. */
export const MOST_BYTES = 8192;

export const isSpace = is.oneOf(SPACES);
const isLabel = is.shape({ name: is.text, offset: is.integer, size: is.natural });

const isWindow = is.shape({
  space: isSpace,
  /** Of the whole space. */
  size: is.natural,
  offset: is.natural,
  bytes: is.bytes,
  /** Not zero for a byte that has changed: since the stop before, or, while running, a moment ago. */
  changed: is.bytes,
  /** In order. The first may begin before the window. */
  labels: is.listOf(isLabel),
});

const isMatches = is.shape({
  space: isSpace,
  count: is.natural,
  /** The first so many, in order. */
  offsets: is.listOf(is.natural),
  /** Of each match, in bytes. */
  length: is.natural,
  /** How a search for bytes was understood, in hex. */
  bytes: is.optional(is.text),
});

export type Matches = is.Guarded<typeof isMatches>;
export type Label = is.Guarded<typeof isLabel>;
export type MemoryWindow = is.Guarded<typeof isWindow>;

/** From the view to the feed. */
export const isMemoryRequest = is.union({
  watchMemory: { space: isSpace, offset: is.natural, count: is.between(0, MOST_BYTES) },
  memoryReceived: {},
  writeByte: { space: isSpace, offset: is.natural, value: is.between(0, 0xff) },
  /** A plain address is taken to be in `space`. */
  locate: { expression: is.text, space: isSpace },
  /** `narrow` looks only among the matches of the search before. */
  search: { space: isSpace, query: is.text, narrow: is.flag },
  goToLastWrite: { space: isSpace, offset: is.natural },
});

/** From the feed to the view. Every `memory` is answered with `memoryReceived`. */
export const isMemoryUpdate = is.union({
  memory: { window: isWindow },
  located: { space: isSpace, offset: is.natural },
  found: { matches: isMatches },
  /** Why a place or a search was not understood. */
  refused: { reason: is.text },
});

export const isFromMemoryView = is.either(isMemoryRequest, is.union({ ready: {}, chooseGame: {} }));
export const isToMemoryView = is.either(
  isMemoryUpdate,
  is.union({ attached: {}, detached: {}, game: { name: is.text } }),
);

export type MemoryUpdate = is.Guarded<typeof isMemoryUpdate>;
export type FromMemoryView = is.Guarded<typeof isFromMemoryView>;
export type ToMemoryView = is.Guarded<typeof isToMemoryView>;
