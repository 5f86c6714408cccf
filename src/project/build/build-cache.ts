import { assemble } from '../../asm/assemble';
import type { AssemblyCache } from '../../asm/request';
import type { Disk } from '../disk';
import type { QueryLog, StepResult } from './step';

interface CachedStep {
  /** What reading each declared input gave. */
  contents: unknown[];
  queries: QueryLog;
  result: StepResult;
}

/** By the step's declaration, as JSON. */
export type CachedSteps = Map<string, CachedStep>;

const GRAPHS_KEPT = 4;

/** All that is kept from one build to the next. */
export class BuildCache {
  /** The files as the last build read them. */
  disk?: Disk;
  /** Makes the assembler step faster when it does have to run. */
  readonly parsedSources: AssemblyCache = new Map();
  /** The entries whose last ROM was for a Game Gear. */
  readonly gameGearEntries = new Set<string>();
  /**
   * `earlier` are the graphs that were kept when this one began, newest first. They must not be held by the graph itself:
   * a result can refer to its graph, so each build would keep all those before it in memory.
   */
  private readonly graphs = new Map<string, { steps: CachedSteps; earlier: CachedSteps[] }>();

  /** The language server passes an `assembler` that also records what each name means. */
  constructor(readonly assembler = assemble) {}

  /** Makes `steps` the newest graph, in place of the last of that name. */
  replaceGraph(name: string, steps: CachedSteps): void {
    const earlier = [...this.graphs.values()].map((graph) => graph.steps).reverse();
    this.graphs.delete(name);
    this.graphs.set(name, { steps, earlier });
    if (this.graphs.size > GRAPHS_KEPT) this.graphs.delete([...this.graphs.keys()][0]);
  }

  /** The latest run of a step before the graph of this name began. */
  earlierRun(graphName: string, key: string): CachedStep | undefined {
    const { earlier = [] } = this.graphs.get(graphName) ?? {};
    return earlier.find((steps) => steps.has(key))?.get(key);
  }
}
