import * as vscode from 'vscode';
import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import type { Host } from '../../host/host';
import type { Supervisor } from '../../host/supervisor';
import { isPlayScript, isTestFile } from '../../project/testing/test-files';
import { parseLaunch } from '../../session/launch-options';
import { uriOf } from '../editor-paths';
import { registerCommands } from '../commands';
import { showError, showInfo, showWarning } from '../log';
import type { Services } from '../services';
import { type Games, NO_GAME } from '../panels/games';
import type { GameSession } from '../panels/session-link';
import type { Programs } from '../project/programs';
import { segaProjectFound } from '../project/project-detection';
import { mayWrite } from '../trust';
import { supervise } from '../workers/supervise';
import type { TestWorker } from '../workers/test-worker';
import { CheckPanel } from './check-panel';
import { runContinuously } from './continuous';
import { CoveredFile } from './coverage';
import { TestRuns } from './test-runs';
import { TestTree } from './test-tree';

const FILE_NAME = /^[^\\/:*?"<>|{}. ][^\\/:*?"<>|{}]*$/;

/** Mode 4's part of the Testing view, and the commands that go with it. Nothing is searched or built until it is shown. */
class Testing {
  readonly checkPanel: CheckPanel;
  private readonly controller = vscode.tests.createTestController('mode4', 'Mode 4');
  private readonly runner: Supervisor<TestWorker>;
  private readonly tree: TestTree;
  private readonly runs: TestRuns;
  private readonly profiles: Record<'run' | 'coverage', vscode.TestRunProfile>;

  constructor(
    private readonly host: Host,
    context: vscode.ExtensionContext,
    private readonly games: Games,
    programs: Programs,
  ) {
    const { controller } = this;
    this.runner = supervise(host, context, { name: 'test runner', script: 'dist/test-worker.js' });
    this.tree = new TestTree(host, controller, this.runner, programs);
    this.runs = new TestRuns(host, controller, this.tree, this.runner, programs);
    this.checkPanel = new CheckPanel(host, this.runner, programs);
    const handler = (request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> =>
      request.continuous ? runContinuously(request, token, this.tree, this.runs) : this.runs.start(request);
    const { Run, Debug, Coverage } = vscode.TestRunProfileKind;
    this.profiles = {
      run: controller.createRunProfile('Run', Run, handler, true, undefined, true),
      coverage: controller.createRunProfile('Coverage', Coverage, handler, true),
    };
    controller.createRunProfile('Debug', Debug, handler, true);
    this.profiles.coverage.loadDetailedCoverage = async (_, file) => (file as CoveredFile).details;
    context.subscriptions.push(controller, this.runner, ...this.tree.subscriptions);
  }

  async recordTest(given: unknown): Promise<void> {
    if (!mayWrite('a test')) return;
    const session = playSession(this.games);
    const { request, script } = parseLaunch(session.configuration);
    if (isTestFile(request.program) && !script)
      throw new UserError('A test is running. Play the game with F5, and record that.');
    // The input is taken first, so the game's frames while the user types a name are not included.
    const played = await session.call('exportInput');
    const name =
      typeof given === 'string'
        ? given
        : await vscode.window.showInputBox({
            title: 'Record Gameplay Test',
            prompt: `Enter a name. The test will replay the ${plural(played.frames, 'frame')} played so far, and compare the final screen. End the name in .play to write a play script, which is easier to edit.`,
            placeHolder: 'first-level',
            ignoreFocusOut: true,
            validateInput: (text) => (FILE_NAME.test(text.trim()) ? undefined : 'Enter a valid file name.'),
          });
    if (name === undefined || !FILE_NAME.test(name.trim())) return;
    const path = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: 'Replaying to take the screenshot' },
      () => this.runner.call('record', { name: name.trim(), request, played, startScript: script?.path }),
    );
    const uri = uriOf(this.host, path);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.One, preview: false });
    const missing = isPlayScript(path) ? played.missingFromScript : played.missing;
    const caveat =
      missing.length > 0 ? ` Check its screenshot, because the test does not include ${missing.join(' or ')}.` : '';
    (caveat ? showWarning : showInfo)(`Recorded ${vscode.workspace.asRelativePath(uri)}.${caveat}`);
    await this.runs.start(new vscode.TestRunRequest([this.tree.fileItem(uri)], undefined, this.profiles.run));
  }

  /** A test's menu passes its item, and a message's an object that holds the item. The palette means all. */
  async acceptScreenshot(targets: unknown[]): Promise<void> {
    if (!mayWrite('a screenshot')) return;
    const items = (targets as (vscode.TestItem & { test?: vscode.TestItem })[]).flatMap(
      (each) => each?.test ?? each ?? [],
    );
    const isListed = (test: vscode.TestItem): boolean => !!test.parent && this.tree.files.includes(test.parent);
    const tests = items.length > 0 ? items : [...this.runs.failedScreenshots].filter(isListed);
    if (tests.length > 0) await this.runs.start(new vscode.TestRunRequest(tests, undefined, this.profiles.run), true);
    else void vscode.window.showInformationMessage('No test has failed on its screenshot.');
  }

  async showCoverageOfPlay(): Promise<void> {
    const files = await playSession(this.games).call('coverage');
    if (files.length === 0) throw new UserError('This program has no line information. Play its source, not its ROM.');
    const request = new vscode.TestRunRequest([], undefined, this.profiles.coverage);
    const run = this.controller.createTestRun(request, 'Coverage of play', false);
    for (const file of files) run.addCoverage(new CoveredFile(this.host, file));
    run.appendOutput(`The coverage of ${plural(files.length, 'file')} is in the Test Coverage view.\r\n`);
    run.end();
    // VS Code marks the lines by itself, but does not open the view.
    await vscode.commands.executeCommand('testing.openCoverage');
  }
}

/** A test controller makes VS Code show the Testing view, so there is none until the window has a Sega project. */
export function registerTesting({ host, context, panels, programs }: Services): vscode.Disposable[] {
  let created: Testing | undefined;
  const testing = (): Testing => (created ??= new Testing(host, context, panels.games, programs));
  void segaProjectFound.then(testing);
  return registerCommands({
    recordTest: (name) => testing().recordTest(name).catch(showError),
    acceptScreenshot: (...targets) => testing().acceptScreenshot(targets).catch(showError),
    check: (uri) => testing().checkPanel.check(uri).catch(showError),
    openCheckFailure: (action, index) => testing().checkPanel.openFailure(action, index).catch(showError),
    showCoverage: () => testing().showCoverageOfPlay().catch(showError),
  });
}

function playSession(games: Games): GameSession {
  const session = games.sessionFor();
  if (!session) throw new UserError(NO_GAME);
  return session;
}
