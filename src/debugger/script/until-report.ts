// What to say when an `until` does not come true.
import type { Note } from '../../base/diagnostic';
import { orUndefined } from '../../base/errors';
import { formatNumber, hex } from '../../base/format';
import { lineSpan } from '../../symbols/line-map';
import type { CodeLocator } from '../code/locator';
import type { Machine } from '../../core/machine';
import { readingsIn } from '../expression/assertion';
import { compile } from '../expression/compile';
import type { Context, Term } from '../expression/term';
import { hangReason } from '../stepping';

interface Reading {
  text: string;
  term: Term;
  seen?: { first: number; last: number; least: number; most: number };
}

/** The values that the parts of a condition have had at the ends of frames. */
export class SeenValues {
  private readonly readings: Reading[];

  constructor(expression: string, context: Context) {
    const parts = orUndefined(() => readingsIn(expression, context)) ?? [];
    this.readings = (parts.length > 0 ? parts : [expression]).map((text) => ({ text, term: compile(text, context) }));
  }

  clear(): void {
    for (const reading of this.readings) reading.seen = undefined;
  }

  sample(): void {
    for (const reading of this.readings) {
      // The condition may guard a part that cannot be evaluated yet.
      const value = orUndefined(() => reading.term.value());
      if (value === undefined) continue;
      const seen = (reading.seen ??= { first: value, last: value, least: value, most: value });
      seen.last = value;
      seen.least = Math.min(seen.least, value);
      seen.most = Math.max(seen.most, value);
    }
  }

  describe(): string {
    return this.readings.flatMap(describeReading).join(' ');
  }
}

function describeReading({ text, term, seen }: Reading): string[] {
  if (!seen) return [];
  const { first, last, least, most } = seen;
  const shown = (value: number): string => formatNumber(value, term.size);
  if (least === most) return [`${text} stayed ${shown(first)}.`];
  const isSteady = least === Math.min(first, last) && most === Math.max(first, last);
  const range = isSteady ? '' : `, and was between ${least} and ${most}`;
  return [`${text} went from ${shown(first)} to ${shown(last)}${range}.`];
}

/** Where the CPU is, as a sentence and as a note at that line of the source. */
export function describeCpu(machine: Machine, locator: CodeLocator): { text: string; notes: Note[] } {
  const { here, info } = locator;
  const origin = locator.originOf(here);
  const routine = origin < 0 ? undefined : info.routineAt(origin)?.name;
  const { halted, iff1 } = machine.cpu.state;
  const hang = (halted || !iff1) && !machine.interruptDue ? hangReason(machine) : undefined;
  const place = `${hex(here.address, 4)}${routine ? `, in ${routine}` : ''}`;
  const emission = locator.emissionAt(here);
  return {
    text: `In frame ${machine.frame} the CPU is at ${place}.${hang ? ` ${hang}` : ''}`,
    notes: emission ? [{ message: 'The CPU is here.', span: lineSpan(emission) }] : [],
  };
}
