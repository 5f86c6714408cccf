// What the user chooses about a sound. The command line and the schema load this file, so it stays small.

/** Three tones, then the noise. */
export const CHANNELS = [0, 1, 2, 3];
export const NOISE = 3;

export const FRAME_RATES = [50, 60] as const;
export type FrameRate = (typeof FRAME_RATES)[number];

export interface SoundOptions {
  /** The channels to keep. Default: all. */
  channels?: number[];
  /** How many times a second the game calls its player. Default: the rate of the file. */
  rate?: FrameRate;
  /** Default: true. */
  compress?: boolean;
}

/** PSGlib's effects first had only channels 2 and 3, so those have the low bits. */
const MASK_BITS = [4, 8, 1, 2];

/** The mask that a player takes with an effect. */
export const channelMask = (channels: number[]): number =>
  channels.reduce((mask, channel) => mask | MASK_BITS[channel], 0);
