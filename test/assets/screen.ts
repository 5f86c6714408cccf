import type { ArtOptions } from '../../src/assets/pictures/options';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { shown } from '../core/support';
import { range, smsRgb } from './support';

/** A Master System colour as $RRGGBB. */
export const rgbOf = (colour: number) => smsRgb(colour).reduce((sum, level) => sum * 256 + level);

/** What the console shows of the three files, as rows of $RRGGBB. */
export function drawnByVdp(
  bytesOf: (kind: 'tiles' | 'tilemap' | 'palette') => Uint8Array,
  { columns, rows }: { columns: number; rows: number },
  { gg, tileOffset = 0, spritePalette }: Partial<ArtOptions> = {},
) {
  const rom = new Uint8Array(0x8000);
  rom.set([0xf3, 0x18, 0xfe]);
  const machine = new Machine(configure(rom, { model: gg ? 'gg' : 'sms2' }, { cartridge: gg ? 'gg' : 'sms' }));
  [0x06, 0xc0, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0].forEach((value, index) => machine.setVdpRegister(index, value));
  const load = (space: 'vram' | 'cram', start: number, bytes: Uint8Array) =>
    bytes.forEach((byte, at) => machine.patch(space, start + at, byte));
  load('vram', 0x3f00, Uint8Array.of(0xd0));
  load('vram', tileOffset * 32, bytesOf('tiles'));
  load('cram', spritePalette ? (gg ? 32 : 16) : 0, bytesOf('palette'));
  const [tilemap, width, windowStart] = [bytesOf('tilemap'), columns * 2, gg ? 3 * 64 + 6 * 2 : 0];
  for (const row of range(rows)) {
    load('vram', 0x3800 + windowStart + row * 64, tilemap.subarray(row * width, (row + 1) * width));
  }
  machine.runFrame();
  machine.runFrame();
  const screen = shown(machine);
  return range(rows * 8).map((y) => screen.row(y).slice(0, columns * 8));
}
