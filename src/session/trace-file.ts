import { attempt } from '../base/errors';
import { TRACE_HEADING } from '../debugger/trace';
import type { OpenFile } from '../host/file-system';

/** About twenty seconds of play. */
const MAX_TRACE_LINES = 8_000_000;
const LINES_PER_WRITE = 4096;

/** A trace grows as the program runs, so unlike our other files it is written in place. */
export class TraceFile {
  lines = 0;
  /** Why no more is being written. */
  endReason?: string;
  private buffer = [TRACE_HEADING];

  constructor(
    readonly path: string,
    private readonly file: OpenFile,
  ) {
    this.flush();
  }

  add(line: string): void {
    if (this.endReason) return;
    if (this.buffer.push(line) >= LINES_PER_WRITE) this.flush();
    if (++this.lines === MAX_TRACE_LINES) this.endReason = 'it has reached its limit';
  }

  flush(): void {
    const error = attempt(() => this.file.append(this.buffer.join('')));
    if (error) this.endReason = error.reason;
    this.buffer = [];
  }

  close(): void {
    this.flush();
    this.file.close();
  }
}
