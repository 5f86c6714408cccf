// One debug session in the editor. Protocol, debugger and console all run here, so none can hold up the extension host.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { Diagnostic } from '../base/diagnostic';
import { UserError } from '../base/errors';
import { createNodeHost } from '../host/node/node-host';
import type { LoadResult, ProgramRequest } from '../project/program';
import type { LoadService } from '../session/build-service';
import { Remote } from './remote';
import { SaveRescue } from '../session/save-rescue';
import { Session } from './session';
import { attachViews } from '../views/attach';

export interface SessionPorts {
  builder: MessagePort;
  views: MessagePort;
  /** The memory of a `SaveRescue`. */
  rescue: SharedArrayBuffer;
  /** The memory of the editor's `Trust`. */
  trust: ArrayBufferLike;
}

export type ToSession =
  { kind: 'protocol'; message: Dap.ProtocolMessage } | { kind: 'builder'; port: MessagePort } | { kind: 'close' };

export type FromSession =
  | { kind: 'protocol'; message: Dap.ProtocolMessage }
  | { kind: 'launched' }
  | { kind: 'adopted'; files: string[] }
  /** Answered with `builder`. */
  | { kind: 'builderLost' }
  | { kind: 'built'; entry: string; diagnostics: Diagnostic[]; reloading: boolean };

/** The debug console cannot draw more than this. */
const MAX_LINES_PER_SECOND = 2000;

const parent = parentPort as MessagePort;
const { builder, views, trust } = workerData as SessionPorts;
const host = createNodeHost(trust);
const send = (message: FromSession): void => parent.postMessage(message);

const rescue = new SaveRescue((workerData as SessionPorts).rescue);

let loader: Promise<Remote<LoadService>> | undefined = Promise.resolve(loaderAt(builder));
let reconnected: (port: MessagePort) => void;

function loaderAt(port: MessagePort): Remote<LoadService> {
  const remote = new Remote<LoadService>(port);
  port.on('close', () => {
    loader = undefined;
    remote.fail('the assembler has stopped');
  });
  return remote;
}

/** If the build worker has died, or dies on the way, the extension host gives a port to a new one. */
async function load(request: ProgramRequest, triesLeft = 2): Promise<LoadResult> {
  const asked = (loader ??= new Promise((resolve) => {
    reconnected = (port) => resolve(loaderAt(port));
    send({ kind: 'builderLost' });
  }));
  try {
    return await (await asked).call('load', request);
  } catch (error) {
    if (loader === asked) throw error;
    if (triesLeft > 0) return load(request, triesLeft - 1);
    throw new UserError('The assembler keeps stopping. The output channel "Mode 4" has the cause.');
  }
}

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
    detachViews = attachViews(player, views);
    send({ kind: 'launched' });
  },
  adopted: (files) => send({ kind: 'adopted', files }),
  closed: () => detachViews(),
  ended: () => process.exit(),
});

session.server.onDidSendMessage((message) => send({ kind: 'protocol', message: message as Dap.ProtocolMessage }));

parent.on('message', (message: ToSession) => {
  if (message.kind === 'protocol') return session.server.handleMessage(message.message);
  if (message.kind === 'builder') return reconnected(message.port);
  session.close();
  process.exit();
});
