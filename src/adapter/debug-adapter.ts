import { UserError } from '../base/errors';
import type { Session } from '../session/session';
import { CAPABILITIES } from './capabilities';
import { ClientFeatures } from './client-features';
import { EventForwarder } from './event-forwarder';
import { isTaskName } from './progress';
import { Deferred, RequestServer } from './protocol-server';
import { analysisHandlers } from './requests/analysis';
import { automationHandlers } from './requests/automation';
import { breakpointHandlers } from './requests/breakpoints';
import type { AdapterOptions, Handlers } from './requests/handlers';
import { inspectionHandlers } from './requests/inspection';
import { memoryHandlers } from './requests/memory';
import { motionHandlers } from './requests/motion';
import { ShownMemory } from './shown-memory';
import { Sources } from './sources';
import { parseLaunch } from '../session/launch-options';

/** Serves a `Session` over the Debug Adapter Protocol. Requests become its commands, and its events the protocol's. */
export function createDebugAdapter(session: Session, options: AdapterOptions): RequestServer {
  const server = new RequestServer(options.inVsCode);
  const sources = new Sources(session.host, session.sourceMap);
  const connection = { session, server, sources, shownMemory: new ShownMemory() };
  const forwarder = new EventForwarder(connection, options);
  const context = { ...connection, forwarder };
  const start = (): void => forwarder.withoutEcho(() => session.start());
  let configured = false;

  const lifecycle: Handlers = {
    initialize(args) {
      sources.initialize(args);
      server.client = new ClientFeatures(args);
      server.notify('initialized');
      return CAPABILITIES;
    },
    async launch(args) {
      const launch = parseLaunch(args);
      sources.addRoots(launch.request);
      const ids = launch.stopOnCheck && [launch.stopOnCheck];
      if (ids) session.breakpoints.replace('launch', [{ target: { kind: 'check', ids } }]);
      await session.launch(launch);
      if (configured) start();
    },
    configurationDone() {
      if (!configured && session.isLaunched) start();
      configured = true;
    },
    async restart(args) {
      try {
        const launch = Object.keys(args.arguments).length > 0 ? parseLaunch(args.arguments) : undefined;
        if (launch) sources.addRoots(launch.request);
        await session.restart(launch);
      } catch (error) {
        // If the request fails, VS Code tells extensions that the session has ended, but still shows it and cannot stop it.
        if (!options.inVsCode) throw error;
        const cause = error instanceof UserError ? error.message : String(error);
        if (session.isLaunched) session.events.warn(`Cannot restart, so the previous build keeps running. ${cause}`);
      }
    },
    'sms/reload': () => new Deferred(session.reload()),
    'sms/frameLines': () => ({ lines: sources.frameLines(session.game.emulator.engine) }),
    'sms/shownLine': ({ source, line }) => ({
      line: sources.at(sources.pathFrom(source), sources.lineFrom(line)).line,
    }),
    'sms/editorText': ({ source, text }) => session.setEditorText(sources.pathFrom(source), text),
    cancel({ progressId }) {
      if (isTaskName(progressId)) session.cancel(progressId);
    },
    terminate() {
      session.close();
      server.notify('terminated');
    },
    disconnect() {
      session.close();
      session.host.clock.defer(options.onDisconnect);
    },
  };
  const groups = [
    breakpointHandlers,
    motionHandlers,
    memoryHandlers,
    inspectionHandlers,
    analysisHandlers,
    automationHandlers,
  ];
  server.handlers = Object.assign(lifecycle, ...groups.map((handlersFor) => handlersFor(context)));
  return server;
}
