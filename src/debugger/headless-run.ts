import type { Machine } from '../core/machine';
import type { DebugInfo } from '../symbols/debug-info';
import type { InputScript } from './history/controls';
import { romHasMessages } from './messages/inline-message';
import { ProgramMessages, type MessageOutput } from './messages/program-messages';
import { StepLoop, type StepObserver } from './step-loop';

/** Runs a program forwards at full speed and keeps no history, for `mode4 run` and for tests. */
export class HeadlessRun {
  readonly loop: StepLoop;
  readonly messages: ProgramMessages;
  /** Such as analyses, or a test's checker. */
  readonly observers: StepObserver[] = [];
  script?: InputScript;
  private hasInlineMessages?: boolean;
  private readonly stopOnSuspend: StepObserver = { afterStep: () => this.isSuspended, onRequestOnly: true };

  constructor(
    readonly machine: Machine,
    getInfo: () => DebugInfo,
    options: MessageOutput & { script?: InputScript },
  ) {
    this.script = options.script;
    this.loop = new StepLoop(machine);
    this.messages = new ProgramMessages(this.loop, getInfo, {
      print: (text, point) => this.isSuspended || options.print(text, point),
      warn: options.warn,
    });
  }

  /**
   * Runs a frame, or until an observer stops it. False once the program has suspended itself, which ends the run at
   * that instruction; or at the end of its frame, if there is nothing to step for.
   */
  runFrame(): boolean {
    const { machine, messages, observers } = this;
    machine.setButtons(this.script?.buttonsAt(machine.frame) ?? 0);
    const needsSteps = observers.length > 0 || (this.hasInlineMessages ??= romHasMessages(machine.memory('rom')));
    this.loop.run(needsSteps ? [...observers, messages, this.stopOnSuspend] : [{ onDebugPort: messages.onDebugPort }]);
    return !this.isSuspended;
  }

  private get isSuspended(): boolean {
    return this.messages.suspendedAt < Infinity;
  }
}
