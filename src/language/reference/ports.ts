// The meaning of each port, and of the bytes written to it.
import { hex } from '../../base/format';
import { describeVdpRegister } from '../../debugger/inspect/vdp';

/** The console decodes only bits 7, 6 and 0 of most ports. */
const DECODED = 0xc1;
const [PSG, VDP_CONTROL] = [0x40, 0x81];

const WRITTEN = new Map([
  [0x00, 'memory control'],
  [0x01, 'I/O control'],
  [0x40, 'the PSG'],
  [0x41, 'the PSG'],
  [0x80, 'VDP data, to VRAM or CRAM'],
  [0x81, 'VDP control'],
]);
const READ = new Map([
  [0x40, 'the V counter'],
  [0x41, 'the H counter'],
  [0x80, 'VDP data, from VRAM'],
  [0x81, 'VDP status. Bit 7 is a frame ended, 6 sprite overflow, 5 a collision; reading clears them and the interrupt'],
  [0xc0, "the pads. From bit 0: the first's up, down, left, right, 1, 2; the second's up, down. 0 is pressed"],
  [0xc1, "the pads. From bit 0: the second's left, right, 1, 2; then Reset. 0 is pressed. Bits 6 and 7 are TH"],
]);
const EXACT = new Map([
  [0xf0, 'the FM register number'],
  [0xf1, 'FM data'],
  [0xf2, 'audio control, between FM and PSG'],
  [0xfc, 'debug console commands'],
  [0xfd, 'debug console text'],
]);
const GAME_GEAR = [
  'Start (bit 7, 0 is pressed) and the region',
  'link data',
  'link direction',
  'serial data to send',
  'serial data received',
  'serial control',
  'stereo',
];
const MEMORY_CONTROL = ['expansion', 'cartridge', 'card', 'RAM', 'BIOS', 'I/O'];

export const isVdpControl = (port: number): boolean => (port & DECODED) === VDP_CONTROL;

export function describePort(port: number, isWrite: boolean, isGameGear: boolean): string {
  const exact = (isGameGear ? GAME_GEAR[port] : undefined) ?? (isWrite || port === 0xf2 ? EXACT.get(port) : undefined);
  return `Port ${hex(port)}: ${exact ?? (isWrite ? WRITTEN : READ).get(port & DECODED) ?? 'nothing'}.`;
}

/** For a port that takes one byte at a time. */
export function describeByte(port: number, byte: number): string | undefined {
  if (port === 0x3e) {
    const enabled = MEMORY_CONTROL.filter((_, index) => !(byte & (0x80 >> index)));
    return `${hex(byte)} turns on ${enabled.join(', ') || 'nothing'}.`;
  }
  if ((port & DECODED & ~1) !== PSG) return undefined;
  const [channel, low] = [(byte >> 5) & 3, byte & 15];
  const name = channel === 3 ? 'noise' : `tone ${channel}`;
  if (byte < 0x80) return `${hex(byte)} is more data for the register last chosen: ${byte & 0x3f}.`;
  if (byte & 0x10) return `${hex(byte)} sets the volume of ${name}: ${low === 15 ? 'silent' : `-${low * 2} dB`}.`;
  if (channel < 3) return `${hex(byte)} sets the low four bits of the period of ${name} to ${low}.`;
  return `${hex(byte)} makes ${low & 4 ? 'white' : 'periodic'} noise, ${['high', 'middle', 'low', 'at the pitch of tone 2'][low & 3]}.`;
}

export const isRegisterCommand = (high: number): boolean => high >= 0x80 && high <= 0x8a;

export function describeRegisterWrite(index: number, value: number | undefined): string {
  const register = describeVdpRegister(index, value ?? 0);
  if (!register) return `VDP register ${index} does not exist.`;
  const title = `VDP register ${index}, ${register.name}`;
  return value === undefined
    ? `Sets ${title}.`
    : `${title} = ${hex(value)}${register.meaning && `: ${register.meaning}`}.`;
}

/** The two bytes of a command; the first may be unknown. */
export function describeVdpCommand(low: number | undefined, high: number): string {
  if (high >> 6 === 2) return describeRegisterWrite(high & 15, low);
  const isColour = high >> 6 === 3;
  const action = isColour ? 'Writes CRAM' : high >> 6 === 1 ? 'Writes VRAM' : 'Reads VRAM';
  if (low === undefined) return `${action} next.`;
  return `${action} next, from ${isColour ? hex(low & 0x3f) : hex(((high & 0x3f) << 8) | low, 4)}.`;
}
