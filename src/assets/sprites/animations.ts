// Tags, and the "animations" of mode4.json, as lists of steps.
import { quoted } from '../../base/format';
import type { Tag } from '../aseprite/document';
import type { Animation } from './model';
import { DEFAULT_RATE, type AnimationSettings, type SpriteOptions } from './options';
import { frameName, spriteError, type Sheet } from './sheet';

/** Of all animations together. A tag can repeat 65,535 times. */
const MAX_STEPS = 1 << 16;

const range = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, at) => from + at);

/** A setting with a tag's name changes that tag. With neither tags nor settings, one animation has all the frames. */
export function animationsOf(sheet: Sheet, { animations = [], rate = DEFAULT_RATE }: SpriteOptions): Animation[] {
  let room = MAX_STEPS;
  const animation = (name: string, settings: AnimationSettings, tag?: Tag): Animation => {
    const frames = settings.frames?.map((number) => frameOf(sheet, name, number)) ?? framesOf(sheet, tag, room);
    if ((room -= frames.length) < 0) {
      const message = `With ${quoted(name)}, the animations have over ${MAX_STEPS} steps.`;
      throw spriteError('animation', message, 'Use fewer tags or repeats.');
    }
    const ticks = ticksOf(sheet, name, frames, settings, rate);
    const steps = frames.map((frame, step) => ({ frame, ticks: ticks[step] }));
    return { name, steps, loops: settings.loop ?? !tag?.repeats };
  };
  const declared = new Map(animations);
  const tagged = sheet.tags.map((tag) => animation(tag.name, declared.get(tag.name) ?? {}, tag));
  const others = animations.filter(([name]) => !sheet.tags.some((tag) => tag.name === name));
  for (const [name, settings] of others) {
    if (!settings.frames) {
      const message = `The animation ${quoted(name)} has no frames, and no tag has that name.`;
      throw spriteError('animation', message, 'List them like "frames": [0, 1, 2].');
    }
    tagged.push(animation(name, settings));
  }
  return tagged.length > 0 ? tagged : [animation('all', {})];
}

function frameOf(sheet: Sheet, name: string, number: number): number {
  const { places, firstNumber } = sheet;
  if (places[number - firstNumber]) return number - firstNumber;
  const message = `The animation ${quoted(name)} has frame ${number}, but the frames are from ${firstNumber} to ${places.length - 1 + firstNumber}.`;
  throw spriteError('animation', message, 'Correct its "frames", or the size in "frame".');
}

/** Stops soon after `limit` frames. */
function framesOf(sheet: Sheet, tag: Tag | undefined, limit: number): number[] {
  const { places, framesPerCanvas } = sheet;
  if (!tag) return [...places.keys()];
  // Aseprite leaves a tag's end past the last frame in some files, and stops at the last.
  const [first, last] = [tag.from * framesPerCanvas, Math.min((tag.to + 1) * framesPerCanvas, places.length) - 1];
  if (first > last) {
    const message = `The tag ${quoted(tag.name)} has no frames: it starts at ${frameName(sheet, first)}.`;
    throw spriteError('animation', message, 'Move or delete it in Aseprite.');
  }
  let pass = range(first, last);
  if (tag.direction.endsWith('reverse')) pass.reverse();
  const turns = tag.direction.startsWith('ping-pong') && pass.length > 1;
  const frames = [...pass];
  if (tag.repeats === 0) return turns ? [...frames, ...pass.slice(1, -1).reverse()] : frames;
  // Each way of a ping-pong counts as one repeat.
  for (let repeat = 1; repeat < tag.repeats && frames.length <= limit; repeat++) {
    if (turns) pass = [...pass].reverse();
    frames.push(...pass.slice(turns ? 1 : 0));
  }
  return frames;
}

function ticksOf(sheet: Sheet, name: string, frames: number[], { ticks }: AnimationSettings, rate: number): number[] {
  if (typeof ticks === 'number') return frames.map(() => ticks);
  if (ticks) {
    if (ticks.length === frames.length) return ticks;
    const message = `The animation ${quoted(name)} has ${frames.length} frames, but "ticks" lists ${ticks.length}.`;
    throw spriteError('animation', message, 'Give one number for each frame, or one for all.');
  }
  // Each duration is rounded by itself, so that frames of equal length stay equal and a walk does not limp.
  const milliseconds = frames.map((frame) => sheet.milliseconds[Math.floor(frame / sheet.framesPerCanvas)]);
  return milliseconds.map((duration) => Math.max(1, Math.round((duration * rate) / 1000)));
}
