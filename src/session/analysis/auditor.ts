import { formatFinding } from '../../base/diagnostic';
import { Audit } from '../../debugger/checks/audit';
import { withCount, type Finding } from '../../debugger/checks/findings';
import type { Engine } from '../../debugger/engine';
import { RETURN_ADDRESS } from '../../testing/set-up';
import { TestEngine } from '../../testing/test-engine';
import { shownFindings } from '../../debugger/source/shown-analyses';
import type { Cancel } from '../../host/host';
import { inSlices, type Task } from '../../views/inspection/slices';
import { Pacer } from '../pacer';
import type { Player } from '../player';
import type { Build } from '../reload/reloader';
import type { SessionParts } from '../../adapter/requests/handlers';

/** The body of the event `sms/findings`, and of the answer to the request of that name. */
export interface FindingsBody {
  findings: Finding[];
}

/** The first pictures and the first stop come first. */
const START_MS = 500;
/** A quarter of a frame, which is short also before the code has been optimised. */
const SLICE_CYCLES = 15_000;
/** Counts are brought up to date this often. */
const REPORT_MS = 1000;
/** For each millisecond of checking, how many are left to a game that is running; and to one at unlimited speed. */
const REST = { paced: 2, unlimited: 20 };

/** Has the hardware checks follow a session's game in its spare time, and tells the client what they find. */
export class Auditor {
  private engine?: Engine;
  private readonly pacer: Pacer;
  private working = false;
  private cancelTimer?: Cancel;
  private reported = '[]';
  private readonly printed = new Set<string>();
  private readonly unsubscribe: () => void;

  constructor(
    private readonly player: Player,
    private readonly session: SessionParts,
    private readonly build: () => Build,
  ) {
    this.pacer = new Pacer(player.host, () => this.work());
    this.attach();
    this.unsubscribe = player.subscribe(({ kind }) => (kind === 'status' ? this.attach() : this.wake()));
  }

  dispose(): void {
    this.unsubscribe();
    this.pacer.stop();
    this.cancelTimer?.();
  }

  /** Once all that has been played is checked. */
  async findings(task: Task): Promise<FindingsBody> {
    await inSlices(this.player.host, this.catchUp(), task);
    return this.body;
  }

  private *catchUp(): Generator<number, void> {
    const { engine } = this.player;
    const { audit, timeline } = engine;
    const asked = timeline.present.cycles;
    const goal = (): number => Math.min(asked, timeline.present.cycles);
    while (audit && audit.cycles < goal() && engine === this.engine) {
      audit.advance(goal());
      yield audit.cycles / goal();
    }
    if (engine !== this.engine) yield* this.catchUp();
  }

  private get body(): FindingsBody {
    const findings = this.engine?.audit?.findings.map(withCount) ?? [];
    return { findings: shownFindings(findings, this.session.sources.map.view()) };
  }

  /** A new build or console is checked from its own beginning. */
  private attach(): void {
    const { engine } = this.player;
    if (engine === this.engine) return;
    this.engine = engine;
    const { program, source } = this.build();
    const options = { ...program.checks, romPath: program.romPath, textOf: (file: string) => source.textOf(file) };
    const isRoutineTest = engine instanceof TestEngine && engine.trial.test.kind === 'routine';
    const testReturnsTo = isRoutineTest ? RETURN_ADDRESS : undefined;
    engine.audit = new Audit(engine.timeline, engine.info, { ...options, testReturnsTo });
    this.pacer.stop();
    this.working = true;
    this.later(START_MS, () => this.pacer.start());
  }

  private wake(): void {
    if (this.working) return;
    this.working = true;
    this.pacer.start();
  }

  private work(): number | undefined {
    const { engine, status } = this.player;
    const { audit, timeline } = engine;
    if (!this.cancelTimer) this.later(this.reported === '[]' ? 0 : REPORT_MS, () => this.report());
    this.working = audit !== undefined && audit.cycles < timeline.present.cycles;
    if (!audit || !this.working) return undefined;
    const began = this.player.host.clock.now();
    audit.advance(Math.min(timeline.present.cycles, audit.cycles + SLICE_CYCLES));
    if (!status.running) return 0;
    const took = this.player.host.clock.now() - began;
    this.working = audit.cycles < timeline.present.cycles;
    return this.working ? took * (1 + (status.speed === 0 ? REST.unlimited : REST.paced)) : undefined;
  }

  private later(delay: number, action: () => void): void {
    this.cancelTimer?.();
    this.cancelTimer = this.player.host.clock.setTimer(() => {
      this.cancelTimer = undefined;
      action();
    }, delay);
  }

  /** Sends the findings, if they or their lines have changed. */
  report(): void {
    const { body, session } = this;
    const text = JSON.stringify(body.findings);
    if (text === this.reported) return;
    this.reported = text;
    session.send('sms/findings', body);
    for (const finding of this.engine?.audit?.findings ?? []) {
      const { file, line, column } = finding.span;
      const key = `${finding.code} ${file}:${line}`;
      if (this.printed.has(key)) continue;
      this.printed.add(key);
      const output = `${formatFinding(finding)}\n`;
      session.send('output', { category: 'console', output, ...session.sources.at(file, line, column) });
    }
  }
}
