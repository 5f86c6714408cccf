import type { Diagnostic } from '../base/diagnostic';
import type { FileCoverage } from '../debugger/analysis/coverage-data';
import type { Failure, TestHead } from './test-case';

/** A screen that is not as expected. The pictures are PNG files' bytes. */
export interface PictureReport {
  actual: Uint8Array;
  /** Both absent if the expected picture cannot be read. */
  expected?: Uint8Array;
  difference?: Uint8Array;
  /** The files that were written beside the expected picture. */
  written: string[];
}

export interface TestResult extends TestHead {
  /** Empty if it passed. */
  failures: Failure[];
  /** The program's debug messages. */
  output: string;
  milliseconds: number;
  pictures?: PictureReport;
  /** The expected picture, if this run replaced it. */
  updated?: string;
}

export interface FileResult {
  file: string;
  /** An error here is a fault of the file, rather than of one test. */
  diagnostics: Diagnostic[];
  /** All of its tests, whether or not they were run; absent if it could not be loaded. */
  tests?: TestHead[];
  results: TestResult[];
  inputs: string[];
  coverage?: FileCoverage[];
}
