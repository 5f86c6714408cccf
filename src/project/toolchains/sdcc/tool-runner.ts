// Runs SDCC's programs in a working folder, several at a time, and skips each whose last run still holds.
import { deepEqual } from '../../../base/equal';
import { join } from '../../../base/paths';
import type { Host } from '../../../host/host';
import type { ProcessResult } from '../../../host/processes';
import type { BuildControl } from '../../build/build-control';
import { digestOf, readRecord, writeRecord } from '../../build/run-record';
import { notBuiltError } from './compiler';

/** Paths are relative to the working folder. */
export interface ToolJob {
  /** For progress. */
  title: string;
  program: string;
  args: string[];
  cwd: string;
  /** Stands for all that it reads. */
  inputs: unknown;
  /** The first names its record. The others may be left out by the tool. */
  outputs: string[];
  /** Writes what it reads. */
  prepare(): void;
  /** By default, its exit status decides. */
  hasSucceeded?(result: ProcessResult): boolean;
}

export interface ToolResult extends ProcessResult {
  succeeded: boolean;
  files: (Uint8Array | undefined)[];
  digests: string[];
}

interface JobRecord {
  job: unknown;
  output: string;
  digests: string[];
}

export class ToolRunner {
  private readonly written = new Set<string>();
  private readonly running: string[] = [];
  private finishedCount = 0;
  /** The link is always to come. */
  private jobCount = 1;

  /** Without a `control`, a job that would have to run throws instead. */
  constructor(
    private readonly host: Host,
    readonly folder: string,
    private readonly control: BuildControl | undefined,
  ) {}

  /** Once for each build, however many jobs need the file. */
  write(name: string, contents: () => Uint8Array): void {
    if (!this.written.has(name)) this.host.scratch.write(join(this.folder, name), contents());
    this.written.add(name);
  }

  /** The jobs start in their order. If one throws, the others are waited for, as they still use the folder. */
  async runAll(jobs: ToolJob[]): Promise<ToolResult[]> {
    const results = jobs.map((job) => this.lastResult(job));
    const waiting = [...jobs.keys()].filter((index) => !results[index]);
    this.jobCount += waiting.length;
    const work = async (): Promise<void> => {
      for (let next = waiting.shift(); next !== undefined; next = waiting.shift())
        results[next] = await this.execute(jobs[next]);
    };
    const outcomes = await Promise.allSettled(Array.from({ length: this.host.environment.processorCount }, work));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    return results as ToolResult[];
  }

  async runLast(job: ToolJob): Promise<ToolResult> {
    return this.lastResult(job) ?? this.execute(job);
  }

  private recordPath({ outputs }: ToolJob): string {
    return join(this.folder, `${outputs[0]}.json`);
  }

  private outputsOf({ outputs }: ToolJob): Pick<ToolResult, 'files' | 'digests'> {
    const files = outputs.map((name) => this.host.scratch.read(join(this.folder, name)));
    return { files, digests: files.map((bytes) => digestOf(this.host, bytes)) };
  }

  private lastResult(job: ToolJob): ToolResult | undefined {
    const record = readRecord<JobRecord>(this.host, this.recordPath(job));
    if (!record || record.job !== identityOf(job)) return undefined;
    const outputs = this.outputsOf(job);
    return deepEqual(outputs.digests, record.digests)
      ? { ...outputs, output: record.output, succeeded: true }
      : undefined;
  }

  private async execute(job: ToolJob): Promise<ToolResult> {
    const { host, control, folder, running } = this;
    if (!control) throw notBuiltError();
    const { title, program, args } = job;
    // This also makes the folder of the outputs.
    host.scratch.write(this.recordPath(job), '');
    for (const name of job.outputs) host.scratch.remove(join(folder, name));
    job.prepare();
    running.push(title);
    this.reportProgress();
    const ended = await host.processes.run({ program, args, cwd: join(folder, job.cwd), signal: control.signal });
    running.splice(running.indexOf(title), 1);
    this.finishedCount++;
    this.reportProgress();

    const result = { ...ended, ...this.outputsOf(job), output: ended.output.replaceAll('\r', '') };
    const succeeded = !!result.files[0] && (job.hasSucceeded?.(result) ?? result.exitCode === 0);
    const record: JobRecord = { job: identityOf(job), output: result.output, digests: result.digests };
    if (succeeded) writeRecord(host, this.recordPath(job), record);
    return { ...result, succeeded };
  }

  private reportProgress(): void {
    const [title] = this.running;
    if (title) this.control?.onEvent?.({ kind: 'progress', title, share: this.finishedCount / this.jobCount });
  }
}

const identityOf = ({ program, args, cwd, inputs }: ToolJob): string => JSON.stringify([program, args, cwd, inputs]);
