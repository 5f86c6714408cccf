import type { TestMarks } from '../asm/testing/marks';
import { screenOf } from '../assets/pictures/screen';
import { hex, plural } from '../base/format';
import { addTo } from '../base/lists';
import { BUTTONS } from '../core/buttons';
import type { Machine } from '../core/machine';
import type { DebugInfo } from '../symbols/debug-info';
import { BlockRepeats, hangReason, isBlockInstruction } from '../debugger/stepping';
import { CodeLocator, type CodePoint } from '../debugger/code/locator';
import { stackFrames } from '../debugger/code/stack-frames';
import type { ProgramMessages } from '../debugger/messages/program-messages';
import type { Playback } from '../debugger/script/playback';
import { atInstruction, type StepLoop, type StepObserver } from '../debugger/step-loop';
import { Assertion } from '../debugger/expression/assertion';
import { markEmptySpace, ranIntoEmptyMemory, restarted } from './crashes';
import { checkScreenshot } from '../project/testing/expected-screen';
import { RETURN_ADDRESS } from './set-up';
import type { Caller, Failure } from '../debugger/failure';
import type { GameplayTest, TestCase } from './test-case';
import { lineSpan } from '../symbols/line-map';

export interface Verdict {
  failures: Failure[];
  /** False after an assertion that failed, from which a debugger can go on. */
  isFinal: boolean;
}

const MAX_CALLERS = 8;
const LONGEST_INSTRUCTION = 4;

/** Observes tests on one console, and stops the run where one fails or ends. Run and debugged tests both use it. */
export class TestChecker implements StepObserver {
  /** Why it has stopped the run. */
  verdict?: Verdict;
  private readonly machine: Machine;
  /** By ROM offset: 1 where there is something to check. */
  private readonly checkedOffsets: Uint8Array;
  /** In the order of the marks. */
  private readonly assertions: Assertion[];
  /** The cycle on which this test first reached each. */
  private readonly reached = new Map<number, number>();
  private readonly byOffset = new Map<number, number[]>();
  /** The instructions from which a jump to address 0 has been found to be intended. */
  private readonly intendedJumpsToZero = new Set<number>();
  private readonly locator: CodeLocator;
  private readonly isTestAtZero: boolean;
  private repeats!: BlockRepeats;
  private test!: TestCase;
  private playback?: Playback;
  private atEnd: Assertion[] = [];
  private frame = -1;

  /** It adds the index of each assertion that a test reaches to `everReached`. */
  constructor(
    private readonly loop: StepLoop,
    private readonly messages: ProgramMessages,
    private readonly info: DebugInfo,
    marks: TestMarks,
    private readonly everReached: Set<number>,
  ) {
    const machine = (this.machine = loop.machine);
    this.locator = new CodeLocator(machine, info);
    this.checkedOffsets = new Uint8Array(machine.memory('rom').length).fill(1, 0, 1);
    markEmptySpace(machine.memory('rom'), this.checkedOffsets);
    this.isTestAtZero = marks.labels.some(({ romOffset, isNamedAsTest }) => romOffset === 0 && isNamedAsTest);
    this.assertions = marks.assertions.map((placed, index) => {
      const { romOffset } = placed;
      if (romOffset !== undefined) {
        addTo(this.byOffset, romOffset, index);
        this.checkedOffsets[romOffset] = 1;
      }
      return new Assertion(placed, { machine, info, near: romOffset });
    });
  }

  /** Once the program has suspended itself there are none, since a debugger may run up to that moment again. */
  get traps(): Uint8Array | undefined {
    return this.messages.suspendedAt < Infinity ? undefined : this.checkedOffsets;
  }

  /** Call it with the console at the start of the test. */
  begin(test: TestCase, playback?: Playback): void {
    const { machine, info } = this;
    this.playback = playback;
    this.test = test;
    this.atEnd = test.kind === 'gameplay' ? test.assertions.map((each) => new Assertion(each, { machine, info })) : [];
    this.repeats = new BlockRepeats(machine);
    this.reached.clear();
    this.frame = -1;
    this.verdict = undefined;
  }

  /** The history after this cycle has been dropped. */
  forgetAfter(cycles: number): void {
    for (const [index, at] of this.reached) if (at > cycles) this.reached.delete(index);
  }

  beforeStep(offset: number): boolean {
    this.verdict = this.check(offset);
    return this.verdict !== undefined;
  }

  private check(offset: number): Verdict | undefined {
    const { machine } = this;
    const { pc } = machine.cpu.state;
    if (machine.cycles >= this.messages.suspendedAt)
      return { failures: [this.failureAtLastStep('The program suspended itself.')], isFinal: true };
    const end = this.playback?.end;
    if (end && machine.cycles >= end.cycles) return { failures: this.withCallers(end.failure), isFinal: true };
    let verdict = machine.frame === this.frame ? undefined : this.atFrameStart();
    if (verdict && pc !== RETURN_ADDRESS) return verdict;
    if (offset < 0 || this.checkedOffsets[offset] !== 0)
      verdict = this.checkInstruction({ address: pc, offset }) ?? verdict;
    return verdict;
  }

  /** Where an `until` fails, the calls tell more than the routine that waits for the frame does. */
  private withCallers(failure: Failure | undefined): Failure[] {
    return failure ? [failure.kind === 'until' ? { ...failure, callers: this.callers() } : failure] : [];
  }

  private failureAtLastStep(message: string): Failure {
    const address = this.loop.previousAddress;
    const point = address < 0 ? undefined : { address, offset: this.machine.romOffsetAt(address) };
    return this.failureHere('crash', message, point);
  }

  private failureHere(kind: Failure['kind'], message: string, point = this.locator.here): Failure {
    const emission = this.locator.emissionAt(point);
    const callers = this.callers(emission && lineSpan(emission));
    const { file, line } = emission ?? callers.find((caller) => caller.file) ?? {};
    const span = file && line ? lineSpan({ file, line }) : this.test.span;
    return { kind, message, span, callers };
  }

  private checkInstruction(point: CodePoint): Verdict | undefined {
    const { machine, info, test } = this;
    const previous = this.loop.previousAddress;
    const isRoutine = test.kind === 'routine';
    if (isRoutine && point.address === RETURN_ADDRESS) {
      if (previous >= RETURN_ADDRESS - LONGEST_INSTRUCTION) return this.crash('The CPU ran through the end of RAM.');
      const unreached = test.own.filter((index) => !this.reached.has(index));
      return { failures: unreached.map((index) => this.assertions[index].unreached), isFinal: true };
    }
    const isRepeat = isBlockInstruction(machine, point.address) && this.repeats.isRepeat();
    if (isRepeat || !atInstruction(machine)) return undefined;
    if (previous >= 0 && machine.cycles > 0 && previous !== point.address) {
      const call = this.loop.stack.calls.at(-1);
      const from = call && call.kind !== 'call' && call.enteredAt === machine.cycles ? undefined : previous;
      const cause =
        (isRoutine && point.address === 0 && this.restart()) || ranIntoEmptyMemory(machine, info, from, isRoutine);
      if (cause) return this.crash(cause);
    }
    return this.byOffset.size > 0 ? this.checkAssertions(this.locator.originOf(point)) : undefined;
  }

  private restart(): string | undefined {
    const from = this.machine.romOffsetAt(this.loop.previousAddress);
    if (this.intendedJumpsToZero.has(from)) return undefined;
    const cause = restarted(this.machine, this.info, this.loop.previousAddress, this.isTestAtZero);
    if (!cause && from >= 0) this.intendedJumpsToZero.add(from);
    return cause;
  }

  private checkAssertions(offset: number): Verdict | undefined {
    const failures: Failure[] = [];
    for (const index of this.byOffset.get(offset) ?? []) {
      if (!this.reached.has(index)) this.reached.set(index, this.machine.cycles);
      this.everReached.add(index);
      const failure = this.assertions[index].check();
      if (failure) failures.push({ ...failure, callers: [...(failure.callers ?? []), ...this.callers()] });
    }
    return failures.length > 0 ? { failures, isFinal: false } : undefined;
  }

  private atFrameStart(): Verdict | undefined {
    const { machine, test } = this;
    if (test.kind === 'script') return undefined;
    const isFirst = this.frame < 0;
    this.frame = machine.frame;
    const final = (...failures: Failure[]): Verdict => ({ failures, isFinal: true });
    if (test.kind === 'gameplay') {
      const faults = this.atEnd.flatMap(({ fault }) => fault ?? []);
      if (faults.length > 0) return final(...faults);
      if (machine.frame >= test.frames) return final(...this.checkEnd(test));
      // A demonstration may end by stopping, but not a game that is still being played.
      const pressed = test.script && test.script.buttonsAt(machine.frame) & ~test.script.buttonsAt(machine.frame - 1);
      const hang = pressed && pressed & ~BUTTONS.pause ? this.hangFailure(', with input still to come') : undefined;
      return hang && final(hang);
    }
    if (isFirst && machine.cycles === 0 && machine.romOffsetAt(test.address) !== test.romOffset) {
      const message = `The ${machine.mapper} mapper cannot put this test at ${hex(test.address, 4)}. Move it to bank 0.`;
      return final({ kind: 'cannot-run', message, span: test.span });
    }
    const hang = this.hangFailure('');
    if (hang || machine.frame < test.frames) return hang && final(hang);
    const remedy = `If it needs longer, put '; timeout ${Math.max(test.frames, 1) * 5} frames' in its body.`;
    const message = `The test has not returned after ${plural(test.frames, 'frame')}. It is at ${this.place}. ${remedy}`;
    return final(this.failureHere('hang', message));
  }

  private checkEnd({ screenshot }: GameplayTest): Failure[] {
    const failures = this.atEnd.flatMap((assertion) => assertion.check() ?? []);
    const mismatch = screenshot && checkScreenshot(screenshot, screenOf(this.machine));
    if (mismatch) failures.push(mismatch);
    const hang = failures.length > 0 ? this.hangFailure('') : undefined;
    return hang ? [...failures, hang] : failures;
  }

  /** An interrupt can still leave a jump to itself, so that is a hang only with interrupts off. */
  private hangFailure(detail: string): Failure | undefined {
    const { halted, iff1 } = this.machine.cpu.state;
    const cause = (halted || !iff1) && !this.machine.interruptDue ? hangReason(this.machine) : undefined;
    return cause ? this.failureHere('hang', `The program hangs at ${this.place}${detail}. ${cause}`) : undefined;
  }

  private crash(cause: string): Verdict {
    const { machine, info } = this;
    const isData = info.lines.at(machine.romOffsetAt(this.loop.previousAddress))?.kind === 'data';
    const hint = isData ? " It was running data: if a 'test_' label is on data, rename it." : '';
    const when = this.test.kind !== 'routine' ? ` in frame ${machine.frame}` : '';
    return { failures: [this.failureAtLastStep(`The program crashed${when}. ${cause}${hint}`)], isFinal: true };
  }

  private get place(): string {
    const { here } = this.locator;
    const origin = this.locator.originOf(here);
    const routine = origin < 0 ? undefined : this.info.routineAt(origin)?.name;
    return `${hex(here.address, 4)}${routine ? `, in ${routine}` : ''}`;
  }

  /** The calls in progress, but for one at the place that is being reported. */
  private callers(reported?: { file: string; line: number }): Caller[] {
    const frames = stackFrames(this.info, this.locator, this.loop.stack.active, 0).slice(1);
    const callers = frames.flatMap(({ name, source, point }, index): Caller[] => {
      const interrupt = index > 0 && !frames[index - 1].point ? frames[index - 1].name : undefined;
      return point ? [{ name, interrupt, file: source?.file, line: source?.line }] : [];
    });
    const isReported = reported && callers[0]?.file === reported.file && callers[0].line === reported.line;
    return callers.slice(isReported ? 1 : 0, MAX_CALLERS);
  }
}
