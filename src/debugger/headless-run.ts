import type { Machine } from '../core/machine';
import type { DebugInfo } from '../symbols/debug-info';
import { applyEdit, isRomEdit, type Edit } from './edits';
import type { InputScript } from './history/controls';
import { romHasMessages } from './messages/inline-message';
import { ProgramMessages, type MessageOutput } from './messages/program-messages';
import type { Playback } from './script/playback';
import { StepLoop, type StepObserver } from './step-loop';

/** Runs a program forwards at full speed and keeps no history, for `mode4 run` and for tests. */
export class HeadlessRun {
  readonly loop: StepLoop;
  readonly messages: ProgramMessages;
  /** Such as analyses, or a test's checker. */
  readonly observers: StepObserver[] = [];
  script?: InputScript;
  /** A play script. Call `runScript` before each `runFrame`. */
  playback?: Playback;
  /** Called after each edit that the script makes. */
  onEdit?: (edit: Edit) => void;
  private frameBegan = 0;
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

  /** Gives the console, as it is now, to a script. */
  play(playback: Playback): void {
    this.playback = playback;
    this.frameBegan = this.machine.cycles;
  }

  /** Runs the script's commands that are due. False if it has broken off, and must be called again. */
  runScript(): boolean {
    return this.playback?.act(this.isBetweenFrames, this.edit) ?? true;
  }

  /**
   * Runs a frame, or until an observer stops it. False once the program has suspended itself, which ends the run at
   * that instruction; or at the end of its frame, if there is nothing to step for.
   */
  runFrame(): boolean {
    const { machine, messages, observers, playback } = this;
    const { frame } = machine;
    if (!playback || this.isBetweenFrames)
      machine.setButtons((this.script?.buttonsAt(frame) ?? 0) | (playback?.buttons ?? 0));
    const needsSteps =
      observers.length > 0 ||
      playback?.needsCalls ||
      (this.hasInlineMessages ??= romHasMessages(machine.memory('rom')));
    const others = needsSteps ? [...observers, messages, this.stopOnSuspend] : [{ onDebugPort: messages.onDebugPort }];
    const ofScript = playback?.observerFrom(0);
    this.loop.run(ofScript ? [ofScript, ...others] : others);
    if (machine.frame !== frame) this.frameBegan = machine.cycles;
    return !this.isSuspended;
  }

  private readonly edit = (edits: Edit[]): void => {
    for (const edit of edits) {
      applyEdit(this.machine, edit);
      this.onEdit?.(edit);
    }
    if (!edits.some(isRomEdit)) return;
    this.hasInlineMessages = undefined;
    this.messages.romChanged();
  };

  private get isBetweenFrames(): boolean {
    return this.machine.cycles === this.frameBegan;
  }

  private get isSuspended(): boolean {
    return this.messages.suspendedAt < Infinity;
  }
}
