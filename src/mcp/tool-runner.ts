import { UserError } from '../base/errors';
import type { Cancel, Host } from '../host/host';
import { Supervisor } from '../host/supervisor';
import { CallQueue } from '../session/unattended/call-queue';
import type { ToolName } from './catalogue';
import type { Answer } from './tools/answer';
import type { ToolWorker } from './worker';

/** How long a cancelled call may take to end by itself. */
const GRACE_MS = 3000;

/**
 * Runs the tools in a worker, one call at a time. The worker lets the protocol be served during any call, and can be
 * ended if a call does not stop when it is told to.
 */
export class ToolRunner {
  private readonly worker: Supervisor<ToolWorker>;
  private readonly calls: CallQueue;
  /** The worker holds the game, so it is never stopped for being idle. */
  private keptAlive?: Cancel;

  constructor(
    private readonly host: Host,
    script: string,
    folder: string,
    limitSeconds: number,
  ) {
    this.worker = new Supervisor(host, { name: 'console', script, data: { folder } });
    const remedy = 'Ask for less in one call, or start the server with a larger --time-limit.';
    this.calls = new CallQueue(host.clock, limitSeconds, remedy);
  }

  call(name: ToolName, args: object, cancelled: AbortSignal): Promise<Answer> {
    return this.calls.run((signal) => this.run(name, args, signal), cancelled);
  }

  /** Waits for the calls that have been made. */
  idle(): Promise<void> {
    return this.calls.idle();
  }

  /** Cancels them first, so that no command of the project is left running. */
  async close(): Promise<void> {
    await this.calls.close(new UserError('The server is ending.'));
    this.worker.dispose();
  }

  private async run(name: ToolName, args: object, signal: AbortSignal): Promise<Answer> {
    const { worker } = this;
    const reason = (): string =>
      signal.reason instanceof UserError ? signal.reason.message : 'The call was cancelled.';
    this.keptAlive ??= worker.keepAlive();
    // A test reads no message while it runs, so it looks at this byte.
    const cancelFlag = new Uint8Array(new SharedArrayBuffer(1));
    let stopTimer: Cancel | undefined;
    const cancel = (): void => {
      Atomics.store(cancelFlag, 0, 1);
      worker.notify('cancel', reason());
      stopTimer = this.host.clock.setTimer(() => worker.dispose(), GRACE_MS);
    };
    signal.addEventListener('abort', cancel);
    try {
      return await worker.call('run', name, args, cancelFlag);
    } catch (error) {
      throw signal.aborted ? new UserError(`${reason()} The game has been closed.`) : error;
    } finally {
      signal.removeEventListener('abort', cancel);
      stopTimer?.();
    }
  }
}
