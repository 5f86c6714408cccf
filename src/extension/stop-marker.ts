import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';

/** VS Code forgets the description of a stop that reaches it together with the `continued` before it. */
const AFTER_CONTINUED_MS = 30;

/**
 * Keeps VS Code's arrow and its description of the stop true when a stopped program stops anew: after a reload, or a
 * jump through history. VS Code redraws the arrow only as it moves the cursor there, which a reload asks it not to do.
 */
export class StopMarker {
  /** The latest stop, until VS Code has been sent its stack. */
  private stop?: Dap.StoppedEvent['body'];
  private place = '';
  private held?: Dap.ProtocolMessage[];

  constructor(
    private readonly session: vscode.DebugSession,
    private readonly deliver: (message: Dap.ProtocolMessage) => void,
  ) {}

  /** Passes on a message from the session. */
  relay(message: Dap.ProtocolMessage): void {
    const { event, command, body } = message as Dap.Event & Partial<Dap.Response>;
    if (event === 'stopped') {
      // VS Code describes the first stop since the program last ran.
      if (body.reason === 'goto') this.sendEvent('continued', { threadId: body.threadId });
      this.stop = body;
    }
    this.send(message);
    if (command === 'stackTrace' && this.stop) this.stackSent(this.stop, body?.stackFrames?.[0]);
  }

  private stackSent({ preserveFocusHint, threadId }: Dap.StoppedEvent['body'], top: Dap.StackFrame | undefined): void {
    const place = `${top?.source?.path}:${top?.line}`;
    const moved = place !== this.place;
    this.place = place;
    this.stop = undefined;
    if (!preserveFocusHint) return;
    const editor = vscode.window.activeTextEditor;
    if (moved && editor && editor.document.uri.fsPath === top?.source?.path) {
      this.focusStopAndReturn(editor).catch(() => {}); // The session may end meanwhile.
    } else {
      // News of a thread makes VS Code draw its stack again.
      this.sendEvent('thread', { reason: 'started', threadId });
    }
  }

  /** The frame that VS Code has in focus still has the old line, and would get an arrow of its own. */
  private async focusStopAndReturn(editor: vscode.TextEditor): Promise<void> {
    await this.session.customRequest('threads'); // Answered once VS Code has taken the stack in.
    const { selections, visibleRanges } = editor;
    await vscode.commands.executeCommand('workbench.action.debug.callStackTop');
    editor.selections = selections;
    editor.revealRange(visibleRanges[0]);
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
