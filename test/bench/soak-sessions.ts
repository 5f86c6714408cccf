// Runs inside the extension host, which calls `run`: starts and stops sessions, each with its screen.
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { launch, stop, until } from '../extension/support/sessions';
import { report } from './report';

const SESSIONS = 200;
/** Caches fill and code is compiled during these. */
const WARM_UP = 40;

async function memory() {
  await sleep(2000); // For the last worker to leave.
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  const { heapUsed, external, rss } = process.memoryUsage();
  const threads: number = (process.report.getReport() as any).workers.length;
  return { heap: (heapUsed + external) / 2 ** 20, rss: rss / 2 ** 20, threads };
}

async function play(sessions: number) {
  for (let count = 0; count < sessions; count++) {
    const session = await launch({ program: 'main.asm' });
    const frame = () => session.customRequest('sms/history').then(({ frame }) => frame, Number);
    await until('some play', async () => (await frame()) > 10);
    await stop();
  }
  return memory();
}

export async function run() {
  const first = await play(WARM_UP);
  const last = await play(SESSIONS);
  report(`Extension host's heap after ${WARM_UP} sessions`, first.heap, 'MB');
  report(`Its growth over ${SESSIONS} more`, last.heap - first.heap, 'MB', { atMost: 2 });
  report(`The whole process after ${WARM_UP} sessions`, first.rss, 'MB');
  report(`Its growth over ${SESSIONS} more`, last.rss - first.rss, 'MB', { atMost: 30 });
  report('Threads left behind', last.threads - first.threads, '', { atMost: 0 });
}
