import type { Machine } from '../../core/machine';
import { R1 } from '../../core/vdp/state';
import { Line } from '../../core/vdp/timing';
import type { FrameLoad } from './profile-messages';

/** Ten seconds. */
const FRAMES_KEPT = 600;
const MISSES_KEPT = 100;

const workOf = (frame?: FrameLoad): number => (frame ? frame.main + frame.interrupts : -1);

/** How much of each frame was work, and which frames the program missed. */
export class FrameLoads {
  readonly budget: number;
  readonly complete: FrameLoad[] = [];
  missedCount = 0;
  /** The numbers of the first frames that were missed. */
  readonly firstMissed: number[] = [];
  /** The frame with the most work, other than loading. */
  worst?: FrameLoad;
  private beganLoading: boolean;
  private current: FrameLoad;
  private frameBegan: number;
  private busySince: number;
  private startingUp: boolean;

  constructor(private readonly machine: Machine) {
    this.budget = machine.linesPerFrame * Line.Cycles;
    this.current = this.emptyFrame();
    this.frameBegan = this.busySince = machine.cycles;
    this.startingUp = machine.frame === 0;
    this.beganLoading = this.isLoading;
  }

  /** After each step, with its busy cycles; zero if it waited. */
  step(main: number, interrupts: number): void {
    const { machine, current } = this;
    current.main += main;
    current.interrupts += interrupts;
    if (main === 0) this.startingUp = false;
    if (main + interrupts === 0) this.busySince = machine.cycles;
    else if (machine.cycles - this.busySince >= this.budget) this.overran();
    if (machine.frame === current.frame) return;
    if (this.complete.push(current) > FRAMES_KEPT) this.complete.shift();
    const { isLoading } = this;
    if (!isLoading && !this.beganLoading && workOf(current) > workOf(this.worst)) this.worst = current;
    this.beganLoading = isLoading;
    this.current = this.emptyFrame();
    this.frameBegan = machine.cycles;
  }

  /** The frame that had most of the work is the one missed. */
  private overran(): void {
    const frame = this.busySince + this.budget / 2 >= this.frameBegan ? this.current : this.complete.at(-1);
    this.busySince += this.budget;
    if (!frame || frame.missed || this.isLoading) return;
    frame.missed = true;
    if (this.missedCount++ < MISSES_KEPT) this.firstMissed.push(frame.frame);
  }

  private get isLoading(): boolean {
    const { vdp, cpu } = this.machine;
    return this.startingUp || !(vdp.state.regs[1] & R1.Display || cpu.state.iff1);
  }

  private emptyFrame(): FrameLoad {
    return { frame: this.machine.frame, main: 0, interrupts: 0, missed: false };
  }
}
