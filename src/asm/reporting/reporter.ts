import type { Diagnostic, Note, Span } from '../../base/diagnostic';
import { LIMITS } from '../limits';
import type { Call, Site } from '../syntax/cursor';
import { readable } from '../syntax/source-text';

const LONGEST_MESSAGE = 600;
const LONGEST_CHAIN = 12;

export interface Problem {
  code: string;
  message: string;
  /** A function, if finding the remedy takes a search: it is called only for a problem that is reported. */
  remedy: string | (() => string);
  site: Site | Span;
  related?: { message: string; site: Site | Span }[];
}

/**
 * Leaves the statement that has a mistake in it; assembly goes on with the next. It is no `Error`, because it marks no
 * bug and needs no stack. One without a problem follows from a mistake that is already reported.
 */
export class Fault {
  constructor(readonly problem?: Problem) {}
}

/** Ends the whole build, when a limit is reached. */
export class Refusal {
  constructor(readonly problem: Problem) {}
}

export function spanOf(site: Site | Span): Span {
  return 'file' in site ? site : site.source.spanOf(site.at, site.to);
}

export function wholeFile(file: string): Span {
  return { file, line: 1, column: 1, endColumn: 2 };
}

function tidy(text: string): string {
  const short = text.length > LONGEST_MESSAGE ? `${text.slice(0, LONGEST_MESSAGE)}...` : text;
  return readable(short).replace(/\p{Cc}/gu, ' ');
}

function chainOf(innermost: Call | undefined): Note[] {
  const calls: Call[] = [];
  for (let call = innermost; call; call = call.call) calls.push(call);
  const omitted = calls.splice(LONGEST_CHAIN / 2, Math.max(calls.length - LONGEST_CHAIN, 0)).length;
  return calls.map((call, index) => {
    const step = call.macro === undefined ? 'Included from here' : `In macro '${tidy(call.macro)}', called from here`;
    const gap = omitted > 0 && index === LONGEST_CHAIN / 2 ? ` (after ${omitted} more)` : '';
    return { message: `${step}${gap}.`, span: spanOf(call) };
  });
}

/** Collects diagnostics. A line in a macro or a loop is reported once for each kind of fault. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  errorCount = 0;
  private warningCount = 0;
  private readonly seen = new Set<string>();

  get wantsWarnings(): boolean {
    return this.warningCount < LIMITS.warnings;
  }

  error(problem: Problem): void {
    if (!this.isNew(problem)) return;
    if (++this.errorCount > LIMITS.errors) {
      const message = `Assembly stopped after ${LIMITS.errors} errors.`;
      throw new Refusal({ code: 'too-many-errors', message, remedy: 'Correct those above first.', site: problem.site });
    }
    this.add('error', problem);
  }

  warning(problem: Problem): void {
    if (!this.wantsWarnings || !this.isNew(problem)) return;
    this.warningCount++;
    this.add('warning', problem);
  }

  refusal({ problem }: Refusal): void {
    this.errorCount++;
    this.add('error', problem);
  }

  private isNew({ code, site }: Problem): boolean {
    const place = 'file' in site ? `${site.file}:${site.line}:${site.column}` : placeOf(site);
    const { size } = this.seen;
    return this.seen.add(`${code}:${place}`).size > size;
  }

  private add(severity: Diagnostic['severity'], { code, message, remedy, site, related = [] }: Problem): void {
    const notes = [
      ...('file' in site ? [] : chainOf(site.call)),
      ...related.map((note) => ({ message: tidy(note.message), span: spanOf(note.site) })),
    ];
    this.diagnostics.push({
      severity,
      code,
      message: tidy(message),
      remedy: tidy(typeof remedy === 'string' ? remedy : remedy()),
      span: spanOf(site),
      ...(notes.length > 0 && { notes }),
    });
  }
}

function placeOf({ source, at }: Site): string {
  return `${source.path}@${source.origin?.from ?? at}`;
}
