import { firstIndex } from '../../base/lists';
import type { Emission } from '../result';
import type { Call, Cursor, Site } from '../syntax/cursor';
import type { Source } from '../syntax/source';
import type { Block } from './block';

/** Consecutive statements in one block, one file and one macro call. */
export interface Run {
  readonly block: Block;
  readonly source: Source;
  readonly call: Call | undefined;
  /** The numbers of its statements; `end` is past the last. */
  readonly first: number;
  end: number;
}

/**
 * Which statement wrote which bytes of a unit's output. There is an entry for nearly every line of a program, so they
 * are numbers in arrays rather than objects. A statement's bytes end where the next one's start.
 */
export class StatementLog {
  readonly runs: Run[] = [];
  /** Where each starts in the output. The entry after the last is kept at the end of the output. */
  starts = new Int32Array(1024);
  /** Its first token, shifted left, with the lowest bit set for an instruction. */
  tokens = new Int32Array(1024);
  /** The files that statements copy, by statement. */
  readonly binaries = new Map<number, Emission['binary']>();
  private count = 0;
  private run: Run | undefined = undefined;

  /** Adds the statement at the cursor, whose bytes so far end at `end`. */
  add(block: Block, { source, call, statementAt }: Cursor, end: number): void {
    const { count } = this;
    let { run } = this;
    if (run?.block !== block || run.source !== source || run.call !== call) {
      this.runs.push((this.run = run = { block, source, call, first: count, end: count }));
    }
    if (count + 1 === this.starts.length) {
      const { starts, tokens } = this;
      (this.starts = new Int32Array(starts.length * 4)).set(starts);
      (this.tokens = new Int32Array(starts.length * 4)).set(tokens);
    }
    this.tokens[count] = statementAt << 1;
    this.starts[count + 1] = end;
    run.end = this.count = count + 1;
  }

  /** The latest statement's bytes now end here. */
  extendTo(end: number): void {
    this.starts[this.count] = end;
  }

  markAsCode(): void {
    this.tokens[this.count - 1] |= 1;
  }

  markAsBinary(path: string, skip: number): void {
    this.binaries.set(this.count - 1, { path, skip });
  }

  /** The statement that wrote the byte at this index of the output. */
  siteOf(byte: number): Site {
    const { first, end, source, call } = this.runs[firstIndex(this.runs, (run) => this.starts[run.end] > byte)];
    const at = this.tokens[first + firstIndex(this.starts.subarray(first + 1, end + 1), (start) => start > byte)] >> 1;
    return { source, at, to: source.statementEnd(at), call };
  }
}
