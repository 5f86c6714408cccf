import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createDebugAdapter } from '../../src/adapter/debug-adapter';
import { ROOT, temporaryFolder } from '../editor/support/browser';
import { newSession } from '../session/support';

/** A copy of an example, playing at unlimited speed. `told` hears the session's output. */
export async function playExample(reload: string, told?: (text: string) => void, example = 'game') {
  const folder = temporaryFolder();
  cpSync(join(ROOT, 'examples', example), folder, { recursive: true });
  const session = newSession();
  const server = createDebugAdapter(session, { onDisconnect() {} });
  server.onDidSendMessage(({ event, body }: any) => event === 'output' && told?.(body.output));
  const send = (command: string, args = {}) =>
    server.handleMessage({ type: 'request', seq: 1, command, arguments: args } as any);
  send('launch', { program: folder, speed: 0, reload });
  send('configurationDone');
  await server.idle;
  return { folder, events: session.events, game: session.game, disconnect: () => send('disconnect') };
}
