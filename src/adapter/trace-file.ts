import { closeSync, writeSync } from 'node:fs';
import { TRACE_HEADING } from '../debugger/trace';
import { causeOf } from '../project/files/read-file';
import { openGrowingOutput, type OutputOwner } from './session-outputs';

/** About twenty seconds of play. */
export const MAX_TRACE_LINES = 8_000_000;
const LINES_PER_WRITE = 4096;

/** A trace grows as the program runs, so unlike our other files it is written in place. */
export class TraceFile {
  lines = 0;
  /** Why no more is being written. */
  fault?: string;
  private readonly descriptor: number;
  private waiting = [TRACE_HEADING];

  constructor(
    readonly path: string,
    owner: OutputOwner,
  ) {
    this.descriptor = openGrowingOutput(owner, { kind: 'trace', path });
    this.flush();
  }

  add(line: string): void {
    if (this.fault) return;
    if (this.waiting.push(line) >= LINES_PER_WRITE) this.flush();
    if (++this.lines === MAX_TRACE_LINES) this.fault = 'it has reached its limit';
  }

  flush(): void {
    try {
      writeSync(this.descriptor, this.waiting.join(''));
    } catch (error) {
      this.fault = causeOf(error);
    }
    this.waiting = [];
  }

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }
}
