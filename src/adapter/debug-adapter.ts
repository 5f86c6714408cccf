import { UserError } from '../base/errors';
import type { Session } from '../session/session';
import type { Arguments } from './arguments';
import { CAPABILITIES } from './capabilities';
import { ClientFeatures } from './client-features';
import { EventForwarder } from './event-forwarder';
import { readLaunch } from './launch-arguments';
import { isTaskName } from './progress';
import { Deferred, RequestServer } from './protocol-server';
import { analysisHandlers } from './requests/analysis';
import { breakpointHandlers } from './requests/breakpoints';
import type { AdapterOptions, RequestContext } from './requests/handlers';
import { inspectionHandlers } from './requests/inspection';
import { memoryHandlers } from './requests/memory';
import { motionHandlers } from './requests/motion';
import { pixelHandlers } from './requests/pixel';
import { ShownMemory } from './shown-memory';
import { Sources } from './sources';

/** Serves a `Session` over the Debug Adapter Protocol. Requests become its commands, and its events the protocol's. */
export class DebugAdapter {
  readonly server: RequestServer;
  private readonly context: RequestContext;
  private configured = false;

  constructor(
    readonly session: Session,
    private readonly options: AdapterOptions,
  ) {
    const server = (this.server = new RequestServer(options.inVsCode));
    const sources = new Sources(session.host, session.sourceMap);
    const connection = { session, server, sources, shownMemory: new ShownMemory() };
    const forwarder = new EventForwarder(connection, options);
    const context = (this.context = { ...connection, forwarder });
    server.handle({
      ...breakpointHandlers(context),
      ...motionHandlers(context),
      ...memoryHandlers(context),
      ...inspectionHandlers(context),
      ...pixelHandlers(context),
      ...analysisHandlers(context),
      initialize: (args) => this.initialize(args),
      launch: (args) => this.launch(args),
      configurationDone: () => this.configurationDone(),
      restart: (args) => this.restart(args),
      'sms/reload': () => new Deferred(session.reload()),
      'sms/frameLines': () => ({ lines: sources.frameLines(session.game.emulator.engine) }),
      'sms/shownLine': (args) => ({
        line: sources.at(sources.pathFrom(args.object('source')), sources.lineFrom(args)).line,
      }),
      'sms/editorText': (args) =>
        session.setEditorText(sources.pathFrom(args.object('source')), args.optionalText('text')),
      cancel(args) {
        const task = args.optionalText('progressId');
        if (isTaskName(task)) session.cancel(task);
      },
      terminate() {
        session.close();
        server.notify('terminated');
      },
      disconnect() {
        session.close();
        session.host.clock.defer(options.onDisconnect);
      },
    });
  }

  private initialize(args: Arguments): object {
    this.context.sources.initialize(args);
    this.server.client = new ClientFeatures(args);
    this.server.notify('initialized');
    return CAPABILITIES;
  }

  private async launch(args: Arguments): Promise<void> {
    const launch = readLaunch(args);
    this.context.sources.addRoots(launch.request);
    await this.session.launch(launch);
    if (this.configured) this.start();
  }

  private configurationDone(): void {
    if (!this.configured && this.session.isLaunched) this.start();
    this.configured = true;
  }

  private start(): void {
    this.context.forwarder.withoutEcho(() => this.session.start());
  }

  private async restart(args: Arguments): Promise<void> {
    const { session } = this;
    try {
      const given = args.optionalObject('arguments');
      const launch = given && Object.keys(given.raw).length > 0 ? readLaunch(given) : undefined;
      if (launch) this.context.sources.addRoots(launch.request);
      await session.restart(launch);
    } catch (error) {
      // If the request fails, VS Code tells extensions that the session has ended, but still shows it and cannot stop it.
      if (!this.options.inVsCode) throw error;
      const cause = error instanceof UserError ? error.message : String(error);
      if (session.isLaunched) session.events.warn(`Cannot restart, so the previous build keeps running. ${cause}`);
    }
  }
}
