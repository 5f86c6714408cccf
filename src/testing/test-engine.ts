import type { Machine } from '../core/machine';
import type { StackFrame } from '../debugger/code/stack-frames';
import { Engine, type EngineOptions, type Stop } from '../debugger/engine';
import type { Change } from '../debugger/history/event-log';
import type { Context } from '../debugger/expression/term';
import type { Playback } from '../debugger/script/playback';
import { RETURN_ADDRESS } from './set-up';
import type { Failure } from '../debugger/failure';
import type { TestCase } from './test-case';
import type { TestChecker } from './test-checker';
import type { TestRunner } from './test-runner';

/** The debugger's engine for one test. It stops where the test fails. */
export class TestEngine extends Engine {
  /** The test has ended, and its last failure has been shown. */
  isOver = false;
  override readonly endsAt?: number;
  private readonly checker: TestChecker;
  private failed?: { cycles: number; isFinal: boolean; failure: Failure };
  private hasFailed = false;

  /** `onResult` is called at each failure, and when the test ends without one. */
  constructor(
    machine: Machine,
    options: EngineOptions,
    runner: TestRunner,
    test: TestCase,
    private readonly onResult: (failures: Failure[]) => void,
    createPlayback: (context: Context) => Playback | undefined,
  ) {
    super(machine, runner.info, { ...options, script: test.script });
    this.endsAt = test.kind === 'routine' ? RETURN_ADDRESS : undefined;
    // The checker reports a suspend as a failure.
    this.messages.onSuspend = undefined;
    const checker = (this.checker = runner.checkerFor(this.timeline.loop, this.messages));
    this.playback = createPlayback({ machine, info: runner.info, stack: this.timeline.stack });
    checker.begin(test, this.playback);
    this.guard = {
      get traps() {
        return checker.traps;
      },
      beforeStep: (offset) => this.check(offset),
      takeStop: () => this.takeStop(),
    };
  }

  /** An assertion is a comment, so no instruction has its line: it is shown as a frame of its own. */
  override get frames(): StackFrame[] {
    const frames = super.frames;
    if (this.failed?.cycles !== this.machine.cycles) return frames;
    const { span, kind } = this.failed.failure;
    const [{ source, point }] = frames;
    if (source?.file === span.file && source.line === span.line) return frames;
    const top = { name: kind === 'crash' ? 'Before the crash' : 'Failed check', point, source: span };
    // Where a test returns to is no part of the program.
    return [top, ...(source || frames.length > 1 || kind === 'crash' ? frames : [])];
  }

  /** The checker gives the verdict. */
  protected override afterScript(): undefined {
    return undefined;
  }

  protected override get runLimit(): number {
    const end = this.playback?.end?.cycles ?? 0;
    return this.machine.cycles < end ? end : Infinity;
  }

  protected override record(change: Change): void {
    this.playback?.forgetAfter(this.machine.cycles);
    this.checker.forgetAfter(this.machine.cycles);
    super.record(change);
  }

  private check(offset: number): boolean {
    const { failed } = this;
    // Going on from a failure must not find it again.
    if (failed?.cycles === this.machine.cycles) return (this.isOver = failed.isFinal);
    this.failed = undefined;
    return this.checker.beforeStep(offset);
  }

  private takeStop(): Stop | undefined {
    const { verdict } = this.checker;
    this.checker.verdict = undefined;
    if (!verdict) return this.isOver ? { reason: 'pause' } : undefined;
    const { failures, isFinal } = verdict;
    if (failures.length > 0 || !this.hasFailed) this.onResult(failures);
    this.hasFailed ||= failures.length > 0;
    this.isOver = failures.length === 0 || !this.options.debugging;
    if (this.isOver) return { reason: 'pause' };
    this.failed = { cycles: this.machine.cycles, isFinal, failure: failures[0] };
    return { reason: 'exception', failure: failures.map(({ message }) => message).join('\n') };
  }
}
