import type { TestMarks } from '../../asm/testing/marks';
import type { Machine, MachineSnapshot, StepKind } from '../../core/machine';
import type { DebugInfo } from '../../symbols/debug-info';
import { Coverage } from '../analysis/coverage';
import { CallStack } from '../call-stack';
import { atInstruction, execute, Probe } from '../execute';
import { inlineMessage, LD_D_D } from '../messages/inline-message';
import { SdscConsole } from '../messages/sdsc-console';
import { Referee, type Ruling } from './referee';
import { callTest, stackTopFor } from './set-up';
import type { Failure, TestCase } from './test-case';

export interface Outcome {
  /** Empty if the test passed. */
  failures: Failure[];
  /** The program's debug messages. */
  output: string;
}

const MAX_OUTPUT = 64 << 10;

/** Runs tests on one console at full speed, switching it off and on for each. */
export class Bench {
  readonly referee: Referee;
  readonly coverage?: Coverage;
  private readonly fresh: MachineSnapshot;
  private readonly stack: CallStack;
  private readonly stackTop: number;
  private readonly probe = new Probe(new Uint8Array(0));
  private ruling?: Ruling;
  private output = '';

  constructor(
    readonly machine: Machine,
    private readonly info: DebugInfo,
    marks: TestMarks,
    wantsCoverage: boolean,
  ) {
    const { probe } = this;
    this.fresh = machine.snapshot();
    this.stack = new CallStack(machine);
    this.stackTop = stackTopFor(machine, info);
    this.referee = new Referee(machine, info, marks, this.stack);
    probe.everywhere = true;
    probe.before = this.before;
    if (!wantsCoverage) return;
    const coverage = (this.coverage = new Coverage(machine, info));
    probe.wantsAfter = true;
    probe.after = (kind: StepKind, pc, offset) => {
      coverage.step(kind, pc, offset);
      return false;
    };
  }

  /** Undefined if it was cancelled, which is asked between frames. */
  run(test: TestCase, isCancelled: () => boolean = () => false): Outcome | undefined {
    const { machine, stack } = this;
    this.switchOn(test);
    do {
      if (isCancelled()) return undefined;
      if (test.kind !== 'gameplay') continue;
      machine.setButtons(test.script?.buttonsAt(machine.frame) ?? 0);
      if (test.screenshot && machine.frame >= test.frames - 2) machine.output = true;
    } while (!execute(machine, stack, this.probe, Infinity));
    const cut = this.output.length > MAX_OUTPUT ? '\n(More messages are left out.)\n' : '';
    const output = this.output.slice(0, MAX_OUTPUT).replace(/\r\n?/g, '\n') + cut;
    return { failures: this.ruling?.failures ?? [], output };
  }

  private switchOn(test: TestCase): void {
    const { machine, referee } = this;
    machine.restore(this.fresh);
    machine.output = false;
    this.stack.restore([]);
    this.ruling = undefined;
    this.output = '';
    const suspend = (): void => {
      this.ruling = { failures: [referee.failureAtLastStep('The program suspended itself.')], isFinal: true };
    };
    const sdsc = new SdscConsole(machine, (text) => this.print(text), suspend);
    machine.onDebugPort = (port, value) => sdsc.write(port, value);
    if (test.kind === 'routine') callTest(machine, test, this.stackTop);
    referee.begin(test);
  }

  private readonly before = (offset: number): boolean => {
    const { machine, info } = this;
    if ((this.ruling ??= this.referee.before(offset))) return true;
    if (machine.peek(machine.cpu.state.pc) === LD_D_D && atInstruction(machine) && this.output.length <= MAX_OUTPUT)
      this.print(inlineMessage({ machine, info, near: offset }) ?? '');
    return false;
  };

  private print(text: string): void {
    if (this.output.length <= MAX_OUTPUT) this.output += text;
  }
}
