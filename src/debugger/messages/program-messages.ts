import type { Machine } from '../../core/machine';
import type { DebugInfo } from '../../symbols/debug-info';
import { CodeLocator, type CodePoint } from '../code/locator';
import { atInstruction, type StepLoop, type StepObserver } from '../step-loop';
import { inlineMessage, LD_D_D } from './inline-message';
import { SdscConsole } from './sdsc-console';

export interface MessageOutput {
  /** A message, with the instruction that it comes from. */
  print(text: string, point: CodePoint): void;
  /** A probable mistake in the expression of a message. */
  warn?(text: string): void;
}

/** Prints a program's `ld d,d` messages and its SDSC console. Replaying the history does not print them twice. */
export class ProgramMessages implements StepObserver {
  /** The cycle on which the program sent the SDSC console's command to suspend. */
  suspendedAt = Infinity;
  onSuspend?: () => void;
  /** While true, `ld d,d` messages are not evaluated. */
  muted = false;
  private readonly machine: Machine;
  private readonly warned = new Set<string>();
  private sdsc!: SdscConsole;
  private lastMessageAt = 0;
  private lastPortWriteAt = 0;
  private locator?: CodeLocator;
  private knownTraps?: Uint8Array;

  /** `getInfo` is called only if the program has a `ld d,d`. */
  constructor(
    private readonly loop: StepLoop,
    private readonly getInfo: () => DebugInfo,
    private readonly output: MessageOutput,
  ) {
    this.machine = loop.machine;
    this.startAt(this.machine.cycles);
  }

  get traps(): Uint8Array {
    if (this.knownTraps) return this.knownTraps;
    const rom = this.machine.memory('rom');
    const traps = new Uint8Array(rom.length);
    for (let at = rom.indexOf(LD_D_D); at >= 0; at = rom.indexOf(LD_D_D, at + 1)) traps[at] = 1;
    return (this.knownTraps = traps);
  }

  /** Resets the state, and prints nothing from before this cycle. */
  startAt(cycles: number): void {
    this.lastPortWriteAt = cycles;
    this.lastMessageAt = cycles - 1;
    this.suspendedAt = Infinity;
    this.muted = false;
    const print = (text: string): void => this.output.print(text, this.portInstruction);
    this.sdsc = new SdscConsole(this.machine, print, () => this.suspend());
  }

  /** The history after this cycle has been dropped. */
  forgetAfter(cycles: number): void {
    this.lastMessageAt = Math.min(this.lastMessageAt, cycles);
    this.lastPortWriteAt = Math.min(this.lastPortWriteAt, cycles);
    if (this.suspendedAt > cycles) this.suspendedAt = Infinity;
  }

  romChanged(): void {
    this.knownTraps = undefined;
  }

  beforeStep(): void {
    const { machine } = this;
    if (machine.peek(machine.cpu.state.pc) !== LD_D_D || !atInstruction(machine)) return;
    if (this.muted || machine.cycles <= this.lastMessageAt) return;
    this.lastMessageAt = machine.cycles;
    const locator = (this.locator ??= new CodeLocator(machine, this.getInfo()));
    const { info, here } = locator;
    const { stack } = this.loop;
    const text = inlineMessage({ machine, info, stack, near: locator.originOf(here), warn: this.warnOnce });
    if (text) this.output.print(text, locator.callerInC(here, stack.active));
  }

  readonly onDebugPort = (port: number, value: number): void => {
    if (this.machine.cycles <= this.lastPortWriteAt) return;
    this.lastPortWriteAt = this.machine.cycles;
    this.sdsc.write(port, value);
  };

  private suspend(): void {
    this.suspendedAt = this.machine.cycles;
    this.loop.requestCallback();
    this.onSuspend?.();
  }

  /** A message is compiled each time that it is printed. */
  private readonly warnOnce = (warning: string): void => {
    if (!this.warned.has(warning)) this.output.warn?.(`Warning, in a debug message: ${warning}\n`);
    this.warned.add(warning);
  };

  /** During a port write: every instruction that can make one is two bytes long. */
  private get portInstruction(): CodePoint {
    const address = (this.machine.cpu.state.pc - 2) & 0xffff;
    return { address, offset: this.machine.romOffsetAt(address) };
  }
}
