// Builds and runs tests for the editor, apart from the build worker so that a long run never holds up F5.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { UserError } from '../base/errors';
import { createNodeHost } from '../host/node/node-host';
import { ProgramLoader } from '../project/loader';
import { recordTest } from './record';
import { runTestFile } from './run-file';
import type { Load } from './suite';
import type { FromTestWorker, RunEnd, ToTestWorker } from './worker-messages';

const parent = parentPort as MessagePort;
const host = createNodeHost(workerData.trust);
const send = (message: FromTestWorker): void => parent.postMessage(message);
const loader = new ProgramLoader(host);
const load: Load = (request) => loader.load(request);

async function run(order: ToTestWorker & { kind: 'run' }): Promise<RunEnd> {
  const { id, request, coverage, updateScreenshots, cancel } = order;
  const [only, except] = [order.only && new Set(order.only), new Set(order.except)];
  const outcome = await runTestFile(host, request, load, {
    selects: (name) => (only?.has(name) ?? true) && !except.has(name),
    coverage,
    updateScreenshots,
    isCancelled: () => Atomics.load(cancel, 0) !== 0,
    onTests: (tests) => send({ id, kind: 'tests', tests }),
    onResult: (result) => send({ id, kind: 'result', result }),
  });
  const { file, diagnostics, inputs } = outcome;
  return { file, diagnostics, inputs, coverage: outcome.coverage };
}

parent.on('message', (message: ToTestWorker) => {
  const { id } = message;
  (message.kind === 'run' ? run(message) : recordTest(host, message, load)).then(
    (answer) => send({ id, kind: 'done', answer }),
    (error) => {
      const reason = error instanceof UserError ? error.message : `Mode 4 failed, through no fault of yours: ${error}`;
      send({ id, kind: 'refused', reason });
    },
  );
});
