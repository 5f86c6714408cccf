// A line of C is many instructions, not always in one piece, and what it calls may have no lines at all.
import type { Machine } from '../core/machine';
import type { Emission } from '../symbols/debug-data';
import type { LineMap, SourceLine } from '../symbols/line-map';
import { atInstruction } from './step-loop';
import { readRegister } from './registers';
import type { StepContext, StopCondition, Step } from './stepping';

/** The flag that each pair of conditions tests: `nz` and `z`, `nc` and `c`, `po` and `pe`, `p` and `m`. */
const CONDITION_FLAGS = ['zf', 'cf', 'pf', 'sf'];

/** Whether the console is at code that has a line, but does not run it this time. */
export function isSkippedLine(machine: Machine, emission: Emission | undefined): boolean {
  if (emission?.role !== 'conditional') return emission?.role === 'prologue';
  const { pc } = machine.cpu.state;
  if (machine.romOffsetAt(pc) !== emission.romOffset) return true;
  // A relative jump has only the first four conditions.
  const condition = (machine.peek(pc) >> 3) & (machine.peek(pc) < 0x40 ? 3 : 7);
  return readRegister(machine, CONDITION_FLAGS[condition >> 1]) !== (condition & 1);
}

/** Whether the step is by lines of C: the console is in one, or in a library routine that one has called. */
export function isStepInC({ direction, byLine }: Step, { locator, stack, macroDepth }: StepContext): boolean {
  const { offset } = locator.callerInC(locator.here, stack.active);
  const { c, lines } = locator.info;
  // An inlined function is left as a macro is.
  return byLine && !!c?.functionAt(offset) && !!lines.at(offset) && !(direction === 'out' && macroDepth > 0);
}

/**
 * Whether a step stops on coming from `last` to `offset`, which is in `next`: at the start of another line's code, or
 * where a line begins again, as a loop's does. Inlined code counts as the line that calls it unless it is `entered`.
 */
export function beginsLine(lines: LineMap, last: Emission, next: Emission, offset: number, entered: boolean): boolean {
  if (offset !== next.romOffset) return false;
  const lineOf = (emission: Emission): SourceLine => (entered ? emission : (emission.expansion ?? emission));
  if (lineOf(last).line !== lineOf(next).line || lineOf(last).file !== lineOf(next).file) return true;
  return entered || !next.expansion ? !next.role : !next.expansion.midLine && lines.depthAlreadyEntered(next) === 0;
}

export function cStepGoal({ direction }: Step, { machine, stack, locator, macroDepth }: StepContext): StopCondition {
  const { c, lines } = locator.info;
  const began = machine.cycles;
  const start = locator.callerInC(locator.here, stack.active);
  const inLibrary = start.address !== locator.here.address;
  const libraryCall = inLibrary ? stack.calls.findLastIndex(({ fromOffset }) => fromOffset === start.offset) : -1;
  /** When the call of the function in which the step began was entered. */
  const own = inLibrary ? (stack.calls[libraryCall - 1]?.enteredAt ?? -1) : stack.innermostEnteredAt;
  const startFunction = c?.functionAt(start.offset);
  let last = lines.at(start.offset)!;
  let previous = machine.cpu.state.halted ? -1 : locator.here.address;
  let moved = false;

  return () => {
    if (stack.innermostInterruptEnteredAt > began || !atInstruction(machine)) return false;
    const { address, offset } = locator.here;
    // The instruction that the step began at, or one that repeats itself.
    const stays = address === previous && (!moved || machine.peek(address) === 0xed);
    [previous, moved] = [address, true];
    const entered = stack.innermostEnteredAt;
    if (stays || (entered > (inLibrary ? own : began) && direction !== 'into')) return false;
    const emission = lines.at(offset);
    // Code with no lines is run through, if there is a line to come back to.
    if (!emission) return entered <= own && !stack.calls.some(({ fromOffset }) => lines.at(fromOffset));
    if (isSkippedLine(machine, emission)) return false;
    if (entered < own) return true;
    // A function that ends with a call may jump to it instead.
    if (entered > own || c?.functionAt(offset) !== startFunction) return direction === 'into';
    if (direction === 'out') return inLibrary;
    const stops = beginsLine(lines, last, emission, offset, direction === 'into' || macroDepth > 0);
    last = emission;
    return stops;
  };
}
