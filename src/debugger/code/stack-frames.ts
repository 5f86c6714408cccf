import { hex } from '../../base/format';
import type { DebugInfo } from '../../symbols/debug-info';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import { CRT0_SIZE } from '../../symbols/sdcc/layout';
import type { Call, CallKind } from '../call-stack';
import { generatedLabel } from './listing';
import type { CodeLocator, CodePoint } from './locator';

/** A row of the call stack. One with no `point` only marks where an interrupt came. */
export interface StackFrame {
  name: string;
  point?: CodePoint;
  source?: SourceLine;
  /** For all but the innermost routine: where its own return address is, if that is known. */
  waiting?: { slot?: number };
  /** True for code with no lines that a line of C has called. */
  inLibrary?: boolean;
}

const INTERRUPT_NAMES: Record<Exclude<CallKind, 'call'>, string> = {
  'frame interrupt': 'Frame interrupt',
  'line interrupt': 'Line interrupt',
  nmi: 'Pause interrupt (NMI)',
};

/** SDCC's routines that pass on a call to another bank. */
const isTrampoline = ({ name }: StackFrame): boolean => /^___sdcc_b(call|jump)/.test(name);

/** Innermost first. A macro is a frame of its own; of those at PC, `macroDepth` have been stepped into. */
export function stackFrames(info: DebugInfo, locator: CodeLocator, calls: Call[], macroDepth: number): StackFrame[] {
  /** The code at `point` runs within the first `level` calls. */
  const framesAt = (point: CodePoint, level: number, depth: number): StackFrame[] => {
    const call: Call | undefined = calls[level - 1];
    const origin = locator.originOf(point);
    const unnamed = call ? generatedLabel(call.entry, 'call') : hex(point.address, 4);
    const routine = (origin >= 0 && info.routineAt(origin, call?.entry)?.name) || unnamed;
    const common = { point, ...(level < calls.length && { waiting: { slot: call?.slot } }) };
    const emission = locator.emissionAt(point);
    if (!emission) {
      const name = info.c && !call && point.address < CRT0_SIZE ? 'Start-up code' : routine;
      return [{ name, ...common, inLibrary: !!info.c && locator.callerInC(point, calls.slice(0, level)) !== point }];
    }
    const macros = expansionsOf(emission);
    const names = [routine, ...macros.map(({ macro }) => `${macro} (${info.c ? 'inlined' : 'macro'})`)];
    const frames = [...macros, emission].map((source, index) => ({ name: names[index], ...common, source }));
    return frames.slice(0, depth + 1).reverse();
  };

  const frames = framesAt(locator.here, calls.length, macroDepth);
  for (let level = calls.length - 1; level >= 0; level--) {
    const { kind, from, fromOffset } = calls[level];
    if (kind !== 'call') frames.push({ name: INTERRUPT_NAMES[kind] });
    frames.push(
      ...framesAt({ address: from, offset: fromOffset }, level, Infinity).filter((each) => !isTrampoline(each)),
    );
  }
  return frames;
}
