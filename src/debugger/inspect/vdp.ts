import { formatNumber, hex } from '../../base/format';
import type { Machine, Beam } from '../../core/machine';
import { fitted, type Edit } from '../edits';
import { group, type Item } from './item';
import { xAt } from '../../core/vdp/timing';
import type { Vdp } from '../../core/vdp/vdp';
import type { RegisterRow } from '../video/video-messages';

interface VdpRegister {
  name: string;
  /** From bit 7 down; empty for a bit that does nothing. */
  bits?: string[];
  /** The address of the table that it places. */
  table?: (value: number, machine: { vdp: Pick<Machine['vdp'], 'mode' | 'activeLines'> }) => number;
  note?: (value: number) => string;
}

const MODE_BITS_1 = ['Display on', 'Frame interrupt', 'M1', 'M3', '', 'Tall sprites', 'Zoomed sprites'];
const SCROLL_LOCKS = ['Lock right columns', 'Lock top rows', 'Blank left column'];

const MODE_4: VdpRegister[] = [
  { name: 'Mode control 1', bits: [...SCROLL_LOCKS, 'Line interrupt', 'Sprites 8 left', 'M4', 'M2', 'No sync'] },
  { name: 'Mode control 2', bits: ['', ...MODE_BITS_1] },
  {
    name: 'Name table',
    table: (value, { vdp }) => (vdp.activeLines > 192 ? ((value & 0x0c) << 10) | 0x700 : (value & 0x0e) << 10),
  },
  { name: 'Colour table mask' },
  { name: 'Pattern table mask' },
  { name: 'Sprite table', table: (value) => (value & 0x7e) << 7 },
  { name: 'Sprite patterns', table: (value) => (value & 0x04) << 11 },
  { name: 'Backdrop colour', note: (value) => `sprite colour ${value & 15}` },
  { name: 'X scroll' },
  { name: 'Y scroll' },
  { name: 'Line counter', note: (value) => (value < 240 ? `every ${value + 1} lines` : '') },
];

/** In Graphics II the low bits of registers 3 and 4 are masks. */
const TMS_MODES: VdpRegister[] = [
  { name: 'Mode control 1', bits: ['', '', '', '', '', 'M4', 'M2', 'External video'] },
  { name: 'Mode control 2', bits: ['16 KB VRAM', ...MODE_BITS_1.with(5, 'Large sprites')] },
  { name: 'Name table', table: (value) => (value & 0x0f) << 10 },
  { name: 'Colour table', table: (value, { vdp }) => (vdp.mode === 'graphics2' ? value & 0x80 : value) << 6 },
  { name: 'Pattern table', table: (value, { vdp }) => (value & (vdp.mode === 'graphics2' ? 4 : 7)) << 11 },
  { name: 'Sprite table', table: (value) => (value & 0x7f) << 7 },
  { name: 'Sprite patterns', table: (value) => (value & 7) << 11 },
  { name: 'Text and backdrop colours', note: (value) => `${value >> 4} on ${value & 15}` },
];

const MODE_NAMES = {
  mode4: 'Mode 4',
  graphics1: 'Graphics I',
  graphics2: 'Graphics II',
  text: 'Text',
  multicolor: 'Multicolor',
};
const CODES = ['read VRAM', 'write VRAM', 'write register', 'write CRAM'];
const STATUS_BITS = ['Frame ended', 'Sprite overflow', 'Sprite collision'];

function setBits(value: number, names: string[]): string {
  return names.filter((name, index) => name && value & (0x80 >> index)).join(', ');
}

/** What a value means in a register, in Mode 4 with 192 lines. Undefined if there is no such register. */
export function describeVdpRegister(index: number, value: number): { name: string; meaning: string } | undefined {
  const register = MODE_4.at(index);
  if (!register) return undefined;
  const address = register.table?.(value, { vdp: { mode: 'mode4', activeLines: 192 } });
  return { name: register.name, meaning: meaningOf(register, value, address) };
}

const meaningOf = ({ bits, note }: VdpRegister, value: number, address?: number): string =>
  address !== undefined ? `at ${hex(address, 4)}` : bits ? setBits(value, bits) : (note?.(value) ?? '');

function bitItems(read: () => number, names: string[], assign?: (value: number) => Edit[]): Item[] {
  return names.flatMap((name, index) => {
    const mask = 0x80 >> index;
    const assignBit = assign && ((bit: number) => assign(fitted(bit, 1, 'one bit') ? read() | mask : read() & ~mask));
    return name
      ? { name, value: formatNumber(read() & mask ? 1 : 0), type: `bit ${7 - index}`, assign: assignBit }
      : [];
  });
}

/** A console, or a video chip on its own. */
type Video = Pick<Machine, 'vdp' | 'beam'>;

function registerItem(machine: Video, register: VdpRegister, index: number): Item {
  const { name, bits, table } = register;
  const read = (): number => machine.vdp.state.regs[index];
  const assign = (value: number): Edit[] => [{ kind: 'vdp-register', index, value: fitted(value, 8, 'a byte') }];
  const address = table?.(read(), machine);
  return {
    name: `R${index} ${name}`,
    value: `${formatNumber(read())} ${meaningOf(register, read(), address)}`.trim(),
    memory: address === undefined ? undefined : { space: 'vram', offset: address },
    range: `r${index}`,
    children: bits && (() => bitItems(read, bits, assign)),
    assign,
  };
}

function beamItem({ beam, vdp }: Video): Item {
  const blanking = beam.line >= vdp.activeLines ? ', vertical blanking' : '';
  return group('Beam', `line ${beam.line}, cycle ${beam.cycle}${blanking}`, () => [
    { name: 'Scanline', value: formatNumber(beam.line), expression: 'scanline' },
    { name: 'Cycle', value: formatNumber(beam.cycle), type: 'of 228 in a line' },
    { name: 'Pixel', value: beam.x >= 0 && beam.x < 256 ? formatNumber(beam.x) : 'horizontal blanking' },
    { name: 'V counter', value: formatNumber(beam.vCounter) },
    { name: 'H counter', value: formatNumber(beam.hCounter) },
    { name: 'Lines to next line interrupt', value: formatNumber(vdp.state.lineCounter) },
  ]);
}

export function vdpItems(machine: Video): Item[] {
  const { state, mode, activeLines } = machine.vdp;
  const waiting = state.secondByte ? ', half of a command written' : '';
  const address = group('Address', `${formatNumber(state.address, 2)} ${CODES[state.code]}${waiting}`, () => [
    { name: 'Code', value: `${formatNumber(state.code)} ${CODES[state.code]}` },
    { name: 'Read buffer', value: formatNumber(state.readBuffer) },
    { name: 'Awaiting second byte', value: formatNumber(Number(state.secondByte)) },
  ]);
  const inCram = state.code === 3;
  const offset = inCram ? state.address % state.cram.length : state.address;
  const status = `${formatNumber(state.status)} ${setBits(state.status, STATUS_BITS)}`.trim();
  return [
    beamItem(machine),
    { ...address, expression: 'vaddress', memory: { space: inCram ? 'cram' : 'vram', offset } },
    group('Status', status, () => bitItems(() => state.status, STATUS_BITS)),
    { name: 'Mode', value: `${MODE_NAMES[mode]}, ${activeLines} lines` },
    ...(mode === 'mode4' ? MODE_4 : TMS_MODES).map((register, index) => registerItem(machine, register, index)),
  ];
}

function rowOf({ name, value, memory, range, children }: Item): RegisterRow {
  return {
    name,
    value,
    ...(range && memory && { table: memory.offset }),
    ...(children && { children: children(0, Infinity).map(rowOf) }),
  };
}

/** `cycle` counts from the start of the line that the chip is on. */
export function registerRows(vdp: Vdp, cycle: number): RegisterRow[] {
  const { raster, state } = vdp;
  const clock = state.lineStart + cycle;
  const counters = { vCounter: raster.vCounterAt(clock), hCounter: raster.hCounterAt(clock) };
  const beam: Beam = { line: state.line, cycle, x: xAt(cycle), ...counters };
  return vdpItems({ vdp, beam }).map(rowOf);
}
