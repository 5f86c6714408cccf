// Plays a PSGlib stream on the console's sound chip, without a console.
import { Sound } from '../../core/sound/sound';
import { STANDARDS } from '../../core/vdp/timing';
import { CHANNELS, type FrameRate } from './options';
import { DATA, END, LOOP, WAIT } from './stream';

const CLOCK_HZ: Record<FrameRate, number> = { 50: STANDARDS.pal.clockHz, 60: STANDARDS.ntsc.clockHz };

/** `plain` has no references, and at least one wait. */
export class SoundPlayback {
  /** The frame that is played next. At the stream's end it is the number of frames. */
  frame = 0;
  private readonly sound: Sound;
  private at = 0;
  private waitsLeft = 0;
  private loop = { at: 0, frame: 0 };

  constructor(
    private readonly plain: Uint8Array,
    private readonly rate: FrameRate,
    audible = CHANNELS,
  ) {
    const muted = CHANNELS.reduce((bits, channel) => (audible.includes(channel) ? bits : bits | (1 << channel)), 0);
    this.sound = new Sound({ clockHz: CLOCK_HZ[rate], psg: 'sega', fm: false }).without(muted);
  }

  /** Each channel's pitch in hertz, and its attenuation. */
  get channels(): { hz: number; attenuation: number }[] {
    return this.sound.describe().psg;
  }

  /** Makes a frame's writes, and no sound. After the last frame comes the loop's first. */
  skipFrame(): void {
    while (this.waitsLeft === 0) {
      const byte = this.plain[this.at++];
      if (byte >= DATA) this.sound.writePsg(0, byte);
      else if (byte >= WAIT) this.waitsLeft = byte - WAIT + 1;
      else if (byte === LOOP) this.loop = { at: this.at, frame: this.frame };
      else if (byte === END) ({ at: this.at, frame: this.frame } = this.loop);
    }
    this.waitsLeft--;
    this.frame++;
  }

  /** The next frames, as mono samples. */
  render(frames: number): Int16Array {
    const samples: number[] = [];
    for (let count = 0; count < frames; count++) {
      this.skipFrame();
      this.sound.endFrame(Math.round(CLOCK_HZ[this.rate] / this.rate));
      const stereo = this.sound.takeSamples();
      for (let at = 0; at < stereo.length; at += 2) samples.push(stereo[at]);
    }
    return Int16Array.from(samples);
  }
}
