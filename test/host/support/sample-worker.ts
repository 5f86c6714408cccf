import { UserError } from '../../../src/base/errors';
import type { WorkerContext } from '../../../src/host/host';
import { Rpc } from '../../../src/host/rpc';

const SPAN = { file: 'main.asm', line: 3, column: 2, endColumn: 9 };
export const sampleError = () =>
  new UserError('No such label.', { code: 'no-label', remedy: 'Define it.', span: SPAN, reason: 'it is missing' });

/** `data.counters` is shared memory: how many workers have started, and how many more calls of `crash` are fatal. */
export function sampleWorker({ host, port, data }: WorkerContext<{ counters: Int32Array }>) {
  const notes: string[] = [];
  const id = Atomics.add(data.counters, 0, 1) + 1;
  const methods = {
    id: () => id,
    note: (text: string) => void notes.push(text),
    notes: () => notes,
    askParent: () => parent.call('greeting'),
    async count(limit: number, onCount: (count: number) => void) {
      for (let count = 1; count <= limit; count++) onCount(await count);
      return 'done';
    },
    throwUserError() {
      throw sampleError();
    },
    returnUserError: sampleError,
    throwBug() {
      throw new TypeError('a bug');
    },
    returnUncopyable: () => ({ method() {} }),
    isRestricted: () => host.trust.isRestricted,
    never: () => new Promise<void>(() => {}),
    exit: () => process.exit(),
    crash: () => (Atomics.sub(data.counters, 1, 1) > 0 ? process.exit(1) : id),
    openPort() {
      const { port1, port2 } = new MessageChannel();
      new Rpc(port1, methods);
      return port2;
    },
  };
  const parent = new Rpc<{ greeting(): string }>(port, methods);
  return methods;
}
