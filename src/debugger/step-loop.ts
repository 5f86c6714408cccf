import type { BusObserver } from '../core/bus-observer';
import { StepKind, type Machine } from '../core/machine';
import type { LastInstruction, StepWatch } from '../core/z80/watch';
import { CallStack } from './call-stack';
import type { Checkpoint } from './history/checkpoints';
import type { LogPlayer } from './history/event-log';

/** A marked address is often not the one wanted, such as a jump in RAM. After so many in a frame, stepping is quicker. */
const MAX_FREE_RUNS = 16;

/**
 * Watches a console run. It has only the members that it needs, and the loop picks its path from those when a run
 * begins. A step hook stops the run by returning true. It may be called at more steps than it asked for.
 */
export interface StepObserver {
  /** `offset` is that of PC in ROM, or -1. Observers are called in order, until one stops the run. */
  beforeStep?(offset: number): boolean | void;
  /**
   * By ROM offset. Limits `beforeStep` to where this is 1, to code outside ROM, to the first step of a run, and to
   * the step after a `requestCallback`. To change it, give a new array.
   */
  readonly traps?: Uint8Array;
  /**
   * By CPU address: `beforeStep` does nothing where this is 0. If no other observer has a step hook, the console runs at
   * full speed up to the first such address in a frame. To change it, give a new array.
   */
  readonly addresses?: Uint8Array;
  /** The step began at `pc`, at `offset` in ROM or -1, on cycle `began`. All observers are called. */
  afterStep?(kind: StepKind, pc: number, offset: number, began: number): boolean | void;
  /** Limits `afterStep` to the steps in which `requestCallback` is called. */
  readonly onRequestOnly?: boolean;
  /** For one observer of a run at most, as is `onDebugPort`. */
  readonly bus?: BusObserver;
  readonly onDebugPort?: (port: number, value: number) => void;
}

/** Keeps the call stack up to date in a run that would otherwise go a whole frame at a time. */
export const FOLLOW_CALLS: StepObserver = { afterStep() {}, onRequestOnly: true };

/**
 * The one loop that runs a console, and plays its input log. It has three paths, which give the same states:
 * - a whole frame at once, if no observer has a step hook (the call stack is then not followed);
 * - runs of instructions between traps, if none needs every step;
 * - one step at a time.
 */
export class StepLoop implements StepWatch {
  readonly stack: CallStack;
  /** The observers' traps, merged. */
  traps: Uint8Array = new Uint8Array(0);
  wantsAfter = false;
  private mergedFrom?: Uint8Array[];
  private readonly last: LastInstruction = { pc: -1, offset: -1, began: 0, sp: 0 };
  private wasHalted = false;

  constructor(
    readonly machine: Machine,
    private readonly log?: LogPlayer,
  ) {
    this.stack = new CallStack(machine);
  }

  /** The address of the instruction of the last step; -1 if there has been none since `restore`. */
  get previousAddress(): number {
    return this.wasHalted ? (this.last.pc - 1) & 0xffff : this.last.pc;
  }

  /** Puts the console at another moment. */
  restore({ machine, calls }: Pick<Checkpoint, 'machine' | 'calls'>): void {
    this.machine.restore(machine);
    this.stack.restore(calls);
    this.last.pc = -1;
    this.wasHalted = false;
  }

  /** During a step: has every observer called when it ends. */
  requestCallback(): void {
    this.wantsAfter = true;
  }

  /** Runs to the end of the frame or to cycle `limit`. True if an observer stopped it. */
  run(observers: readonly StepObserver[], limit = Infinity): boolean {
    const { machine, log } = this;
    const { frame } = machine;
    const bus = observers.find((each) => each.bus)?.bus;
    const hooked = observers.filter((each) => each.beforeStep || each.afterStep);
    const hasHooks = hooked.length > 0;
    machine.observer = bus ?? null;
    machine.onDebugPort = observers.find((each) => each.onDebugPort)?.onDebugPort ?? null;
    const addresses = hooked.length === 1 && !log && limit === Infinity ? hooked[0].addresses : undefined;
    let stopped = false;
    for (let runs = 0; addresses && runs < MAX_FREE_RUNS && !stopped && machine.frame === frame; runs++) {
      machine.runFrame(addresses);
      if (machine.frame === frame) stopped = this.stepTo(machine.cycles + 1, observers);
    }
    while (!stopped && machine.frame === frame && machine.cycles < limit) {
      log?.playDue();
      const event = log?.next;
      if (!hasHooks && limit === Infinity && event?.frame !== frame) machine.runFrame();
      else stopped = this.stepTo(Math.min(limit, event?.cycles ?? limit), observers);
    }
    machine.observer = machine.onDebugPort = null;
    return stopped;
  }

  private stepTo(limit: number, observers: readonly StepObserver[]): boolean {
    const { machine, stack, last } = this;
    const { frame } = machine;
    const cpu = machine.cpu.state;
    const allBefore = observers.filter((each) => each.beforeStep);
    const allAfter = observers.filter((each) => each.afterStep);
    const alwaysBefore = allBefore.filter((each) => !each.traps);
    const alwaysAfter = allAfter.filter((each) => !each.onRequestOnly);
    const singleSteps = alwaysBefore.length + alwaysAfter.length > 0;
    const traps = this.mergeTraps(allBefore.flatMap((each) => each.traps ?? []));
    this.wantsAfter = true;
    while (machine.cycles < limit && machine.frame === frame) {
      const { pc, sp, halted } = cpu;
      const isRequested = this.wantsAfter;
      this.wantsAfter = false;
      let kind = StepKind.Instruction;
      if (singleSteps || isRequested || stack.innermostReleased || !machine.stepMany(this, limit, last)) {
        const offset = machine.romOffsetAt(pc);
        const before = isRequested || offset < 0 || traps[offset] !== 0 ? allBefore : alwaysBefore;
        for (let index = 0; index < before.length; index++) if (before[index].beforeStep!(offset)) return true;
        last.pc = pc;
        last.offset = offset;
        last.began = machine.cycles;
        last.sp = sp;
        kind = machine.step();
      }
      this.wasHalted = halted !== 0;
      if (cpu.sp !== last.sp || stack.innermostReleased)
        stack.follow(kind, last.pc, last.offset, last.sp, halted !== 0);
      const after = this.wantsAfter ? allAfter : alwaysAfter;
      let stops = false;
      for (let index = 0; index < after.length; index++)
        if (after[index].afterStep!(kind, last.pc, last.offset, last.began)) stops = true;
      if (stops) return true;
    }
    return false;
  }

  private mergeTraps(lists: Uint8Array[]): Uint8Array {
    const { mergedFrom } = this;
    if (mergedFrom?.length === lists.length && lists.every((list, index) => list === mergedFrom[index]))
      return this.traps;
    const traps = new Uint8Array(this.machine.memory('rom').length);
    for (const list of lists) for (let at = list.indexOf(1); at >= 0; at = list.indexOf(1, at + 1)) traps[at] = 1;
    this.mergedFrom = lists;
    return (this.traps = traps);
  }
}

/** Whether the next step runs the instruction at PC. Breakpoints and steps stop only there. */
export function atInstruction(machine: Machine): boolean {
  return !machine.cpu.state.halted && !machine.interruptDue;
}
