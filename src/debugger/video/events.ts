import { Line } from '../../core/vdp/timing';
import type { CodePoint } from '../code/locator';
import { cycleOfPixel } from './pixel';
import type { Recording } from './recording';
import { EVENT_KINDS, type EventsView, type ProgramPlace } from './video-messages';
import { getOrCreate } from '../../base/lists';

export function eventsView(
  recording: Recording,
  activeLines: number,
  placeOf: (point: CodePoint) => ProgramPlace,
): EventsView {
  const { now, frameCycles } = recording;
  const shown = recording.accesses.filter(({ kind, cycles }) => kind && cycles > now - frameCycles);
  const { length } = shown;
  const view: EventsView = {
    lines: frameCycles / Line.Cycles,
    cyclesPerLine: Line.Cycles,
    activeLines,
    activeCycles: { from: cycleOfPixel(0), to: cycleOfPixel(Line.Width) },
    beam: recording.beamAt(now),
    line: new Uint16Array(length),
    cycle: new Uint8Array(length),
    kind: new Uint8Array(length),
    kinds: EVENT_KINDS,
    target: new Uint16Array(length),
    value: new Uint8Array(length),
    place: new Uint16Array(length),
    places: [],
  };
  const placeIndices = new Map<number, number>();
  shown.forEach((access, index) => {
    const { kind = 'port', target, value, address, offset } = access;
    const { line, cycle } = recording.beamAt(access.cycles);
    view.line[index] = line;
    view.cycle[index] = cycle;
    view.kind[index] = EVENT_KINDS.indexOf(kind);
    view.target[index] = kind === 'register' ? target & 0xff : target;
    view.value[index] = kind === 'register' ? target >> 8 : kind === 'address' ? value >> 6 : value;
    const key = offset < 0 ? -1 - address : offset;
    view.place[index] = getOrCreate(placeIndices, key, () => view.places.push(placeOf(access)) - 1);
  });
  return view;
}
