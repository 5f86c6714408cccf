// The tab of a .vgm, .vgz or .psg file, which plays it.
import { basename, dirname } from 'node:path';
import * as v from 'valibot';
import * as vscode from 'vscode';
import { foldName } from '../../base/paths';
import type { Supervisor } from '../../host/supervisor';
import { PROJECT_FILE } from '../../project/project-file-name';
import { dispatch, type MessageHandlers } from '../../views/message-schema';
import {
  FromMusicPageSchema,
  type Choices,
  type FromMusicPage,
  type MusicPreview,
  type ToMusicPage,
} from '../../views/music-messages';
import { showError } from '../log';
import { copyIncludeLines } from '../panels/editor-actions';
import { loadPage } from '../panels/webview-page';
import { declareAsset } from '../project/project-settings';
import type { Services } from '../services';
import { mayWrite } from '../trust';
import { supervise } from '../workers/supervise';
import type { MusicService } from './music-service';

const VIEW_TYPE = 'mode4.music';

const notOnDisk = (name: string): MusicPreview => ({
  name,
  credit: '',
  counts: [],
  findings: [{ severity: 'error', text: 'This is not a file on disk. Save a copy to play it.' }],
  includeLines: '',
  state: 'stream',
});

class MusicTab {
  private readonly service: Supervisor<MusicService>;
  /** Undefined until the page has sent those that it kept. */
  private choices?: Choices;
  /** That of the last preview. */
  private target?: string;
  /** The worker's playback has a position, so calls go one at a time. */
  private queue: Promise<unknown> = Promise.resolve();
  private isRefreshQueued = false;
  private isClosed = false;

  constructor(
    private readonly services: Services,
    private readonly uri: vscode.Uri,
    private readonly panel: vscode.WebviewPanel,
  ) {
    const { host, context, programs } = services;
    const file = uri.fsPath;
    const workspaceFolder = vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath;
    this.service = supervise(host, context, {
      name: 'music converter',
      script: 'dist/music-worker.js',
      data: { file, workspaceFolder },
    });
    panel.webview.onDidReceiveMessage((message: unknown) => {
      if (v.is(FromMusicPageSchema, message)) dispatch(this.handlers, message);
    });
    loadPage(panel.webview, context.extensionUri, 'music');

    // The whole folder is watched: a name with brackets is not a valid pattern, and many programs save by renaming.
    const patterns = [new vscode.RelativePattern(dirname(file), '*'), `**/${PROJECT_FILE}`];
    const watchers = patterns.map((pattern) => vscode.workspace.createFileSystemWatcher(pattern));
    const isInput = (path: string): boolean => foldName(path) === foldName(file) || basename(path) === PROJECT_FILE;
    for (const event of watchers.flatMap((each) => [each.onDidChange, each.onDidCreate, each.onDidDelete])) {
      event(({ fsPath }) => isInput(fsPath) && this.refresh());
    }
    const choosing = programs.targets.onDidChoose(() => this.refresh());
    panel.onDidDispose(() => {
      this.isClosed = true;
      for (const each of [...watchers, choosing, this.service]) each.dispose();
    });
  }

  private readonly handlers: MessageHandlers<FromMusicPage> = {
    ready: () => undefined,
    choose: ({ choices }) => {
      this.choices = choices;
      this.refresh();
    },
    render: ({ id, piece }) =>
      this.enqueue(async (choices) => {
        this.post({ kind: 'samples', id, samples: await this.service.call('render', choices, piece, this.target) });
      }),
    declare: () => mayWrite(PROJECT_FILE) && this.enqueue((choices) => this.declare(choices)),
    copy: ({ text }) => copyIncludeLines(text),
  };

  /** All changes made during a conversion go into the next one. */
  private refresh(): void {
    if (this.isRefreshQueued || !this.choices) return;
    this.isRefreshQueued = true;
    this.enqueue(async (choices) => {
      this.isRefreshQueued = false;
      this.post({ kind: 'converting' });
      const { scheme, fsPath } = this.uri;
      this.target = this.services.programs.targets.chosenFor(fsPath);
      const preview =
        scheme === 'file' ? await this.service.call('preview', choices, this.target) : notOnDisk(basename(fsPath));
      this.post({ kind: 'preview', preview });
    });
  }

  private async declare(choices: Choices): Promise<void> {
    await declareAsset(this.services.host, await this.service.call('declaration', choices, this.target));
    if ((await this.service.call('preview', choices, this.target)).state === 'declared')
      this.post({ kind: 'declared' });
  }

  private enqueue(work: (choices: Choices) => Promise<void>): void {
    this.queue = this.queue
      .then(() => (this.isClosed ? undefined : work(this.choices ?? {})))
      .catch((error: Error) => this.isClosed || showError(error));
  }

  private post(message: ToMusicPage): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }
}

export function registerMusicTabs(services: Services): vscode.Disposable {
  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose() {} }),
    resolveCustomEditor: ({ uri }, panel) => void new MusicTab(services, uri, panel),
  };
  // A tune plays on while its tab is hidden.
  return vscode.window.registerCustomEditorProvider(VIEW_TYPE, provider, {
    webviewOptions: { retainContextWhenHidden: true },
  });
}
