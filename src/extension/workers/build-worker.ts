// The editor's one assembler. It outlives sessions, so that a rebuild can use its caches and optimised code.
import type { Diagnostic } from '../../base/diagnostic';
import { workerContext } from '../../host/node/worker-context';
import { Rpc, type MessagePort } from '../../host/rpc';
import { findEntries, isWlaProgram } from '../../project/entries';
import { ProgramLoader } from '../../project/loader';
import type { ProgramRequest } from '../../project/program';
import { ProjectContext } from '../../project/project-context';

/** A build's outcome without the program, which is too large to pass through the extension host. */
export interface BuildReport {
  /** The root file, or else what was asked for. */
  entry: string;
  diagnostics: Diagnostic[];
  /** The files that it read. */
  inputs: string[];
  printed: string;
  usage?: string;
  written?: { rom: string; symbols: string };
}

const { host, port } = workerContext();
const loader = new ProgramLoader(host);

/** Writes nothing. */
async function check(request: ProgramRequest): Promise<BuildReport> {
  const { entry = request.program, diagnostics, inputs, printed, usage } = await loader.check(request);
  return { entry, diagnostics, inputs, printed, usage };
}

const forSessions = { load: (request: ProgramRequest) => loader.load(request) };
const methods = {
  findEntries: (path: string, searchRoot?: string) => findEntries(host, path, searchRoot),
  isWlaProgram: (entry: string) => isWlaProgram(entry, new ProjectContext(host, {})),
  check,
  async build(request: ProgramRequest, output?: string): Promise<BuildReport> {
    const { diagnostics, written } = await loader.build(request, output);
    return { ...(await check(request)), diagnostics, written };
  },
  /** Serves `LoadService` to one session, on a port of its own. */
  openPort(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    new Rpc(port1, forSessions);
    return port2;
  },
};
export type BuildWorker = typeof methods;
export type LoadService = typeof forSessions;

new Rpc(port, methods);
