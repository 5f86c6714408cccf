import type { Chip } from './chips';
import { Line } from './timing';

export const enum R0 {
  M2 = 0x02,
  M4 = 0x04,
  SpritesLeft = 0x08,
  LineIrq = 0x10,
  BlankColumn = 0x20,
  LockTop = 0x40,
  LockRight = 0x80,
}

export const enum R1 {
  Zoom = 0x01,
  LargeSprites = 0x02,
  M3 = 0x08,
  M1 = 0x10,
  FrameIrq = 0x20,
  Display = 0x40,
}

export const enum Status {
  Pal = 0x01,
  HorizontalBlanking = 0x04,
  VerticalBlanking = 0x08,
  /** In the TMS modes: the sprite at which the last search stopped. */
  SpriteNumber = 0x1f,
  Collision = 0x20,
  Overflow = 0x40,
  Frame = 0x80,
}

/** The two high bits of a command. 1 writes VRAM. */
export const enum Code {
  ReadVram,
  WriteRegister = 2,
  WriteCram,
}

/** Eight zoomed Mode 4 sprites make this many strips, as do four large zoomed TMS sprites. */
const MAX_STRIPS = 16;

export class VdpState {
  readonly regs: Uint8Array;
  readonly vram = new Uint8Array(0x4000);
  readonly cram: Uint8Array;
  address = 0;
  code = 0;
  status = 0;
  readBuffer = 0;
  /** The first byte of a command has come, and waits in `firstByte`. */
  secondByte = false;
  firstByte = 0;
  /** The even byte of a Game Gear colour waits here for the odd one. */
  cramLatch = 0;
  hLatch = 0;

  /** With console timing: the clock until which the CPU's last access waits for its slot, or 0. */
  busyUntil = 0;
  /** That access came through the data port, and is not the read that a command starts. */
  busyWithData = false;
  /** What a read gets until then. */
  staleBuffer = 0;

  /** Power-on is when vertical blanking starts, which is where a frame begins. */
  line = 192;
  /** The clock when this line began. */
  lineStart = 0;
  /** Collisions and the Light Phaser have been handled left of this pixel. */
  sweptX: number = Line.FirstX;
  /** The picture is drawn left of this pixel from tiles that were fetched before VRAM changed. */
  fetchedX: number = Line.FirstX;
  activeLines = 192;
  /** Switching the display off blanks it at once; switched on within the active width, it shows from the next line. */
  showing = false;
  /** Vertical blanking has begun, and the machine has yet to close the frame. */
  frameEnded = false;

  lineCounter = 0xff;
  /** The line counter has just run out. Its interrupt follows one cycle into the line. */
  lineCounterExpired = false;
  linePending = false;

  scrollX = 0;
  nextScrollX = 0;
  scrollY = 0;

  /** The VDP samples the Pause button once a frame, and raises the NMI when it has gone down. */
  pauseHeld = false;
  pauseSampled = false;
  nmiPending = false;

  /** Where a Light Phaser that can pull TH low is aimed; -1 for nowhere. */
  lightX = -1;
  lightY = -1;

  /** The search for the next line's sprites. It is left until the line ends, unless what it reads is about to change. */
  scanned = 0;
  scanEnded = false;
  /** One more than a line can show, if it overflows. */
  found = 0;
  readonly foundNumbers = new Uint8Array(8);
  /** The line within each sprite. */
  readonly foundRows = new Uint8Array(8);

  /** This line's sprites, front first, cut into strips of eight pixels: a nibble each, the leftmost lowest. */
  strips = 0;
  readonly stripX = new Int32Array(MAX_STRIPS);
  readonly stripColours = new Int32Array(MAX_STRIPS);
  /** Bit 0 of each nibble that can collide. A TMS sprite of colour 0 collides but is invisible. */
  readonly stripSolid = new Int32Array(MAX_STRIPS);

  constructor(chip: Chip) {
    this.regs = new Uint8Array(11);
    this.cram = new Uint8Array(chip.handheld ? 64 : 32);
  }
}

/** In Mode 4. */
export function nameTableOf({ regs, activeLines }: VdpState): number {
  return activeLines === 192 ? (regs[2] & 0x0e) << 10 : ((regs[2] & 0x0c) << 10) + 0x700;
}

export function inMode4(state: VdpState, chip: Chip): boolean {
  return (state.regs[0] & R0.M4) !== 0 && !chip.tms9918;
}
