// The editor's one assembler. It outlives sessions, so that a rebuild can use its caches and optimised code.
import { workerContext } from '../../host/node/worker-context';
import { Rpc, type MessagePort } from '../../host/rpc';
import { findEntries, isWlaProgram } from '../../project/entries';
import { ProgramLoader } from '../../project/loader';
import { ProjectContext } from '../../project/project-context';
import type { BuildService, LoadService } from '../../session/build-service';

export interface BuildWorker extends BuildService {
  /** Serves `LoadService` to one session, since a program is too large to pass through the extension host. */
  openPort(): MessagePort;
}

const { host, port } = workerContext();
const loader = new ProgramLoader(host);

const check: BuildService['check'] = async (request) => {
  const { entry = request.program, diagnostics, inputs, printed, usage } = await loader.check(request);
  return { entry, diagnostics, inputs, printed, usage };
};

new Rpc(port, {
  findEntries: (path, searchRoot) => findEntries(host, path, searchRoot),
  isWlaProgram: (entry) => isWlaProgram(entry, new ProjectContext(host, {})),
  check,
  async build(request, output) {
    const { diagnostics, written } = await loader.build(request, output);
    return { ...(await check(request)), diagnostics, written };
  },
  openPort() {
    const { port1, port2 } = new MessageChannel();
    new Rpc(port1, { load: (request) => loader.load(request) } satisfies LoadService);
    return port2;
  },
} satisfies BuildWorker);
