// The Live Values view and the session's feed talk through the extension host, which keeps the list.
import * as v from 'valibot';
import { natural } from '../base/schema';
import { flag, text, unionOf } from './message-schema';

export const MAX_LIVE_VALUES = 100;
/** Ten seconds on NTSC. */
export const GRAPH_FRAMES = 600;
/** Shapes are drawn in this many colours, in turn. */
export const SHAPE_COLOURS = 5;

const ids = v.optional(v.array(text), () => []);

/** As it is stored. The options hold the ids of rows. */
export const LiveListSchema = v.object({
  version: v.literal(1),
  expressions: v.pipe(v.array(text), v.maxLength(MAX_LIVE_VALUES)),
  expanded: ids,
  graphed: ids,
  signed: ids,
  /** The shapes that are not drawn. */
  hidden: ids,
});

export type LiveList = v.InferOutput<typeof LiveListSchema>;
const ROW_OPTIONS = ['expanded', 'graphed', 'signed', 'hidden'] as const;
export type RowOption = (typeof ROW_OPTIONS)[number];

export const EMPTY_LIST: LiveList = { version: 1, expressions: [], expanded: [], graphed: [], signed: [], hidden: [] };

/** A row's id is its expression in the list, and then the name of each part that leads to it. */
export const childId = (parent: string, name: string): string => `${parent}\n${name}`;
export const rootOf = (id: string): string => id.split('\n')[0];

/** Commas make an expression a shape: a point of two values, or a box of four. */
export const partsOfShape = (expression: string): string[] =>
  expression.match(/(?:'.'|[^,])+/g)?.map((part) => part.trim()) ?? [];

export function withOption(list: LiveList, option: RowOption, id: string, isOn: boolean): LiveList {
  return { ...list, [option]: [...list[option].filter((other) => other !== id), ...(isOn ? [id] : [])] };
}

/** Gives the rows of `expression` to `replacement`, with their options. Without one, it is removed. */
export function withReplaced(list: LiveList, expression: string, replacement?: string): LiveList {
  const replace = (all: string[]): string[] => [
    ...new Set(
      all.flatMap((id) =>
        rootOf(id) !== expression ? id : replacement ? replacement + id.slice(expression.length) : [],
      ),
    ),
  ];
  const { expressions, expanded, graphed, signed, hidden } = list;
  return {
    ...list,
    expressions: replace(expressions),
    expanded: replace(expanded),
    graphed: replace(graphed),
    signed: replace(signed),
    hidden: replace(hidden),
  };
}

const RowSchema = v.object({
  id: text,
  name: text,
  /** What is edited and frozen. */
  expression: text,
  value: text,
  type: v.optional(text),
  /** An error in place of the value, or a probable mistake beside it. */
  problem: v.optional(text),
  hasChanged: v.optional(flag),
  hasChildren: v.optional(flag),
  isNumber: v.optional(flag),
  /** It is a byte or a word with no declared sign. */
  maySign: v.optional(flag),
  isEditable: v.optional(flag),
  isFrozen: v.optional(flag),
  holdsFrozen: v.optional(flag),
  /** For a shape: the number of its colour. */
  shape: v.optional(natural),
  /** For a structure with members x and y: the shape that shows it. */
  position: v.optional(text),
  /** The value at the start of each frame from `firstFrame` on. NaN where it is not known yet. */
  graph: v.optional(v.instance(Float64Array) as v.GenericSchema<Float64Array>),
});

const SampleSchema = v.object({
  rows: v.array(RowSchema),
  frozenCount: natural,
  graphs: v.optional(v.object({ firstFrame: natural, frame: natural })),
});

export type LiveRow = v.InferOutput<typeof RowSchema>;
export type LiveSample = v.InferOutput<typeof SampleSchema>;

const ROW_REQUESTS = {
  liveReceived: {},
  editLive: { expression: text, value: text },
  freezeLive: { id: text, expression: text, isFrozen: flag },
};

/** To the feed. Shapes are drawn and frozen values held also while the view is not `visible`. */
export const LIVE_REQUESTS = { ...ROW_REQUESTS, watchLive: { list: LiveListSchema, visible: flag } };

/** From the feed. Each is answered with `liveReceived`. */
export const LIVE_UPDATES = { live: { sample: SampleSchema } };

export const FromLiveViewSchema = unionOf({
  ...ROW_REQUESTS,
  ready: {},
  chooseGame: {},
  setOption: { option: v.picklist(ROW_OPTIONS), id: text, isOn: flag },
  /** Without a replacement, the entry is removed. */
  replace: { expression: text, replacement: v.optional(text) },
  /** Without an expression, the user is asked for one. */
  add: { expression: v.optional(text) },
  goToFrame: { frame: natural },
});

export const ToLiveViewSchema = unionOf({
  ...LIVE_UPDATES,
  /** `game` is its name, if several are running. */
  list: { list: LiveListSchema, hasGame: flag, game: v.optional(text) },
});

export type FromLiveView = v.InferOutput<typeof FromLiveViewSchema>;
export type ToLiveView = v.InferOutput<typeof ToLiveViewSchema>;
