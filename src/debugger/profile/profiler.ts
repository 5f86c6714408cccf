import { StepKind } from '../../core/machine';
import { STANDARDS } from '../../core/vdp/timing';
import type { DebugInfo } from '../../symbols/debug-info';
import type { AnalysedRun } from '../analysis/analysed-run';
import type { Call } from '../call-stack';
import { CodeLocator } from '../code/locator';
import type { StepObserver } from '../step-loop';
import { CallTree, type TreeNode } from './call-tree';
import { FrameLoads } from './frame-loads';
import { LineCosts } from './line-costs';
import { IDLE_NAME, MAIN_NAME, type Profile } from './profile-messages';
import { Routines, type Routine } from './routines';
import { WaitDetector } from './wait-detector';

/** The main program, or one run of an interrupt's handler. */
interface Thread {
  isInterrupt: boolean;
  waiting: WaitDetector;
  /** Its cycles so far, without waiting. */
  busyCycles: number;
}

/** A call in progress, or the main program. */
interface Level {
  call?: Call;
  node: TreeNode;
  thread: Thread;
  /** The labelled routine that the entry is in. Code in any other was jumped to, and is shown inside the call. */
  entryRoutine: Routine | null;
  /** The routine that the CPU was last in at this level, and its node. */
  currentRoutine: Routine | null;
  leaf: TreeNode;
  /** The ROM offset of the calling instruction; -1 if there is none, or if it has called already further out. */
  site: number;
  busyCyclesAtEntry: number;
}

/** For the main program where no label says more. */
const UNNAMED: Routine = { name: '(no label)', offset: -1 };

/** Gives every cycle of a run to exactly one routine, or to waiting. */
export class Profiler implements StepObserver {
  private readonly tree = new CallTree();
  private readonly idle = this.tree.root(IDLE_NAME);
  private readonly routines: Routines;
  private readonly lines: LineCosts;
  private readonly locator: CodeLocator;
  private readonly levels: Level[];
  private frames: FrameLoads;
  private firstFrame: number;

  constructor(
    private readonly run: AnalysedRun,
    private readonly info: DebugInfo,
  ) {
    const { machine } = run;
    const { length } = machine.memory('rom');
    this.routines = new Routines(info, length);
    this.lines = new LineCosts(length);
    this.locator = new CodeLocator(machine, info);
    this.frames = new FrameLoads(machine);
    this.firstFrame = machine.frame;
    const node = this.tree.root(MAIN_NAME);
    const leaf = this.tree.child(node, UNNAMED);
    this.levels = [
      {
        node,
        thread: newThread(false),
        entryRoutine: null,
        currentRoutine: null,
        leaf,
        site: -1,
        busyCyclesAtEntry: 0,
      },
    ];
    this.followCalls(0);
  }

  /** Forgets the cycles so far, but not what the program is in the middle of. */
  clear(): void {
    const { machine } = this.run;
    this.tree.clear();
    this.lines.clear();
    this.frames = new FrameLoads(machine);
    this.firstFrame = machine.frame;
    for (const level of this.levels) level.busyCyclesAtEntry = level.thread.busyCycles;
  }

  afterStep(kind: StepKind, pc: number, offset: number): void {
    const { run, levels } = this;
    const cycles = run.machine.cycles - run.began;
    const entersInterrupt = kind === StepKind.Interrupt || kind === StepKind.Nmi;
    if (entersInterrupt) this.followCalls(1);
    const level = levels[levels.length - 1];
    const { thread } = level;
    const waits = kind === StepKind.Halted || thread.waiting.spinning;
    if (waits) {
      const origin =
        kind === StepKind.Halted ? this.originOf((pc - 1) & 0xffff, offset - 1) : this.originOf(pc, offset);
      this.idle.self += cycles;
      if (origin >= 0) this.lines.idle[origin] += cycles;
    } else if (entersInterrupt) {
      level.node.self += cycles;
    } else {
      const origin = this.originOf(pc, offset);
      this.leafAt(level, origin, 1).self += cycles;
      thread.busyCycles += cycles;
      if (origin >= 0) this.lines.self[origin] += cycles;
    }
    this.frames.step(waits || thread.isInterrupt ? 0 : cycles, !waits && thread.isInterrupt ? cycles : 0);
    if (kind !== StepKind.Instruction) return;
    thread.waiting.step(run);
    const { calls } = run.stack;
    if (calls.length !== levels.length - 1 || (calls.length > 0 && calls[calls.length - 1] !== level.call))
      this.followCalls(1);
  }

  get profile(): Profile {
    const { nodes, routines } = this.tree.summary();
    const totalOf = (name: string): number => nodes.find((node) => node.parent < 0 && node.name === name)?.total ?? 0;
    const cycles = nodes.reduce((sum, { self }) => sum + self, 0);
    const [main, idle] = [totalOf(MAIN_NAME), totalOf(IDLE_NAME)];
    const open = new Map(
      this.levels.map(({ site, thread, busyCyclesAtEntry }) => [site, thread.busyCycles - busyCyclesAtEntry]),
    );
    const { budget, missedCount, firstMissed, worst, complete } = this.frames;
    return {
      firstFrame: this.firstFrame,
      ...{ cycles, main, interrupts: cycles - main - idle, idle },
      budget,
      clockHz: STANDARDS[this.run.machine.config.region].clockHz,
      missedFrames: missedCount,
      firstMissed: [...firstMissed],
      worstFrame: worst && { ...worst },
      routines,
      nodes,
      lines: this.lines.byLine(this.info, open),
      frames: complete.map((frame) => ({ ...frame })),
    };
  }

  private originOf(address: number, offset: number): number {
    return offset >= 0 ? offset : this.locator.originOf({ address, offset: -1 });
  }

  /** An arrival at the first instruction of a routine that was jumped to counts as `arrivals` calls. */
  private leafAt(level: Level, origin: number, arrivals: number): TreeNode {
    const routine = origin < 0 ? level.currentRoutine : this.routines.at(origin);
    if (routine === level.currentRoutine) return level.leaf;
    const isEntryRoutine = level.call !== undefined && (routine === level.entryRoutine || routine === null);
    level.currentRoutine = routine;
    level.leaf = isEntryRoutine ? level.node : this.tree.child(level.node, routine ?? UNNAMED);
    if (!isEntryRoutine && origin === routine?.offset) level.leaf.calls += arrivals;
    return level.leaf;
  }

  /** Makes the levels match the call stack. Each new one counts as `arrivals` calls. */
  private followCalls(arrivals: number): void {
    const { levels } = this;
    const { calls } = this.run.stack;
    while (levels.length > 1 && levels[levels.length - 1].call !== calls[levels.length - 2]) {
      const { site, thread, busyCyclesAtEntry } = levels.pop() as Level;
      if (site >= 0) this.lines.called[site] += thread.busyCycles - busyCyclesAtEntry;
    }
    while (levels.length <= calls.length) {
      const level = this.enter(calls[levels.length - 1], levels[levels.length - 1]);
      if (levels.push(level) > calls.length) level.node.calls += arrivals;
    }
  }

  private enter(call: Call, outer: Level): Level {
    const isCall = call.kind === 'call';
    const from = isCall ? this.originOf(call.from, call.fromOffset) : -1;
    const entry = this.originOf(call.entry, call.entryOffset);
    const parent = isCall ? this.leafAt(outer, from, 0) : this.tree.root(`(${call.kind})`);
    const node = this.tree.child(parent, this.routines.entered(entry, call.entry));
    const thread = isCall ? outer.thread : newThread(true);
    const entryRoutine = this.routines.at(entry);
    const site = this.levels.some((level) => level.site === from && level.thread === thread) ? -1 : from;
    return {
      call,
      node,
      thread,
      entryRoutine,
      currentRoutine: entryRoutine,
      leaf: node,
      site,
      busyCyclesAtEntry: thread.busyCycles,
    };
  }
}

const newThread = (isInterrupt: boolean): Thread => ({ isInterrupt, waiting: new WaitDetector(), busyCycles: 0 });
