import { basename, dirname, join, relative } from 'node:path';
import * as vscode from 'vscode';
import * as v from 'valibot';
import { listOf } from '../../base/format';
import { foldName, isInsideByName } from '../../base/paths';
import type { Supervisor } from '../../host/supervisor';
import { PROJECT_FILE } from '../../project/project-file-name';
import { showError, showInfo } from '../log';
import { copyIncludeLines } from '../panels/editor-actions';
import { loadPage } from '../panels/webview-page';
import { declareAsset } from '../project/project-settings';
import type { Services } from '../services';
import { mayWrite } from '../trust';
import { supervise } from '../workers/supervise';
import { ToHostSchema, type ArtKind, type Form, type ToHost, type ToPage } from '../../views/art-messages';
import { dispatch, type MessageHandlers } from '../../views/message-schema';
import type { ArtPreviewService } from './art-preview-service';

const namesOf = (paths: string[]): string =>
  listOf(
    paths.map((path) => basename(path)),
    'and',
  );

/** The fields of `form` that `other` does not have so. */
const differences = (form: Form, other: Form): Form =>
  Object.fromEntries(Object.entries(form).filter(([key, value]) => other[key] !== value));

/** The editor tab in which one picture, map or sprite sheet is converted. */
export class ArtPanel {
  private service!: Supervisor<ArtPreviewService>;
  /** The settings in the saved mode4.json, or else the defaults. */
  private declared: Form = {};
  /** The changes that were put into mode4.json, while that is not saved. */
  private unsaved: Form = {};
  /** What the last conversion read, as folded paths. */
  private inputs = new Set<string>();
  /** By folder. */
  private readonly watchers = new Map<string, vscode.Disposable>();
  private readonly settingsWatcher = vscode.workspace.createFileSystemWatcher('**/mode4.json');
  private isConverting = false;
  private isStale = false;
  private isClosed = false;

  /** `edits` are the user's changes to the form, which outlive a window reload. */
  constructor(
    private readonly services: Services,
    readonly kind: ArtKind,
    public source: vscode.Uri,
    readonly panel: vscode.WebviewPanel,
    private edits: Form,
  ) {
    this.startService();
    this.panel.webview.onDidReceiveMessage((message: unknown) => {
      if (v.is(ToHostSchema, message)) this.showErrors(dispatch(this.handlers, message));
    });
    loadPage(this.panel.webview, services.context.extensionUri, 'art');
    const { onDidChange, onDidCreate, onDidDelete } = this.settingsWatcher;
    for (const event of [onDidChange, onDidCreate, onDidDelete]) event(() => this.showErrors(this.followSettings()));
    this.panel.onDidDispose(() => this.dispose());
  }

  dispose(): void {
    this.isClosed = true;
    for (const watcher of [this.settingsWatcher, ...this.watchers.values()]) watcher.dispose();
    this.service.dispose();
  }

  /** The page stays with its source when that, or a folder above it, is renamed in the editor. */
  followRenames(files: vscode.FileRenameEvent['files']): void {
    const { fsPath } = this.source;
    const renamed = files.find(({ oldUri }) => isInsideByName(fsPath, oldUri.fsPath));
    if (!renamed) return;
    this.source = vscode.Uri.file(join(renamed.newUri.fsPath, relative(renamed.oldUri.fsPath, fsPath)));
    this.restart();
  }

  /** For another source or another target. */
  restart(): void {
    this.service.dispose();
    this.startService();
    this.showErrors(this.open());
  }

  private startService(): void {
    const { host, context, programs } = this.services;
    const source = this.source.fsPath;
    const workspaceFolder = vscode.workspace.getWorkspaceFolder(this.source)?.uri.fsPath;
    this.panel.title = `Convert ${basename(source)}`;
    this.service = supervise(host, context, {
      name: 'picture converter',
      script: 'dist/art-worker.js',
      data: { kind: this.kind, source, workspaceFolder, target: programs.targets.chosenFor(source) },
    });
    this.watch([source]);
  }

  private get form(): Form {
    return { ...this.declared, ...this.edits };
  }

  private readonly handlers: MessageHandlers<ToHost> = {
    ready: () => this.open(),
    change: ({ form }) => {
      this.edits = differences({ ...this.edits, ...form }, this.declared);
      return this.refresh();
    },
    write: () => mayWrite('the converted files') && this.write(this.form),
    declare: () => mayWrite(PROJECT_FILE) && this.declare(this.form),
    copy: ({ text }) => copyIncludeLines(text),
  };

  private async open(): Promise<void> {
    const { form, groups } = await this.service.call('initialForm');
    this.declared = form;
    this.edits = differences(this.edits, form);
    this.unsaved = differences(this.unsaved, form);
    const subject = { kind: this.kind, uri: this.source.toString() };
    this.post({ kind: 'opened', name: basename(this.source.fsPath), subject, groups, form, edits: this.edits });
    return this.refresh();
  }

  /** Changes in mode4.json go into the fields that the user has not changed here. */
  private async followSettings(): Promise<void> {
    return (await this.service.call('isDeclared')) ? this.open() : this.refresh();
  }

  /** Whole folders are watched: a name with brackets is not a valid pattern, and many programs save by renaming. */
  private watch(paths: string[]): void {
    this.inputs = new Set(paths.map(foldName));
    for (const folder of paths.map((path) => dirname(path))) {
      if (this.watchers.has(folder) || this.isClosed) continue;
      const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, '*'));
      for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) {
        event(({ fsPath }) => this.inputs.has(foldName(fsPath)) && this.showErrors(this.refresh()));
      }
      this.watchers.set(folder, watcher);
    }
  }

  /** All changes made during a conversion go into the next one. */
  private async refresh(): Promise<void> {
    this.isStale = true;
    if (this.isConverting || this.isClosed) return;
    this.isConverting = true;
    this.post({ kind: 'converting' });
    try {
      while (this.isStale) {
        this.isStale = false;
        const { preview, inputs } = await this.service.call('preview', this.form);
        this.watch([this.source.fsPath, ...inputs]);
        if (!this.isStale) this.post({ kind: 'preview', preview });
      }
    } finally {
      this.isConverting = false;
    }
  }

  private async write(form: Form, mayReplace: string[] = []): Promise<void> {
    const outcome = await this.service.call('write', form, mayReplace);
    if ('written' in outcome) {
      return showInfo([`Wrote ${namesOf(outcome.written)}.`, ...outcome.notes].join(' '));
    }
    const question = `Do you want to replace ${namesOf(outcome.conflicts)}?`;
    if (!(await vscode.window.showWarningMessage(question, { modal: true }, 'Replace'))) return;
    return this.write(form, [...mayReplace, ...outcome.conflicts]);
  }

  private async declare(form: Form): Promise<void> {
    const { settings: original } = await this.service.call('declaration', { ...this.declared, ...this.unsaved });
    await declareAsset(this.services.host, { ...(await this.service.call('declaration', form)), original });
    this.unsaved = differences(form, this.declared);
    return this.followSettings();
  }

  private post(message: ToPage): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  private showErrors(work: unknown): void {
    Promise.resolve(work).catch((error: Error) => this.isClosed || showError(error));
  }
}
