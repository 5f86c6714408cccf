// The messages between a tune's tab and the extension.
import * as v from 'valibot';
import { between, natural } from '../base/schema';
import { bytes, flag, samples, text, unionOf } from './message-schema';

/** What the user has chosen on the page, in place of what mode4.json says. */
export const ChoicesSchema = v.object({
  channels: v.optional(v.pipe(v.array(between(0, 3)), v.minLength(1))),
  rate: v.optional(v.picklist([50, 60])),
});
export type Choices = v.InferOutput<typeof ChoicesSchema>;

/** A channel over time, in equal steps. A level is from 0 (silent) to 15, and a pitch from 0 to 255. */
const LaneSchema = v.object({ levels: bytes, pitches: bytes });
export type Lane = v.InferOutput<typeof LaneSchema>;

const TuneSchema = v.object({
  frames: natural,
  loopFrame: v.optional(natural),
  rate: v.picklist([50, 60]),
  sampleRate: natural,
  /** Those that are kept, and so heard. */
  channels: v.array(natural),
  lanes: v.array(LaneSchema),
});
export type Tune = v.InferOutput<typeof TuneSchema>;

const MusicPreviewSchema = v.object({
  name: text,
  /** The title and the author. */
  credit: text,
  /** Absent if the file cannot be played. */
  tune: v.optional(TuneSchema),
  counts: v.array(v.object({ name: text, value: text, note: text })),
  findings: v.array(v.object({ severity: v.picklist(['error', 'warning']), text })),
  includeLines: text,
  /** A stream is included as it is, so it has no place in mode4.json. */
  state: v.picklist(['stream', 'undeclared', 'changed', 'declared']),
});
export type MusicPreview = v.InferOutput<typeof MusicPreviewSchema>;

/** Frames to play. `follows` says that they come straight after those of the previous piece. */
const PieceSchema = v.object({ frame: natural, count: between(1, 60), follows: flag });
export type Piece = v.InferOutput<typeof PieceSchema>;

export const ToMusicPageSchema = unionOf({
  converting: {},
  preview: { preview: MusicPreviewSchema },
  /** The choices are now in mode4.json. */
  declared: {},
  samples: { id: natural, samples },
});
export type ToMusicPage = v.InferOutput<typeof ToMusicPageSchema>;

export const FromMusicPageSchema = unionOf({
  ready: {},
  choose: { choices: ChoicesSchema },
  render: { id: natural, piece: PieceSchema },
  declare: {},
  copy: { text },
});
export type FromMusicPage = v.InferOutput<typeof FromMusicPageSchema>;
