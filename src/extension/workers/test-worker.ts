// Builds and runs tests for the editor, separately from the build worker so that a long run never delays F5.
import { workerContext } from '../../host/node/worker-context';
import { Rpc } from '../../host/rpc';
import { ProgramLoader } from '../../project/loader';
import type { ProgramRequest } from '../../project/program';
import { recordTest, type Recording } from '../../testing/record';
import { checkRelease } from '../../testing/release-check/release-check';
import type { CheckReport } from '../../testing/release-check/report';
import type { FileResult, TestResult } from '../../testing/results';
import { runTestFile } from '../../testing/run-file';
import type { Load } from '../../testing/suite';
import type { TestHead } from '../../testing/test-case';

export interface TestRunOptions {
  /** Default: all tests. With none, the file is only built. */
  only?: string[];
  except?: string[];
  coverage?: boolean;
  updateScreenshots?: boolean;
  /** One byte of shared memory that is set to cancel, because the worker reads no message during a test. */
  cancelFlag?: Uint8Array;
}

export type FileSummary = Omit<FileResult, 'tests' | 'results'>;

const { host, port } = workerContext();
const loader = new ProgramLoader(host);

const methods = {
  /** `request.program` is the test file. */
  async run(
    request: ProgramRequest,
    { only, except, cancelFlag, ...options }: TestRunOptions,
    onTests: (tests: TestHead[]) => void,
    onResult?: (result: TestResult) => void,
    signal?: AbortSignal,
    onOutput?: (text: string) => void,
  ): Promise<FileSummary> {
    const load: Load = (each) =>
      loader.load(each, { signal, onEvent: (event) => event.kind === 'output' && onOutput?.(event.text) });
    const [included, excluded] = [only && new Set(only), new Set(except)];
    const { file, diagnostics, inputs, coverage } = await runTestFile(host, request, load, {
      ...options,
      selects: (name) => (included?.has(name) ?? true) && !excluded.has(name),
      isCancelled: () => !!cancelFlag && Atomics.load(cancelFlag, 0) !== 0,
      onTests,
      onResult,
    });
    return { file, diagnostics, inputs, coverage };
  },

  check: (
    request: ProgramRequest,
    cancelFlag: Uint8Array,
    onProgress: (text: string, done: number) => void,
    signal?: AbortSignal,
  ): Promise<CheckReport> =>
    checkRelease(loader, request, {
      control: { signal },
      onProgress,
      isCancelled: () => Atomics.load(cancelFlag, 0) !== 0,
    }),

  /** Returns the new test's path. */
  record: (recording: Recording): Promise<string> => recordTest(host, recording, (request) => loader.load(request)),
};

export type TestWorker = typeof methods;
new Rpc(port, methods);
