import { SaveRescue } from '../session/save-rescue';
import type { MessagePort } from '../host/rpc';
import { Supervisor } from '../host/supervisor';
import { reportFailure } from './log';
import type { Services } from './services';
import type { SessionData, SessionMessage, SessionParent, SessionWorker } from './workers/session-worker';

/** How long a worker has to write its cartridge save and exit. */
const CLOSE_MS = 2000;

/** The worker in which one console runs, for the debugger or for a ROM's tab. */
export class SessionThread {
  /** Resolves once the cartridge save is written; with the error, if the worker crashed. */
  readonly exited: Promise<Error | undefined>;
  /** The feed of the session's views. */
  readonly views: MessagePort;
  readonly worker: Supervisor<SessionWorker>;

  constructor({ host, context, builder }: Services, onMessage: (message: SessionMessage) => void) {
    const releaseBuilder = builder.keepAlive();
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
      methods: { onMessage, openBuilderPort: () => builder.call('openPort') } satisfies SessionParent,
      onExit: (crash) => {
        releaseBuilder();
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
