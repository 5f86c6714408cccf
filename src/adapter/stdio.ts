import { ProgramLoader } from '../project/loader';
import { Session } from './session';

/** The debug adapter on standard input and output. It lasts until the client disconnects or goes away. */
export function serveOnStdio(): void {
  const loader = new ProgramLoader();
  const end = (): void => {
    session.close();
    process.stdout.write('', () => process.exit(0));
  };
  const session = new Session({ load: (request) => loader.load(request), ended: end });
  process.stdin.once('end', () => void session.server.idle.then(end));
  process.stdout.once('error', end);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, end);
  session.server.start(process.stdin, process.stdout);
}
