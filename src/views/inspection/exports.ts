import { encode } from 'fast-png';
import { UserError } from '../../base/errors';
import type { Machine } from '../../core/machine';
import { STROBE_CYCLES } from '../../core/ports';
import type { Timeline } from '../../debugger/history/timeline';
import { historySnapshot, Replica } from '../../debugger/history/replica';
import type { StepObserver } from '../../debugger/step-loop';
import { VgmWriter } from '../../debugger/video/vgm';
import type { TilemapView, TilesView } from '../../debugger/video/video-messages';
import { WavRecorder } from '../../project/captures/wav';

const MOST_SECONDS = 600;

/** With a palette, so that a paint program and the converter both keep each pixel's number. */
function indexedPng(data: Uint8Array, width: number, colours: Uint32Array): Uint8Array {
  const palette = Array.from(colours, (colour) => [colour & 0xff, (colour >> 8) & 0xff, (colour >> 16) & 0xff]);
  return encode({ width, height: data.length / width, data, channels: 1, depth: 8, palette });
}

/** Sixteen tiles to a row in Mode 4, and else 32, as on the screen. `asUsed` adds 16 to those of the second palette. */
export function tileSheet(
  { mode, pixels, palettes }: TilesView,
  asUsed = false,
): { pixels: Uint8Array; width: number } {
  const perRow = mode === 'mode4' ? 16 : 32;
  const width = 8 * perRow;
  const sheet = pixels.map((_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const tile = (y >> 3) * perRow + (x >> 3);
    return pixels[64 * tile + 8 * (y & 7) + (x & 7)] + (asUsed ? 16 * palettes[tile] : 0);
  });
  return { pixels: sheet, width };
}

/** Without a `palette`, each tile is in the one that it is used with. */
export function tilesPng(view: TilesView, palette?: 0 | 1): Uint8Array {
  const hasBoth = palette === undefined && view.palettes.includes(1);
  const { pixels, width } = tileSheet(view, hasBoth);
  const first = 16 * (palette ?? 0);
  return indexedPng(pixels, width, hasBoth ? view.colours : view.colours.subarray(first, first + 16));
}

export function tilemapPng({ pixels, columns, cellWidth, colours }: TilemapView): Uint8Array {
  return indexedPng(pixels, columns * cellWidth, colours);
}

interface Listener extends StepObserver {
  frameEnded?(): void;
  file(): Uint8Array;
}

/** Plays the last seconds again, in whole frames, to a listener that is made as they begin. */
function* replaySound(
  timeline: Timeline,
  seconds: number,
  listen: (machine: Machine) => Listener,
): Generator<number, Uint8Array> {
  if (!(seconds > 0 && seconds <= MOST_SECONDS)) {
    throw new UserError(`Sound cannot be exported for ${seconds} seconds. Give up to ${MOST_SECONDS}.`);
  }
  const { frame: last, framesPerSecond } = timeline.machine;
  const first = last - Math.ceil(seconds * framesPerSecond);
  const checkpoint = timeline.checkpoints.latest('frame', first);
  if (checkpoint.frame === last) throw new UserError('There is no sound to export yet. Let the program run first.');
  const { config, events } = historySnapshot(timeline);
  const replica = new Replica(config, events);
  const { machine } = replica;
  machine.sound.output = true;
  replica.load(checkpoint);
  let listener: Listener | undefined;
  for (;;) {
    if (machine.frame >= first) listener ??= listen(machine);
    replica.loop.run(listener ? [listener] : []);
    listener?.frameEnded?.();
    machine.takeSamples();
    if (listener && machine.frame === last) return listener.file();
    yield (machine.frame - checkpoint.frame) / (last - checkpoint.frame);
  }
}

/** As it is heard, without the `muted` voices. */
export function wav(timeline: Timeline, seconds: number, muted: number): Generator<number, Uint8Array> {
  return replaySound(timeline, seconds, (machine) => {
    const recorder = new WavRecorder(seconds);
    machine.sound.mute(muted);
    return { frameEnded: () => recorder.add(machine.takeSamples()), file: () => new Uint8Array(recorder.file()) };
  });
}

export function vgm(timeline: Timeline, seconds: number): Generator<number, Uint8Array> {
  return replaySound(timeline, seconds, (machine) => {
    const writer = new VgmWriter(machine.config, machine.sound.snapshot(), machine.cycles);
    const ignore = (): void => {};
    const portOut = (port: number, value: number): void => writer.portOut(machine.cycles + STROBE_CYCLES, port, value);
    const bus = { read: ignore, write: ignore, portIn: ignore, portOut };
    machine.sound.output = false;
    return { bus, file: () => writer.file(machine.cycles) };
  });
}
