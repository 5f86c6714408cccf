import { hasErrors, type Diagnostic } from '../../base/diagnostic';
import { assertNever, UserError } from '../../base/errors';
import { plural } from '../../base/format';
import type { Machine } from '../../core/machine';
import type { CodeSite } from '../breakpoints/triggers';
import { CodeLocator } from '../code/locator';
import type { Edit } from '../edits';
import type { Context } from '../expression/term';
import type { Failure } from '../failure';
import { RAM_START } from '../memory';
import { atInstruction, type StepObserver } from '../step-loop';
import { isPictureCommand, MAX_FRAMES, PRESS_FRAMES, type Command, type PictureCommand } from './commands';
import { compileScript, type CompiledCommand } from './compile-script';
import { describeCpu, SeenValues } from './until-report';

export interface PlaybackOptions {
  /** A line of `print`, without its line end. */
  print(line: string, command: Command): void;
  /** Writes or compares the picture. */
  picture(command: PictureCommand): Failure | undefined;
  onEnd?(end: ScriptEnd): void;
  /** What is held before the first command. */
  held?: number;
  /** That of a script that has just ended on this console. */
  lastArrival?: number;
  /** Whether `forgetAfter` will be called. */
  canRewind?: boolean;
}

export interface ScriptEnd {
  cycles: number;
  frame: number;
  failure?: Failure;
}

/** Never changed in place, so that going back in time is taking an earlier one. */
interface State {
  readonly index: number;
  /** The rounds that are left of each `repeat` in progress, outermost first. */
  readonly rounds: readonly number[];
  readonly held: number;
  /** The frame from which the current command counts, once it has begun. */
  readonly since?: number;
  /** The cycle on which the last `until at` ended. The next one must move on from there. */
  readonly lastArrival?: number;
  readonly end?: ScriptEnd;
}

type Until = CompiledCommand & { kind: 'until' | 'until at' };

type Traps = Required<Pick<StepObserver, 'traps' | 'addresses'>> & { command: Until };

const COMMANDS_PER_SLICE = 1000;
/** The smallest page of any mapper: an address can show the ROM at any multiple of this. */
const PAGE = 0x2000;

/**
 * One play of a script on one console. It does not run the console: a headless run, a test, the debugger and a reload
 * each do that in their own way, and so get the same result. Before each stretch they call `act`, and at the start of a
 * frame they take `buttons`. They run to the end of the frame, or until the observer stops them.
 */
export class Playback {
  /** The mistakes in its expressions. With an error among them, it must not be played. */
  readonly diagnostics: Diagnostic[];
  /** Whether the console must draw its picture. */
  readonly needsPicture: boolean;
  /** Whether the calls must be followed all along, as the locals of a C function are found by them. */
  readonly needsCalls: boolean;
  private readonly commands: CompiledCommand[];
  private readonly machine: Machine;
  private readonly locator: CodeLocator;
  private readonly firstFrame: number;
  private readonly earlier: { cycles: number; state: State }[] = [];
  private readonly seen = new Map<Until, SeenValues>();
  private traps?: Traps;
  private state: State;
  private arrivedAt?: number;

  constructor(
    commands: readonly Command[],
    context: Context,
    private readonly options: PlaybackOptions,
  ) {
    this.machine = context.machine;
    this.locator = new CodeLocator(context.machine, context.info);
    ({ commands: this.commands, diagnostics: this.diagnostics } = compileScript(commands, context));
    this.needsPicture = commands.some(isPictureCommand);
    this.needsCalls = !!context.info.c && commands.some(({ kind }) => kind === 'until at');
    this.firstFrame = this.machine.frame;
    this.state = { index: 0, rounds: [], held: options.held ?? 0, lastArrival: options.lastArrival };
  }

  get isValid(): boolean {
    return !hasErrors(this.diagnostics);
  }

  get isPlaying(): boolean {
    return !this.state.end;
  }

  get end(): ScriptEnd | undefined {
    return this.state.end;
  }

  /** The command that it is at. */
  get current(): Command | undefined {
    return this.commands[this.state.index];
  }

  get held(): number {
    return this.state.held;
  }

  get lastArrival(): number | undefined {
    return this.state.lastArrival;
  }

  /** For the frame that is beginning. */
  get buttons(): number {
    const { current } = this;
    const { held, since = Infinity } = this.state;
    return current?.kind === 'press' && this.machine.frame < since + PRESS_FRAMES ? held | current.buttons : held;
  }

  /** The observer has stopped the run, and `act` is due. */
  get hasArrived(): boolean {
    return this.arrivedAt === this.machine.cycles;
  }

  /** During `until at`: stops the run there, but not before this cycle. */
  observerFrom(cycles: number): StepObserver | undefined {
    const { machine } = this;
    const command = this.commands[this.state.index];
    if (command?.kind !== 'until at' || !this.isPlaying) return undefined;
    const beforeStep = (offset: number): boolean => {
      const isNew = machine.cycles >= cycles && machine.cycles !== this.state.lastArrival;
      if (!isNew || !atInstruction(machine) || !this.isAt(command.sites, offset)) return false;
      this.arrivedAt = machine.cycles;
      return true;
    };
    const { traps, addresses } = this.trapsFor(command);
    return { traps, addresses, beforeStep };
  }

  /** Runs commands until one needs time to pass. False if it has broken off to let others work: call it again. */
  act(betweenFrames: boolean, edit: (edits: Edit[]) => void): boolean {
    const before = this.state;
    let isDone = true;
    try {
      for (let count = 1; isDone && this.isPlaying; count++) {
        const command = this.commands[this.state.index];
        if (!command) this.finish();
        else if (!this.perform(command, betweenFrames, edit)) break;
        else isDone = count < COMMANDS_PER_SLICE && !isPictureCommand(command);
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.finish({ kind: 'script', message: error.message, span: this.current!.span });
    }
    if (this.options.canRewind && this.state !== before)
      this.earlier.push({ cycles: this.machine.cycles, state: before });
    return isDone;
  }

  /** Ends it with a failure at its current command, since the console will run no further. */
  abandon(cause: string): void {
    if (!this.isPlaying) return;
    const { text, notes } = describeCpu(this.machine, this.locator);
    this.finish(this.current && { kind: 'script', message: `${cause} ${text}`, span: this.current.span, notes });
  }

  /** Ends it where it is, with no result. */
  cancel(): void {
    if (this.isPlaying) this.state = { ...this.state, end: { cycles: this.machine.cycles, frame: this.machine.frame } };
  }

  /** The history after this cycle has been dropped. */
  forgetAfter(cycles: number): void {
    while ((this.earlier.at(-1)?.cycles ?? -1) > cycles) this.state = this.earlier.pop()!.state;
  }

  /** False while the command waits. */
  private perform(command: CompiledCommand, betweenFrames: boolean, edit: (edits: Edit[]) => void): boolean {
    const { machine, state, options } = this;
    switch (command.kind) {
      case 'hold':
        return this.next({ held: command.buttons });
      case 'press':
        // Buttons change only between frames, so a press begins with the next whole one.
        return this.hasWaited(2 * PRESS_FRAMES, betweenFrames ? 0 : 1) && this.next();
      case 'wait':
        return this.hasWaited(command.frames) && this.next();
      case 'until': {
        const seen = this.seenFor(command);
        if (state.since === undefined) seen.clear();
        if (betweenFrames && machine.frame > 0) {
          if (command.condition.value() !== 0) return this.next();
          seen.sample();
        }
        return this.hasWaited(command.within) && this.giveUp(command, seen.describe());
      }
      case 'until at': {
        const { hasArrived } = this;
        this.arrivedAt = undefined;
        if (hasArrived) return this.next({ lastArrival: machine.cycles });
        return this.hasWaited(command.within) && this.giveUp(command);
      }
      case 'set':
        edit(command.edits().map((each) => ({ ...each, isScripted: true })));
        return this.next();
      case 'assert':
        return this.nextUnless(command.assertion.check());
      case 'print':
        options.print(`${command.expression.text} = ${command.term.text ?? command.term.value()}`, command);
        return this.next();
      case 'screenshot':
      case 'expect-screen':
        machine.drawToBeam();
        return this.nextUnless(options.picture(command));
      case 'repeat':
        return this.next(command.count > 0 ? { rounds: [...state.rounds, command.count] } : { index: command.end + 1 });
      case 'end': {
        const [outer, left] = [state.rounds.slice(0, -1), state.rounds.at(-1)! - 1];
        return this.next(left > 0 ? { rounds: [...outer, left], index: command.start + 1 } : { rounds: outer });
      }
      default:
        return assertNever(command);
    }
  }

  private hasWaited(frames: number, delay = 0): boolean {
    const { frame } = this.machine;
    if (this.state.since === undefined) this.state = { ...this.state, since: frame + delay };
    if (frame >= this.state.since! + frames) return true;
    if (frame - this.firstFrame < MAX_FRAMES) return false;
    throw new UserError(`The script has played ${plural(MAX_FRAMES, 'frame')}, which is the limit. Make it shorter.`);
  }

  private next(changes?: Partial<State>): true {
    this.state = { ...this.state, index: this.state.index + 1, since: undefined, ...changes };
    return true;
  }

  private nextUnless(failure: Failure | undefined): true {
    return failure ? this.finish(failure) : this.next();
  }

  private finish(failure?: Failure): true {
    const end = { cycles: this.machine.cycles, frame: this.machine.frame, failure };
    this.state = { ...this.state, end };
    this.options.onEnd?.(end);
    return true;
  }

  private giveUp({ kind, expression, within, span }: Until, values?: string): true {
    const { text, notes } = describeCpu(this.machine, this.locator);
    const what =
      kind === 'until' ? `'${expression.text}' did not become true` : `The CPU did not reach ${expression.text}`;
    const message = [`${what} within ${plural(within, 'frame')}.`, values, text].filter(Boolean).join(' ');
    return this.finish({ kind: 'until', message, span, notes });
  }

  private seenFor(command: Until & { kind: 'until' }): SeenValues {
    if (!this.seen.has(command)) this.seen.set(command, new SeenValues(command.expression.text, command.context));
    return this.seen.get(command)!;
  }

  private isAt(sites: CodeSite[], offset: number): boolean {
    const address = this.machine.cpu.state.pc;
    const origin = address < RAM_START ? offset : this.locator.originOf({ address, offset });
    return sites.some((site) => site.offset === (site.space === 'rom' ? origin : address));
  }

  /** Only the last are kept, since they are as large as the ROM. */
  private trapsFor(command: Until & { kind: 'until at' }): Traps {
    if (this.traps?.command === command) return this.traps;
    const traps = new Uint8Array(this.machine.memory('rom').length);
    // Any code in RAM may be a copy.
    const addresses = new Uint8Array(0x10000).fill(1, RAM_START);
    for (const { space, offset } of command.sites) {
      if (space === 'rom') traps[offset] = 1;
      else for (let at = offset % PAGE; at < traps.length; at += PAGE) traps[at] = 1;
      for (let at = offset % PAGE; at < addresses.length; at += PAGE) addresses[at] = 1;
    }
    return (this.traps = { command, traps, addresses });
  }
}
