import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { assertNever } from '../../adapter/views/check-messages';
import { withAsset } from '../../project/assets/declare';
import { listOf } from '../../project/faults';
import { asText } from '../as-text';
import { loadPage } from '../panels/webview-page';
import { editProjectFile } from '../project-settings';
import { ServiceThread } from '../service-thread';
import { mayWrite } from '../trust';
import { isToHost, type Form, type ToHost, type ToPage } from './art-messages';
import type { Workshop } from './workshop';

const namesOf = (paths: string[]): string =>
  listOf(
    paths.map((path) => basename(path)),
    'and',
  );

/** The editor tab in which one picture is converted. */
export class ArtPanel {
  readonly panel: vscode.WebviewPanel;
  private readonly workshop: ServiceThread<Workshop>;
  private form?: Form;
  private isConverting = false;
  private isStale = false;
  private isClosed = false;

  constructor(
    context: vscode.ExtensionContext,
    private readonly picture: vscode.Uri,
  ) {
    const image = picture.fsPath;
    const workspaceFolder = vscode.workspace.getWorkspaceFolder(picture)?.uri.fsPath;
    const script = context.asAbsolutePath('dist/art-worker.js');
    this.workshop = new ServiceThread('picture converter', script, { image, workspaceFolder });

    this.panel = vscode.window.createWebviewPanel('mode4.art', `Convert ${basename(image)}`, vscode.ViewColumn.Active);
    this.panel.webview.onDidReceiveMessage((message: unknown) => {
      if (isToHost(message)) this.reporting(this.handle(message));
    });
    loadPage(this.panel.webview, context.extensionUri, 'art');

    // Its name is no pattern, since that may hold brackets; and many paint programs save by replacing the file.
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(dirname(image), '*'));
    for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) {
      event(({ fsPath }) => /\.(png|bmp)$/i.test(fsPath) && this.reporting(this.refresh()));
    }
    this.panel.onDidDispose(() => {
      this.isClosed = true;
      watcher.dispose();
      this.workshop.stop();
    });
  }

  private async handle(message: ToHost): Promise<void> {
    switch (message.kind) {
      case 'ready':
        this.form ??= await this.workshop.call('firstForm');
        this.post({ kind: 'opened', name: basename(this.picture.fsPath), form: this.form });
        return this.refresh();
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

  /** Changes that come during a conversion are taken together in the next. */
  private async refresh(): Promise<void> {
    this.isStale = true;
    if (this.isConverting || this.isClosed) return;
    this.isConverting = true;
    this.post({ kind: 'converting' });
    try {
      while (this.isStale && this.form) {
        this.isStale = false;
        const preview = await this.workshop.call('preview', this.form);
        if (!this.isStale) this.post({ kind: 'preview', preview });
      }
    } finally {
      this.isConverting = false;
    }
  }

  private async write(form: Form, mayReplace: string[] = []): Promise<void> {
    const outcome = await this.workshop.call('write', form, mayReplace);
    if ('error' in outcome) throw new Error(outcome.error);
    if ('written' in outcome) {
      const message = [`Wrote ${namesOf(outcome.written)}.`, ...outcome.notes].join(' ');
      return void vscode.window.showInformationMessage(asText(message));
    }
    const question = `Do you want to replace ${namesOf(outcome.inTheWay)}?`;
    if (!(await vscode.window.showWarningMessage(question, { modal: true }, 'Replace'))) return;
    return this.write(form, [...mayReplace, ...outcome.inTheWay]);
  }

  /** Goes through the editor, so that it can be undone and unsaved changes are kept. */
  private async declare(form: Form): Promise<void> {
    const { path, settings } = await this.workshop.call('declaration', form);
    const change = (text: string): string | undefined => withAsset(text, dirname(path), settings);
    await editProjectFile(path, change, JSON.stringify(settings.image), vscode.ViewColumn.Beside);
    return this.refresh();
  }

  private post(message: ToPage): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  private reporting(work: Promise<void>): void {
    work.catch((error: Error) => {
      if (!this.isClosed) void vscode.window.showErrorMessage(asText(error.message));
    });
  }
}
