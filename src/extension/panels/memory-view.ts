import * as vscode from 'vscode';
import * as v from 'valibot';
import { natural } from '../../base/schema';
import { FromMemoryViewSchema, MemoryUpdateSchema, SpaceSchema, type ToMemoryView } from '../../views/memory-messages';
import type { SessionLink } from './session-link';
import { loadPage } from './webview-page';

export const MEMORY_VIEW_ID = 'mode4.memory';

/** What the page attaches to a byte, and VS Code passes to a command in its context menu. */
export const ByteContextSchema = v.object({ space: SpaceSchema, offset: natural });

/** The memory view in the bottom panel. Its page exists only while it is visible, and gets updates only then. */
export class MemoryView implements vscode.WebviewViewProvider {
  /** Set while a page is listening. */
  private webview: vscode.Webview | undefined;
  private link: SessionLink | undefined;
  private subscription: vscode.Disposable | undefined;
  private pendingExpression: string | undefined;

  constructor(private readonly extensionUri: vscode.Uri) {}

  resolveWebviewView(view: vscode.WebviewView): void {
    const onPageHidden = (): void => {
      this.webview = undefined;
      this.link?.send({ kind: 'forgetMemory' });
    };
    view.onDidDispose(onPageHidden);
    view.onDidChangeVisibility(() => view.visible || onPageHidden());
    view.webview.onDidReceiveMessage((message: unknown) => {
      if (!v.is(FromMemoryViewSchema, message) || !view.visible) return;
      if (message.kind === 'chooseGame') return void vscode.commands.executeCommand('mode4.chooseGame');
      if (message.kind !== 'ready') return this.link?.send(message);
      this.webview = view.webview;
      this.sendSession();
    });
    loadPage(view.webview, this.extensionUri, 'memory');
  }

  /** Shows this session from now on, or none. */
  show(link: SessionLink | undefined): void {
    if (link === this.link) return this.sendGameName();
    this.subscription?.dispose();
    this.link?.send({ kind: 'forgetMemory' });
    this.link = link;
    this.subscription = link?.onMessage((message) => v.is(MemoryUpdateSchema, message) && this.post(message));
    this.sendSession();
  }

  /** Shows the view, at the place that an expression or a memory reference names. */
  async reveal(expression?: string): Promise<void> {
    this.pendingExpression = this.link && expression;
    this.locatePending();
    await vscode.commands.executeCommand(`${MEMORY_VIEW_ID}.focus`);
  }

  goToLastWrite(context: unknown): void {
    if (v.is(ByteContextSchema, context))
      this.link?.send({ kind: 'goToLastWrite', space: context.space, offset: context.offset });
  }

  private sendSession(): void {
    this.link?.send({ kind: 'forgetMemory' });
    this.post({ kind: this.link ? 'attached' : 'detached' });
    this.sendGameName();
    this.locatePending();
  }

  private sendGameName(): void {
    if (this.link) this.post({ kind: 'game', name: this.link.name });
  }

  private locatePending(): void {
    if (!this.webview || this.pendingExpression === undefined) return;
    this.link?.send({ kind: 'locate', expression: this.pendingExpression, space: 'cpu' });
    this.pendingExpression = undefined;
  }

  private post(message: ToMemoryView): void {
    void this.webview?.postMessage(message);
  }
}
