import * as vscode from 'vscode';
import * as v from 'valibot';
import { escapeMarkup } from '../escape-markup';
import type { GameSession, SessionLink } from './session-link';

export const NO_GAME = 'No game is running. Open an assembly file or a ROM and press F5.';

/** What VS Code passes to a command in the context menu of the Call Stack, Variables and Watch views. */
const SessionArgumentSchema = v.object({ sessionId: v.string() });
const FromDebugViewSchema = v.object({ variable: v.object({}) });

/** The running games. The current one is the last that was started, clicked, chosen or stopped at. */
export class Games implements vscode.Disposable {
  /** The current one is last. */
  private links: SessionLink[] = [];
  private readonly changes = new vscode.EventEmitter<void>();
  /** Another game has become the current one, or one has started, ended or been renamed. */
  readonly onDidChange = this.changes.event;
  private readonly subscriptions = [
    this.changes,
    vscode.commands.registerCommand('mode4.chooseGame', () => this.pick()),
    vscode.debug.onDidChangeActiveDebugSession((session) => this.choose(this.withId(session?.id))),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      if (item instanceof vscode.DebugStackFrame) this.choose(this.withId(item.session.id));
    }),
  ];

  /** `activeScreenGame` gives the game whose screen is the active editor. */
  constructor(private readonly activeScreenGame: () => SessionLink | undefined) {}

  get all(): readonly SessionLink[] {
    return this.links;
  }

  get current(): SessionLink | undefined {
    return this.links.at(-1);
  }

  get isDebugging(): boolean {
    return this.links.some((link) => link.status?.debugging);
  }

  /** Adds a game, which stays until its link ends. */
  add(link: SessionLink): void {
    let given: string | undefined;
    link.onMessage((message) => {
      if (message.kind !== 'status' || given === message.status.name) return;
      given = message.status.name;
      link.name = this.uniqueName(link, link.isRomTab ? link.session.name : given);
      this.changes.fire();
    });
    link.onEnd(() => this.update(this.links.filter((other) => other !== link)));
    this.update([...this.links, link]);
  }

  choose(link: SessionLink | undefined): void {
    if (link && link !== this.current && !link.ended) this.update([...this.links.filter((it) => it !== link), link]);
  }

  /** The game of the debug view whose context menu gave `argument`. */
  inDebugView(argument: unknown): SessionLink | undefined {
    if (v.is(SessionArgumentSchema, argument)) return this.withId(argument.sessionId);
    return v.is(FromDebugViewSchema, argument) ? this.withId(vscode.debug.activeDebugSession?.id) : undefined;
  }

  /** The game that one of the debugger's commands is for. In the source, that is a debugged one rather than a ROM's tab. */
  sessionFor(argument?: unknown): GameSession | undefined {
    const active = this.activeScreenGame() === this.current ? this.current : undefined;
    const debugged = this.links.findLast((link) => !link.isRomTab);
    return (this.inDebugView(argument) ?? active ?? debugged ?? this.current)?.session;
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, ...this.links).dispose();
  }

  private async pick(): Promise<void> {
    if (!this.current) return void vscode.window.showInformationMessage(NO_GAME);
    const items = this.links.toReversed().map((link) => ({
      label: escapeMarkup(link.name),
      description: vscode.workspace.asRelativePath(String(link.session.configuration.program)),
      iconPath: new vscode.ThemeIcon(link === this.current ? 'check' : 'blank'),
      link,
    }));
    const placeHolder = 'Select the game for Memory, Profile and the commands';
    this.choose((await vscode.window.showQuickPick(items, { placeHolder }))?.link);
  }

  private withId(id: string | undefined): SessionLink | undefined {
    return this.links.find((link) => link.session.id === id);
  }

  /** Two games of one name get a number to distinguish them. */
  private uniqueName(link: SessionLink, name: string): string {
    const taken = this.links.filter((other) => other !== link && other.status).map((other) => other.name);
    let free = name;
    for (let number = 2; taken.includes(free); number++) free = `${name} (${number})`;
    return free;
  }

  private update(links: SessionLink[]): void {
    this.links = links;
    this.changes.fire();
  }
}
