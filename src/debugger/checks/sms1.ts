import { hex } from '../../base/format';
import { R0, R1, type VdpState } from '../../core/vdp/state';
import type { ErrorText } from '../../base/diagnostic';

/** Something that a Master System 1's VDP, the 315-5124, shows otherwise than later chips. */
export interface Difference extends Required<ErrorText> {
  name: string;
  /** The register whose value is the cause. */
  register: number;
}

const END_OF_LIST = 0xd0;
const LINES = 192;
const WIDENED_PER_LINE = 4;

/** The sprites that reach the screen, with the lines that each covers. */
function spritesShown({ regs, vram }: VdpState): { tile: number; lines: number[] }[] {
  const table = (regs[5] & 0x7e) << 7;
  const height = (regs[1] & R1.LargeSprites ? 16 : 8) << (regs[1] & R1.Zoom);
  const sprites = [];
  for (let number = 0; number < 64 && vram[table + number] !== END_OF_LIST; number++) {
    const covered = Array.from({ length: height }, (_, row) => (vram[table + number] + 1 + row) & 0xff);
    sprites.push({ tile: vram[table + 0x81 + 2 * number], lines: covered.filter((line) => line < LINES) });
  }
  return sprites.filter(({ lines }) => lines.length > 0);
}

/** The bits of all the tile numbers in the name table. */
function tileBits({ regs, vram }: VdpState): number {
  const table = (regs[2] & 0x0e) << 10;
  let bits = 0;
  for (let at = table; at < table + 0x700; at += 2) bits |= vram[at] | (vram[at + 1] << 8);
  return bits & 0x1ff;
}

function maxSpritesPerLine(state: VdpState): number {
  const counts = new Uint8Array(LINES);
  for (const { lines } of spritesShown(state)) for (const line of lines) counts[line]++;
  return Math.max(...counts);
}

/** The 315-5124 ANDs these bits, which later chips ignore, into an address. */
const MASKS: { register: number; bits: number; effect: string; shows(state: VdpState, cleared: number): boolean }[] = [
  { register: 2, bits: 0x01, effect: "repeats the name table's top rows from row 16 down", shows: () => true },
  {
    register: 3,
    bits: 0xff,
    effect: 'takes two of the four planes of background tiles from other tiles',
    shows: (state, cleared) => (tileBits(state) & (cleared << 1)) !== 0,
  },
  {
    register: 4,
    bits: 0x07,
    effect: 'takes two of the four planes of background tiles from other tiles',
    shows: (state, cleared) => (tileBits(state) & (cleared << 6)) !== 0,
  },
  {
    register: 5,
    bits: 0x01,
    effect: "takes sprites' X positions and tiles from the first half of the table",
    shows: (state) => spritesShown(state).length > 0,
  },
  {
    register: 6,
    bits: 0x03,
    effect: 'shows sprites with the wrong tiles',
    shows: (state, cleared) => spritesShown(state).some(({ tile }) => tile & (cleared << 6)),
  },
];

/** For a VDP in Mode 4. Only what shows in this picture counts. */
export function sms1Differences(state: VdpState): Difference[] {
  const { regs } = state;
  const differences: Difference[] = [];
  for (const { register, bits, effect, shows } of MASKS) {
    const cleared = bits & ~regs[register];
    if (cleared === 0 || !shows(state, cleared)) continue;
    const message = `VDP register ${register} is ${hex(regs[register])}. A Master System 1 uses its spare bits as an address mask, and ${effect}.`;
    differences.push({ name: `mask ${register}`, register, message, remedy: `Write ${hex(regs[register] | bits)}.` });
  }
  const tall = regs[0] & R0.M2 ? regs[1] & (R1.M1 | R1.M3) : 0;
  if (tall === R1.M1 || tall === R1.M3) {
    const message = `This chooses ${tall === R1.M1 ? 224 : 240} lines, which a Master System 1 and a Mega Drive do not have. They show a garbled picture.`;
    const remedy = 'Clear bits 3 and 4 of register 1, or silence this check if later consoles are enough.';
    differences.push({ name: 'lines', register: 1, message, remedy });
  }
  const most = regs[1] & R1.Zoom ? maxSpritesPerLine(state) : 0;
  if (most > WIDENED_PER_LINE) {
    const message = `Sprites are zoomed, and ${most} are on one line. A Master System 1 widens at most ${WIDENED_PER_LINE} of them.`;
    differences.push({ name: 'zoom', register: 1, message, remedy: 'Draw the sprites at full size instead.' });
  }
  return differences;
}
