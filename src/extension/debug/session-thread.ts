import { SaveRescue } from '../../session/save-rescue';
import type { Cancel } from '../../host/host';
import type { MessagePort } from '../../host/rpc';
import { IDLE_MS, Supervisor } from '../../host/supervisor';
import { reportFailure } from '../log';
import type { Services } from '../services';
import type { SessionData, SessionMessage, SessionParent, SessionWorker } from '../workers/session-worker';

/** How long a worker has to write its cartridge save and exit. */
const CLOSE_MS = 2000;

let spare: { thread: SessionThread; cancelExpiry: Cancel } | undefined;

function takeSpare(): SessionThread | undefined {
  const taken = spare;
  spare = undefined;
  taken?.cancelExpiry();
  return taken?.thread;
}

/** The worker in which one console runs, for the debugger or for a ROM's tab. */
export class SessionThread {
  /** Resolves once the cartridge save is written; with the error, if the worker crashed. */
  readonly exited: Promise<Error | undefined>;
  /** The feed of the session's views. */
  readonly views: MessagePort;
  readonly worker: Supervisor<SessionWorker>;
  private onMessage?: (message: SessionMessage) => void;

  /** Starts the next game's worker, so that it loads while the program is built. */
  static prepare(services: Services): void {
    if (spare) return;
    const thread = new SessionThread(services);
    const cancelExpiry = services.host.clock.setTimer(() => SessionThread.dropSpare(), IDLE_MS, { background: true });
    spare = { thread, cancelExpiry };
    void thread.exited.then(() => spare?.thread === thread && takeSpare());
  }

  static dropSpare(): void {
    takeSpare()?.worker.dispose();
  }

  static start(services: Services, onMessage: (message: SessionMessage) => void): SessionThread {
    const thread = takeSpare() ?? new SessionThread(services);
    thread.onMessage = onMessage;
    void thread.exited.then(services.builder.keepAlive());
    return thread;
  }

  private constructor({ host, context, builder }: Services) {
    const rescue = new SaveRescue();
    const { port1, port2 } = new MessageChannel();
    this.views = port1;
    let onExited: (crash: Error | undefined) => void;
    this.exited = new Promise((resolve) => (onExited = resolve));
    this.worker = new Supervisor(host, {
      name: 'console',
      script: context.asAbsolutePath('dist/session-worker.js'),
      runsOnce: true,
      data: { views: port2, rescue: rescue.memory } satisfies SessionData,
      methods: {
        onMessage: (message) => this.onMessage?.(message),
        openBuilderPort: () => builder.call('openPort'),
      } satisfies SessionParent,
      onExit: (crash) => {
        this.views.close();
        const warning = crash && rescue.write(host);
        if (warning) reportFailure('warning', warning);
        onExited(crash);
      },
    });
    this.worker.keepAlive();
  }

  close(): void {
    this.worker.notify('close');
    this.worker.terminateAfter(CLOSE_MS);
  }
}
