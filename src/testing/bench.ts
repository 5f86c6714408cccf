import type { TestMarks } from '../asm/testing/marks';
import { type LastInstruction, type Machine, type MachineSnapshot, StepKind, type StepWatch } from '../core/machine';
import type { DebugInfo } from '../symbols/debug-info';
import { Coverage } from '../debugger/analysis/coverage';
import { CallStack } from '../debugger/call-stack';
import { atInstruction } from '../debugger/execute';
import { inlineMessage, LD_D_D, messageWarner } from '../debugger/messages/inline-message';
import { SdscConsole } from '../debugger/messages/sdsc-console';
import { Referee } from './referee';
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
  /** `wantsAfter` is set when the program suspends itself. */
  private readonly watch: StepWatch;
  private output = '';
  private readonly warn = messageWarner((line) => this.print(line));

  constructor(
    readonly machine: Machine,
    private readonly info: DebugInfo,
    marks: TestMarks,
    wantsCoverage: boolean,
  ) {
    this.fresh = machine.snapshot();
    this.stack = new CallStack(machine);
    this.stackTop = stackTopFor(machine, info);
    this.referee = new Referee(machine, info, marks, this.stack);
    this.coverage = wantsCoverage ? new Coverage(machine, info) : undefined;
    this.watch = { traps: this.referee.traps.slice(), wantsAfter: false };
    const rom = machine.memory('rom');
    for (let at = rom.indexOf(LD_D_D); at >= 0; at = rom.indexOf(LD_D_D, at + 1)) this.watch.traps[at] = 1;
  }

  /** Undefined if it was cancelled, which is asked between frames. */
  run(test: TestCase, isCancelled: () => boolean = () => false): Outcome | undefined {
    const { machine } = this;
    this.switchOn(test);
    while (!isCancelled()) {
      if (test.kind === 'gameplay') {
        machine.setButtons(test.script?.buttonsAt(machine.frame) ?? 0);
        if (test.screenshot && machine.frame >= test.frames - 2) machine.output = true;
      }
      const failures = this.runFrame();
      if (!failures) continue;
      const cut = this.output.length > MAX_OUTPUT ? '\n(More messages are left out.)\n' : '';
      return { failures, output: this.output.slice(0, MAX_OUTPUT).replace(/\r\n?/g, '\n') + cut };
    }
    return undefined;
  }

  private switchOn(test: TestCase): void {
    const { machine, watch } = this;
    machine.restore(this.fresh);
    machine.output = watch.wantsAfter = false;
    this.stack.restore([]);
    this.output = '';
    const sdsc = new SdscConsole(
      machine,
      (text) => this.print(text),
      () => {
        this.referee.suspend();
        watch.wantsAfter = true;
      },
    );
    machine.onDebugPort = (port, value) => sdsc.write(port, value);
    if (test.kind === 'routine') callTest(machine, test, this.stackTop);
    this.referee.begin(test);
  }

  /** Undefined if the test goes on. Unlike the debugger's loop, this one must always know the instruction before. */
  private runFrame(): Failure[] | undefined {
    const { machine, referee, stack, coverage, watch } = this;
    const { frame } = machine;
    const cpu = machine.cpu.state;
    const last: LastInstruction = { pc: 0, offset: 0, began: 0 };
    for (let isFirst = true; machine.frame === frame; isFirst = false) {
      const { sp, halted } = cpu;
      let kind = StepKind.Instruction;
      if (!isFirst && !watch.wantsAfter && !coverage && !stack.unsettled && machine.stepMany(watch, Infinity, last)) {
        referee.ranAsFarAs(last.pc);
      } else {
        last.pc = cpu.pc;
        last.offset = machine.romOffsetAt(cpu.pc);
        const ruling = referee.before(last.offset);
        if (ruling) return ruling.failures;
        if (machine.peek(cpu.pc) === LD_D_D && atInstruction(machine) && this.output.length <= MAX_OUTPUT)
          this.print(inlineMessage({ machine, info: this.info, warn: this.warn, near: last.offset }) ?? '');
        kind = machine.step();
        coverage?.step(kind, last.pc, last.offset);
      }
      if (cpu.sp !== sp || stack.unsettled) stack.follow(kind, last.pc, last.offset, sp, halted !== 0);
    }
    return undefined;
  }

  private print(text: string): void {
    if (this.output.length <= MAX_OUTPUT) this.output += text;
  }
}
