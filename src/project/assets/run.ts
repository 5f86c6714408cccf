// One of the user's own tools as a step of the build.
import * as v from 'valibot';
import { basename, dirname, foldName, isAbsolute } from '../../base/paths';
import { explain } from '../../base/schema';
import { listOrItem, pathSchema, setting, settings } from '../settings-schema';
import type { BuildGraph } from '../build/build-graph';
import { TOOL_FAILED } from '../build/step';
import type { AssetKind, AssetProblem, AssetSource, DeclaredAsset } from './asset-kind';
import { runStep } from './run-step';

const RUN_EXAMPLE = '{ "run": ["python3", "waves.py"], "inputs": ["waves.csv"], "outputs": ["waves.bin"] }';

const SNIPPET = { run: ['${1:python3}', '${2:tool.py}'], inputs: ['${3:source.csv}'], outputs: ['${4:data.bin}'] };
const SCRIPT_NAME = /\.(py|[cm]?[jt]s|rb|pl|lua|php|sh|ps1|jar|tcl|awk)$/i;

/** Paths are absolute. */
export interface RunEntry extends DeclaredAsset {
  /** The program, then its arguments. */
  command: string[];
  /** The folder of mode4.json, in which it runs. */
  folder: string;
  inputs: string[];
}

export const isRunEntry = (asset: DeclaredAsset): asset is RunEntry => 'command' in asset;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
function runSchema() {
  const notCommand = explain(
    '"run" must be a list of the program and its arguments. No shell reads it.',
    'Write it like ["python3", "tools/waves.py", "waves.csv"].',
  );
  const word = v.pipe(
    v.string(explain('Each part of "run" must be text.', 'Put it in double quotes.')),
    v.check((text) => !text.includes('\0'), notCommand),
  );
  const paths = listOrItem(v.array(pathSchema()));
  const entries = {
    run: v.pipe(
      v.array(word, notCommand),
      v.check(([program]) => !!program?.trim(), notCommand),
      v.description('The program and its arguments. It runs in the folder of this file, without a shell.'),
    ),
    inputs: setting(paths, 'The files that it reads. It runs again when one of them changes.'),
    outputs: setting(paths, 'The files that it writes.'),
  };
  const notObject = explain('A tool must be an object with "run".', `Write it like ${RUN_EXAMPLE}.`);
  return v.pipe(
    settings(entries, { noun: 'tool setting', notObject, missingKey: notObject }),
    v.metadata({ defaultSnippets: [{ label: 'A tool of your own', body: SNIPPET }] }),
  );
}

type RunSettings = v.InferOutput<ReturnType<typeof runSchema>>;

export const runKind: AssetKind<RunSettings> = { key: 'run', schema: runSchema, read: readRunEntry };

function readRunEntry({ run, inputs = [], outputs }: RunSettings, source: AssetSource): RunEntry | undefined {
  const { json, place, pathOf } = source;
  // A word with an error has left a hole.
  if (!run || Object.keys(run).length < run.length) return undefined;
  if (!outputs?.length) {
    const remedy = 'Name the files that it writes, like "outputs": ["waves.bin"].';
    return json.report([...place, 'run'], 'This tool has no "outputs", so no build needs it.', remedy);
  }
  const command = run.map(source.withTarget);
  const [program, script = ''] = command;
  // The tool's own code is an input too, whether or not it is listed.
  const code = [/[\\/]/.test(program) && program, SCRIPT_NAME.test(script) && !script.startsWith('-') && script];
  const outputFiles = [...new Set(outputs.flatMap(pathOf))].map((path) => ({ kind: 'output', path }));
  const isOutput = (path: string): boolean => outputFiles.some((output) => foldName(output.path) === foldName(path));
  const listed = inputs.flatMap(pathOf);
  const implied = code.flatMap((name) => (name && !isAbsolute(name) ? (source.findFile(name) ?? []) : []));
  if (listed.some(isOutput)) {
    const message = 'A file cannot be both an input and an output of a tool, which would then run in every build.';
    return json.report([...place, 'outputs'], message, 'Have the tool write another file.');
  }
  const entry: RunEntry = {
    command,
    folder: dirname(json.path),
    inputs: [...new Set([...listed, ...implied.filter((path) => !isOutput(path))])],
    outputFiles,
    followsConsole: false,
    span: json.spanOf([...place, 'run']),
    step: ({ graph }) => runStep(graph, entry),
  };
  return entry;
}

/**
 * The order in which to build. A tool comes as soon as its inputs are made, so that an asset may use its outputs
 * wherever it is listed. Converted assets keep their order, which their tile numbers follow.
 */
export function inBuildOrder(assets: DeclaredAsset[]): DeclaredAsset[] {
  if (!assets.some(isRunEntry)) return assets;
  const waiting = [...assets];
  const ordered: DeclaredAsset[] = [];
  while (waiting.length > 0) {
    const unmade = new Set(waiting.flatMap(({ outputFiles }) => outputFiles.map(({ path }) => foldName(path))));
    const ready = waiting.findIndex(
      (asset) => isRunEntry(asset) && !asset.inputs.some((path) => unmade.has(foldName(path))),
    );
    const next = ready >= 0 ? ready : waiting.findIndex((asset) => !isRunEntry(asset));
    ordered.push(...waiting.splice(Math.max(next, 0), 1));
  }
  return ordered;
}

/** For the outputs that an earlier step has read from disk, which `inBuildOrder` could not prevent. */
export function lateOutputErrors(graph: BuildGraph, { outputFiles }: RunEntry): AssetProblem[] {
  const late = outputFiles.filter(({ path }) => graph.makes(path) && graph.disk.isAmong(path, graph.inputs));
  return late.map(({ path }) => ({
    severity: 'error',
    code: TOOL_FAILED,
    message: `${basename(path)} is needed before this tool can run, as the tool waits for its own inputs.`,
    remedy: 'List each asset after those that make its files, and let no two of them need each other.',
  }));
}
