// One debug session in the editor. Protocol, debugger and console all run here, so none can hold up the extension host.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Diagnostic } from '../../base/diagnostic';
import { workerContext } from '../../host/node/worker-context';
import { Rpc, type MessagePort } from '../../host/rpc';
import { retryOnce } from '../../host/supervisor';
import type { LoadResult, ProgramRequest } from '../../project/program';
import type { LoadService } from '../../session/build-service';
import { SaveRescue } from '../../session/save-rescue';
import { Session } from '../../adapter/session';
import { attachViews } from '../../views/attach';

export interface SessionData {
  views: MessagePort;
  /** The memory of a `SaveRescue`. */
  rescue: SharedArrayBuffer;
}

export interface SessionWorker {
  request(message: Dap.Request): void;
  /** Writes the cartridge save and exits. */
  close(): void;
}

/** What the extension host offers to the worker. */
export interface SessionParent {
  onMessage(message: SessionMessage): void;
  openBuilderPort(): Promise<MessagePort>;
}

export type SessionMessage =
  | { kind: 'protocol'; message: Dap.ProtocolMessage }
  | { kind: 'launched' }
  | { kind: 'adopted'; files: string[] }
  | { kind: 'built'; entry: string; diagnostics: Diagnostic[]; reloading: boolean };

/** The debug console cannot draw more than this. */
const MAX_LINES_PER_SECOND = 2000;

const { host, port, data } = workerContext<SessionData>();
const parent = new Rpc<SessionParent>(port, {
  request: (message) => session.server.handleMessage(message),
  close() {
    session.close();
    process.exit();
  },
} satisfies SessionWorker);
const send = (message: SessionMessage): void => parent.notify('onMessage', message);

const rescue = new SaveRescue(data.rescue);

let builder: Rpc<LoadService> | undefined;

/** The port closes if the build worker dies. */
const load = (request: ProgramRequest): Promise<LoadResult> =>
  retryOnce('assembler', async () => {
    if (!builder || builder.isClosed) builder = new Rpc(await parent.call('openBuilderPort'));
    return builder.call('load', request);
  });

let detachViews = (): void => {};

const session = new Session(host, {
  inEditor: true,
  maxLinesPerSecond: MAX_LINES_PER_SECOND,
  async load(request, reloading) {
    const result = await load(request);
    send({
      kind: 'built',
      entry: result.program?.entry ?? request.program,
      diagnostics: result.diagnostics,
      reloading,
    });
    return result;
  },
  launched(player) {
    player.subscribe(() => rescue.keep(player.unwrittenSave));
    detachViews = attachViews(player, data.views);
    send({ kind: 'launched' });
  },
  adopted: (files) => send({ kind: 'adopted', files }),
  closed: () => detachViews(),
  ended: () => process.exit(),
});

session.server.onDidSendMessage((message) => send({ kind: 'protocol', message: message as Dap.ProtocolMessage }));
