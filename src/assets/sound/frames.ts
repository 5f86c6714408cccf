// Gathers a VGM's writes into frames. A frame keeps the last value of each register that was written in it.
import { NOISE, type FrameRate } from './options';
import { LATCH, SILENT } from './stream';
import { VGM_RATE, type Vgm } from './vgm';

/** Each channel has these fields, at channel * `FIELDS`. The noise has its control bits in `LOW`, and no `HIGH`. */
export const [LOW, HIGH, ATTENUATION, FIELDS] = [0, 1, 2, 3];
export const FIELD_COUNT = 4 * FIELDS;
export const NOISE_CONTROL = NOISE * FIELDS + LOW;

export interface Frame {
  number: number;
  /** A bit for each field that was written. */
  written: number;
  /** Every field, at the frame's end. */
  values: number[];
}

/** Only frames with writes are listed. The frame of the loop point may be in both lists, with a part in each. */
export interface Frames {
  intro: Frame[];
  loop?: { start: number; frames: Frame[] };
  /** Writes after the last wait have this number. */
  length: number;
  /** By channel, the first frame in which a value was heard and then replaced, and so is lost. */
  firstMerged: (number | undefined)[];
}

/** The header's rate. Many files give none, and then it is the rate whose frames fit more of the waits. */
export function frameRateOf({ rate, times, duration }: Vgm): FrameRate {
  if (rate === 50 || rate === 60) return rate;
  // Trackers round each wait to a whole sample.
  const fits = (wait: number, hertz: FrameRate): number => Number((wait + 1) % (VGM_RATE / hertz) <= 2);
  let votesFor50 = 0;
  for (let index = 0; index <= times.length; index++) {
    const wait = (index < times.length ? times[index] : duration) - (index > 0 ? times[index - 1] : 0);
    if (wait > 0) votesFor50 += fits(wait, 50) - fits(wait, 60);
  }
  return votesFor50 > 0 ? 50 : 60;
}

/** The chip's registers, as the writes so far have left them. */
class Registers {
  readonly values = Array.from({ length: FIELD_COUNT }, (_, field): number =>
    field % FIELDS === ATTENUATION ? SILENT : 0,
  );
  /** The field of the last latch byte, which also decides where a data byte goes. */
  latched = LOW;

  /** The field that `byte` goes to. */
  select(byte: number): number {
    if (byte & LATCH) return (this.latched = ((byte >> 5) & 3) * FIELDS + (byte & 0x10 ? ATTENUATION : LOW));
    return this.latched % FIELDS === LOW && this.latched !== NOISE_CONTROL ? this.latched + HIGH : this.latched;
  }

  /** All that decides the effect of a data byte. */
  get latch(): number {
    return this.latched * 16 + this.values[this.latched];
  }
}

const valueOf = (field: number, byte: number): number =>
  byte & (field === NOISE_CONTROL ? 7 : field % FIELDS === HIGH ? 0x3f : 15);

/** A value that lasts fewer samples than this is a step of an update, not a sound. */
const HEARD_AFTER = 44;

export function framesOf(vgm: Vgm, rate: FrameRate): Frames {
  const { writes, times, loop } = vgm;
  // The running time is rounded, not each wait, so that no error builds up.
  const frameAt = (time: number): number => Math.round((time * rate) / VGM_RATE);
  const startOf = (frame: number): number => Math.ceil(((frame - 0.5) * VGM_RATE) / rate);
  const registers = new Registers();
  const { values } = registers;
  const changedAt = new Int32Array(FIELD_COUNT).fill(-VGM_RATE);
  const firstMerged: Frames['firstMerged'] = [];

  function gather(from: number, to: number, delay = 0): Frame[] {
    const frames: Frame[] = [];
    for (let index = from; index < to;) {
      const number = frameAt(times[index]);
      const [start, end] = [startOf(number), startOf(number + 1)];
      let written = 0;
      for (; index < to && times[index] < end; index++) {
        const field = registers.select(writes[index]);
        const value = valueOf(field, writes[index]);
        // In a stream, a tone's upper bits can only follow its lower ones.
        written |= (1 << field) | (1 << registers.latched);
        if (value === values[field]) continue;
        if (changedAt[field] >= start && times[index] - changedAt[field] >= HEARD_AFTER) {
          firstMerged[Math.floor(field / FIELDS)] ??= number;
        }
        changedAt[field] = times[index];
        values[field] = value;
      }
      frames.push({ number: number + delay, written, values: values.slice() });
    }
    return frames;
  }

  const length = frameAt(vgm.duration);
  const start = loop ? frameAt(loop.time) : length;
  // A loop without a wait would hang the player.
  if (!loop || start === length) return { intro: gather(0, writes.length), length, firstMerged };

  const intro = gather(0, loop.write);
  const latchBefore = registers.latch;
  const frames = gather(loop.write, writes.length);
  const startsWithData = writes[loop.write] < LATCH;
  if (!startsWithData || registers.latch === latchBefore)
    return { intro, loop: { start, frames }, length, firstMerged };

  // That data byte means something else the second time, so the first pass joins the intro.
  const second = gather(loop.write, writes.length, length - start);
  return {
    intro: [...intro, ...frames],
    loop: { start: length, frames: second },
    length: 2 * length - start,
    firstMerged,
  };
}
