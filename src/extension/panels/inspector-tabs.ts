import * as vscode from 'vscode';
import * as v from 'valibot';
import { SAMPLE_RATE } from '../../core/config';
import type { Host } from '../../host/host';
import type { InspectorPage } from '../../views/inspector-hub';
import { INSPECTOR_TITLES, type TabName, TabNameSchema } from '../../views/inspector-messages';
import { type FromScreen, FromScreenSchema, type ToScreen } from '../../views/screen-messages';
import { showNotice } from './editor-actions';
import { handlePageRequest } from './page-requests';
import type { Panels } from './panels';
import type { SessionLink } from './session-link';
import { loadPage } from './webview-page';

const VIEW_TYPE = 'mode4.inspector';
const StateSchema = v.object({ inspector: TabNameSchema });

/** One inspector in an editor tab. It shows the current game, and its page exists only while it is visible. */
class InspectorTab implements InspectorPage {
  private link: SessionLink | undefined;
  private subscription: vscode.Disposable | undefined;
  private ready = false;

  constructor(
    private readonly host: Host,
    private readonly owner: Panels,
    readonly panel: vscode.WebviewPanel,
    readonly inspector: TabName,
  ) {
    panel.webview.onDidReceiveMessage((message: unknown) => v.is(FromScreenSchema, message) && this.onMessage(message));
    panel.onDidChangeViewState(() => panel.visible || this.onPageGone());
    panel.onDidDispose(() => this.onPageGone());
    loadPage(panel.webview, owner.extensionUri, 'inspector');
    this.followGame();
  }

  followGame(): void {
    const { current, all } = this.owner.games;
    this.panel.title = INSPECTOR_TITLES[this.inspector] + (current && all.length > 1 ? `: ${current.name}` : '');
    if (this.ready && current !== this.link) this.attach();
  }

  post(message: ToScreen): void {
    if (this.ready) void this.panel.webview.postMessage(message);
  }

  private attach(): void {
    this.release();
    this.link = this.owner.games.current;
    this.subscription = this.link?.onMessage((message) => message.kind === 'status' && this.post(message));
    this.post(this.link ? { kind: 'attached', sampleRate: SAMPLE_RATE } : { kind: 'detached', starting: false });
    if (this.link?.status) this.post({ kind: 'status', status: this.link.status });
  }

  private onMessage(message: FromScreen): void {
    if (!this.panel.visible) return;
    if (message.kind !== 'ready')
      return handlePageRequest(this.host, this.owner, { page: this, link: this.link }, message);
    // Also after a reload, as when the tab moves to another window.
    this.ready = true;
    this.post({ kind: 'tab', inspector: this.inspector });
    this.attach();
  }

  private onPageGone(): void {
    this.ready = false;
    this.release();
  }

  private release(): void {
    this.subscription?.dispose();
    this.link?.inspectors.leave(this);
    this.link = undefined;
  }
}

/** The inspectors that have a tab of their own. */
export class InspectorTabs implements vscode.WebviewPanelSerializer {
  private readonly tabs = new Map<TabName, InspectorTab>();

  constructor(
    private readonly host: Host,
    private readonly owner: Panels,
  ) {}

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, this),
      this.owner.games.onDidChange(() => this.tabs.forEach((tab) => tab.followGame())),
    );
  }

  /** `given` comes from a button or a keybinding, and replaces the quick pick. */
  async show(given: unknown): Promise<void> {
    const name = given ?? (await pickInspector());
    if (name === undefined) return;
    if (!v.is(TabNameSchema, name))
      return showNotice('warning', `Name one of these inspectors: ${TabNameSchema.options.join(', ')}.`);
    const existing = this.tabs.get(name);
    if (existing) return existing.panel.reveal();
    // With the other inspectors, or else with the code. In the screen's group it would cover the picture.
    const neighbours = [...[...this.tabs.values()].map(({ panel }) => panel), ...vscode.window.visibleTextEditors];
    const column = neighbours.find(({ viewColumn }) => viewColumn)?.viewColumn ?? vscode.ViewColumn.One;
    this.add(vscode.window.createWebviewPanel(VIEW_TYPE, INSPECTOR_TITLES[name], column), name);
  }

  /** A tab from before the window was reloaded comes back when it is first seen, and may have a successor by then. */
  async deserializeWebviewPanel(panel: vscode.WebviewPanel, state: unknown): Promise<void> {
    if (!v.is(StateSchema, state)) return void panel.dispose();
    this.tabs.get(state.inspector)?.panel.dispose();
    this.add(panel, state.inspector);
  }

  private add(panel: vscode.WebviewPanel, name: TabName): void {
    this.tabs.set(name, new InspectorTab(this.host, this.owner, panel, name));
    panel.onDidDispose(() => this.tabs.delete(name));
  }
}

async function pickInspector(): Promise<TabName | undefined> {
  const items = TabNameSchema.options.map((name) => ({ label: INSPECTOR_TITLES[name], name }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Select the inspector to open in a tab' }))?.name;
}
