// The editor's one assembler. It outlives sessions, so that a rebuild finds its caches and its compiled code warm.
import { parentPort, type MessagePort } from 'node:worker_threads';
import { findEntries, isWlaProgram } from '../project/entries';
import { ProgramLoader } from '../project/loader';
import type { BuildService, LoadService } from './build-service';
import { serve } from './remote';

const host = parentPort as MessagePort;
const loader = new ProgramLoader();

const check: BuildService['check'] = (request) => {
  const { entry = request.program, diagnostics, inputs, printed, usage } = loader.check(request);
  return { entry, diagnostics, inputs, printed, usage };
};

serve<BuildService>(host, {
  findEntries,
  isWlaProgram,
  check,
  build(request, output) {
    const { diagnostics, written } = loader.build(request, output);
    return { ...check(request), diagnostics, written };
  },
});

host.on('message', ({ session }: { session?: MessagePort }) => {
  if (session) serve<LoadService>(session, { load: (request) => loader.load(request) });
});
