import type { TestMarks } from '../asm/testing/marks';
import type { Machine } from '../core/machine';
import { Line } from '../core/vdp/timing';
import type { DebugInfo } from '../symbols/debug-info';
import type { StackFrame } from '../debugger/code/stack-frames';
import { Engine, type EngineOptions, type Stop } from '../debugger/engine';
import type { Change } from '../debugger/history/event-log';
import { Referee } from './referee';
import type { Failure, TestCase } from './test-case';

export interface Trial {
  test: TestCase;
  marks: TestMarks;
  /** Called at each failure, and when the test ends without one. */
  judged(failures: Failure[]): void;
}

/** The debugger's engine, with a referee who stops it where a test fails. */
export class TestEngine extends Engine {
  /** The test has ended, and the user has been shown all that there was to see. */
  isOver = false;
  readonly referee: Referee;
  private askedAt = 0;
  private ruled?: { cycles: number; isFinal: boolean; failure: Failure };
  private hasFailed = false;

  constructor(
    machine: Machine,
    info: DebugInfo,
    options: EngineOptions,
    readonly trial: Trial,
  ) {
    super(machine, info, { ...options, script: trial.test.kind === 'gameplay' ? trial.test.script : undefined });
    this.referee = new Referee(machine, info, trial.marks, this.timeline.stack);
    this.referee.begin(trial.test);
    this.guard = () => this.judge(options.debugging);
  }

  /** An assertion is a comment, so no instruction has its line: it is shown as a frame of its own. */
  override get frames(): StackFrame[] {
    const frames = super.frames;
    if (this.ruled?.cycles !== this.machine.cycles) return frames;
    const { span, kind } = this.ruled.failure;
    const [{ source, point }] = frames;
    if (source?.file === span.file && source.line === span.line) return frames;
    const top = { name: kind === 'crash' ? 'Before the crash' : 'Failed check', point, source: span };
    // Where a test returns to is no part of the program.
    return [top, ...(source || frames.length > 1 || kind === 'crash' ? frames : [])];
  }

  protected override suspended(): void {
    this.referee.suspend();
  }

  protected override record(change: Change): void {
    this.referee.forgetAfter(this.machine.cycles);
    super.record(change);
  }

  private judge(stops: boolean): Stop | undefined {
    const { machine, ruled } = this;
    // Going on from a failure must not find it again.
    if (ruled?.cycles === machine.cycles) return ruled.isFinal ? this.end() : undefined;
    this.ruled = undefined;
    // No step takes much more than a scanline.
    if (machine.cycles < this.askedAt || machine.cycles > this.askedAt + 2 * Line.Cycles) this.referee.jumped();
    this.askedAt = machine.cycles;
    const ruling = this.referee.before(machine.romOffsetAt(machine.cpu.state.pc));
    if (!ruling) return undefined;
    const { failures, isFinal } = ruling;
    if (failures.length > 0 || !this.hasFailed) this.trial.judged(failures);
    this.hasFailed ||= failures.length > 0;
    if (failures.length === 0 || !stops) return this.end();
    this.ruled = { cycles: machine.cycles, isFinal, failure: failures[0] };
    return { reason: 'exception', failure: failures.map(({ message }) => message).join('\n') };
  }

  private end(): Stop {
    this.isOver = true;
    return { reason: 'pause' };
  }
}
