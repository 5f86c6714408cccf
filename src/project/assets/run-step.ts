// Runs one of the user's own tools, unless its outputs are up to date.
import { deepEqual, equalBytes } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import { listOf } from '../../base/format';
import { basename, dirname, join } from '../../base/paths';
import { describeBackup } from '../../host/output/backups';
import { isCancellation, type ProcessResult } from '../../host/processes';
import type { BuildControl } from '../build/build-control';
import type { BuildGraph } from '../build/build-graph';
import { digestOf, readRecord, writeRecord } from '../build/run-record';
import { TOOL_FAILED, type Step, type StepFiles } from '../build/step';
import type { AssetProblem, AssetResult } from './asset-kind';
import type { RunEntry } from './run';

/** Lists the tools that are running above this process. */
const RUNNING_VARIABLE = 'MODE4_RUNNING_TOOLS';
const LINES_QUOTED = 5;
const MAX_QUOTED_LENGTH = 600;

const outputsOf = ({ outputFiles }: RunEntry): string[] => outputFiles.map(({ path }) => path);

/** For messages: `python3 waves.py`. */
function titleOf({ command: [program, script] }: RunEntry): string {
  return [program, ...(/^[^-].*\.\w+$/.test(script ?? '') ? [script] : [])].map((path) => basename(path)).join(' ');
}

const toolError = (message: string, remedy: string): UserError => new UserError(message, { remedy });

export function runStep(graph: BuildGraph, entry: RunEntry): Step<AssetResult> {
  const { control, disk } = graph;
  if (!control || disk.host.processes.refusal) return skippedStep(graph, entry);
  return {
    name: 'run',
    inputs: entry.inputs,
    outputs: outputsOf(entry),
    isVolatile: true,
    async run(files) {
      try {
        return await new ToolRun(graph, entry, control).bringUpToDate(files);
      } catch (error) {
        if (!(error instanceof UserError) || isCancellation(error)) throw error;
        const { message, remedy } = error.diagnostic;
        const problem = { severity: 'error', code: TOOL_FAILED, message, remedy } as const;
        return { problems: [problem], failure: 'the tool that makes it has failed' };
      }
    },
  };
}

/** The outputs that an earlier build has left are ordinary files then. Only the missing ones are this step's. */
function skippedStep({ control, disk }: BuildGraph, entry: RunEntry): Step<AssetResult> {
  const missing = outputsOf(entry).filter((path) => !disk.host.files.exists(path));
  const names = listOf(
    missing.map((path) => basename(path)),
    'and',
  );
  const problems: AssetProblem[] = [];
  const code = 'tool-not-run';
  const refusal = control && disk.host.processes.refusal;
  if (refusal) {
    const result = missing.length > 0 ? `${names} cannot be made` : 'its outputs may be out of date';
    const message = `${titleOf(entry)} was not run, because ${refusal.reason}, so ${result}.`;
    problems.push({ severity: missing.length > 0 ? 'error' : 'warning', code, message, remedy: refusal.remedy });
  } else if (missing.length > 0) {
    const message = `${titleOf(entry)} has not made ${names} yet.`;
    problems.push({ severity: 'warning', code, message, remedy: 'Build or run the program, which runs the tool.' });
  }
  const failure = 'the tool that makes it has not run yet, and only a build runs it';
  return { name: 'run', inputs: entry.inputs, outputs: missing, isVolatile: true, run: () => ({ problems, failure }) };
}

class ToolRun {
  private readonly problems: AssetProblem[] = [];
  private printed = '';

  constructor(
    private readonly graph: BuildGraph,
    private readonly entry: RunEntry,
    private readonly control: BuildControl,
  ) {}

  /** The record is of contents, not dates, so a checkout or an undone edit runs nothing. */
  async bringUpToDate(files: StepFiles): Promise<AssetResult> {
    const { host } = this.graph.disk;
    const { command, folder, inputs } = this.entry;
    const outputs = outputsOf(this.entry);
    const inputDigests = inputs.map((path) => digestOf(host, this.readInput(files, path)));
    const scratch = host.scratch.folderFor(folder, outputs.join('\0'));
    const recordPath = join(scratch, 'run.json');
    const readOutputs = (): (Uint8Array | undefined)[] => outputs.map((path) => host.files.tryRead(path));
    const recordOf = (made: (Uint8Array | undefined)[]): unknown[] => [
      command,
      inputs,
      inputDigests,
      outputs,
      made.map((bytes) => digestOf(host, bytes)),
    ];

    // The tool would wait for itself.
    const enclosing = host.environment.variable(RUNNING_VARIABLE) ?? '';
    if (enclosing.split(' ').includes(basename(scratch)))
      throw toolError(`${titleOf(this.entry)} has started a build that needs it.`, 'Do not let it build this project.');

    let isNew = false;
    const contents = await host.scratch.exclusively(scratch, this.control.signal, async () => {
      const before = readOutputs();
      if (deepEqual(readRecord(host, recordPath), recordOf(before))) return before;
      host.scratch.remove(recordPath);
      await this.execute({ [RUNNING_VARIABLE]: `${enclosing} ${basename(scratch)}` });
      isNew = true;
      const after = outputs.map((path) => this.readOutput(path));
      writeRecord(host, recordPath, recordOf(after));
      return after;
    });
    const made = outputs.map(
      (path, index) => ({ kind: 'art', path, data: contents[index]!, isOnDisk: true, isNew }) as const,
    );
    return { files: made, problems: this.problems, printed: this.printed };
  }

  private readInput(files: StepFiles, path: string): Uint8Array {
    const bytes = attempt(() => files.read(path));
    if (!(bytes instanceof UserError)) return bytes;
    const message = `${titleOf(this.entry)} was not run. Its input ${basename(path)} cannot be read: ${bytes.reason}.`;
    throw toolError(message, this.graph.makes(path) ? 'Fix that first.' : 'Check "inputs", which lists files by name.');
  }

  private readOutput(path: string): Uint8Array {
    const { files } = this.graph.disk.host;
    const bytes = attempt(() => files.read(path));
    if (!(bytes instanceof UserError)) return bytes;
    const name = files.shortPath(path, this.entry.folder);
    throw toolError(
      `${titleOf(this.entry)} ended without an error, but its output ${name} cannot be read: ${bytes.reason}.`,
      'Check "outputs" against the files that it writes. It runs in the folder of mode4.json.',
    );
  }

  private async execute(env: Record<string, string>): Promise<void> {
    const { host } = this.graph.disk;
    const { signal, onEvent } = this.control;
    const { command, folder } = this.entry;
    const [program, ...args] = command;
    const title = titleOf(this.entry);
    if (/\s/.test(program) && !host.processes.find(program, folder)) {
      const remedy = `No shell splits it, so write each argument as an item: ${JSON.stringify(program.split(/\s+/))}.`;
      throw toolError(`Cannot run '${program}': there is no program of that name.`, remedy);
    }
    this.writeConvertedInputs();
    for (const path of outputsOf(this.entry)) host.outputs.makeFolder(dirname(path));
    onEvent?.({ kind: 'progress', title: `Running ${title}`, share: 0 });
    const onOutput = onEvent && ((text: string): void => onEvent({ kind: 'output', text }));
    const result = await host.processes.run({ program, args, cwd: folder, env, signal, onOutput });
    if (!onEvent) this.printed = result.output;
    else if (/[^\n]$/.test(result.output)) onOutput?.('\n');
    if (result.exitCode !== 0) throw toolError(failureMessage(title, result), 'Fix the tool or its inputs.');
  }

  /** A converter's outputs are in memory until the build is written, but a tool needs them on disk. */
  private writeConvertedInputs(): void {
    const { disk, generatedFiles, inputs } = this.graph;
    const needed = generatedFiles.filter(
      ({ path, data }) => disk.isAmong(path, this.entry.inputs) && !equalBytes(disk.host.files.tryRead(path), data),
    );
    for (const backup of disk.host.outputs.write(needed, inputs))
      this.problems.push({ severity: 'warning', code: 'kept-copy', message: describeBackup(backup) });
  }
}

function failureMessage(title: string, { exitCode, signal, output }: ProcessResult): string {
  const lines = output.split(/[\r\n]+/).filter((line) => line.trim() !== '');
  const quoted = lines.slice(-LINES_QUOTED).join('\n').slice(-MAX_QUOTED_LENGTH);
  const cause = signal ? `was ended by ${signal}` : `failed with exit status ${exitCode}`;
  return quoted ? `${title} ${cause}:\n${quoted}\n` : `${title} ${cause}, and printed nothing.`;
}
