import * as v from 'valibot';
import { natural } from '../../src/base/schema';
import { samples, unionOf } from '../../src/views/message-schema';

export const PROCESSOR_NAME = 'console-sound';

export const ToWorkletSchema = unionOf({
  samples: { samples },
  /** No more is coming for now, so running dry is no underrun. */
  end: {},
});

export const SoundCountsSchema = v.object({ underruns: natural, played: natural });

export type ToWorklet = v.InferOutput<typeof ToWorkletSchema>;
export type SoundCounts = v.InferOutput<typeof SoundCountsSchema>;
