// The memory view and the session's feed talk through the extension host, which adds a few messages of its own.
import * as v from 'valibot';
import { between, integer, natural } from '../base/schema';
import { bytes, flag, text, unionOf } from './message-schema';

export const SPACES = ['cpu', 'vram', 'cram', 'rom', 'sram'] as const;
export type Space = (typeof SPACES)[number];

/** The most bytes that one window may hold: more than the tallest display shows. */
export const MOST_BYTES = 8192;

export const SpaceSchema = v.picklist(SPACES);
const LabelSchema = v.object({ name: text, offset: integer, size: natural });

const WindowSchema = v.object({
  space: SpaceSchema,
  /** The size of the whole space. */
  size: natural,
  offset: natural,
  bytes,
  /** Not zero for a byte that has changed: since the previous stop or, while running, recently. */
  changed: bytes,
  /** In order. The first may begin before the window. */
  labels: v.array(LabelSchema),
});

const MatchesSchema = v.object({
  space: SpaceSchema,
  count: natural,
  /** The first matches, in order. */
  offsets: v.array(natural),
  /** The length of each match, in bytes. */
  length: natural,
  /** How a search for bytes was understood, in hex. */
  bytes: v.optional(text),
});

export type Matches = v.InferOutput<typeof MatchesSchema>;
export type Label = v.InferOutput<typeof LabelSchema>;
export type MemoryWindow = v.InferOutput<typeof WindowSchema>;

/** From the view to the feed. */
export const MEMORY_REQUESTS = {
  watchMemory: { space: SpaceSchema, offset: natural, count: between(0, MOST_BYTES) },
  memoryReceived: {},
  writeByte: { space: SpaceSchema, offset: natural, value: between(0, 0xff) },
  /** A plain address is taken to be in `space`. */
  locate: { expression: text, space: SpaceSchema },
  /** `narrow` looks only among the matches of the previous search. */
  search: { space: SpaceSchema, query: text, narrow: flag },
  goToLastWrite: { space: SpaceSchema, offset: natural },
};

/** From the feed to the view. Every `memory` is answered with `memoryReceived`. */
export const MEMORY_UPDATES = {
  memory: { window: WindowSchema },
  located: { space: SpaceSchema, offset: natural },
  found: { matches: MatchesSchema },
  /** Why an address or a search is invalid. */
  refused: { reason: text },
};
export const MemoryUpdateSchema = unionOf(MEMORY_UPDATES);

export const FromMemoryViewSchema = unionOf({ ...MEMORY_REQUESTS, ready: {}, chooseGame: {} });
export const ToMemoryViewSchema = unionOf({ ...MEMORY_UPDATES, attached: {}, detached: {}, game: { name: text } });

export type MemoryUpdate = v.InferOutput<typeof MemoryUpdateSchema>;
export type FromMemoryView = v.InferOutput<typeof FromMemoryViewSchema>;
export type ToMemoryView = v.InferOutput<typeof ToMemoryViewSchema>;
