// The editor's one assembler. It outlives sessions, so that a rebuild finds its caches and its compiled code warm.
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { createNodeHost } from '../host/node/node-host';
import { findEntries, isWlaProgram } from '../project/entries';
import { ProgramLoader } from '../project/loader';
import { Surroundings } from '../project/search/surroundings';
import type { BuildService, LoadService } from '../session/build-service';
import { serve } from './remote';

const parent = parentPort as MessagePort;
const host = createNodeHost(workerData.trust);
const loader = new ProgramLoader(host);

const check: BuildService['check'] = async (request) => {
  const { entry = request.program, diagnostics, inputs, printed, usage } = await loader.check(request);
  return { entry, diagnostics, inputs, printed, usage };
};

serve<BuildService>(parent, {
  findEntries: (path, searchRoot) => findEntries(host, path, searchRoot),
  isWlaProgram: (entry) => isWlaProgram(entry, new Surroundings(host, {})),
  check,
  async build(request, output) {
    const { diagnostics, written } = await loader.build(request, output);
    return { ...(await check(request)), diagnostics, written };
  },
});

parent.on('message', ({ session }: { session?: MessagePort }) => {
  if (session) serve<LoadService>(session, { load: (request) => loader.load(request) });
});
