import { startOf, type Diagnostic } from '../base/diagnostic';
import { DiagnosticsError, UserError } from '../base/errors';
import { buttonNames } from '../core/buttons';
import type { Stop } from '../debugger/engine';
import { compile } from '../debugger/expression/compile';
import type { Failure } from '../debugger/failure';
import { assignTo } from '../debugger/inspect/evaluate';
import { DEFAULT_WITHIN, MAX_FRAMES, type Command, type Written } from '../debugger/script/commands';
import { Playback } from '../debugger/script/playback';
import { buttonNamed } from '../project/play/input-file';
import { ScriptPictures } from '../project/play/script-pictures';
import { screenshotPng } from '../project/captures/screenshot';
import type { Game } from './game';
import { inSlices, type Task } from './tasks';

/** Names as in an input file: a list, or one text with spaces or commas between them. */
export type Buttons = string | readonly string[];

export interface DriveOptions {
  /** Aborting it pauses the game, and the call throws the signal's reason. */
  signal?: Task['signal'];
}

export interface DriveResult {
  /** How many frames have ended during the call. */
  frames: number;
  /** The lines of `print`. */
  printed: string[];
  /** Warnings about the expressions. */
  warnings: Diagnostic[];
  /** Such as an `until` that did not come true. The game is stopped at that moment. */
  failure?: Failure;
  /** Set if a breakpoint or a pause stopped the game before the commands had ended. The rest were not run. */
  interrupted?: Stop;
}

/** A command that is a call has no place in a file. */
const span = startOf('');
const written = (text: string): Written => ({ text: text.trim(), span });
const MAX_PRINTED_LINES = 100_000;

/**
 * Drives a session's game with the commands of a play script, at full speed, with its breakpoints and its history. The
 * game is stopped after each call. A wrong argument throws a `UserError`; a failure of the game is in the result.
 */
export class GameDriver {
  private isBusy = false;

  constructor(private readonly game: Game) {}

  get held(): string[] {
    return buttonNames(this.game.emulator.buttons);
  }

  /** Sets what is held from the next frame on, also in steps and in ordinary play. */
  hold(buttons: Buttons): void {
    this.setHeld(bitsOf(buttons));
  }

  release(): void {
    this.setHeld(0);
  }

  async press(buttons: Buttons, options?: DriveOptions): Promise<DriveResult> {
    return this.play([{ kind: 'press', buttons: bitsOf(buttons), span }], options);
  }

  async wait(frames: number, options?: DriveOptions): Promise<DriveResult> {
    return this.play([{ kind: 'wait', frames: frameCount(frames, 0), span }], options);
  }

  async until(expression: string, options: DriveOptions & { within?: number } = {}): Promise<DriveResult> {
    const within = frameCount(options.within ?? DEFAULT_WITHIN, 1);
    return this.play([{ kind: 'until', expression: written(expression), within, span }], options);
  }

  async untilAt(label: string, options: DriveOptions & { within?: number } = {}): Promise<DriveResult> {
    const within = frameCount(options.within ?? DEFAULT_WITHIN, 1);
    return this.play([{ kind: 'until at', expression: written(label), within, span }], options);
  }

  /** Assigns, as the Debug Console does. */
  set(target: string, value: number | string): void {
    const { emulator } = this.game;
    const { assign } = compile(target, emulator.engine.contextAt());
    const number = typeof value === 'number' ? value : this.evaluate(value);
    emulator.edit(assignTo({ name: target, value: '', assign }, number));
  }

  evaluate(expression: string): number {
    return compile(expression, this.game.emulator.engine.contextAt()).value();
  }

  /** As a PNG file. */
  screenshot(border = false): Uint8Array {
    const { machine } = this.game.emulator;
    machine.drawToBeam();
    return screenshotPng(machine, border);
  }

  /**
   * Plays commands, such as those that `readPlayScript` gives, from where the game is. If that is in the past, the
   * history after it is dropped. Throws a `DiagnosticsError` before anything runs if an expression has a mistake.
   */
  async play(commands: readonly Command[], { signal }: DriveOptions = {}): Promise<DriveResult> {
    const { emulator, context } = this.game;
    const { engine, machine } = emulator;
    if (this.isBusy) throw new UserError('The game is still running an earlier call. Wait for that one first.');
    signal?.throwIfAborted();
    const printed: string[] = [];
    const pictures = new ScriptPictures(context.host, {
      target: emulator.request.target,
      inputs: context.outputs.inputs,
    });
    const playback = new Playback(commands, engine.contextAt(), {
      held: emulator.buttons,
      lastArrival: engine.playback?.lastArrival,
      picture: (command) => pictures.perform(command, machine, (text) => context.events.warn(text)),
      print(line) {
        if (printed.push(line) > MAX_PRINTED_LINES)
          throw new UserError(`The script has printed over ${MAX_PRINTED_LINES} lines. Print less.`);
      },
    });
    const refused = pictures.check(commands, machine.config);
    if (!playback.isValid || refused.length > 0) throw new DiagnosticsError([...playback.diagnostics, ...refused]);

    const began = machine.frame;
    engine.playFromHere(playback);
    try {
      const stop = await this.runToScriptEnd(signal);
      const interrupted = playback.isPlaying ? (stop ?? { reason: 'pause' }) : undefined;
      const { end, diagnostics: warnings } = playback;
      return { frames: machine.frame - began, printed, warnings, failure: end?.failure, interrupted };
    } finally {
      playback.cancel();
      this.setHeld(playback.held);
    }
  }

  /** Plays the launch's `script` to its end, if there is one. Its `print` lines come as `output` events. */
  async finishStartScript({ signal }: DriveOptions = {}): Promise<Pick<DriveResult, 'failure' | 'interrupted'>> {
    const { playback } = this.game.emulator.engine;
    if (!playback?.isPlaying) return {};
    const stop = await this.runToScriptEnd(signal);
    return playback.end ? { failure: playback.end.failure } : { interrupted: stop ?? { reason: 'pause' } };
  }

  private async runToScriptEnd(signal: Task['signal']): Promise<Stop | undefined> {
    const { player, context } = this.game;
    this.isBusy = true;
    try {
      return await inSlices(context.host, player.drive({ kind: 'script' }), { signal, sliceMs: 12 });
    } catch (error) {
      player.pause();
      throw error;
    } finally {
      this.isBusy = false;
    }
  }

  /** Unlike a key that is tapped, a button that is held and released between two frames is never seen. */
  private setHeld(buttons: number): void {
    const { emulator } = this.game;
    emulator.setButtons(buttons);
    emulator.engine.controls.forgetPresses();
  }
}

function bitsOf(buttons: Buttons): number {
  const names = (typeof buttons === 'string' ? buttons : buttons.join(' ')).match(/[^\s,]+/g) ?? [];
  return names.reduce((bits, name) => bits | buttonNamed(name), 0);
}

function frameCount(frames: number, least: number): number {
  if (Number.isInteger(frames) && frames >= least && frames <= MAX_FRAMES) return frames;
  throw new UserError(`${String(frames)} is not a number of frames that can be used.`, {
    remedy: `Give a whole number from ${least} to ${MAX_FRAMES}.`,
  });
}
