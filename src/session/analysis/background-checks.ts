import { formatFinding } from '../../base/diagnostic';
import { HistoryChecker } from '../../debugger/checks/history-checker';
import { withCount, type Finding } from '../../debugger/checks/findings';
import type { Engine } from '../../debugger/engine';
import { shownFindings } from '../../debugger/source/shown-analyses';
import type { Cancel } from '../../host/host';
import type { SessionContext } from '../context';
import type { Emulator } from '../emulator';
import { Pacer } from '../pacer';
import type { Player } from '../player';

/** The checks wait this long, so that they do not delay the first pictures and the first stop. */
const START_MS = 500;
/** A quarter of a frame, which is short even before the JIT has optimised the code. */
const SLICE_CYCLES = 15_000;
/** During a reload, the checks look this often for its end. */
const HELD_MS = 50;
/** Counts are updated this often. */
const REPORT_MS = 1000;
/** Milliseconds of rest after each millisecond of checking, while the game runs in real time or at unlimited speed. */
const REST = { paced: 2, unlimited: 20 };

/** Runs the hardware checks over a game's history in idle time, and reports their findings. */
export class BackgroundChecks {
  private engine?: Engine;
  private readonly pacer: Pacer;
  private working = false;
  private cancelTimer?: Cancel;
  private reported = '[]';
  private readonly printed = new Set<string>();
  private readonly unsubscribe: () => void;

  constructor(
    private readonly context: SessionContext,
    private readonly emulator: Emulator,
    private readonly player: Player,
  ) {
    this.pacer = new Pacer(context.host, () => this.runSlice());
    this.attach();
    this.unsubscribe = context.events.subscribe(({ kind }) => {
      if (kind === 'status') this.attach();
      else if (kind === 'sourceChanged') this.report();
      else if (kind === 'frame' || kind === 'stopped' || kind === 'edited') this.wake();
    });
  }

  dispose(): void {
    this.unsubscribe();
    this.pacer.stop();
    this.cancelTimer?.();
  }

  /** Checks all that has been played, and returns the findings. */
  *catchUp(): Generator<number, Finding[]> {
    const { engine } = this.emulator;
    const { historyChecker: checker, timeline } = engine;
    const asked = timeline.present.cycles;
    const goal = (): number => Math.min(asked, timeline.present.cycles);
    while (checker && checker.cycles < goal() && engine === this.engine) {
      checker.advance(goal());
      yield checker.cycles / goal();
    }
    return engine === this.engine ? this.findings : yield* this.catchUp();
  }

  private get findings(): Finding[] {
    return shownFindings(this.engine?.historyChecker?.findings.map(withCount) ?? [], this.context.sourceMap.view());
  }

  /** A new build or console is checked from its own beginning. */
  private attach(): void {
    const { engine, launch } = this.emulator;
    if (engine === this.engine) return;
    this.engine = engine;
    const { program, source } = launch.build;
    const options = { ...program.checks, romPath: program.romPath, textOf: (file: string) => source.textOf(file) };
    engine.historyChecker = new HistoryChecker(engine.timeline, engine.info, {
      ...options,
      testReturnsTo: engine.endsAt,
    });
    this.pacer.stop();
    this.report();
    // While this is set nothing wakes the checks, so in an unattended game only `catchUp` runs them.
    this.working = true;
    if (!launch.options.unattended) this.schedule(START_MS, () => this.pacer.start());
  }

  private wake(): void {
    if (this.working) return;
    this.working = true;
    this.pacer.start();
  }

  private runSlice(): number | undefined {
    const { historyChecker: checker, timeline } = this.emulator.engine;
    const { running, speed } = this.player.status;
    const { clock } = this.context.host;
    if (!this.cancelTimer) this.schedule(this.reported === '[]' ? 0 : REPORT_MS, () => this.report());
    this.working = checker !== undefined && checker.cycles < timeline.present.cycles;
    if (!checker || !this.working) return undefined;
    // A reload needs the time, and is about to replace this history.
    if (this.player.held) return HELD_MS;
    const began = clock.now();
    checker.advance(Math.min(timeline.present.cycles, checker.cycles + SLICE_CYCLES));
    if (!running) return 0;
    this.working = checker.cycles < timeline.present.cycles;
    return this.working ? (clock.now() - began) * (1 + (speed === 0 ? REST.unlimited : REST.paced)) : undefined;
  }

  private schedule(delay: number, action: () => void): void {
    this.cancelTimer?.();
    this.cancelTimer = this.context.host.clock.setTimer(() => {
      this.cancelTimer = undefined;
      action();
    }, delay);
  }

  /** Reports the findings, if they or their lines have changed. Each is logged once. */
  private report(): void {
    const { findings } = this;
    const { events } = this.context;
    const text = JSON.stringify(findings);
    if (text === this.reported) return;
    this.reported = text;
    events.emit({ kind: 'findings', findings });
    for (const finding of this.engine?.historyChecker?.findings ?? []) {
      const { code, span } = finding;
      const key = `${code} ${span.file}:${span.line}`;
      if (!this.printed.has(key)) events.emit({ kind: 'log', text: `${formatFinding(finding)}\n`, at: span });
      this.printed.add(key);
    }
  }
}
