// Reads build options from a project's own Makefile, batch file or shell script.
import { basename, dirname, foldName, resolveWritten } from '../../../base/paths';
import { splitDefine } from '../../defines';
import type { Disk } from '../../disk';
import type { Defines } from '../../program';
import { outlineLink, readLinkOutline, sourceBeside } from './link-files';
import { readerFor, scriptsIn } from '../../scripts/readers';
import { ARGUMENT, ScriptTooComplex, Transcript, Work, type ToolCall } from '../../scripts/transcript';

/** One call of the assembler. */
interface ObjectRecipe {
  /** As the link file has it. */
  name: string;
  /** Absent when the script takes it as an argument. */
  source?: string;
  folder: string;
  defines: Defines;
  includeDirs: string[];
}

/** How one ROM is made. */
export interface Recipe {
  script: string;
  objects: ObjectRecipe[];
  /** `text` is there if the script writes the link file. `plain` is true if it does no more than name one object. */
  link?: { path: string; text?: string; plain: boolean };
  libraryDirs: string[];
  discardUnused?: boolean;
  programFile?: boolean;
  /** The ROM, as the script writes its name, and as a full path. */
  output?: string;
  outputPath?: string;
  /** What else the script does. */
  transcript?: Pick<Transcript, 'calls' | 'otherCalls' | 'rules' | 'scripts'>;
}

/** A script that may build a program, and whose options are not known. */
export interface UnfollowedScript {
  script: string;
  /** A clause. */
  reason: string;
}

/** What the scripts of one load share. With one limit on their work, many slow scripts are no worse than two. */
export class ScriptLog {
  readonly unfollowed: UnfollowedScript[] = [];
  workLeft = 2 * Work.MaxForScript;
}

/** Those of the scripts in one folder, in the order of `scriptsIn`. */
export function recipesIn(disk: Disk, folder: string, log = new ScriptLog()): Recipe[] {
  return scriptsIn(disk, folder).flatMap((script) => {
    const transcript = follow(disk, script, log);
    return recipesOf(disk, script, transcript.calls).map((recipe) => ({ ...recipe, transcript }));
  });
}

function follow(disk: Disk, script: string, log: ScriptLog): Transcript {
  // An ordinary script needs very little, and gets that whatever the others have used.
  const maxWork = Math.max(Math.min(log.workLeft, Work.MaxForScript), Work.MaxForScript / 100);
  const transcript = new Transcript(disk, maxWork);
  let reason: string | undefined;
  try {
    const text = transcript.read(script);
    if (!/wla|^[ \t]*@?(-?include|call|source|\.)\s/im.test(text)) return transcript;
    transcript.spend(text.length * Work.Item);
    readerFor(transcript, script).follow(text);
    const isMissed = transcript.calls.length === 0 && /wla-?z80\S*\s(.{0,200}\s)?-D/i.test(withoutComments(text));
    if (isMissed) reason = 'its call of the assembler depends on something that is known only when it runs';
  } catch (error) {
    // What it did up to there still counts.
    if (!(error instanceof ScriptTooComplex || error instanceof RangeError)) throw error;
    reason = (error instanceof ScriptTooComplex ? error : new ScriptTooComplex()).message;
  }
  log.workLeft -= transcript.work;
  if (reason && transcript.namesAssembler) log.unfollowed.push({ script, reason });
  return transcript;
}

const withoutComments = (text: string): string => text.replace(/^[ \t@]*(#|::|rem\b|echo\b).*/gim, '');

function recipesOf(disk: Disk, script: string, calls: ToolCall[]): Recipe[] {
  const recipes: Recipe[] = [];
  const assembled: ObjectRecipe[] = [];
  const linked = new Set<ObjectRecipe>();
  for (const call of calls) {
    if (call.tool === 'assembler') {
      const object = readAssemblerCall(disk, call, script);
      if (object) assembled.push(object);
    } else {
      const recipe = readLinkerCall(disk, call, script, assembled, linked);
      if (recipe) recipes.push(recipe);
    }
  }
  const unlinked = assembled.filter((object) => !linked.has(object));
  return [...recipes, ...unlinked.map((object) => ({ script, objects: [object], libraryDirs: [] }))];
}

/** Reads both `-o main.o main.asm` and, as up to release 9.6, `-vo main.asm main.o`. */
function readAssemblerCall(disk: Disk, { args, folder }: ToolCall, script: string): ObjectRecipe | undefined {
  const defines: [string, string | null][] = [];
  const includeDirs: string[] = [];
  const files: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const [, option, attached] = /^-([DI])(.*)$/s.exec(args[at]) ?? [];
    const value = option ? attached || args[++at] : undefined;
    if (option === 'D' && value && !value.includes(ARGUMENT)) defines.push(splitDefine(value));
    else if (option === 'I' && value) includeDirs.push(value);
    else if (args[at] === '-t' || (args[at] === '-M' && !args.includes('-MD'))) return undefined;
    else if (/^-(MF|SX|SY)$/.test(args[at])) at++;
    else if (!option && !args[at].startsWith('-')) files.push(args[at]);
  }

  const isObject = (name: string): boolean => /\.(o|obj|lib|l)$/i.test(name);
  if (files.length === 0) return undefined;
  // A Makefile may leave the source to a list of dependencies that it has yet to make.
  const written = files.findLast((name) => !isObject(name)) ?? sourceBeside(disk, folder, files[0]) ?? ARGUMENT;
  let source: string | undefined;
  if (!written.includes(ARGUMENT)) {
    // A script kept in a folder of its own may be meant to be run from the one above.
    if (folder === dirname(script) && !disk.find(folder, written)) folder = dirname(folder);
    source = disk.find(folder, written);
    if (!source) return undefined;
  }
  return {
    name: resolveWritten(folder, files.find((name) => name !== written) ?? written.replace(/(\.\w+)?$/, '.o')),
    source,
    folder,
    defines: Object.fromEntries(defines),
    includeDirs: includeDirs.flatMap((name) => disk.find(folder, name, 'folder') ?? []),
  };
}

function readLinkerCall(
  disk: Disk,
  { args, folder, written }: ToolCall,
  script: string,
  assembled: ObjectRecipe[],
  linked: Set<ObjectRecipe>,
): Recipe | undefined {
  if (args.length < 2 || assembled.length === 0) return undefined;
  const [linkName, output] = args.slice(-2);
  const text = written.get(resolveWritten(folder, linkName));
  const stored = disk.find(folder, linkName) ?? disk.find(assembled[0].folder, linkName);
  const outline = text !== undefined ? outlineLink(text) : stored ? readLinkOutline(disk, stored) : undefined;

  // A link file that is made in a way we cannot follow is taken to name whatever was assembled for it.
  const fresh = assembled.filter((object) => !linked.has(object));
  const names = outline?.objects.length ? outline.objects : fresh.map((object) => object.name);
  const objects = names.flatMap((name): ObjectRecipe[] => {
    const path = resolveWritten(folder, name);
    const object =
      assembled.findLast((other) => foldName(other.name) === foldName(path)) ??
      assembled.findLast((other) => foldName(basename(other.name)) === foldName(basename(path)));
    if (object) linked.add(object);
    const source = object ? object.source : sourceBeside(disk, folder, name);
    return object || source ? [{ ...(object ?? assembled[0]), name, source }] : [];
  });
  if (objects.length === 0) return undefined;

  const flags = args.slice(0, -2);
  const has = (letter: string): boolean => flags.some((flag) => /^-[AbdirsSv]+$/.test(flag) && flag.includes(letter));
  const libraryDirs = flags.flatMap((flag, at) =>
    flag.startsWith('-L') ? ((flag.slice(2) || flags[at + 1]) ?? []) : [],
  );
  const guessed = outline?.objects.length ? text : `[objects]\n${names.map((name) => `"${name}"\n`).join('')}`;
  return {
    script,
    objects,
    link: {
      path: (guessed === undefined ? stored : undefined) ?? resolveWritten(folder, linkName),
      text: guessed,
      plain: outline?.objects.length ? outline.plain : names.length === 1,
    },
    libraryDirs: libraryDirs.flatMap((name) => disk.find(folder, name, 'folder') ?? []),
    discardUnused: has('d'),
    programFile: has('b') && !flags.includes('-bS'),
    output: output.includes(ARGUMENT) ? undefined : output,
    outputPath: output.includes(ARGUMENT) ? undefined : resolveWritten(folder, output),
  };
}
