import * as is from '../../src/views/check-messages';

export const PROCESSOR_NAME = 'console-sound';

export const isToWorklet = is.union({
  samples: { samples: is.samples },
  /** No more is coming for now, so running dry is no underrun. */
  end: {},
});

export const isSoundCounts = is.shape({ underruns: is.natural, played: is.natural });

export type ToWorklet = is.Guarded<typeof isToWorklet>;
export type SoundCounts = is.Guarded<typeof isSoundCounts>;
