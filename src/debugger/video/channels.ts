import type { Machine } from '../../core/machine';
import { FIRST_DRUM_VOICE, FIRST_FM_VOICE, type Sound, type SoundDescription } from '../../core/sound/sound';
import { describePitch } from '../inspect/sound';
import type { Recording } from './recording';
import { soundWriteAt, type SoundWrite } from './sound-ports';
import type { ChannelView } from './video-messages';
import { getOrCreate } from '../../base/lists';

type Voice = Omit<ChannelView, 'muted' | 'wave'>;

const NOISE = 3;
const QUIETEST = 15;
const BASS_DRUM = 6;
const DRUM_NAMES = ['High hat', 'Snare drum', 'Tom-tom', 'Cymbal'];

/** A wave has so many points, of every second sample, and starts within as many samples again as it has points. */
const WAVE_POINTS = 224;
/** A voice at full volume swings about this far each way. */
const FULL_SWING = { psg: 2300, fm: 4300 };
/** Less than this is only the mixer settling. */
const AUDIBLE_SWING = 24;

function psgVoices({ psg, noiseControl, stereo }: SoundDescription): Voice[] {
  return psg.map(({ attenuation, hz }, id) => ({
    id,
    chip: 'psg',
    name: id === NOISE ? 'Noise' : `Tone ${id}`,
    note: id === NOISE ? `${noiseControl & 4 ? 'white' : 'periodic'}, ${hz.toFixed(0)} Hz` : describePitch(hz),
    volume: QUIETEST - attenuation,
    playing: attenuation < QUIETEST,
    left: (stereo & (0x10 << id)) !== 0,
    right: (stereo & (1 << id)) !== 0,
  }));
}

function fmVoices({ fm }: SoundDescription): Voice[] {
  if (!fm) return [];
  const voice = (id: number, name: string, state: { attenuation: number; keyOn: boolean }): Voice => {
    const sides = { left: fm.audible, right: fm.audible };
    return { id, chip: 'fm', name, note: '', volume: QUIETEST - state.attenuation, playing: state.keyOn, ...sides };
  };
  const melodic = fm.channels.slice(0, fm.rhythm ? BASS_DRUM : undefined).map((channel, index) => ({
    ...voice(FIRST_FM_VOICE + index, `FM ${index}`, channel),
    note: describePitch(channel.hz),
    instrument: channel.instrument,
  }));
  const bass = fm.rhythm ? [voice(FIRST_FM_VOICE + BASS_DRUM, 'Bass drum', fm.channels[BASS_DRUM])] : [];
  const drums = fm.drums.map((drum, index) => voice(FIRST_DRUM_VOICE + index, DRUM_NAMES[index], drum));
  return [...melodic, ...bass, ...drums];
}

/** The end of one side's samples, from a rising edge so that a steady note stands still. */
function waveOf(samples: Int16Array, side: number, fullSwing: number): Int8Array {
  const wave = new Int8Array(WAVE_POINTS);
  const count = samples.length / 2;
  const first = count - 3 * WAVE_POINTS;
  if (first < 0) return wave;
  const at = (index: number): number => samples[2 * index + side];
  let [lowest, highest] = [Infinity, -Infinity];
  for (let index = first; index < count; index++) {
    lowest = Math.min(lowest, at(index));
    highest = Math.max(highest, at(index));
  }
  if (highest - lowest < AUDIBLE_SWING) return wave;
  const middle = (lowest + highest) / 2;
  let start = first;
  while (start < first + WAVE_POINTS && !(at(start) < middle && at(start + 1) >= middle)) start++;
  return wave.map((_, point) => Math.max(-127, Math.min(127, (127 * (at(start + 2 * point) - middle)) / fullSwing)));
}

/** Each voice's state now, and its wave, for which the recorded writes are played to chips that mix only that voice. */
export class Channels {
  private readonly soloChips = new Map<number, Sound>();

  constructor(private readonly machine: Machine) {}

  view({ start, accesses, now }: Recording, muted: number): ChannelView[] {
    const { sound, config } = this.machine;
    const writes = accesses.flatMap(({ direction, port, value, cycles }): [SoundWrite, number, number][] => {
      const write = direction === 'out' && soundWriteAt(port, config);
      return write ? [[write, cycles - start.frameStart, value]] : [];
    });
    const silence = { remainder: 0, sum: 0, pending: new Int32Array() };
    const fm = start.sound.fm && { ...start.sound.fm, dacLevel: 0 };
    const description = sound.describe();
    return [...psgVoices(description), ...fmVoices(description)].map((voice) => {
      const { id, chip, left, right } = voice;
      const view = { ...voice, muted: (muted & (1 << id)) !== 0 };
      if (!left && !right) return { ...view, wave: new Int8Array(WAVE_POINTS) };
      const soloChip = getOrCreate(this.soloChips, id, () => sound.without(~(1 << id)));
      soloChip.output = true;
      soloChip.restore({ ...start.sound, fm, left: silence, excess: silence });
      for (const [write, cycle, value] of writes) soloChip[write](cycle, value);
      soloChip.endFrame(now - start.frameStart);
      return { ...view, wave: waveOf(soloChip.takeSamples(), left ? 0 : 1, FULL_SWING[chip]) };
    });
  }
}
