import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { Host } from '../../host/host';
import { StopStatus, withShortDescription } from './stop-status';

/** VS Code forgets the description of a stop that reaches it together with the `continued` before it. */
const AFTER_CONTINUED_MS = 30;

const RESUMING_REQUESTS = ['continue', 'next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue'];

/** The line on which the user sees each frame of the call stack; null for one that is in no file. */
export async function frameLines(session: vscode.DebugSession | undefined): Promise<(number | null)[]> {
  const answer = await session?.customRequest('sms/frameLines').then(undefined, () => undefined);
  return answer?.lines ?? [];
}

/**
 * Keeps VS Code's arrow, call stack and description of the stop correct when a stopped program stops again, after a reload
 * or a jump through history, and when its lines move. VS Code redraws the arrow only as it moves the cursor there, which
 * must not happen to someone who is typing.
 */
export class StopMarker implements vscode.Disposable {
  /** While the program is stopped. */
  private stop?: Dap.StoppedEvent['body'];
  /** Until VS Code has been sent the stop's stack. `frameId` is a frame that the user has chosen. */
  private pending?: { isRepeat: boolean; frameId?: number };
  /** The frames that VS Code has, by id. */
  private readonly frames = new Map<number, Dap.StackFrame>();
  /** The place of the top frame when VS Code last took it into focus. */
  private focused = '';
  private isFocusing = false;
  private isFrameLost = false;
  private readonly status: StopStatus;
  private held?: Dap.ProtocolMessage[];
  private readonly subscriptions = [
    vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.refresh()),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      if (item?.session.id !== this.session.id) return;
      this.isFrameLost = !('frameId' in item) && !!this.stop?.preserveFocusHint;
      this.regainFrame();
      if ('frameId' in item && !this.isFocusing) void this.refresh(item.frameId);
    }),
  ];

  constructor(
    private readonly host: Host,
    private readonly session: vscode.DebugSession,
    private readonly deliver: (message: Dap.ProtocolMessage) => void,
  ) {
    this.status = new StopStatus(session);
  }

  /** Called for each request from VS Code. */
  requested(command: string): void {
    if (!RESUMING_REQUESTS.includes(command)) return;
    // The request was sent while we repeated the stop, which VS Code would mistake for its result.
    if (this.stop && this.pending?.isRepeat) this.sendEvent('continued', { threadId: this.stop.threadId });
    this.resumed();
  }

  /** Passes on a message from the session. */
  relay(message: Dap.ProtocolMessage): void {
    const { event, command, body } = message as Dap.Event & Partial<Dap.Response>;
    if (event === 'sms/stackMoved' && !vscode.window.activeTextEditor?.document.isDirty) void this.refresh();
    if (event === 'continued') this.resumed();
    if (event === 'stopped') {
      // VS Code describes the first stop since the program last ran.
      if (body.reason === 'goto') this.sendEvent('continued', { threadId: body.threadId });
      this.status.show(body);
      this.stopped(withShortDescription(body), { isRepeat: false });
      return this.send({ ...message, body: this.stop } as Dap.Event);
    }
    this.send(message);
    if (command !== 'stackTrace') return;
    for (const frame of body?.stackFrames ?? []) this.frames.set(frame.id, frame);
    if (this.stop && this.pending) this.stackSent(this.stop, this.pending.frameId);
    else this.regainFrame();
  }

  /** Has VS Code fetch the stack again if its lines have moved. */
  async refresh(frameId?: number): Promise<void> {
    const { stop } = this;
    if (!stop || this.pending) return;
    const lines = await frameLines(this.session);
    if (stop !== this.stop || this.pending || lines.length === 0) return;
    const frames = [...this.frames.values()];
    if (frames.every(({ id, source, line }) => (source?.path ? line : null) === lines[id - 1])) {
      if (frameId === undefined) this.focusIfMoved();
      return;
    }
    const repeat = { ...stop, preserveFocusHint: true, hitBreakpointIds: [] };
    this.stopped(repeat, { isRepeat: true, frameId });
    this.sendEvent('stopped', repeat);
  }

  dispose(): void {
    this.stop = undefined;
    vscode.Disposable.from(this.status, ...this.subscriptions).dispose();
  }

  private resumed(): void {
    this.stop = this.pending = undefined;
    this.isFrameLost = false;
    this.status.show(undefined);
  }

  private stopped(stop: Dap.StoppedEvent['body'], pending: StopMarker['pending']): void {
    this.stop = stop;
    this.pending = pending;
    this.frames.clear();
  }

  /**
   * When two stops come close together, the stack of the first can pass for that of the second. VS Code then has no frame
   * to focus, and no arrow, until it has read the stack again.
   */
  private regainFrame(): void {
    if (!this.isFrameLost || !this.stop || this.pending) return;
    this.focused = '';
    this.focusIfMoved();
  }

  private get topPlace(): string {
    const top = this.frames.get(1);
    return `${top?.source?.path}:${top?.line}`;
  }

  private stackSent({ preserveFocusHint, threadId }: Dap.StoppedEvent['body'], frameId?: number): void {
    this.pending = undefined;
    if (!preserveFocusHint) this.focused = this.topPlace;
    else if (frameId !== undefined)
      this.focus(frameId).catch(() => {}); // The session may end meanwhile.
    // A thread event makes VS Code draw its stack again.
    else if (!this.focusIfMoved()) this.sendEvent('thread', { reason: 'started', threadId });
  }

  /** The frame that VS Code has in focus still has the old line, and would get an arrow of its own. */
  private focusIfMoved(): boolean {
    const editor = vscode.window.activeTextEditor;
    const path = this.frames.get(1)?.source?.path;
    if (this.focused === this.topPlace || !editor || !path || !this.host.files.isSame(editor.document.uri.fsPath, path))
      return false;
    if (vscode.debug.activeDebugSession?.id !== this.session.id) return false;
    this.focus(1, editor).catch(() => {});
    return true;
  }

  /** With `editor`, its cursor and its view stay where they are. */
  private async focus(frameId: number, editor?: vscode.TextEditor): Promise<void> {
    this.focused = this.topPlace;
    // Answered once VS Code has read the stack. A reload may bring another stop meanwhile.
    do await this.session.customRequest('threads');
    while (this.pending);
    if (!this.stop) return;
    const { selections, visibleRanges } = editor ?? {};
    this.isFocusing = true;
    try {
      await vscode.commands.executeCommand('workbench.action.debug.callStackTop');
      for (let id = 1; id < frameId; id++) await vscode.commands.executeCommand('workbench.action.debug.callStackDown');
    } finally {
      this.isFocusing = false;
    }
    if (!editor || !selections || !visibleRanges) return;
    editor.selections = selections;
    // Revealing adds a margin, so it would move a view that has stayed.
    if (editor.visibleRanges[0]?.start.line !== visibleRanges[0].start.line) editor.revealRange(visibleRanges[0]);
  }

  private sendEvent(event: string, body: object): void {
    this.send({ type: 'event', seq: 0, event, body } as Dap.Event);
  }

  private send(message: Dap.ProtocolMessage): void {
    if (this.held) return void this.held.push(message);
    this.deliver(message);
    if ((message as Dap.Event).event !== 'continued') return;
    const held: Dap.ProtocolMessage[] = (this.held = []);
    setTimeout(() => {
      this.held = undefined;
      for (const each of held) this.send(each);
    }, AFTER_CONTINUED_MS);
  }
}
