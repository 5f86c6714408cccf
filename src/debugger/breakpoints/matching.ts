// A client sends all the breakpoints of a file again whenever one changes, without ids. These functions tell which of
// them are the ones that it sent before, although the file may have changed in between.
import type { TextVersion } from '../source/line-diff';
import type { Breakpoint, BreakpointSpec } from './breakpoint';

const sentLine = ({ target }: BreakpointSpec): number | undefined => (target.kind === 'line' ? target.line : undefined);

/** Where a line breakpoint is in another text of its file. */
export function lineIn(text: TextVersion | undefined, spec: BreakpointSpec): number | undefined {
  const line = sentLine(spec);
  return line !== undefined && text && spec.text ? spec.text.lineIn(text, line).line : line;
}

/**
 * Some clients move their breakpoints when the file changes, and others repeat the old numbers. If the old numbers
 * explain more of a request than the new ones do, they are read as lines of the text that they were chosen in.
 */
export function withIntendedLines(specs: BreakpointSpec[], old: Breakpoint[], text: TextVersion): BreakpointSpec[] {
  const byOldLine = new Map(old.map(({ spec }) => [sentLine(spec), spec]));
  const newLines = new Set(old.map(({ spec }) => lineIn(text, spec)));
  const matches = (lines: { has(line?: number): boolean }): number =>
    specs.filter((spec) => lines.has(sentLine(spec))).length;
  if (matches(byOldLine) <= matches(newLines)) return specs;
  return specs.map((spec) => ({ ...spec, text: byOldLine.get(sentLine(spec))?.text ?? text }));
}

/** For each wanted breakpoint, an earlier one with the same conditions: on the same line, or else bound to the same code. */
export function findEarlier(
  wanted: Breakpoint[],
  earlier: Breakpoint[],
  text: TextVersion | undefined,
): (Breakpoint | undefined)[] {
  const found = new Array<Breakpoint | undefined>(wanted.length).fill(undefined);
  const unclaimed = new Set(earlier);
  const byLine = ({ spec }: Breakpoint): unknown => lineIn(text, spec) ?? spec.target;
  const byCode = ({ trigger }: Breakpoint): unknown => (trigger?.kind === 'code' ? trigger.source : undefined);
  for (const placeOf of [byLine, byCode]) {
    const keyOf = (each: Breakpoint): string =>
      JSON.stringify([placeOf(each), each.spec.condition, each.spec.hitCondition, each.spec.logMessage]);
    const byKey = new Map([...unclaimed].filter(placeOf).map((each) => [keyOf(each), each]));
    wanted.forEach((each, at) => {
      const match = found[at] ? undefined : byKey.get(keyOf(each));
      if (match && unclaimed.delete(match)) found[at] = match;
    });
  }
  return found;
}
