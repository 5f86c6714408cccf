import * as vscode from 'vscode';

/**
 * Within one run, VS Code keeps a test's worst result, and among runs it shows that of the one that ended last. So
 * when Restart gives a test a second result, the run is ended and another takes its place.
 */
export class RestartableRun {
  current: vscode.TestRun;
  private readonly finished = new Set<vscode.TestItem>();
  private readonly cancellation = new vscode.CancellationTokenSource();
  private subscription: vscode.Disposable;
  /** Cancelled when the user cancels any of the runs. */
  readonly token = this.cancellation.token;

  constructor(
    private readonly controller: vscode.TestController,
    private readonly request: vscode.TestRunRequest,
  ) {
    this.current = controller.createTestRun(request);
    this.subscription = this.current.token.onCancellationRequested(() => this.cancellation.cancel());
  }

  /** The run to which a test's next result goes. */
  runFor(test: vscode.TestItem): vscode.TestRun {
    if (this.finished.has(test)) {
      const { include, exclude, profile } = this.request;
      this.end();
      this.finished.clear();
      this.current = this.controller.createTestRun(new vscode.TestRunRequest(include, exclude, profile));
      this.subscription = this.current.token.onCancellationRequested(() => this.cancellation.cancel());
    }
    this.finished.add(test);
    return this.current;
  }

  end(): void {
    this.subscription.dispose();
    this.current.end();
  }
}
