export const enum Flag {
  C = 0x01,
  N = 0x02,
  P = 0x04,
  H = 0x10,
  Z = 0x40,
  S = 0x80,
  /** The undocumented bits 3 and 5, which mostly copy a result. */
  XY = 0x28,
}

/** How the instruction that has just ended affects an interrupt. */
export const enum Aftermath {
  /** `ei` holds off a maskable interrupt for one more instruction. */
  Enabled,
  /** Nothing interrupts between a prefix and what follows it. */
  Prefix,
  /** An interrupt straight after `ld a,i` or `ld a,r` clears the P/V flag that it had set. */
  ReadIff,
}

/** The Z80's view of the machine. During `input` and `output` the clock is at the access's own T-state. */
export interface Z80Bus {
  /** Changes with each write and each port access. */
  readonly effects: number;
  /** Reads an opcode or an operand. */
  fetch(address: number): number;
  read(address: number): number;
  write(address: number, value: number): void;
  input(port: number): number;
  output(port: number, value: number): void;
}

export class Z80State {
  /** T-states since the origin, which `Z80.rebase` moves. */
  clock = 0;
  /** `Z80.run` returns once the clock reaches this. Zero outside it. */
  deadline = 0;
  pc = 0;
  sp = 0xffff;
  a = 0xff;
  f = 0xff;
  b = 0;
  c = 0;
  d = 0;
  e = 0;
  h = 0;
  l = 0;
  ix = 0xffff;
  iy = 0xffff;
  /** MEMPTR, the internal address latch that shows in the flags of `bit n,(hl)`. */
  wz = 0;
  /** The flags if the last instruction computed them, else 0. `scf` and `ccf` depend on it. */
  q = 0;
  /** The seven bits of R that count opcode fetches. */
  refresh = 0;
  refreshTop = 0;
  i = 0;
  af2 = 0;
  bc2 = 0;
  de2 = 0;
  hl2 = 0;
  im = 0;
  iff1 = 0;
  iff2 = 0;
  /** While halted, PC is already past the `halt`. */
  halted = 0;
  /** Valid only while the clock still equals `aftermathAt`. */
  aftermath: Aftermath = Aftermath.Enabled;
  aftermathAt = -1;

  get r(): number {
    return this.refreshTop | this.refresh;
  }

  set r(value: number) {
    this.refresh = value & 0x7f;
    this.refreshTop = value & 0x80;
  }
}
