import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import * as v from 'valibot';
import { assertNever } from '../../base/errors';
import { listOf } from '../../base/format';
import type { Host } from '../../host/host';
import type { Supervisor } from '../../host/supervisor';
import { withAsset } from '../../project/assets/declare';
import { showError, showInfo } from '../log';
import { loadPage } from '../panels/webview-page';
import { editProjectFile } from '../project-settings';
import { mayWrite } from '../trust';
import { supervise } from '../workers/supervise';
import { ToHostSchema, type Form, type ToHost, type ToPage } from '../../views/art-messages';
import type { ArtPreviewService } from './art-preview-service';

const namesOf = (paths: string[]): string =>
  listOf(
    paths.map((path) => basename(path)),
    'and',
  );

/** The editor tab in which one picture is converted. */
export class ArtPanel {
  readonly panel: vscode.WebviewPanel;
  private readonly service: Supervisor<ArtPreviewService>;
  private form?: Form;
  /** The form without the user's changes that mode4.json does not have yet. */
  private original?: Form;
  /** The settings in the saved mode4.json. */
  private declared?: Form;
  private isConverting = false;
  private isStale = false;
  private isClosed = false;

  constructor(
    private readonly host: Host,
    context: vscode.ExtensionContext,
    private readonly picture: vscode.Uri,
  ) {
    const image = picture.fsPath;
    const workspaceFolder = vscode.workspace.getWorkspaceFolder(picture)?.uri.fsPath;
    this.service = supervise(host, context, {
      name: 'picture converter',
      script: 'dist/art-worker.js',
      data: { image, workspaceFolder },
    });

    this.panel = vscode.window.createWebviewPanel('mode4.art', `Convert ${basename(image)}`, vscode.ViewColumn.Active);
    this.panel.webview.onDidReceiveMessage((message: unknown) => {
      if (v.is(ToHostSchema, message)) this.showErrors(this.handle(message));
    });
    loadPage(this.panel.webview, context.extensionUri, 'art');

    // The whole folder is watched: a name with brackets is not a valid pattern, and many paint programs save by renaming.
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(dirname(image), '*'));
    for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) {
      event(({ fsPath }) => /\.(png|bmp|ase|aseprite)$/i.test(fsPath) && this.showErrors(this.refresh()));
    }
    const settings = vscode.workspace.createFileSystemWatcher('**/mode4.json');
    for (const event of [settings.onDidChange, settings.onDidCreate])
      event(() => this.showErrors(this.followSettings()));
    this.panel.onDidDispose(() => {
      settings.dispose();
      this.isClosed = true;
      watcher.dispose();
      this.service.dispose();
    });
  }

  private async handle(message: ToHost): Promise<void> {
    switch (message.kind) {
      case 'ready':
        this.form ??= this.original = this.declared = await this.service.call('initialForm');
        return this.show(this.form);
      case 'change':
        this.form = message.form;
        return this.refresh();
      case 'write':
        return this.form && mayWrite('the converted files') ? this.write(this.form) : undefined;
      case 'declare':
        return this.form && mayWrite('mode4.json') ? this.declare(this.form) : undefined;
      default:
        return assertNever(message);
    }
  }

  private show(form: Form): Promise<void> {
    this.post({ kind: 'opened', name: basename(this.picture.fsPath), form });
    return this.refresh();
  }

  /** Copies changes in mode4.json into the fields that the user has not changed here. */
  private async followSettings(): Promise<void> {
    const declared = await this.service.call('declaredForm');
    const { form, original, declared: before } = this;
    if (!declared || !form || !original || !before) return this.refresh();
    const changes = Object.entries(declared).filter(([key, value]) => before[key as keyof Form] !== value);
    const taken = changes.filter(([key]) => form[key as keyof Form] === original[key as keyof Form]);
    this.declared = declared;
    this.original = { ...original, ...Object.fromEntries(changes) };
    if (taken.length === 0) return this.refresh();
    return this.show((this.form = { ...form, ...Object.fromEntries(taken) }));
  }

  /** All changes made during a conversion go into the next one. */
  private async refresh(): Promise<void> {
    this.isStale = true;
    if (this.isConverting || this.isClosed) return;
    this.isConverting = true;
    this.post({ kind: 'converting' });
    try {
      while (this.isStale && this.form) {
        this.isStale = false;
        const preview = await this.service.call('preview', this.form);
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

  /** Goes through the editor, so that it can be undone and unsaved changes are kept. */
  private async declare(form: Form): Promise<void> {
    const { settings: original } = await this.service.call('declaration', this.original ?? form);
    const { path, settings } = await this.service.call('declaration', form);
    const change = (text: string): string => withAsset(text, dirname(path), settings, original);
    await editProjectFile(this.host, path, change, JSON.stringify(settings.image), vscode.ViewColumn.Beside);
    this.original = form;
    return this.followSettings();
  }

  private post(message: ToPage): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  private showErrors(work: Promise<void>): void {
    work.catch((error: Error) => this.isClosed || showError(error));
  }
}
