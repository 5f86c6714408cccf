import { deepEqual } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import { basename, foldName, resolveWritten } from '../../base/paths';
import type { Disk } from '../disk';
import type { BuildControl } from './build-control';
import type { BuildCache, CachedSteps } from './build-cache';
import { stampsOf, type Stamps } from './stamps';
import { QueryLog, type GeneratedFile, type Step, type StepFiles, type StepResult } from './step';

interface DeclaredOutput {
  path: string;
  /** The number of the step that makes it. */
  step: number;
  /** Absent until the step has ended, and if it failed. */
  file?: GeneratedFile;
  failure?: string;
}

/**
 * The steps of one build, joined by their files. A step depends only on steps that were added before it, so there is no
 * cycle. Outputs stay in memory until the build is written, so no step ever reads a stale one.
 */
export class BuildGraph {
  /** Of the declared inputs, from before they were read, so that a write during the build shows as a change. */
  readonly stamps: Stamps = {};
  /** What the steps' programs have printed. See `StepResult`. */
  printed = '';
  /** The picture, map, sheet or tune that each converted file is made from. */
  assetSources = new Map<string, string>();
  /** The folders whose files a build script takes, whatever their names. */
  readonly listedFolders = new Set<string>();
  private readonly sources = new Set<string>();
  private readonly results: Promise<StepResult>[] = [];
  /** By `outputKey`. */
  private readonly outputs = new Map<string, DeclaredOutput>();
  private readonly outputNames = new Set<string>();
  private readonly steps: CachedSteps = new Map();

  /** The cache keeps the last graph of each `name`. A step may reuse a result from any graph in it. */
  constructor(
    readonly disk: Disk,
    private readonly cache: BuildCache,
    private readonly name: string,
    readonly control?: BuildControl,
  ) {
    cache.replaceGraph(name, this.steps);
  }

  /** The files to watch: all that the steps read and no step makes. */
  get inputs(): string[] {
    return [...this.sources];
  }

  get outputPaths(): string[] {
    return [...this.outputs.values()].map(({ path }) => path);
  }

  get outputFiles(): GeneratedFile[] {
    return [...this.outputs.values()].flatMap(({ file }) => file ?? []);
  }

  /** The files to write. */
  get generatedFiles(): GeneratedFile[] {
    return this.outputFiles.filter(({ isOnDisk, isIntermediate }) => !isOnDisk && !isIntermediate);
  }

  makes(path: string): boolean {
    return this.outputAt(path) !== undefined;
  }

  /** For files that decide which steps there are, such as mode4.json. */
  addInputs(paths: (string | undefined)[]): void {
    const added = paths.flatMap((path) => (path && !this.sources.has(path) ? path : []));
    Object.assign(this.stamps, stampsOf(this.disk.host, added));
    for (const path of added) this.sources.add(path);
  }

  /** Starts a step as soon as those that make its declared inputs have ended. */
  add<Result extends StepResult, Queries extends object>(step: Step<Result, Queries>): Promise<Result> {
    const number = this.results.length;
    const producers = step.inputs.flatMap((path) => this.results[this.outputAt(path)?.step ?? -1] ?? []);
    this.addInputs(step.inputs.filter((path) => !this.makes(path)));
    for (const path of step.outputs) {
      this.outputNames.add(foldName(basename(path)));
      this.outputs.set(this.outputKey(path), { path, step: number });
    }
    const finished = Promise.all(producers).then(async () => {
      const result = await this.runOrReuse(step, this.filesBefore(number));
      for (const path of result.inputs ?? []) if (!this.outputAt(path, number)) this.sources.add(path);
      for (const file of result.files ?? []) this.outputAt(file.path)!.file = file;
      if (result.failure) for (const path of step.outputs) this.outputAt(path)!.failure = result.failure;
      this.printed += result.printed ?? '';
      return result;
    });
    this.results.push(finished);
    return finished;
  }

  /** By default, the files after all the steps so far. */
  filesBefore(step = this.results.length): StepFiles {
    const { disk } = this;
    return {
      find: (folder, name) =>
        (this.outputs.size > 0 && this.outputAt(resolveWritten(folder, name), step)?.path) || disk.find(folder, name),
      read: (path) => {
        const output = this.outputAt(path, step);
        if (output && !output.file) {
          const { failure: reason = 'the asset that makes it has an error' } = output;
          throw new UserError(`Cannot read ${path}.`, { file: path, reason });
        }
        return output?.file?.data ?? disk.read(path);
      },
    };
  }

  private async runOrReuse<Result extends StepResult, Queries extends object>(
    step: Step<Result, Queries>,
    files: StepFiles,
  ): Promise<Result> {
    if (step.isVolatile) return step.run(step.queries?.(files) ?? (files as Queries));
    const key = JSON.stringify([step.name, step.inputs, step.outputs, step.settings]);
    const contents = step.inputs.map((path) => attempt(() => files.read(path)));
    const queries = step.queries?.(files) ?? (files as Queries);
    let cached = this.cache.earlierRun(this.name, key);
    if (!cached || !deepEqual(cached.contents, contents) || !(await cached.queries.matches(queries))) {
      const log = new QueryLog();
      cached = { contents, queries: log, result: await step.run(log.record(queries)) };
    }
    this.steps.set(key, cached);
    return cached.result as Result;
  }

  /** Source may name an output in any letter case, as it may any file. */
  private outputKey(path: string): string {
    return foldName(this.disk.keyOf(path));
  }

  /** The name is checked first, so that the disk is not asked about every file of the program. */
  private outputAt(path: string, beforeStep = Infinity): DeclaredOutput | undefined {
    if (this.outputs.size === 0 || !this.outputNames.has(foldName(basename(path)))) return undefined;
    const output = this.outputs.get(this.outputKey(path));
    return output && output.step < beforeStep ? output : undefined;
  }
}
