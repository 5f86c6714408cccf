// The C programs that Mode 4 builds itself. Each is known by its entry: the C file that has its main function.
import type { Diagnostic } from '../../../base/diagnostic';
import type { BuildGraph } from '../../build/build-graph';
import type { BuildRequest } from '../../build/build-program';
import type { ProjectContext } from '../../project-context';
import type { ProjectFile } from '../../project-file';
import type { Sdcc } from './compiler';
import type { SdccPlan } from './plan';

export interface PlanContext {
  context: ProjectContext;
  /** The assets of mode4.json have been converted in it. */
  graph: BuildGraph;
  request: BuildRequest;
  entry: string;
  project?: ProjectFile;
  sdcc: Sdcc;
  /** As far as mode4.json and the request say. */
  isGameGear: boolean;
  /** A source of plans adds its own. */
  diagnostics: Diagnostic[];
}

export interface PlanSource {
  /** The entries of the programs that a file or a folder belongs to. It runs nothing. */
  entriesFor(context: ProjectContext, path: string, isFolder: boolean): string[];
  /** For one of those entries. It may throw a `UserError`. Undefined after an error in `diagnostics`. */
  planFor(context: PlanContext): SdccPlan | undefined | Promise<SdccPlan | undefined>;
}

/** The first that knows a path decides. */
const planSources = (): PlanSource[] => [
  /* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals -- They would slow the start of every build. */
  (require('./script-plan') as typeof import('./script-plan')).scriptPlans,
  (require('./project-plan') as typeof import('./project-plan')).projectPlans,
  /* eslint-enable @typescript-eslint/no-require-imports, no-restricted-globals */
];

export function findCPrograms(
  context: ProjectContext,
  path: string,
  isFolder: boolean,
): { source: PlanSource; entries: string[] } | undefined {
  for (const source of planSources()) {
    const entries = source.entriesFor(context, path, isFolder);
    if (entries.length > 0) return { source, entries };
  }
  return undefined;
}
