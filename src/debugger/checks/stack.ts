import { hex, plural } from '../../base/format';
import { MAPPER_REGISTERS, RAM_START } from '../../symbols/debug-info';
import { nameAddress, siteOf, type CheckContext, type Explanation, type Site } from './findings';

const enum Byte {
  Free,
  /** A variable that the source declares. */
  Declared,
  /** A declared variable that has been given a value. */
  Filled,
  /** Stored to by its own address, which no program does to its stack. */
  Addressed,
}

/** Long enough to clear all of RAM with pushes. */
const FILL_CYCLES = 200_000;

/** `stack-overflow`: a push that lands on a variable. */
export class StackCheck {
  private readonly bytes: Uint8Array;
  private readonly ramMask: number;
  /** What SP was last loaded with. */
  private base: number;
  /** The RAM offsets of the variable that SP was pointed at, which is a stack or a buffer to fill. */
  private stackBuffer = { from: 0, to: 0 };
  /** A push that is harmless if SP is only borrowed to fill memory, and so is loaded again before any other use. */
  private suspect?: { site: Site; explain: () => Explanation };

  constructor(private readonly context: CheckContext) {
    const { machine, info } = context;
    this.bytes = new Uint8Array(machine.memory('ram').length);
    this.ramMask = this.bytes.length - 1;
    this.base = machine.cpu.state.sp;
    for (const { space, offset, size, type, name } of info.variables) {
      // A bare definition may name a limit rather than a variable.
      const declared = space === 'ram' && (type !== undefined || size > 1) && !/stack/i.test(name);
      if (declared) this.bytes.fill(Byte.Declared, offset & this.ramMask, (offset & this.ramMask) + size);
    }
  }

  forget(): void {
    this.suspect = undefined;
  }

  loaded(): void {
    const { machine, info } = this.context;
    this.base = machine.cpu.state.sp;
    this.suspect = undefined;
    const below = (this.base - 1) & this.ramMask;
    const place = this.bytes[below] === Byte.Free ? undefined : info.placeBefore('ram', below, ({ member }) => !member);
    this.stackBuffer =
      place && below < place.offset + place.size ? { from: place.offset, to: below + 1 } : { from: 0, to: 0 };
  }

  stored(byAddress: boolean): void {
    const { writes, writeAt } = this.context.run;
    for (
      let address = Math.max(writeAt, RAM_START);
      address < writeAt + writes && address < MAPPER_REGISTERS;
      address++
    ) {
      const offset = address & this.ramMask;
      if (byAddress) this.bytes[offset] = Byte.Addressed;
      else if (this.bytes[offset] === Byte.Declared) this.bytes[offset] = Byte.Filled;
    }
  }

  /** `returns` is for a call or an interrupt, whose stack is surely a stack. */
  pushed(returns: boolean): void {
    const { run, machine } = this.context;
    const address = this.holdsVariable(run.writeAt + 1) ? run.writeAt + 1 : run.writeAt;
    if (!this.holdsVariable(address)) return returns ? this.confirm() : undefined;
    const [site, base, sp] = [siteOf(run), this.base, run.writeAt];
    this.suspect ??= { site, explain: () => this.explain(address, base, sp) };
    const holdsValue = this.bytes[address & this.ramMask] >= Byte.Filled && this.stackBuffer.to === 0;
    if (returns || (holdsValue && (machine.peek(run.writeAt) | machine.peek(run.writeAt + 1)) !== 0)) this.confirm();
  }

  /** Reports the suspect push: a pop, a return or enough time shows that SP was used as a stack. */
  confirm(): void {
    const { suspect } = this;
    this.suspect = undefined;
    // Once a stack has overflowed, every push is at fault, so they are one finding.
    if (suspect) this.context.findings.report('stack-overflow', suspect.site, suspect.explain, String(this.base));
  }

  frameEnded(): void {
    if (this.suspect && this.context.machine.cycles - this.suspect.site.cycles > FILL_CYCLES) this.confirm();
  }

  private holdsVariable(address: number): boolean {
    if (address < RAM_START || address > 0xffff) return false;
    if (address >= MAPPER_REGISTERS) return this.context.machine.mapper === 'sega';
    const offset = address & this.ramMask;
    const byte = this.bytes[offset];
    return (
      byte === Byte.Addressed ||
      (byte !== Byte.Free && (offset < this.stackBuffer.from || offset >= this.stackBuffer.to))
    );
  }

  private explain(address: number, base: number, sp: number): Explanation {
    if (address >= MAPPER_REGISTERS) {
      return {
        message: `The stack is at ${hex(sp, 4)}, so this push writes to the mapper's registers. A console switches banks.`,
        remedy: 'Begin with ld sp,$DFF0.',
      };
    }
    return {
      message: `The stack has grown ${plural((base - sp) & 0xffff, 'byte')} from ${hex(base, 4)}, and overwrites ${nameAddress(this.context, address)}. The variable is lost, and a store to it would break a return.`,
      remedy: 'Look for a push without a pop or a call that never returns, or leave the stack more room.',
    };
  }
}
