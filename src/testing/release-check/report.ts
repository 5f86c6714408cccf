// The result of `mode4 check`, as plain data, and the words that the command and the editor share.
import type { Diagnostic } from '../../base/diagnostic';
import { listOf, plural, withCommas } from '../../base/format';
import type { CheckId } from '../../core/checks';
import type { ConsoleOptions } from '../../core/config';

/** The arguments of a debug launch that repeats a failure. */
export interface FailureLaunch extends ConsoleOptions {
  program: string;
  target?: string;
  test?: string;
  stopOnCheck?: CheckId;
  checks?: boolean;
  speed?: number;
}

interface CheckFailure {
  diagnostic: Diagnostic;
  /** Such as `sms1 pal`. Empty for a fault of the cartridge or of a file. */
  consoles: string[];
  launch?: FailureLaunch;
}

/** A test file or a play script, on one target. */
export interface CheckRow {
  title: string;
  /** For each console that it ran on, the indices of its failures. */
  cells: Record<string, number[]>;
}

export interface PlayCoverage {
  lines: number;
  reached: number;
  /** The names of routines that never ran. */
  missedRoutines: string[];
}

export interface CheckReport {
  /** Nothing failed, and it was not cancelled. */
  passed: boolean;
  cancelled?: boolean;
  /** Absent if the program did not build. */
  cartridge?: { name: string; size: number; failures: number[] };
  consoles: string[];
  seeds: number;
  rows: CheckRow[];
  /** Each once, however many runs had it. */
  failures: CheckFailure[];
  warnings: Diagnostic[];
  /** What was left out, and why. */
  notes: string[];
  coverage?: PlayCoverage;
}

const MAX_LISTED = 3;
const MAX_ROUTINES = 8;

/** Failures are numbered from 1. */
export function cellText(failures: number[] | undefined): string {
  if (!failures) return '-';
  if (failures.length === 0) return 'ok';
  const numbers = failures.slice(0, MAX_LISTED).map((index) => index + 1);
  return `FAIL ${numbers.join(',')}${failures.length > MAX_LISTED ? '…' : ''}`;
}

export function coverageText({ coverage }: CheckReport): string {
  if (!coverage) return 'The program has no source lines, so how much of it the play reached is not known.';
  const { lines, reached, missedRoutines } = coverage;
  const rest = missedRoutines.length - MAX_ROUTINES;
  const names = [...missedRoutines.slice(0, MAX_ROUTINES), ...(rest > 0 ? [`${rest} more`] : [])];
  const missed = names.length > 0 ? ` It never ran ${listOf(names, 'or')}.` : '';
  const share = Math.floor((100 * reached) / lines);
  return `The play reached ${share}% of the code (${withCommas(reached)} of ${plural(lines, 'line')}), and only that was checked.${missed}`;
}

export function verdictText({ passed, cancelled, failures, consoles, seeds }: CheckReport): string {
  if (cancelled) return 'The check was cancelled.';
  if (!passed) return `Not ready to release: ${plural(failures.length, 'failure')}.`;
  return `Ready to release: nothing failed on ${plural(consoles.length, 'console')}, with ${plural(seeds, 'seed')} and console timing.`;
}
