import { hex } from '../../base/format';
import { addTo } from '../../base/lists';
import type { CheckId } from '../../core/checks';
import { StepKind, type Machine } from '../../core/machine';
import { Line } from '../../core/vdp/timing';
import { expansionsOf } from '../../symbols/line-map';
import type { HistoryChecker, Occurrence } from '../checks/history-checker';
import type { Finding } from '../checks/findings';
import type { CodeLocator, CodePoint } from '../code/locator';
import { describeAddress } from '../expression/range';
import type { Timeline } from '../history/timeline';
import { atInstruction, type StepLoop, type StepObserver } from '../step-loop';
import { AccessWatcher, type WatchedAccess, type Watch } from './access-watcher';
import { BlockRepeats } from '../stepping';
import type { Breakpoint } from './breakpoint';
import type { CodeSite } from './triggers';

/** A breakpoint's trigger has fired and its condition holds, or the program has asked to stop. */
export interface Hit {
  breakpoint?: Breakpoint;
  /** The moment at which a forward run stops for it. */
  cycles: number;
  /** The moment at which a backward run stops: for an access, before the instruction that makes it. */
  cyclesBefore: number;
  point: CodePoint;
  depth?: number;
  text?: string;
  /** It is a write that Go to Last Write has found in a register. */
  isAccess?: boolean;
  /** For a hardware check's breakpoint. */
  finding?: Finding;
}

interface Placed {
  breakpoint: Breakpoint;
  depth?: number;
}

const LD_B_B = 0x40;
const PAGE = 0x2000;
const NONE: readonly never[] = [];

/** Finds hits as the console runs. It is made for one set of breakpoints, and decides nothing about stopping. */
export class HitDetector implements StepObserver {
  /** Called for each hit, with the console as it is then; true stops the run. */
  onHit: (hit: Hit) => boolean = () => false;
  readonly traps: Uint8Array;
  readonly bus?: AccessWatcher<Breakpoint>;
  readonly onRequestOnly: boolean;

  private readonly machine: Machine;
  private readonly inRom = new Map<number, Placed[]>();
  private readonly atAddress = new Map<number, Placed[]>();
  private readonly events: Breakpoint[] = [];
  private readonly checks = new Map<CheckId, Breakpoint[]>();
  private readonly marked: Set<number>;
  private readonly repeats: BlockRepeats;
  private scanline = 0;
  private request?: string;

  constructor(
    private readonly loop: StepLoop,
    private readonly locator: CodeLocator,
    breakpoints: Breakpoint[],
    private readonly historyChecker?: HistoryChecker,
  ) {
    const machine = (this.machine = loop.machine);
    const traps = (this.traps = machine.memory('rom').map((byte) => Number(byte === LD_B_B)));
    this.repeats = new BlockRepeats(machine);
    this.marked = new Set(locator.info.data.breakpoints);
    for (const offset of this.marked) traps[offset] = 1;
    const watches: Watch<Breakpoint>[] = [];
    for (const breakpoint of breakpoints) {
      const { trigger } = breakpoint;
      if (trigger?.kind === 'data') watches.push({ ...trigger, owner: breakpoint });
      else if (trigger?.kind === 'code') for (const site of trigger.sites) this.place(breakpoint, site);
      else if (trigger?.kind === 'check') for (const id of trigger.ids) addTo(this.checks, id, breakpoint);
      else if (trigger) this.events.push(breakpoint);
    }
    if (watches.length > 0) this.bus = new AccessWatcher(machine, watches, () => loop.requestCallback());
    this.onRequestOnly = this.events.length === 0;
  }

  /** As `Timeline.run`, but it also finds the hits of hardware checks. `others` are called after this observer. */
  run(timeline: Timeline, limit: number, others: StepObserver[] = []): boolean {
    const { machine, checkIds } = this;
    const historyChecker = checkIds.length > 0 ? this.historyChecker : undefined;
    const { frame } = machine;
    const frameEnd = machine.cycles + machine.linesPerFrame * Line.Cycles;
    while (machine.frame === frame && machine.cycles < limit) {
      const due = historyChecker?.next(checkIds, machine.cycles, machine.cycles) ?? [];
      if (due.filter(this.fireFault).length > 0) return true;
      const [next] = historyChecker?.next(checkIds, machine.cycles + 1, frameEnd) ?? [];
      if (timeline.run([this, ...others], Math.min(limit, next?.cycles ?? limit))) return true;
    }
    return false;
  }

  /** The hardware checks that have a breakpoint. The history checker must check a frame before it runs here. */
  get checkIds(): CheckId[] {
    return this.historyChecker ? [...this.checks.keys()] : [];
  }

  /** The program has asked to stop once the instruction in progress has ended. */
  requestStop(text: string): void {
    this.request = text;
    this.loop.requestCallback();
  }

  private readonly fireFault = ({ finding }: Occurrence): boolean => {
    const { here } = this.locator;
    const emission = this.locator.emissionAt(here);
    const depth = emission && expansionsOf(emission).length;
    const breakpoints = this.checks.get(finding.code) ?? [];
    return breakpoints.filter((each) => this.fire(each, here, { text: finding.code, finding, depth })).length > 0;
  };

  private place(breakpoint: Breakpoint, { space, offset, depth }: CodeSite): void {
    const { traps } = this;
    addTo(space === 'rom' ? this.inRom : this.atAddress, offset, { breakpoint, depth });
    if (space === 'rom') traps[offset] = 1;
    else for (let at = offset % PAGE; at < traps.length; at += PAGE) traps[at] = 1;
  }

  beforeStep(offset: number): boolean {
    const { machine } = this;
    if (!this.onRequestOnly) this.scanline = machine.scanline;
    if (offset >= 0 && this.traps[offset] === 0) return false;
    if (this.repeats.isRepeat() || !atInstruction(machine)) return false;
    const point = { address: machine.cpu.state.pc, offset };
    const origin = this.inRom.size > 0 ? this.locator.originOf(point) : offset;
    const opcode = machine.peek(point.address);
    let stop = this.fireAll(this.inRom.get(origin), point);
    if (this.fireAll(this.atAddress.get(point.address), point)) stop = true;
    if (opcode === LD_B_B || this.marked.has(offset)) {
      const text = opcode === LD_B_B ? 'ld b,b' : '.breakpoint';
      if (this.fire(undefined, point, { text })) stop = true;
    }
    return stop;
  }

  afterStep(kind: StepKind, address: number, offset: number, began: number): boolean {
    let stop = this.request !== undefined && this.fire(undefined, { address, offset }, { text: this.request });
    for (const breakpoint of this.events) {
      const text = this.eventText(breakpoint, kind);
      if (text && this.fire(breakpoint, this.locator.here, { text })) stop = true;
    }
    this.request = undefined;
    if (!this.onRequestOnly) this.scanline = this.machine.scanline;
    const accesses = this.bus?.accesses;
    if (!accesses?.length) return stop;
    // An instruction that touches a range twice, as a 16-bit store does, is one hit.
    const fired = new Set<Breakpoint>();
    for (const touch of accesses.splice(0)) {
      const { owner } = touch;
      Object.assign(owner.access, touch);
      if (fired.has(owner) || !owner.conditionHolds) continue;
      fired.add(owner);
      if (this.fire(owner, { address, offset }, { cyclesBefore: began, text: describeAccess(touch) })) stop = true;
    }
    return stop;
  }

  private eventText({ trigger }: Breakpoint, kind: StepKind): string | undefined {
    if (trigger?.kind === 'scanline') {
      const reached = this.scanline !== trigger.line && this.machine.scanline === trigger.line;
      return reached ? `scanline ${trigger.line}` : undefined;
    }
    const nmi = trigger?.kind === 'interrupt' && trigger.nmi;
    if (kind !== (nmi ? StepKind.Nmi : StepKind.Interrupt)) return undefined;
    return nmi ? 'pause interrupt (NMI)' : 'interrupt';
  }

  private fireAll(placed: readonly Placed[] = NONE, point: CodePoint): boolean {
    let stop = false;
    for (const { breakpoint, depth } of placed) if (this.fire(breakpoint, point, { depth })) stop = true;
    return stop;
  }

  private fire(breakpoint: Breakpoint | undefined, point: CodePoint, details: Partial<Hit>): boolean {
    if (breakpoint && !breakpoint.conditionHolds) return false;
    const { cycles } = this.machine;
    return this.onHit({ breakpoint, cycles, cyclesBefore: cycles, point, ...details });
  }
}

function describeAccess({ space, address, value, oldvalue, wrote }: WatchedAccess<Breakpoint>): string {
  const where = describeAddress(space, address);
  if (!wrote) return `read of ${hex(value)} from ${where}`;
  return `write of ${hex(value)} to ${where}${space === 'port' ? '' : `, which held ${hex(oldvalue)}`}`;
}
