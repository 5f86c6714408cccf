import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Session } from '../../src/adapter/session';
import { ProgramLoader } from '../../src/project/loader';
import { ROOT, temporaryFolder } from '../editor/support/browser';
import { host } from '../support/host';

/** A copy of the example, playing at unlimited speed. `told` hears the session's output. */
export async function playExample(reload: string, told?: (text: string) => void) {
  const folder = temporaryFolder();
  cpSync(join(ROOT, 'examples/game'), folder, { recursive: true });
  const loader = new ProgramLoader(host);
  const session = new Session(host, { load: (request) => loader.load(request), ended() {} });
  session.server.onDidSendMessage(({ event, body }: any) => event === 'output' && told?.(body.output));
  const send = (command: string, args = {}) =>
    session.server.handleMessage({ type: 'request', seq: 1, command, arguments: args } as any);
  send('launch', { program: folder, speed: 0, reload });
  send('configurationDone');
  await session.server.idle;
  return { folder, player: session.player, disconnect: () => send('disconnect') };
}
