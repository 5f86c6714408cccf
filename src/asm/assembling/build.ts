import type { Span } from '../../base/diagnostic';
import { plural } from '../../base/format';
import { OLD_RANKS, RANKS } from '../expressions/arithmetic';
import type { Reference } from '../expressions/value';
import type { Recorder } from '../index/recorder';
import { LIMITS } from '../limits';
import type { Header } from '../linking/header';
import { Refusal, Reporter, wholeFile } from '../reporting/reporter';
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

/** What all the objects of one build share, and the account that stops runaway source. */
export class Build {
  readonly reporter = new Reporter();
  readonly files: Files;
  readonly recorder: Recorder | undefined;
  readonly ranks: Uint8Array;
  readonly header: Header = {};
  background: Background | undefined = undefined;
  emptyFill: number | undefined = undefined;
  printed = '';
  /** Names that a directive needed before they had a value. */
  readonly premature: { reference: Reference; directive: string }[] = [];
  /** For each block, the first instruction that names a port which only a Game Gear has. */
  readonly gameGearPorts = new Map<Block, { port: number; site: Site }>();
  /** Names in source that was passed over after a mistake. That they are unknown is no news. */
  readonly excused = new Set<string>();
  readonly excusedMacros = new Set<string>();
  /** Set when a source file is missing, after which no unknown name is news. */
  isIncomplete = false;
  /** What is left for suggesting names. */
  readonly suggestions = { comparisons: LIMITS.nameComparisons as number };
  /** The line to blame when a limit is reached. */
  culprit: () => Site | Span;
  private stepsLeft: number = LIMITS.steps;
  private recordsLeft: number = LIMITS.records;
  private bytesLeft: number = LIMITS.outputBytes;

  constructor(readonly request: AssemblyRequest) {
    this.files = new Files(request);
    this.recorder = request.recorder;
    this.ranks = request.oldPrecedence ? OLD_RANKS : RANKS;
    this.culprit = () => wholeFile(request.entry);
  }

  spend(steps: number): void {
    if ((this.stepsLeft -= steps) < 0) this.refuse(`Assembly has not ended after ${plural(LIMITS.steps, 'step')}.`);
  }

  /** Accounts for things that are kept until the build ends. */
  record(records: number): void {
    if ((this.recordsLeft -= records) >= 0) return;
    this.refuse(`The program has more than ${plural(LIMITS.records, 'instruction')}, labels and definitions.`);
  }

  produce(bytes: number): void {
    if ((this.bytesLeft -= bytes) < 0) this.refuse(`More than ${LIMITS.outputBytes >> 20} MB have been assembled.`);
  }

  print(text: string): void {
    this.spend(4 + text.length);
    this.printed += text;
  }

  private refuse(message: string): never {
    const remedy = 'Check that the loop or macro here comes to an end, and that its count is what you meant.';
    throw new Refusal({ code: 'runaway', message, remedy, site: this.culprit() });
  }
}
