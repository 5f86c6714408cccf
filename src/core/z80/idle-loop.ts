import type { Z80Bus, Z80State } from './state';

const MAX_LOOP_INSTRUCTIONS = 8;

/** Saves all state that one iteration could pass to the next, except memory, the clock and R. */
function record(s: Z80State, bus: Z80Bus, into: Int32Array): void {
  into[0] = (s.a << 24) | (s.f << 16) | (s.b << 8) | s.c;
  into[1] = (s.d << 24) | (s.e << 16) | (s.h << 8) | s.l;
  into[2] = (s.ix << 16) | s.iy;
  into[3] = (s.sp << 16) | s.wz;
  into[4] = (s.af2 << 16) | s.bc2;
  into[5] = (s.de2 << 16) | s.hl2;
  into[6] = (s.i << 16) | (s.q << 8) | (s.im << 2) | (s.iff1 << 1) | s.iff2;
  into[7] = s.aftermathAt;
  into[8] = bus.effects;
}

/**
 * Most games wait for an interrupt by spinning on a flag in RAM. If one pass of a loop writes nothing, touches no port
 * and leaves the registers as it found them, then so will every pass until the deadline, so they can be skipped by
 * adding their cycles.
 */
export class IdleLoopSkipper {
  private readonly before = new Int32Array(9);
  private readonly after = new Int32Array(9);

  /** Runs up to one iteration of the loop at PC, and skips the rest if it is an idle loop. */
  attempt(s: Z80State, bus: Z80Bus, step: () => void): void {
    const { before, after } = this;
    const { pc, clock, refresh } = s;
    record(s, bus, before);
    for (let count = 0; count === 0 || s.pc !== pc; count++) {
      if (count === MAX_LOOP_INSTRUCTIONS) return;
      step();
      if (s.clock >= s.deadline) return;
    }
    record(s, bus, after);
    for (let at = 0; at < before.length; at++) if (before[at] !== after[at]) return;
    const period = s.clock - clock;
    const passes = ((s.deadline - s.clock) / period) | 0;
    s.clock += passes * period;
    s.refresh = (s.refresh + passes * (s.refresh - refresh)) & 0x7f;
  }
}
