import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { TestResultEvent } from '../../testing/debugged-tests';
import type { TestResult } from '../../testing/results';
import { errorMessage } from '../../base/errors';
import { plainText } from '../../base/format';
import { mergeCoverage, type FileCoverage } from '../../debugger/analysis/coverage-data';
import type { Host } from '../../host/host';
import { isCancellation } from '../../host/processes';
import type { Supervisor } from '../../host/supervisor';
import { playsProgram } from '../../project/testing/test-files';
import { uriOf } from '../editor-paths';
import type { Programs } from '../project/programs';
import type { TestRunOptions, TestWorker } from '../workers/test-worker';
import { CoveredFile } from './coverage';
import { RestartableRun } from './restartable-run';
import { reportDiagnostics, reportResult } from './reporting';
import { selectedTests, selectionsOf, type Selection } from './selection';
import type { TestTree } from './test-tree';
import type { TestHead } from '../../testing/test-case';

/** Runs what the Testing view asks for, one file at a time. */
export class TestRuns {
  /** The tests whose screens were not as expected when they last ran. */
  readonly failedScreenshots = new Set<vscode.TestItem>();
  private debugRunCount = 0;

  constructor(
    private readonly host: Host,
    private readonly controller: vscode.TestController,
    private readonly tree: TestTree,
    private readonly runner: Supervisor<TestWorker>,
    private readonly programs: Programs,
  ) {}

  async start(request: vscode.TestRunRequest, updateScreenshots = false): Promise<void> {
    const runs = new RestartableRun(this.controller, request);
    const run = runs.current;
    const kind = request.profile?.kind;
    const options = { coverage: kind === vscode.TestRunProfileKind.Coverage, updateScreenshots };
    const covered: FileCoverage[][] = [];
    try {
      const selections = await selectionsOf(this.tree, request);
      for (const test of selections.flatMap((selection) => selectedTests(this.tree, selection))) run.enqueued(test);
      for (const selection of selections) {
        if (runs.token.isCancellationRequested) break;
        if (kind !== vscode.TestRunProfileKind.Debug) covered.push(await this.runFile(run, selection, options));
        else if (!(await this.debugFile(runs, selection))) break;
      }
      for (const file of mergeCoverage(covered, (path) => uriOf(this.host, path).fsPath))
        run.addCoverage(new CoveredFile(this.host, file));
    } finally {
      runs.end();
    }
  }

  private async runFile(run: vscode.TestRun, selection: Selection, options: TestRunOptions): Promise<FileCoverage[]> {
    const { tree } = this;
    const { file, only, except } = selection;
    let waiting: vscode.TestItem[] = [];
    const startNext = (): void => {
      const next = waiting.pop();
      if (next) run.started(next);
    };
    const onTests = (tests: TestHead[]): void => {
      tree.setTests(file, tests);
      waiting = selectedTests(tree, selection).reverse();
      startNext();
    };
    const onResult = (result: TestResult): void => {
      const test = tree.testItem(file, result.name);
      if (test) reportResult(this.host, run, test, result);
      if (test) this.failedScreenshots[result.pictures ? 'add' : 'delete'](test);
      startNext();
    };
    const cancelFlag = new Uint8Array(new SharedArrayBuffer(1));
    const controller = new AbortController();
    const cancellation = run.token.onCancellationRequested(() => {
      Atomics.store(cancelFlag, 0, 1);
      controller.abort();
    });
    const onOutput = (text: string): void =>
      run.appendOutput(plainText(text.replaceAll('\r', '')).replaceAll('\n', '\r\n'));
    try {
      const selected = { only, except, cancelFlag, ...options };
      const summary = await this.runner.call(
        'run',
        this.programs.requestFor(file.id),
        selected,
        onTests,
        onResult,
        controller.signal,
        onOutput,
      );
      tree.built(file, summary);
      reportDiagnostics(this.host, run, file, summary.diagnostics);
      return summary.coverage ?? [];
    } catch (error) {
      if (!isCancellation(error)) run.errored(file, new vscode.TestMessage(errorMessage(error)));
      return [];
    } finally {
      cancellation.dispose();
    }
  }

  /** False if the user ended the session before its last test. */
  private async debugFile(runs: RestartableRun, selection: Selection): Promise<boolean> {
    const { tree } = this;
    const { file } = selection;
    await this.runFile(runs.current, { file, only: [], except: [] }, {});
    const names = selectedTests(tree, selection).map((test) => tree.nameOf(test));
    if (file.error || names.length === 0) return true;

    const { debug } = vscode;
    const testRun = ++this.debugRunCount;
    const isThisRun = (session: vscode.DebugSession): boolean => session.configuration.mode4TestRun === testRun;
    const unfinished = new Set(names);
    let session: vscode.DebugSession | undefined;
    let end = (): void => {};
    const terminated = new Promise<void>((resolve) => (end = resolve));
    const subscriptions = vscode.Disposable.from(
      debug.onDidStartDebugSession((started) => isThisRun(started) && (session = started)),
      debug.onDidTerminateDebugSession((session) => isThisRun(session) && end()),
      runs.token.onCancellationRequested(() => session && debug.stopDebugging(session)),
      debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
        if (event !== 'sms/testResult' || !isThisRun(session)) return;
        const result: TestResultEvent = body;
        const test = tree.testItem(file, result.name);
        unfinished.delete(result.name);
        if (test) reportResult(this.host, runs.runFor(test), test, result);
      }),
    );
    const started = await debug.startDebugging(file.uri && vscode.workspace.getWorkspaceFolder(file.uri), {
      type: 'sms',
      request: 'launch',
      name: names.length === 1 ? names[0] : basename(file.id),
      program: file.id,
      test: names,
      speed: 0,
      // A routine that is called on its own runs on a console that its program has not set up.
      checks: playsProgram(file.id),
      mode4TestRun: testRun,
    });
    if (started) await terminated;
    subscriptions.dispose();
    return unfinished.size === 0;
  }
}
