import { fileError, fileWarning, hasErrors, type Diagnostic, type ErrorText } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import { listOf } from '../../base/format';
import { dirname, extensionOf, resolve } from '../../base/paths';
import { decodeText, looksLikeText } from '../../base/text';
import { checkSize, MAX_FILE_SIZE } from '../../host/files';
import type { Host } from '../../host/host';
import { findPrograms, type FoundPrograms, whyMissing } from './entries';
import { PROJECT_FILE, type ProjectFile } from '../project-file';
import { foreignFileError, hasSegaHeader, SNIFF_SIZE, SUPPORTED_FILES } from '../rom/foreign-files';
import { isRomName } from '../rom/rom-file';
import { isZip } from '../rom/zip';
import { findCPrograms } from '../toolchains/sdcc/c-programs';
import type { UnfollowedScript } from '../toolchains/wla-dx/recipes';
import { SOURCE_EXTENSIONS } from '../toolchains/wla-dx/outline';
import type { ProjectContext } from '../project-context';
import { unknownTargetErrors } from '../targets';
import { playsProgram } from '../testing/test-files';

/** The one program that a request means. */
export interface ResolvedProgram {
  kind: 'rom' | 'source' | 'c';
  entry: string;
  /** The source file that was asked for, when that is not the entry. */
  part?: string;
  project?: ProjectFile;
}

const NAMES_SHOWN = 8;

/** Adds to `diagnostics` what is wrong with the path or with the project's mode4.json. */
export async function resolveProgram(
  context: ProjectContext,
  asked: string,
  diagnostics: Diagnostic[],
): Promise<ResolvedProgram | undefined> {
  const fail = (file: string, code: string, text: ErrorText): undefined =>
    void diagnostics.push(fileError(file, code, text));
  const found = await findPrograms(context, asked);
  if (!found) {
    const message = `Cannot find the program: ${whyMissing(context.host, resolve(asked))}.`;
    return fail(resolve(asked), 'missing-program', { message, remedy: 'Check its path.' });
  }
  const { path, isFolder } = found;
  // Naming a program chooses it, whatever else it is a part of.
  const named = found.entries.find((entry) => context.disk.isSame(entry, path));
  const entries = named === undefined ? found.entries : [named];
  const own = context.projectFileFor(isFolder ? path : dirname(path));
  const project = entries.length === 1 ? context.projectOf(entries[0]) : undefined;
  for (const file of new Set([own, project])) diagnostics.push(...(file?.diagnostics ?? []));
  if (hasErrors(diagnostics)) return undefined;
  diagnostics.push(...unknownTargetErrors(context.hints.target, entries.length === 1 ? project : own, path));
  if (hasErrors(diagnostics)) return undefined;
  if (entries.length === 0) return fail(path, 'no-program', explainNoProgram(context, found));
  if (entries.length > 1) return fail(path, 'several-programs', explainSeveralPrograms(context.host, found));

  const [entry] = entries;
  const kind = attempt(() => kindOf(context, entry));
  if (kind instanceof UserError) return fail(entry, 'wrong-kind-of-file', kind.diagnostic);
  if (kind === 'source') diagnostics.push(...context.unfollowedFor(entry).map(unfollowedWarning));
  const isPart = named === undefined && !isFolder && SOURCE_EXTENSIONS.includes(extensionOf(path));
  return { kind, entry, project, part: isPart ? path : undefined };
}

const unfollowedWarning = ({ script, reason }: UnfollowedScript): Diagnostic =>
  fileWarning(script, 'script-not-followed', {
    message: `This build script was not followed to its end: ${reason}. Its options, such as -D, may be missing from the build.`,
    remedy: `Put them in ${PROJECT_FILE}, as "defines" and "includeDirs". "defines": {} says that there are none.`,
  });

function explainNoProgram({ disk }: ProjectContext, { path, isFolder }: FoundPrograms): ErrorText {
  if (playsProgram(path)) {
    const remedy = `Put the test in the game's folder or below it, or name the game as the "entry" in ${PROJECT_FILE}.`;
    return { message: 'Found no program for this test to play.', remedy };
  }
  if (!isFolder) {
    const remedy = `To have Mode 4 build it, put a ${PROJECT_FILE} with {} in the project's folder. Or build it with SDCC and --debug first.`;
    return { message: 'Found no ROM that this C file went into.', remedy };
  }
  if (disk.list(path, 'file').some((file) => extensionOf(file) === '.c')) {
    const remedy = `A program in C needs a main function, and a ${PROJECT_FILE}, which may name that file as its "entry".`;
    return { message: 'Found no program in this folder.', remedy };
  }
  const remedy = `Name the root file or the ROM, or start a project with 'mode4 new'.`;
  return { message: 'Found no program in this folder.', remedy };
}

function explainSeveralPrograms(host: Host, { path, isFolder, entries }: FoundPrograms): ErrorText {
  const names = entries
    .slice(0, NAMES_SHOWN)
    .map((entry) => host.files.shortPath(entry, isFolder ? path : dirname(path)));
  if (entries.length > names.length) names.push(`${entries.length - names.length} more`);
  return {
    message: `${isFolder ? 'This folder holds' : 'This file is a part of'} several programs: ${listOf(names, 'and')}.`,
    remedy: `Name the one that you want, or make it the "entry" in ${PROJECT_FILE}.`,
  };
}

const wrongKind = (message: string, remedy = SUPPORTED_FILES): UserError => new UserError(message, { remedy });

function reading<T>(read: () => T): T {
  const result = attempt(read);
  if (result instanceof UserError) throw wrongKind(`Cannot read the program: ${result.reason}.`);
  return result;
}

/** Throws a `UserError` for a file that is neither a ROM nor source. */
function kindOf(context: ProjectContext, entry: string): ResolvedProgram['kind'] {
  const { files } = context.host;
  const stats = reading(() => files.stat(entry));
  if (isRomName(entry)) return 'rom';
  if (extensionOf(entry) === '.c' && findCPrograms(context, entry, false)) return 'c';
  const start = reading(() => files.readStart(entry, SNIFF_SIZE, stats));

  const namedAsSource = SOURCE_EXTENSIONS.includes(extensionOf(entry));
  if (!looksLikeText(start)) {
    if (!namedAsSource && (hasSegaHeader(start) || hasSegaHeader(start, 512) || isZip(start))) return 'rom';
    const remedy = `If it is a ROM, name it .sms, .gg or .sg. Otherwise choose an assembly file or a project folder.`;
    throw foreignFileError(start) ?? wrongKind('This is a binary file, not assembly source.', remedy);
  }
  reading(() => checkSize(entry, stats.size, MAX_FILE_SIZE));
  const text = decodeText(start);
  if (stats.size === start.length && text.trim() === '') {
    throw wrongKind('The file is empty.', `Write a program in it, or start a project with 'mode4 new'.`);
  }
  const hasDirectives =
    /^\s*\.(memorymap|include|bank|orga?|section|define)\b/im.test(text) && extensionOf(entry) !== '.md';
  if (namedAsSource || hasDirectives || context.setupOf(entry).linked || context.traceOf(entry).isProgram)
    return 'source';
  throw foreignFileError(start) ?? wrongKind('This is not assembly source, a link file or a ROM.');
}
