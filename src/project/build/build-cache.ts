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
  private readonly graphs = new Map<string, CachedSteps>();

  /** The language server passes an `assembler` that also records what each name means. */
  constructor(readonly assembler = assemble) {}

  /** Makes `steps` the newest graph, in place of the last of that name. Returns the graphs before this, newest first. */
  replaceGraph(name: string, steps: CachedSteps): CachedSteps[] {
    const earlier = [...this.graphs.values()].reverse();
    this.graphs.delete(name);
    this.graphs.set(name, steps);
    if (this.graphs.size > GRAPHS_KEPT) this.graphs.delete([...this.graphs.keys()][0]);
    return earlier;
  }
}
