import type { ProgramRequest } from '../project/program';
import type { Recording } from './record';
import type { FileResult, TestHead, TestResult } from './results';

/** `request.program` is the test file. */
export interface RunOrder {
  request: ProgramRequest;
  /** Default: all tests. With none, the file is only built. */
  only?: string[];
  except?: string[];
  coverage?: boolean;
  updateScreenshots?: boolean;
}

export type ToTestWorker = { id: number } & (
  | ({
      kind: 'run';
      /** Its one byte is set to cancel, as the worker reads no message while it runs. */ cancel: Uint8Array;
    } & RunOrder)
  | ({ kind: 'record' } & Recording)
);

export type Progress = { kind: 'tests'; tests: TestHead[] } | { kind: 'result'; result: TestResult };

/** The results have been sent one by one. */
export type RunEnd = Omit<FileResult, 'results'>;

export type FromTestWorker = { id: number } & (
  Progress | { kind: 'done'; answer: RunEnd | string } | { kind: 'refused'; reason: string }
);
