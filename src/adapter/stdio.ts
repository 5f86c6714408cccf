import type { Host } from '../host/host';
import { ProgramLoader } from '../project/loader';
import { Session } from '../session/session';
import { loadDebuggedTests } from '../testing/debugged-tests';
import { createDebugAdapter } from './debug-adapter';

/** With more than this waiting to be read, the program is held until the client catches up. */
const MAX_UNREAD_BYTES = 1 << 20;
/** How long a signal waits for a client that is not reading. */
const SIGNAL_WAIT_MS = 1000;

/** The debug adapter on standard input and output. It lasts until the client disconnects or goes away. */
export function serveOnStdio(host: Host): void {
  const loader = new ProgramLoader(host);
  const end = (): void => {
    session.close();
    process.stdout.write('', () => process.exit(0));
  };
  const session = new Session(host, {
    load: (request, _, control) => loader.load(request, control),
    loadTests: loadDebuggedTests,
    isCongested: () => process.stdout.writableLength > MAX_UNREAD_BYTES,
  });
  const server = createDebugAdapter(session, { onDisconnect: end });
  process.stdin.once('end', () => void server.idle.then(end));
  process.stdout.once('error', end);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(signal, () => {
      end();
      setTimeout(() => process.exit(0), SIGNAL_WAIT_MS);
    });
  }
  server.start(process.stdin, process.stdout);
}
