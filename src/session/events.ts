import type { Diagnostic, Span } from '../base/diagnostic';
import { attempt } from '../base/errors';
import type { Finding } from '../debugger/checks/findings';
import type { Stop } from '../debugger/engine';
import type { SourceLine } from '../symbols/line-map';

/** Work that may take long, shows progress and can be cancelled. */
export type TaskName = 'build' | 'search' | 'replay' | 'origins' | 'analysis';

export interface OutputLine {
  text: string;
  from?: SourceLine;
}

export type SessionEvent =
  /** `Session.game` exists from this event until `closing`. */
  | { kind: 'launched' }
  | { kind: 'closing' }
  /** A build has become the running one, by a launch, a restart or a reload. `files` are its sources. */
  | { kind: 'loaded'; files: string[] }
  /** A source file has changed on disk or in the editor, so lines may have moved. */
  | { kind: 'sourceChanged' }
  /** `Player.status` has changed, or the machine has been replaced. */
  | { kind: 'status' }
  | { kind: 'continued' }
  /** While running, a frame is complete. `samples` is its sound, which is only valid during the call. */
  | { kind: 'frame'; samples: Int16Array }
  /** The picture is drawn as far as the beam. */
  | { kind: 'stopped'; stop: Stop }
  /** While stopped, the user changed memory or a register, or dragged the timeline to another frame. */
  | { kind: 'edited' | 'scrubbed' }
  /** What the program and its log points have printed. */
  | { kind: 'output'; lines: OutputLine[] }
  /** Text for a log. `at` is a place in the running build. */
  | { kind: 'log'; text: string; isError?: boolean; at?: Span }
  /** An error or a warning in a file on disk. */
  | { kind: 'diagnostic'; diagnostic: Diagnostic }
  /** A message that every client should show, such as a refused save state. */
  | { kind: 'notice'; severity: 'info' | 'warning'; text: string }
  /** `share` goes from 0 to 1, and is absent when the task has ended. */
  | { kind: 'progress'; task: TaskName; share?: number; message?: string }
  /** All findings of the hardware checks, at the lines that the user sees. */
  | { kind: 'findings'; findings: Finding[] }
  /** No failures is a pass. A test that continues after a failure may have more than one result. */
  | { kind: 'testResult'; name: string; failures: { message: string; span: Span }[] }
  /** The last test has ended. */
  | { kind: 'exited'; exitCode: number };

/** The one way in which the parts of a session report to its clients. Listeners are called at once, oldest first. */
export class SessionEvents {
  private readonly listeners = new Set<(event: SessionEvent) => void>();

  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: SessionEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: SessionEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  info(text: string): void {
    this.emit({ kind: 'notice', severity: 'info', text });
  }

  warn(text: string): void {
    this.emit({ kind: 'notice', severity: 'warning', text });
  }

  /** Runs a command whose caller waits for no answer. A `UserError` becomes a warning. */
  warnOnError(command: () => void): void {
    const error = attempt(command);
    if (error) this.warn(error.message);
  }
}
