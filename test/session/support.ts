import { ProgramLoader } from '../../src/project/loader';
import type { LaunchOptions } from '../../src/session/launch-options';
import { Session } from '../../src/session/session';
import { host } from '../support/host';

export function newSession() {
  const loader = new ProgramLoader(host);
  return new Session(host, { load: (request) => loader.load(request) });
}

/** Built, and waiting for `start`. It plays at unlimited speed, without the checks. */
export async function launchedSession(program: string, options: Partial<LaunchOptions> = {}) {
  const session = newSession();
  const defaults = { stopOnEntry: false, checks: false, debugging: true, speed: 0, border: false };
  await session.launch({ request: { program }, ...defaults, ...options });
  return session;
}
