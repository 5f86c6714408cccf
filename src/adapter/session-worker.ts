// One debug session in the editor. Protocol, debugger and console all run here, so none can hold up the extension host.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { Diagnostic } from '../asm/diagnostic';
import { UserError } from '../debugger/user-error';
import type { LoadService } from './build-service';
import { Remote } from './remote';
import { Session } from './session';
import { attachViews } from './views/attach';

export interface SessionPorts {
  builder: MessagePort;
  views: MessagePort;
}

export type ToSession = { kind: 'protocol'; message: Dap.ProtocolMessage } | { kind: 'close' };

export type FromSession =
  | { kind: 'protocol'; message: Dap.ProtocolMessage }
  | { kind: 'launched' }
  | { kind: 'built'; entry: string; diagnostics: Diagnostic[]; reloading: boolean };

/** The debug console cannot draw more than this. */
const MAX_LINES_PER_SECOND = 2000;

const host = parentPort as MessagePort;
const { builder, views } = workerData as SessionPorts;
const send = (message: FromSession): void => host.postMessage(message);

const loader = new Remote<LoadService>(builder);
let builderGone = false;
builder.on('close', () => {
  builderGone = true;
  loader.fail('the assembler has stopped');
});

let detachViews = (): void => {};

const session = new Session({
  inEditor: true,
  maxLinesPerSecond: MAX_LINES_PER_SECOND,
  async load(request, reloading) {
    if (builderGone) throw new UserError('The assembler has stopped. Stop debugging and press F5.');
    const result = await loader.call('load', request);
    send({
      kind: 'built',
      entry: result.program?.entry ?? request.program,
      diagnostics: result.diagnostics,
      reloading,
    });
    return result;
  },
  launched(player) {
    detachViews = attachViews(player, views);
    send({ kind: 'launched' });
  },
  closed: () => detachViews(),
  ended: () => process.exit(),
});

session.server.onDidSendMessage((message) => send({ kind: 'protocol', message: message as Dap.ProtocolMessage }));

host.on('message', (message: ToSession) => {
  if (message.kind === 'protocol') return session.server.handleMessage(message.message);
  session.close();
  process.exit();
});
