// What every kind of asset that Mode 4 converts needs: reading its source, checking names, and encoding its outputs.
import { encodeOutput, type OutputContent } from '../../assets/encode-output';
import { outputNameError } from '../../assets/output-formats';
import type { Problem } from '../../assets/pictures/problem';
import { attempt, UserError } from '../../base/errors';
import { basename, foldName } from '../../base/paths';
import type { Files } from '../../host/files';
import type { Host } from '../../host/host';
import type { GeneratedFile, Step, StepFiles } from '../build/step';
import type { AssetContext, AssetProblem, AssetResult, OutputFile } from './asset-kind';

/** A part of the `AssetContext`. Outside a build there is only the host. */
export type StepContext = Pick<AssetContext, 'host'> & Partial<Pick<AssetContext, 'isIncludedByAssembly'>>;

/** One asset to convert. Paths are absolute. */
export interface ConversionJob<Output extends OutputFile> {
  /** What messages call the source: `map`. */
  noun: string;
  source: string;
  /** Other files that it is known to need. Those that `convert` finds and reads are watched too. */
  otherInputs?: string[];
  outputs: Output[];
  /** All else that the result depends on. Compared as JSON. */
  settings: unknown;
  /** Load the converter here, with `require`. It may throw a `UserError`, whose `file` is then named. */
  convert(files: StepFiles): Converted<Output> | Promise<Converted<Output>>;
}

export interface Converted<Output extends OutputFile> extends Pick<AssetResult, 'problems' | 'model' | 'nextTile'> {
  /** Not called if a problem is an error. It may throw a `UserError`. */
  contentOf?(output: Output): OutputContent;
}

export const artOutputs = (files: { path: string; data: Uint8Array }[]): GeneratedFile[] =>
  files.map(({ path, data }) => ({ kind: 'art', path, data, reproducible: true }));

export function problemOf({ diagnostic: { severity, code, message, remedy = '' } }: UserError): Problem {
  return { severity, code, message, remedy };
}

/** Throws a `UserError` that calls the file by `noun`. */
export function readInput(files: Pick<Files, 'read'>, path: string, noun: string): Uint8Array {
  const bytes = attempt(() => files.read(path));
  if (!(bytes instanceof UserError)) return bytes;
  const code = `bad-${noun.replaceAll(' ', '-')}`;
  throw new UserError(`Cannot read the ${noun}: ${bytes.reason}.`, { code, remedy: 'Check its path.', file: path });
}

/** What is wrong with the names of the outputs, whatever the sources hold. */
export function checkOutputNames(host: Host, outputs: OutputFile[], sources: string[], noun: string): Problem[] {
  return outputs.flatMap(({ kind, path }, index): Problem | [] => {
    const remedy = 'Give it a name of its own.';
    const duplicate = outputs
      .slice(0, index)
      .find((other) => foldName(other.path) === foldName(path) || host.files.isSame(other.path, path));
    let problem = outputNameError(kind, path);
    if (sources.some((source) => host.files.isSame(source, path))) {
      problem = { message: `The ${kind} would be written over the ${noun}.`, remedy };
    } else if (duplicate && !path.startsWith('/dev/')) {
      problem = { message: `The ${kind} would be written over the ${duplicate.kind}.`, remedy };
    }
    return problem ? { severity: 'error', code: 'bad-art-output', ...problem } : [];
  });
}

/** Starts each message with the name of the file that it is about. */
export const withFileNames = (problems: AssetProblem[], source: string): AssetProblem[] =>
  problems.map(({ file = source, ...problem }) => ({
    ...problem,
    file,
    message: `${basename(file)}: ${problem.message}`,
  }));

/** The build's step for an asset. */
export function conversionStep<Output extends OutputFile>(
  { host, isIncludedByAssembly }: StepContext,
  job: ConversionJob<Output>,
): Step<AssetResult> {
  const { noun, source, otherInputs = [], outputs, settings } = job;
  const language = outputs.some(({ path }) => isIncludedByAssembly?.(path)) ? 'assembly' : undefined;
  return {
    name: noun,
    inputs: [source, ...otherInputs],
    outputs: outputs.map(({ path }) => path),
    settings: [settings, outputs, language],
    async run(files) {
      const inputs = new Set([source, ...otherInputs]);
      const read = (path: string): Uint8Array => (inputs.add(path), files.read(path));
      const problems: AssetProblem[] = [];
      let encoded: GeneratedFile[] = [];
      let result: Pick<AssetResult, 'model' | 'nextTile'> = {};
      try {
        const converted = await job.convert({ find: files.find, read });
        result = { model: converted.model, nextTile: converted.nextTile };
        problems.push(...converted.problems, ...checkOutputNames(host, outputs, [...inputs], noun));
        if (converted.contentOf && problems.every(({ severity }) => severity !== 'error')) {
          const encode = (output: Output): Uint8Array =>
            encodeOutput(converted.contentOf!(output), output.path, basename(source), { problems, language });
          encoded = artOutputs(outputs.map((output) => ({ path: output.path, data: encode(output) })));
        }
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        problems.push({ ...problemOf(error), file: error.diagnostic.span?.file });
      }
      return { ...result, files: encoded, inputs: [...inputs], problems: withFileNames(problems, source) };
    },
  };
}
