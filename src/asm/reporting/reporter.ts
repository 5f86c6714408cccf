import { type Diagnostic, type Note, type Span, startOf } from '../../base/diagnostic';
import { LIMITS } from '../limits';
import type { Call, Site } from '../syntax/cursor';
import { readable } from '../syntax/source-text';

const MAX_MESSAGE_LENGTH = 600;
const MAX_CHAIN_LENGTH = 12;

export interface Problem {
  code: string;
  message: string;
  /** A function, if finding the remedy takes a search: it is called only for a problem that is reported. */
  remedy: string | (() => string);
  site: Site | Span;
  related?: { message: string; site: Site | Span }[];
}

/**
 * Abandons a statement that has an error; assembly continues with the next. It does not extend `Error`, because a stack
 * trace is slow and not needed. One without a problem follows from an error that is already reported.
 */
export class StatementError {
  constructor(readonly problem?: Problem) {}
}

/** Ends the whole build, when a limit is reached. */
export class LimitError {
  constructor(readonly problem: Problem) {}
}

/** Undefined if a limit has stopped the build, since all further work then throws. */
export function unlessOverLimit<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

export function spanOf(site: Site | Span): Span {
  return 'file' in site ? site : site.source.spanOf(site.at, site.to);
}

export const wholeFile = (file: string): Span => ({ ...startOf(file), endColumn: 2 });

function sanitise(text: string): string {
  const short = text.length > MAX_MESSAGE_LENGTH ? `${text.slice(0, MAX_MESSAGE_LENGTH)}...` : text;
  return readable(short).replace(/\p{Cc}/gu, ' ');
}

function chainOf(innermost: Call | undefined): Note[] {
  const calls: Call[] = [];
  for (let call = innermost; call; call = call.call) calls.push(call);
  const omitted = calls.splice(MAX_CHAIN_LENGTH / 2, Math.max(calls.length - MAX_CHAIN_LENGTH, 0)).length;
  return calls.map((call, index) => {
    const step =
      call.macro === undefined ? 'Included from here' : `In macro '${sanitise(call.macro)}', called from here`;
    const gap = omitted > 0 && index === MAX_CHAIN_LENGTH / 2 ? ` (after ${omitted} more)` : '';
    return { message: `${step}${gap}.`, span: spanOf(call) };
  });
}

/** Collects diagnostics. A line in a macro or a loop is reported once for each error code. */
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
      throw new LimitError({ code: 'too-many-errors', message, remedy: 'Fix those above first.', site: problem.site });
    }
    this.add('error', problem);
  }

  warning(problem: Problem): void {
    if (!this.wantsWarnings || !this.isNew(problem)) return;
    this.warningCount++;
    this.add('warning', problem);
  }

  /** Runs one step, and reports its error so that the other steps can still run. */
  attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      if (error.problem) this.error(error.problem);
    }
  }

  limitError({ problem }: LimitError): void {
    this.errorCount++;
    this.add('error', problem);
  }

  private isNew({ code, site }: Problem): boolean {
    const place =
      'file' in site
        ? `${site.file}:${site.line}:${site.column}`
        : `${site.source.path}@${site.source.origin?.from ?? site.at}`;
    const { size } = this.seen;
    return this.seen.add(`${code}:${place}`).size > size;
  }

  private add(severity: Diagnostic['severity'], { code, message, remedy, site, related = [] }: Problem): void {
    const notes = [
      ...('file' in site ? [] : chainOf(site.call)),
      ...related.map((note) => ({ message: sanitise(note.message), span: spanOf(note.site) })),
    ];
    this.diagnostics.push({
      severity,
      code,
      message: sanitise(message),
      remedy: sanitise(typeof remedy === 'string' ? remedy : remedy()),
      span: spanOf(site),
      ...(notes.length > 0 && { notes }),
    });
  }
}
