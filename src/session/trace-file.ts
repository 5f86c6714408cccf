import { attempt } from '../base/errors';
import { TRACE_HEADING } from '../debugger/trace';
import type { OpenFile } from '../host/file-system';
import { openGrowingOutput, type OutputOwner } from './session-outputs';

/** About twenty seconds of play. */
export const MAX_TRACE_LINES = 8_000_000;
const LINES_PER_WRITE = 4096;

/** A trace grows as the program runs, so unlike our other files it is written in place. */
export class TraceFile {
  lines = 0;
  /** Why no more is being written. */
  fault?: string;
  private readonly file: OpenFile;
  private waiting = [TRACE_HEADING];

  constructor(
    readonly path: string,
    owner: OutputOwner,
  ) {
    this.file = openGrowingOutput(owner, { kind: 'trace', path });
    this.flush();
  }

  add(line: string): void {
    if (this.fault) return;
    if (this.waiting.push(line) >= LINES_PER_WRITE) this.flush();
    if (++this.lines === MAX_TRACE_LINES) this.fault = 'it has reached its limit';
  }

  flush(): void {
    const error = attempt(() => this.file.append(this.waiting.join('')));
    if (error) this.fault = error.reason;
    this.waiting = [];
  }

  close(): void {
    this.flush();
    this.file.close();
  }
}
