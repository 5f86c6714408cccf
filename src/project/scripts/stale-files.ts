// Finds the included files that a build script makes with a tool that Mode 4 does not run, and that are out of date.
import { fileWarning, type Diagnostic } from '../../base/diagnostic';
import { addTo } from '../../base/lists';
import { basename, dirname, extensionOf, fileNameOf, foldName, resolveWritten, writtenPath } from '../../base/paths';
import type { BuildGraph } from '../build/build-graph';
import type { Disk } from '../disk';
import { PROJECT_FILE, type ProjectFile } from '../project-file';
import { Shell } from './shell';
import { ScriptTooComplex, Transcript, Work, type MakeRule, type OtherCall } from './transcript';

/** A checkout or a copy gives its files slightly different times, and FAT rounds them to two seconds. */
const TOLERANCE_MS = 2000;
const MAX_WARNINGS = 20;
const MAX_SOURCES = 200;

/** Commands that make nothing from the files that they name. */
const NO_CONVERTER =
  /^(rm|del|erase|rmdir|rd|mkdir|md|touch|chmod|cmp|comp|fc|diff|grep|findstr|git|zip|7z|tar|wc|stat|md5sum|sha\d+sum|start|if|wla.*|mode4)(\.exe)?$/i;
const OUTPUT_OPTION = /^(-o|--?out.*|--?save.*|--?dest.*)$/i;
/** A tool that is given one of these writes a file of the same name, with another extension. */
const SOURCE_FORMAT = /\.(png|bmp|gif|pcx|ase|aseprite|tmx|tmj|ldtk|vgm|vgz|fur|dmf|wav|mid|csv)$/i;

/** One thing that a script makes. */
interface Conversion {
  outputs: string[];
  /** Only those that exist. */
  sources: string[];
  call?: OtherCall;
  rule?: MakeRule;
}

const withoutExtensions = (path: string): string => foldName(basename(path)).replace(/\..*/, '');

/** An output is what follows `>` or an option such as `-o`, or else the last file that is named. */
export function filesOfCall(disk: Disk, call: OtherCall, included?: string): Conversion {
  const { words, folder, redirection } = call;
  const named = words.slice(1).flatMap((word, at) => {
    const [, option = words[at], name] = /^(?:(-[^=]*)=)?(.*)$/s.exec(word)!;
    const isFile =
      !name.startsWith('-') && (extensionOf(name) !== '' || OUTPUT_OPTION.test(option) || !!disk.find(folder, name));
    const path = disk.find(folder, name) ?? resolveWritten(folder, name);
    return isFile ? { path, isOutput: OUTPUT_OPTION.test(option) } : [];
  });
  let outputs = named.filter(({ isOutput }) => isOutput).map(({ path }) => path);
  if (redirection) outputs.push(disk.find(folder, redirection) ?? resolveWritten(folder, redirection));
  const last = named.at(-1)?.path;
  if (outputs.length === 0 && last !== undefined) {
    const isImplied =
      included !== undefined && SOURCE_FORMAT.test(last) && withoutExtensions(last) === withoutExtensions(included);
    const isTool = (path: string): boolean => /\.(py|[cm]?js|rb|pl|lua|sh|jar)$/i.test(path);
    if (isImplied) outputs = [included];
    else if (named.filter(({ path }) => !isTool(path)).length > 1) outputs = [last];
  }
  const sources = named.map(({ path }) => path).filter((path) => !outputs.includes(path) && disk.find(folder, path));
  return { outputs, sources, call };
}

function conversionOf(disk: Disk, call: OtherCall, included: string): Conversion | undefined {
  if (NO_CONVERTER.test(fileNameOf(call.words[0]))) return undefined;
  const found = filesOfCall(disk, call, included);
  return disk.isAmong(included, found.outputs) && !disk.isAmong(included, found.sources) ? found : undefined;
}

/** False if either file is missing. */
export function isOlder({ host: { files } }: Disk, path: string, source: string): boolean {
  return (files.tryStat(source)?.mtimeMs ?? 0) > (files.tryStat(path)?.mtimeMs ?? Infinity) + TOLERANCE_MS;
}

/** What a script makes, indexed by name: it may have thousands of commands, and a program thousands of files. */
class Conversions {
  private readonly calls = new Map<string, OtherCall[]>();
  private readonly rules = new Map<string, MakeRule[]>();

  constructor(
    private readonly disk: Disk,
    private readonly script: string,
    { otherCalls, rules }: Pick<Transcript, 'otherCalls' | 'rules'>,
  ) {
    const namesIn = (words: string[]): Set<string> =>
      new Set(words.map((word) => withoutExtensions(fileNameOf(word.replace(/^-[^=]*=|["']/g, '')))));
    for (const call of otherCalls)
      for (const name of namesIn([...call.words, call.redirection ?? ''])) addTo(this.calls, name, call);
    for (const rule of rules)
      for (const name of namesIn([rule.target, ...rule.commands.split(/[\s>]+/)])) addTo(this.rules, name, rule);
  }

  of(path: string): Conversion | undefined {
    const { disk } = this;
    // A rule's commands were split at spaces.
    const name = withoutExtensions(path).split(' ').at(-1)!;
    const rules = [...new Set([name, withoutExtensions(path)])].flatMap((each) => this.rules.get(each) ?? []);
    const own = rules.find(({ folder, target }) => disk.isSame(disk.find(folder, target) ?? folder, path));
    const sources = own?.prerequisites.flatMap((each) => disk.find(own.folder, each) ?? []) ?? [];
    if (own && sources.length > 0) return { outputs: [path], sources, rule: own };
    const calls = [...(this.calls.get(withoutExtensions(path)) ?? []), ...rules.flatMap((rule) => this.callsOf(rule))];
    return calls.map((call) => conversionOf(disk, call, path)).find(Boolean);
  }

  callsOf({ commands, folder }: MakeRule): OtherCall[] {
    const transcript = new Transcript(this.disk, Work.MaxForScript / 100);
    try {
      for (const line of commands.split('\n')) new Shell(transcript, this.script, folder).follow(line);
    } catch (error) {
      if (!(error instanceof ScriptTooComplex || error instanceof RangeError)) throw error;
    }
    return transcript.otherCalls;
  }

  /** The file from which `path` is made, directly or in several steps, that is newer than `time`. */
  newerSource(path: string, time: number, seen = new Set([path])): string | undefined {
    const { files } = this.disk.host;
    for (const source of this.of(path)?.sources ?? []) {
      if (seen.has(source) || seen.size > MAX_SOURCES) continue;
      seen.add(source);
      if ((files.tryStat(source)?.mtimeMs ?? 0) > time + TOLERANCE_MS) return source;
      const earlier = this.newerSource(source, time, seen);
      if (earlier) return earlier;
    }
    return undefined;
  }
}

/** As it would be written in mode4.json. Undefined for a call that needs a shell, or another folder. */
export function runEntryFor({ outputs, sources, call }: Conversion, folder: string, disk: Disk): string | undefined {
  if (!call || call.redirection || !disk.isSame(call.folder, folder)) return undefined;
  const list = (items: string[]): string => `[${items.map((item) => JSON.stringify(item)).join(', ')}]`;
  const paths = (items: string[]): string => list(items.map((path) => writtenPath(folder, path)));
  const words = call.words.map((word) => word.replaceAll('\\', '/'));
  return `{ "run": ${list(words)}, "inputs": ${paths(sources)}, "outputs": ${paths(outputs)} }`;
}

/** Adds each source that it compares to the graph's inputs, so that saving one brings the warning. */
export function staleFileWarnings(
  graph: BuildGraph,
  script: string,
  transcript: Pick<Transcript, 'otherCalls' | 'rules'>,
  project: ProjectFile | undefined,
): Diagnostic[] {
  const { disk } = graph;
  const conversions = new Conversions(disk, script, transcript);
  const folder = dirname(project?.path ?? script);
  const warnings: Diagnostic[] = [];
  for (const path of graph.inputs) {
    const conversion = path === script ? undefined : conversions.of(path);
    const time = conversion && disk.host.files.tryStat(path)?.mtimeMs;
    if (!conversion || time === undefined) continue;
    graph.addInputs(conversion.sources);
    const source = warnings.length < MAX_WARNINGS && conversions.newerSource(path, time);
    if (!source) continue;
    const calls = conversion.rule ? conversions.callsOf(conversion.rule) : [conversion.call];
    const [call, ...others] = calls.filter((each) => each && !NO_CONVERTER.test(fileNameOf(each.words[0])));
    const entry = others.length === 0 ? runEntryFor({ ...conversion, call }, folder, disk) : undefined;
    const tool = call ? fileNameOf(call.words[0]) : 'a tool';
    warnings.push(
      fileWarning(script, 'stale-file', {
        message: `${basename(path)} is older than its source ${basename(source)}. This script makes it with ${tool}, which Mode 4 does not run.`,
        remedy: `Run the script, or add ${entry ?? 'a "run" entry'} to the "assets" of ${PROJECT_FILE}.`,
      }),
    );
  }
  return warnings;
}
