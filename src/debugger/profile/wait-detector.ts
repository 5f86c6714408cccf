import { opcodeTable } from '../../core/z80/opcode-table';
import { PortAccess, type AnalysedRun } from '../analysis/analysed-run';

/** A waiting loop is a few instructions. */
const MAX_LOOP_BYTES = 32;

const jumpTable = opcodeTable(({ flow }) => flow === 'jump');

/**
 * Tells when one thread of the program, the main one or a handler, spins on a flag or a port. A pass of such a loop
 * writes nothing and leaves the registers as they were, but for what it has read from a port.
 */
export class WaitDetector {
  spinning = false;
  private readonly jumps = jumpTable();
  /** The loop whose pass is being watched: its first address, and that of the jump back. Else -1. */
  private start = -1;
  private end = -1;
  private polled = false;
  private accumulator = 0;
  private readonly others = new Int32Array(3);

  /** After each of this thread's instructions. */
  step(run: AnalysedRun): void {
    const { pc } = run.machine.cpu.state;
    if (this.start >= 0) {
      this.polled ||= run.portAccess === PortAccess.In;
      const acted = run.writes > 0 || run.portAccess === PortAccess.Out;
      if (acted || pc < this.start || pc > this.end) {
        this.start = -1;
        this.spinning = false;
      }
    }
    if (pc <= run.pc && run.pc - pc < MAX_LOOP_BYTES && this.jumps[run.opcode]) this.passEnded(run, pc);
  }

  private passEnded(run: AnalysedRun, start: number): void {
    const { others } = this;
    const { a, f, b, c, d, e, h, l, ix, iy } = run.machine.cpu.state;
    const accumulator = (a << 8) | f;
    const first = (b << 24) | (c << 16) | (d << 8) | e;
    const second = (h << 8) | l;
    const third = (ix << 16) | iy;
    const sameLoop = start === this.start && run.pc === this.end;
    const unchanged = first === others[0] && second === others[1] && third === others[2];
    this.spinning = sameLoop && unchanged && (this.polled || accumulator === this.accumulator);
    this.start = start;
    this.end = run.pc;
    this.polled = false;
    this.accumulator = accumulator;
    others[0] = first;
    others[1] = second;
    others[2] = third;
  }
}
