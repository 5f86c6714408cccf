import { formatNumber } from '../../base/format';
import type { Machine } from '../../core/machine';
import { group, type Item } from './item';

const NOTES = 'C C# D D# E F F# G G# A A# B'.split(' ');
const SILENT = 15;

export function describePitch(hz: number): string {
  if (hz < 16 || hz > 20_000) return 'inaudible';
  const semitone = Math.round(57 + 12 * Math.log2(hz / 440));
  return `${NOTES[semitone % 12]}${Math.floor(semitone / 12)} ${hz.toFixed(1)} Hz`;
}

const numbers = (values: Record<string, number>) => (): Item[] =>
  Object.entries(values).map(([name, value]) => ({ name, value: formatNumber(value) }));

export function soundItems(machine: Machine): Item[] {
  const { psg, noiseControl, stereo, fm } = machine.sound.describe();
  const items = psg.map(({ period, attenuation, hz }, channel) => {
    const isNoise = channel === 3;
    const sound = isNoise ? (noiseControl & 4 ? 'white' : 'periodic') : describePitch(hz);
    const value = attenuation === SILENT ? 'silent' : `${sound}, ${0 - attenuation * 2} dB`;
    const details = { ...(isNoise && { Control: noiseControl }), Period: period, Attenuation: attenuation };
    return group(isNoise ? 'Noise' : `Tone ${channel}`, value, numbers(details));
  });
  if (machine.config.model === 'gg') items.push({ name: 'Stereo', value: formatNumber(stereo) });
  if (!fm) return items;
  const channels = (): Item[] =>
    fm.channels.map(({ instrument, attenuation, fNumber, block, hz, keyOn }, channel) => {
      const value = keyOn ? `${instrument}, ${describePitch(hz)}, ${0 - attenuation * 3} dB` : 'key off';
      return group(
        `Channel ${channel}`,
        value,
        numbers({ 'F-number': fNumber, Block: block, Attenuation: attenuation }),
      );
    });
  return [...items, group('FM', fm.audible ? (fm.rhythm ? 'on, with rhythm' : 'on') : 'off', channels)];
}
