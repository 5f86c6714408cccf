import * as vscode from 'vscode';
import type { Host } from '../../host/host';
import { isCancellation } from '../../host/processes';
import type { Supervisor } from '../../host/supervisor';
import type { ProgramRequest } from '../../project/program';
import { isRomName } from '../../project/rom/rom-file';
import type { CheckReport } from '../../testing/release-check/report';
import { NO_PROGRAM } from '../debug/debug-configuration';
import { uriOf } from '../editor-paths';
import { escapeMarkup } from '../escape-markup';
import { showInfo } from '../log';
import { locationOf } from '../project/problems';
import type { Programs } from '../project/programs';
import type { TestWorker } from '../workers/test-worker';
import { checkPage, FAILURE_COMMAND } from './check-page';

/** Runs `mode4 check` for the editor, and shows its report in a tab. */
export class CheckPanel {
  private panel?: vscode.WebviewPanel;
  private report?: CheckReport;
  private running?: Promise<void>;

  constructor(
    private readonly host: Host,
    private readonly runner: Supervisor<TestWorker>,
    private readonly programs: Programs,
  ) {}

  /** A second call during a check joins the first. */
  check(uri: unknown): Promise<void> {
    return (this.running ??= this.start(uri).finally(() => (this.running = undefined)));
  }

  async openFailure(action: unknown, index: unknown): Promise<void> {
    const failure = this.report?.failures[Number(index)];
    if (!failure) return;
    const { launch, diagnostic } = failure;
    if (action === 'debug' && launch) {
      const folder = vscode.workspace.getWorkspaceFolder(uriOf(this.host, launch.program));
      const name = `Failure ${Number(index) + 1}`;
      // An empty target keeps the one in the status bar from applying, if it has changed since.
      await vscode.debug.startDebugging(folder, {
        type: 'sms',
        request: 'launch',
        name,
        ...launch,
        target: launch.target ?? '',
      });
      return;
    }
    const { uri, range } = locationOf(this.host, diagnostic.span);
    const options = { viewColumn: vscode.ViewColumn.One, selection: range };
    if (isRomName(uri.fsPath)) await vscode.commands.executeCommand('revealInExplorer', uri);
    else await vscode.window.showTextDocument(uri, options);
  }

  private async start(uri: unknown): Promise<void> {
    const { programs } = this;
    const path = uri instanceof vscode.Uri ? uri.fsPath : await programs.defaultTarget();
    if (path === undefined) return showInfo(NO_PROGRAM);
    await vscode.workspace.saveAll(false);
    const entry = await programs.entryFor(path);
    const report = entry === undefined ? undefined : await this.run(programs.requestFor(entry));
    if (report && !report.cancelled) this.show(report);
  }

  private async run(request: ProgramRequest): Promise<CheckReport | undefined> {
    const options = { location: vscode.ProgressLocation.Notification, title: 'Checking', cancellable: true };
    return vscode.window.withProgress(options, async (progress, token) => {
      const cancelFlag = new Uint8Array(new SharedArrayBuffer(1));
      const controller = new AbortController();
      token.onCancellationRequested(() => {
        Atomics.store(cancelFlag, 0, 1);
        controller.abort();
      });
      let shown = 0;
      const onProgress = (message: string, done: number): void => {
        progress.report({ message: escapeMarkup(message), increment: 100 * (done - shown) });
        shown = done;
      };
      try {
        return await this.runner.call('check', request, cancelFlag, onProgress, controller.signal);
      } catch (error) {
        if (isCancellation(error)) return undefined;
        throw error;
      }
    });
  }

  private show(report: CheckReport): void {
    this.report = report;
    if (!this.panel) {
      const options = { enableCommandUris: [FAILURE_COMMAND], enableFindWidget: true, localResourceRoots: [] };
      this.panel = vscode.window.createWebviewPanel('mode4.check', 'Release Check', vscode.ViewColumn.Active, options);
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    this.panel.webview.html = checkPage(report, (path) => vscode.workspace.asRelativePath(uriOf(this.host, path)));
    this.panel.reveal();
  }
}
