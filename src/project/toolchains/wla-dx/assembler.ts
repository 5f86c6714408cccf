// Between the project on disk and the assembler, which knows no file system.
import { assemble } from '../../../asm/assemble';
import type { AssemblyCache, AssemblyRequest, FileAccess } from '../../../asm/request';
import type { Assembly, Emission } from '../../../asm/result';
import { hasErrors } from '../../../base/diagnostic';
import { attempt, UserError } from '../../../base/errors';
import { dirname, relative } from '../../../base/paths';
import { encodeUtf8 } from '../../../base/text';
import { disassemble } from '../../../core/z80/disassemble';
import type { Host } from '../../../host/host';
import { findInLibrary } from './library';
import { ArtCache } from '../../assets/project-art';
import type { Defines, ProgramRequest } from '../../program';
import { cartridgeOf } from '../../rom-path';
import { cartridgeFromName } from '../../rom/rom-file';
import { sameObjectName } from './link-files';
import type { Setup, ProjectContext } from '../../project-context';

type Choices = Pick<ProgramRequest, 'defines' | 'includeDirs' | 'discardUnused' | 'oldPrecedence' | 'console'> & {
  /** Where the ROM is to be written, if the user says. */
  output?: string;
};

/** A finished assembly, with everything that it learned from the disk. */
interface Memo {
  settings: string;
  answers: Map<string, { ask: (files: FileAccess) => unknown; answer: unknown }>;
  assembly: Assembly;
}

const MEMOS_KEPT = 4;
const FAULTS_OF_UNUSED_SECTIONS = ['unknown-name', 'bank-overflow'];
/** Instructions that the CPU does not run on from. */
const FINAL_INSTRUCTION = /^(j[pr] [^,]*|ret[in]?|halt|rst .*)$/;

/** The date for an SDSC tag: SOURCE_DATE_EPOCH, else today by the local calendar. Undefined if the first is malformed. */
export function buildDate({ environment, clock }: Host): Date | undefined {
  const epoch = environment.sourceDateEpoch?.trim();
  if (epoch) return /^\d{1,11}$/.test(epoch) ? new Date(Number(epoch) * 1000) : undefined;
  const now = new Date(clock.date());
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
}

/** The link file to hand to the assembler, if the program needs one. A script's own exists only as text. */
function linkOf({ entry, linked, recipe }: Setup): { path: string; text?: string } | undefined {
  if (linked) return { path: entry };
  return recipe?.link?.plain === false && recipe.objects.every(({ source }) => source) ? recipe.link : undefined;
}

const scriptedDefines = ({ recipe }: Setup): Defines =>
  Object.fromEntries(recipe?.objects.flatMap(({ defines }) => Object.entries(defines)) ?? []);

/** The options of the project's build script that neither the request nor mode4.json overrides. */
export function inferredOptions(setup: Setup, choices: Choices): { script: string; options: string } | undefined {
  const { project, recipe } = setup;
  if (!recipe) return undefined;
  const defines = Object.entries(project?.defines ? {} : scriptedDefines(setup));
  const folders = project?.includeDirs ? [] : recipe.objects.flatMap(({ includeDirs }) => includeDirs);
  const options = [
    ...defines.flatMap(([name, value]) =>
      name in (choices.defines ?? {}) ? [] : `-D ${name}${value === null ? '' : `=${value}`}`,
    ),
    ...new Set(folders.map((folder) => `-I ${relative(recipe.objects[0].folder, folder) || '.'}`)),
    ...(recipe.discardUnused && (choices.discardUnused ?? project?.discardUnused) === undefined
      ? ['--discard-unused']
      : []),
  ];
  return options.length > 0 ? { script: recipe.script, options: options.join(' ') } : undefined;
}

export class Assembler {
  readonly art = new ArtCache();
  private readonly cache: AssemblyCache = new Map();
  private readonly memos = new Map<string, Memo>();

  constructor(private readonly run: typeof assemble = assemble) {}

  /** Gives the very same assembly as before if nothing that went into it has changed. */
  assemble(context: ProjectContext, entry: string, choices: Choices, date: Date, key = entry): Assembly {
    const setup = context.setupOf(entry);
    const { project } = setup;
    const once = (): Assembly => this.assembleOnce(context, entry, choices, date, key);
    if (!project?.assets?.some(({ followsConsole, options }) => followsConsole && !options.gg)) return once();

    // Colours depend on the console, which may be known only from the header. The last build's is the best guess.
    const model = choices.console?.model ?? project.console.model;
    const isGameGear = (rom: Uint8Array = new Uint8Array(0)): boolean =>
      (cartridgeFromName(choices.output ?? '') ?? cartridgeOf(setup, rom, model)) === 'gg';
    const guess = isGameGear(this.memos.get(key)?.assembly.rom);
    this.art.setConsole(context.disk, project, guess);
    const assembly = once();
    if (isGameGear(assembly.rom) === guess) return assembly;
    this.art.setConsole(context.disk, project, !guess);
    return once();
  }

  private assembleOnce(context: ProjectContext, entry: string, choices: Choices, date: Date, key: string): Assembly {
    const setup = context.setupOf(entry);
    const { project, recipe } = setup;
    const link = linkOf(setup);
    // A script may give each object options of its own.
    const objects = (link ? (recipe?.objects ?? []) : []).map(({ name, defines, includeDirs }) => ({
      name,
      defines: project?.defines ? {} : defines,
      includeDirs: project?.includeDirs ? [] : includeDirs.filter((folder) => !choices.includeDirs?.includes(folder)),
    }));
    const options: Omit<AssemblyRequest, 'files' | 'date'> = {
      entry: link?.path ?? entry,
      workingDirectory: context.workingDirectoryFor(entry),
      defines: { ...(project?.defines ?? (link ? {} : scriptedDefines(setup))), ...choices.defines },
      includeDirs: setup.includeDirs.filter((folder) => !objects.some((own) => own.includeDirs.includes(folder))),
      objectOptions: (_, name) => objects.find((object) => sameObjectName(object.name, name)),
      programFile: recipe?.programFile,
      libraryDirs: recipe?.libraryDirs,
      discardUnused: choices.discardUnused ?? project?.discardUnused ?? recipe?.discardUnused,
      oldPrecedence: choices.oldPrecedence ?? project?.oldPrecedence,
    };
    const { disk } = context;
    const withArt = this.art.of(disk, project).over(disk);
    const ownFolders = [...setup.includeDirs, options.workingDirectory, dirname(entry)];
    const files: FileAccess = {
      find: (folder, name) => withArt.find(folder, name) ?? findInLibrary(disk, name, ownFolders),
      read: (path) => (path === link?.path && link.text !== undefined ? encodeUtf8(link.text) : withArt.read(path)),
      findSource: (folder, name) => {
        const isLibraryDir = options.libraryDirs?.includes(folder);
        return context.sourceOf(isLibraryDir ? `${folder}/${name}` : name, link?.path ?? dirname(entry), recipe);
      },
    };

    const settings = JSON.stringify([options, objects, link?.text, date.toISOString().slice(0, 10)]);
    let memo = this.memos.get(key);
    const hasChanged = ({ answers }: Memo): boolean =>
      [...answers.values()].some(({ ask, answer }) => comparable(attempt(() => ask(files))) !== answer);
    if (memo?.settings !== settings || hasChanged(memo)) {
      const answers: Memo['answers'] = new Map();
      const recorded = recording(files, answers);
      memo = { settings, answers, assembly: this.run({ ...options, date, files: recorded, cache: this.cache }) };
      if (link?.text !== undefined) answers.delete(`read\0${link.path}`);
    }
    this.memos.delete(key);
    this.memos.set(key, memo);
    if (this.memos.size > MEMOS_KEPT) this.memos.delete([...this.memos.keys()][0]);
    return memo.assembly;
  }

  /** Whether a program fails only for faults in sections that nothing uses, and nobody has said to keep those. */
  needsDiscarding(context: ProjectContext, entry: string, choices: Choices, date: Date): boolean {
    const { project, recipe } = context.setupOf(entry);
    const errors = this.memos.get(entry)?.assembly.diagnostics.filter(({ severity }) => severity === 'error') ?? [];
    if (errors.length === 0 || errors.some(({ code }) => !FAULTS_OF_UNUSED_SECTIONS.includes(code))) return false;
    if ((choices.discardUnused ?? project?.discardUnused ?? recipe?.discardUnused) !== undefined) return false;
    return !hasErrors(
      this.assemble(context, entry, { ...choices, discardUnused: true }, date, `${entry} -d`).diagnostics,
    );
  }

  /** A file of start-up code has a memory map and an origin too, but it lacks a label or runs off its own end. */
  standsAlone(context: ProjectContext, file: string): boolean {
    const assembly = this.assemble(context, file, context.hints, buildDate(context.host) ?? new Date(0));
    if (hasErrors(assembly.diagnostics)) return false;
    const { emissions, rom } = assembly;
    const starts = new Set(emissions.map((emission) => emission.romOffset));
    const lastInstructions = emissions.filter((e) => e.kind === 'code' && !starts.has(e.romOffset + e.size));
    const textOf = ({ romOffset }: Emission): string => disassemble((at) => rom[romOffset + at] ?? 0, 0).text;
    return starts.has(0) && lastInstructions.every((emission) => FINAL_INSTRUCTION.test(textOf(emission)));
  }
}

/** Two failures to read a file are the same answer if they have the same reason. */
const comparable = (answer: unknown): unknown => (answer instanceof UserError ? answer.reason : answer);

function recording(files: FileAccess, answers: Memo['answers']): FileAccess {
  const note = <T>(key: string, ask: (files: FileAccess) => T): T => {
    const answer = attempt(() => ask(files));
    answers.set(key, { ask, answer: comparable(answer) });
    if (answer instanceof UserError) throw answer;
    return answer;
  };
  return {
    find: (folder, name) => note(`find\0${folder}\0${name}`, (later) => later.find(folder, name)),
    read: (path) => note(`read\0${path}`, (later) => later.read(path)),
    findSource: (folder, name) => note(`source\0${folder}\0${name}`, (later) => later.findSource(folder, name)),
  };
}
