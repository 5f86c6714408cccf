// The editor's one assembler. It outlives sessions, so that a rebuild can use its caches and optimised code.
import type { Diagnostic } from '../../base/diagnostic';
import { workerContext } from '../../host/node/worker-context';
import { Rpc, type MessagePort } from '../../host/rpc';
import { findEntries, isWlaProgram } from '../../project/search/entries';
import type { BuildControl } from '../../project/build/build-control';
import { ProgramLoader, type BuildResult } from '../../project/loader';
import type { ProgramRequest } from '../../project/program';
import { ProjectContext } from '../../project/project-context';
import type { SourceEditRequest } from '../../project/source-edits/draft';
import type { SourcePlan } from '../../project/source-edits/plan';
import type { PageDestination } from '../../project/web/export-page';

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
  /** The path of an exported page. */
  page?: string;
}

const { host, port } = workerContext();
const loader = new ProgramLoader(host);

/** The parts of a `BuildControl`, which cross to a worker only as arguments of their own. */
type Control = [signal?: AbortSignal, onEvent?: BuildControl['onEvent']];

function reportOf(request: ProgramRequest, result: BuildResult): BuildReport {
  const { entry = request.program, diagnostics, inputs, printed, usage, written } = result;
  return { entry, diagnostics, inputs, printed, usage, written };
}

const forSessions = {
  load: (request: ProgramRequest, ...[signal, onEvent]: Control) => loader.load(request, { signal, onEvent }),
};
const methods = {
  findEntries: (path: string, searchRoot?: string, target?: string) => findEntries(host, path, searchRoot, target),
  isWlaProgram: (entry: string) => isWlaProgram(entry, new ProjectContext(host, {})),
  /** Writes no ROM. */
  check: async (request: ProgramRequest, ...[signal, onEvent]: Control) =>
    reportOf(request, await loader.check(request, { signal, onEvent })),
  build: async (request: ProgramRequest, output?: string, ...[signal, onEvent]: Control) =>
    reportOf(request, await loader.build(request, output, { signal, onEvent })),
  /** It runs here because the last build has left the assets converted. */
  async planSourceEdit(request: SourceEditRequest, unsaved: Map<string, Uint8Array>): Promise<SourcePlan> {
    return (await import('../../project/source-edits/plan')).planSourceEdit(loader, request, unsaved);
  },
  async exportPage(
    request: ProgramRequest,
    destination: PageDestination,
    ...[signal, onEvent]: Control
  ): Promise<BuildReport> {
    const { exportPage } = await import('../../project/web/export-page');
    const result = await exportPage(loader, request, destination, { signal, onEvent });
    return { ...reportOf(request, result), page: result.page?.path };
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
