import type { Span } from '../../base/diagnostic';
import { plural } from '../../base/format';
import { OLD_PRECEDENCE, PRECEDENCE } from '../expressions/arithmetic';
import type { Reference } from '../expressions/value';
import type { Recorder } from '../index/recorder';
import { LIMITS } from '../limits';
import type { Header } from '../linking/header';
import { LimitError, Reporter, wholeFile } from '../reporting/reporter';
import type { AssemblyRequest } from '../request';
import type { Site } from '../syntax/cursor';
import type { Block } from './block';
import { Files } from './files';

export interface Background {
  image: Uint8Array;
  site: Site;
  /** From `.unbackground`; `to` is past the last byte. */
  released: { from: number; to: number }[];
}

/** The state that all objects of one build share, and the counters that stop runaway source. */
export class Build {
  readonly reporter = new Reporter();
  readonly files: Files;
  readonly recorder: Recorder | undefined;
  readonly precedence: Uint8Array;
  readonly header: Header = {};
  background: Background | undefined = undefined;
  emptyFill: number | undefined = undefined;
  printed = '';
  /** Names that a directive needed before they had a value. */
  readonly usedTooEarly: { reference: Reference; directive: string }[] = [];
  /** For each block, the first instruction that names a port which only a Game Gear has. */
  readonly gameGearPorts = new Map<Block, { port: number; site: Site }>();
  /** Names in source that was skipped after an error. They are not reported as unknown. */
  readonly skippedNames = new Set<string>();
  readonly skippedMacros = new Set<string>();
  /** Set when a source file is missing. After that, unknown names are not reported. */
  hasMissingSource = false;
  /** The remaining budget for "Did you mean" searches. */
  readonly suggestions = { comparisons: LIMITS.nameComparisons as number };
  /** Where to report the error when a limit is reached. */
  limitSite: () => Site | Span;
  private stepsLeft: number = LIMITS.steps;
  private recordsLeft: number = LIMITS.records;
  private bytesLeft: number = LIMITS.outputBytes;

  constructor(readonly request: AssemblyRequest) {
    this.files = new Files(request);
    this.recorder = request.recorder;
    this.precedence = request.oldPrecedence ? OLD_PRECEDENCE : PRECEDENCE;
    this.limitSite = () => wholeFile(request.entry);
  }

  countSteps(steps: number): void {
    if ((this.stepsLeft -= steps) < 0) this.stop(`Assembly did not finish after ${plural(LIMITS.steps, 'step')}.`);
  }

  /** Counts things that stay in memory until the build ends. */
  countRecords(records: number): void {
    if ((this.recordsLeft -= records) >= 0) return;
    this.stop(`The program has more than ${plural(LIMITS.records, 'instruction')}, labels and definitions.`);
  }

  /** Each statement that starts to write bytes is a record too. */
  countBytes(bytes: number, statements = 0): void {
    if ((this.bytesLeft -= bytes) < 0) this.stop(`More than ${LIMITS.outputBytes >> 20} MB have been assembled.`);
    if ((this.recordsLeft -= statements) < 0) this.countRecords(0);
  }

  print(text: string): void {
    this.countSteps(4 + text.length);
    this.printed += text;
  }

  private stop(message: string): never {
    const remedy = 'Check that the loop or macro here ends, and that its count is what you meant.';
    throw new LimitError({ code: 'runaway', message, remedy, site: this.limitSite() });
  }
}
