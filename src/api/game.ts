import * as v from 'valibot';
import { flag, give, integer, parseArguments, text, texts } from '../base/arguments';
import { DiagnosticsError, UserError } from '../base/errors';
import { hex, plural } from '../base/format';
import { resolve } from '../base/paths';
import { loadState, saveState } from '../core/save-state';
import type { Motion, Stop } from '../debugger/engine';
import { diagnosticOf } from '../debugger/failure';
import { readMemory, type MemoryPlace } from '../debugger/memory';
import type { PartOrigin, ProgramPlace } from '../debugger/video/video-messages';
import { readPlayScript } from '../project/play/play-script';
import type { Emulator } from '../session/emulator';
import type { DriveResult } from '../session/game-driver';
import type { CallQueue } from '../session/unattended/call-queue';
import { commandsWithoutSettings, type UnattendedSession } from '../session/unattended/unattended-session';
import { Inspector } from '../views/inspection/inspector';
import { ADDRESS, byteList, CANCELLABLE, DIRECTION, parseBreakpoints, WITHIN } from './arguments';
import { toLibraryDiagnostic, withLibraryErrors } from './errors';
import type * as Library from './mode4';

type Direction = Parameters<Library.Game['step']>[0];

export function throwIfFailed({ failure }: Pick<DriveResult, 'failure'>): void {
  if (failure) throw new DiagnosticsError([diagnosticOf(failure)]);
}

const toPlace = ({ name, file, line, address }: ProgramPlace): Library.Place => ({ name, file, line, address });

function toOrigin({ part, write, from }: PartOrigin): Library.Origin[] {
  if (!write) return [];
  const { frame, instruction, callers } = write;
  return [
    {
      part,
      frame,
      instruction: instruction && toPlace(instruction),
      callers: callers.map(toPlace),
      from: from && toPlace(from),
    },
  ];
}

const stringArgument = (name: string, value: unknown): string =>
  parseArguments({ [name]: text }, { [name]: value })[name];

/** Its fields are private to JavaScript too, so that only what mode4.d.ts declares can come to be relied on. */
export class LibraryGame implements Library.Game {
  readonly #session: UnattendedSession;
  readonly #calls: CallQueue;
  readonly #emulator: Emulator;
  #inspector?: Inspector;
  #closing?: Promise<void>;

  constructor(session: UnattendedSession, calls: CallQueue) {
    this.#session = session;
    this.#calls = calls;
    this.#emulator = session.game.emulator;
  }

  get frame(): number {
    return this.#emulator.machine.frame;
  }

  get messages(): string {
    return this.#session.messages;
  }

  get warnings(): string[] {
    return [...this.#session.warnings];
  }

  hold(...buttons: Library.Button[]): Promise<void> {
    return this.#call(() => this.#session.driver.hold(buttonList(buttons)));
  }

  release(): Promise<void> {
    return this.#call(() => this.#session.driver.release());
  }

  press(...buttons: Library.Button[]): Promise<Library.Stop> {
    return this.#drive((signal) => this.#session.driver.press(buttonList(buttons), { signal }));
  }

  wait(frames: number, options?: Library.Cancellable): Promise<Library.Stop> {
    return this.#drive((signal) => this.#session.driver.wait(frames, { signal }), options);
  }

  until(condition: string, options?: Library.Limit): Promise<Library.Stop> {
    return this.#drive((signal) => {
      const { driver } = this.#session;
      const { within } = parseArguments(WITHIN, options);
      const label = labelAfterAt(stringArgument('condition', condition));
      return label ? driver.untilAt(label, { within, signal }) : driver.until(condition, { within, signal });
    }, options);
  }

  play(script: string, options?: Library.Cancellable): Promise<Library.Stop & { printed: string[] }> {
    return this.#call(async (signal) => {
      const { game, driver } = this.#session;
      const read = readPlayScript(game.context.host, stringArgument('script', script), resolve('script'));
      const result = await driver.play(commandsWithoutSettings(read), { signal });
      return { ...this.#afterDriving(result), printed: result.printed };
    }, options);
  }

  evaluate(expression: string): Promise<number> {
    return this.#call(() => this.#session.driver.evaluate(stringArgument('expression', expression)));
  }

  set(name: string, value: number | string): Promise<void> {
    return this.#call(() => {
      const fields = { name: text, value: v.union([v.number(), text], give('a number or an expression')) };
      const args = parseArguments(fields, { name, value });
      this.#session.driver.set(args.name, args.value);
    });
  }

  readMemory(address: number | string, length: number): Promise<Uint8Array> {
    return this.#call(() => {
      const { space, offset } = this.#locate(address);
      const bytes = readMemory(
        this.#emulator.machine,
        space,
        offset,
        parseArguments({ length: integer() }, { length }).length,
      );
      if (bytes.length === length) return bytes;
      throw new UserError(`There are only ${plural(bytes.length, 'byte')} from ${hex(offset, 4)} on. Read fewer.`);
    });
  }

  writeMemory(address: number | string, bytes: ArrayLike<number>): Promise<void> {
    return this.#call(() => {
      parseArguments({ bytes: byteList }, { bytes });
      this.#emulator.writeMemory(this.#locate(address), Uint8Array.from(bytes));
    });
  }

  setBreakpoints(breakpoints: Library.Breakpoint[]): Promise<void> {
    return this.#call(() => this.#session.setBreakpoints(parseBreakpoints(breakpoints)));
  }

  continue(options?: Library.Limit): Promise<Library.Stop> {
    return this.#move(() => ({ kind: 'continue' }), options);
  }

  step(direction?: Direction, options?: Library.Limit): Promise<Library.Stop> {
    return this.#move(() => stepMotion('step', direction), options);
  }

  stack(): Promise<Library.Place[]> {
    return this.#call(() => this.#session.stack);
  }

  stepBack(direction?: Direction, options?: Library.Cancellable): Promise<Library.Stop> {
    return this.#move(() => stepMotion('step back', direction), options);
  }

  reverseContinue(options?: Library.Cancellable): Promise<Library.Stop> {
    return this.#move(() => ({ kind: 'reverse' }), options);
  }

  goToFrame(frame: number): Promise<Library.Stop> {
    return this.#call(() => {
      const { first, last } = this.#emulator.history;
      this.#session.game.player.goToFrame(parseArguments({ frame: integer(first, last) }, { frame }).frame);
      return this.#describe();
    });
  }

  async lastWrite(range: string, options?: Library.Cancellable): Promise<Library.Stop | undefined> {
    const stop = await this.#move(() => ({ kind: 'last write', range: stringArgument('range', range) }), options);
    return stop.reason === 'breakpoint' ? { ...stop, reason: 'done' } : undefined;
  }

  pixel(x: number, y: number, options?: Library.Cancellable): Promise<Library.Pixel> {
    return this.#call(async (signal) => {
      parseArguments({ x: integer(), y: integer() }, { x, y });
      this.#inspector ??= new Inspector(this.#session.game, { paints: false });
      const { pixel, parts } = await this.#inspector.lastFrameOrigins(x, y, { signal });
      const { layer, tile, sprite, colour, rgb } = pixel;
      return { layer, tile, sprite, colour, rgb, origins: parts.flatMap(toOrigin) };
    }, options);
  }

  findings(options?: Library.Cancellable): Promise<Library.Diagnostic[]> {
    return this.#call(async (signal) => (await this.#session.findings(signal)).map(toLibraryDiagnostic), options);
  }

  profile(options?: Parameters<Library.Game['profile']>[0]): Promise<Library.Profile> {
    return this.#call(async (signal) => {
      const fields = { firstFrame: v.optional(integer(-Infinity)), lastFrame: v.optional(integer()) };
      const profile = await this.#session.profile(parseArguments(fields, options), signal);
      const { cycles, idle, budget, missedFrames, routines, frames } = profile;
      return structuredClone({ cycles, idle, budget, missedFrames, routines, frames });
    }, options);
  }

  screenshot(options?: { border?: boolean }): Promise<Uint8Array> {
    return this.#call(() =>
      this.#session.driver.screenshot(parseArguments({ border: v.optional(flag) }, options).border),
    );
  }

  saveState(): Promise<Uint8Array> {
    return this.#call(() => saveState(this.#emulator.machine));
  }

  loadState(state: Uint8Array): Promise<void> {
    return this.#call(() => {
      if (!(state instanceof Uint8Array)) throw new UserError('A save state is bytes. Give what saveState returns.');
      this.#session.game.restoreState((machine) => loadState(machine, state));
    });
  }

  close(): Promise<void> {
    const closed = new UserError('The game has been closed.', { code: 'closed', remedy: 'Launch another.' });
    return (this.#closing ??= withLibraryErrors(async () => {
      await this.#calls.close(closed);
      this.#session.close();
    }));
  }

  #call<T>(work: (signal: AbortSignal) => T | Promise<T>, options?: Library.Cancellable): Promise<T> {
    return withLibraryErrors(() =>
      this.#calls.run(work, options === undefined ? undefined : parseArguments(CANCELLABLE, options).signal),
    );
  }

  #drive(work: (signal: AbortSignal) => Promise<DriveResult>, options?: Library.Cancellable): Promise<Library.Stop> {
    return this.#call(async (signal) => this.#afterDriving(await work(signal)), options);
  }

  #afterDriving(result: DriveResult): Library.Stop {
    this.#session.noteWarnings(result.warnings);
    throwIfFailed(result);
    return this.#describe(result.interrupted);
  }

  #move(motion: () => Motion, options?: Library.Limit): Promise<Library.Stop> {
    return this.#call(async (signal) => {
      return this.#describe(await this.#session.move(motion(), signal, parseArguments(WITHIN, options).within));
    }, options);
  }

  #describe(stop?: Stop): Library.Stop {
    const isDone = !stop || (stop.reason === 'step' && !stop.note);
    const reason = isDone ? 'done' : stop.hits ? 'breakpoint' : 'limit';
    const text = stop?.hits?.[0].text ?? stop?.note;
    return { reason, frame: this.frame, ...this.#session.stack[0], ...(text && { text }) };
  }

  #locate(address: unknown): MemoryPlace {
    return this.#emulator.locate(String(parseArguments(ADDRESS, { address }).address));
  }
}

/** A list in place of separate arguments is understood too. */
const buttonList = (buttons: unknown[]): string[] =>
  parseArguments({ buttons: texts }, { buttons: buttons.flat() }).buttons;

const labelAfterAt = (condition: string): string | undefined => /^\s*at\s+([\w$:@].*)/is.exec(condition)?.[1];

const stepMotion = (kind: 'step' | 'step back', direction: Direction): Motion => ({
  kind,
  step: { ...parseArguments(DIRECTION, { direction }), byLine: true },
});
