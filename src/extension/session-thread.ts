import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { SaveRescue } from '../session/save-rescue';
import type { FromSession, SessionPorts, ToSession } from '../adapter/session-worker';
import type { Host } from '../host/host';
import type { Builder } from './builder';
import { reportFailure } from './log';

/** How long a worker has to write its cartridge save and leave. */
const CLOSE_MS = 2000;

export type SessionMessage = Exclude<FromSession, { kind: 'builderLost' }>;

/** The worker in which one console runs, for the debugger or for a ROM's tab. */
export class SessionThread {
  /** Settles once the cartridge save is written; with the failure, if the worker did not leave of its own accord. */
  readonly exited: Promise<Error | undefined>;
  /** The feed of the session's views. */
  readonly views: MessagePort;
  private readonly worker: Worker;
  private gone = false;
  private closeTimer?: NodeJS.Timeout;

  constructor(host: Host, script: string, builder: Builder, onMessage: (message: SessionMessage) => void) {
    const release = builder.hold();
    const rescue = new SaveRescue();
    const { port1, port2: views } = new MessageChannel();
    this.views = port1;
    const workerData: SessionPorts = {
      builder: builder.connect(),
      views,
      rescue: rescue.memory,
      trust: host.trust.memory,
    };
    this.worker = new Worker(script, { workerData, transferList: [workerData.builder, views] });
    this.worker.on('message', (message: FromSession) => {
      if (message.kind !== 'builderLost') return onMessage(message);
      const port = builder.connect();
      this.post({ kind: 'builder', port }, [port]);
    });

    let failure: Error | undefined;
    this.worker.on('error', (error) => (failure = error));
    this.exited = new Promise((resolve) => {
      this.worker.on('exit', (status) => {
        this.gone = true;
        clearTimeout(this.closeTimer);
        release();
        this.views.close();
        const fault = status !== 0 && rescue.write(host);
        if (fault) reportFailure('warning', fault);
        resolve(status === 0 ? undefined : (failure ?? new Error('its worker was stopped')));
      });
    });
  }

  request(message: Dap.Request): void {
    this.post({ kind: 'protocol', message });
  }

  close(): void {
    if (this.gone || this.closeTimer) return;
    this.post({ kind: 'close' });
    this.closeTimer = setTimeout(() => void this.worker.terminate(), CLOSE_MS);
  }

  private post(message: ToSession, ports?: MessagePort[]): void {
    this.worker.postMessage(message, ports);
  }
}
