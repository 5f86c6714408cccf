import * as v from 'valibot';
import { natural } from '../../src/base/schema';
import { samples, unionOf } from '../../src/views/message-schema';

export const PROCESSOR_NAME = 'console-sound';

export const ToWorkletSchema = unionOf({
  samples: { samples },
  /** No more samples are coming for now, so an empty buffer is not an underrun. */
  end: {},
});

export const SoundCountsSchema = v.object({ underruns: natural, played: natural });

export type ToWorklet = v.InferOutput<typeof ToWorkletSchema>;
export type SoundCounts = v.InferOutput<typeof SoundCountsSchema>;
