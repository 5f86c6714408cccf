import type { DebugInfo } from '../../symbols/debug-info';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import type { Call, CallKind } from '../call-stack';
import { hex } from '../format';
import { generatedLabel } from './listing';
import type { CodeLocator, CodePoint } from './locator';

/** A row of the call stack. One with no `point` only marks where an interrupt came. */
export interface StackFrame {
  name: string;
  point?: CodePoint;
  source?: SourceLine;
}

const INTERRUPT_NAMES: Record<Exclude<CallKind, 'call'>, string> = {
  'frame interrupt': 'Frame interrupt',
  'line interrupt': 'Line interrupt',
  nmi: 'Pause interrupt (NMI)',
};

/** Innermost first. A macro is a frame of its own; of those at PC, `macroDepth` have been stepped into. */
export function stackFrames(info: DebugInfo, locator: CodeLocator, calls: Call[], macroDepth: number): StackFrame[] {
  const framesAt = (point: CodePoint, call: Call | undefined, depth: number): StackFrame[] => {
    const origin = locator.originOf(point);
    const unnamed = call ? generatedLabel(call.entry, 'call') : hex(point.address, 4);
    const routine = (origin >= 0 && info.routineAt(origin, call?.entry)?.name) || unnamed;
    const emission = locator.emissionAt(point);
    if (!emission) return [{ name: routine, point }];
    const macros = expansionsOf(emission);
    const names = [routine, ...macros.map(({ macro }) => `${macro} (macro)`)];
    const frames = [...macros, emission].map((source, level) => ({ name: names[level], point, source }));
    return frames.slice(0, depth + 1).reverse();
  };

  const frames = framesAt(locator.here, calls.at(-1), macroDepth);
  for (let index = calls.length - 1; index >= 0; index--) {
    const { kind, from, fromOffset } = calls[index];
    if (kind !== 'call') frames.push({ name: INTERRUPT_NAMES[kind] });
    frames.push(...framesAt({ address: from, offset: fromOffset }, calls[index - 1], Infinity));
  }
  return frames;
}
