import type { Diagnostic } from '../base/diagnostic';
import { plural } from '../base/format';
import type { FileCoverage } from '../debugger/analysis/coverage-data';
import type { Finding } from '../debugger/checks/findings';
import type { Failure } from '../debugger/failure';
import type { PictureReport } from '../project/testing/expected-screen';
import type { TestHead } from './test-case';

export interface TestResult extends TestHead {
  /** Empty if it passed. */
  failures: Failure[];
  /** The program's debug messages. */
  output: string;
  milliseconds: number;
  pictures?: PictureReport;
  /** The expected pictures that this run replaced, if any. */
  updated?: string[];
  /** What the hardware checks found, if they were asked for. Each is among the failures too. */
  findings?: Finding[];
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

/** `3 passed, 1 failed, 2 files with errors` */
export function summaryLine(results: TestResult[], faultyFiles: number): string {
  const failed = results.filter(({ failures }) => failures.length > 0).length;
  const faulty = faultyFiles > 0 ? `, ${plural(faultyFiles, 'file')} with errors` : '';
  return `${results.length - failed} passed, ${failed} failed${faulty}`;
}
