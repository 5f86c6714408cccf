// A rename is tried on every program that it reaches. It must add no error, change no byte of a ROM but the text of a
// debug message, and leave each name with the meaning that it had.
import { basename } from 'node:path';
import { Kind, NONE, type Position, Role, type SourceIndex } from '../../asm/index/source-index';
import { addTo, memoize } from '../../base/lists';
import type { Diagnostic } from '../../base/diagnostic';
import { UserError } from '../../base/errors';
import { FileSet } from '../../host/file-map';
import { Text } from '../text';
import type { Place, Use } from './service';
import { type Analysis, type Project, type ProgramWithUses, UseFinder } from './uses';

const placeName = (path: string, line: number): string => `${basename(path)}:${line + 1}`;
const errorName = ({ span, message }: Diagnostic): string => `${basename(span.file)}:${span.line}: ${message}`;
const programName = ({ target }: ProgramWithUses['variant']): string => basename(target.request.program);

/** Whether a name that leads to no symbol, such as `debug.x` or `enemy.\1`, may have the symbol as one of its parts. */
function mayReferTo(written: string, name: string, kind: Kind): boolean {
  if (kind === Kind.Parameter) return false;
  const parts = written.replace(/^_(sizeof|paddingof)_/, '').split(/[.@]/);
  return parts.length > 1 && parts.includes(name, kind === Kind.Field ? 1 : 0);
}

/** Whether a macro is given a symbol, and so may make other names from it, as `\1_end` does. */
function isMacroArgument({ occurrences: { symbol, file, line }, symbols }: SourceIndex, id: number): boolean {
  for (let at = symbol.indexOf(id); at >= 0; at = symbol.indexOf(id, at + 1)) {
    for (let left = at - 1; file[left] === file[at] && line[left] === line[at]; left--)
      if (symbols.kind[symbol[left]] === Kind.Macro && symbols.kind[id] !== Kind.Parameter) return true;
  }
  return false;
}

const mayBeMadeFrom = (written: string, name: string): boolean =>
  `_${written}_`.includes(`_${name}_`) || (name.length > 2 && (written.startsWith(name) || written.endsWith(name)));

/** Throws unless all the uses of a name in a program are known and can be changed. */
function checkAllUsesKnown(project: Project, { variant, analysis, symbols }: ProgramWithUses, name: string): void {
  const { index, errors, isComplete } = analysis;
  if (!isComplete) {
    const error = errors.find(({ code }) => /file|too-|cycle/.test(code)) ?? errors.at(-1);
    throw new UserError(
      `Not all of ${programName(variant)} can be read, so uses could be missed. First fix ${error ? errorName(error) : 'its errors.'}`,
    );
  }
  const settings = project.related.settingsDefining(variant, name);
  if (settings) throw new UserError(`It is also defined in ${basename(settings)}.`);
  for (const id of symbols) {
    if (index.symbols.file[id] === NONE) {
      const definer = variant.target.request.defines?.[name] === undefined ? undefined : variant.gameplayFiles[0];
      throw new UserError(
        `It is also defined by ${definer ? basename(definer) : `the build settings of ${programName(variant)}`}.`,
      );
    }
    const isArgument = isMacroArgument(index, id);
    for (const [written, { file, line }] of index.unresolved) {
      if (mayReferTo(written, name, index.symbols.kind[id]) || (isArgument && mayBeMadeFrom(written, name)))
        throw new UserError(
          `It may be a part of '${written}' at ${placeName(index.files[file], line)}, whose meaning is not known in this build.`,
        );
    }
  }
}

function fileSetOf(project: Project, programs: ProgramWithUses[], filesOf: (analysis: Analysis) => string[]): FileSet {
  const paths = programs.flatMap(({ analysis }) => filesOf(analysis));
  return new FileSet(paths, project.keyOf);
}

function checkUnincludedFiles(project: Project, programsWithUses: ProgramWithUses[], name: string): void {
  const read = fileSetOf(project, programsWithUses, ({ index }) => index.files);
  const isGlobal = ({ analysis, symbols }: ProgramWithUses): boolean =>
    [...symbols].some((id) => analysis.index.symbols.kind[id] !== Kind.Parameter);
  const hasName = (path: string): boolean =>
    project
      .textOf(path)
      .split(/[^\w\u0080-\uffff]+/)
      .includes(name);
  const unincluded = programsWithUses
    .filter(isGlobal)
    .flatMap(({ variant }) => project.related.unincludedFilesOf(variant));
  const file = unincluded.find((path) => !read.has(path) && hasName(path));
  if (file)
    throw new UserError(
      `It is also in ${basename(file)}, which an '.include' with a computed name may take in another build.`,
    );
}

/** Every file of `uses` gets a text, so that all trials encode the same files in the same way. */
function textsWith(project: Project, uses: Use[], name: string, isEdited: (use: Use) => boolean): Map<string, string> {
  const byPath = new Map<string, Use[]>();
  for (const use of uses) addTo(byPath, use.path, use);
  const texts = new Map<string, string>();
  for (const [path, inFile] of byPath) {
    const { lines } = new Text(project.textOf(path));
    for (const { line, column, length } of inFile.filter(isEdited).sort((a, b) => b.column - a.column))
      lines[line] = lines[line].slice(0, column) + name + lines[line].slice(column + length);
    texts.set(path, lines.join('\n'));
  }
  return texts;
}

/** The first place at which two indexes disagree about where a name is defined. Only columns may differ. */
function changedMeaning(before: SourceIndex, after: SourceIndex): string | undefined {
  const meaningsOf = ({ occurrences, symbols, files }: SourceIndex): Map<string, Position> => {
    const meanings = new Map<string, Position>();
    let order = 0;
    for (const [at, id] of occurrences.symbol.entries()) {
      const [file, line] = [occurrences.file[at], occurrences.line[at]];
      order = file === occurrences.file[at - 1] && line === occurrences.line[at - 1] ? order + 1 : 0;
      const definition = `${files[symbols.file[id]]} ${symbols.line[id]} ${symbols.kind[id]}`;
      meanings.set(`${files[file]} ${line} ${order} ${definition}`, { file, line, column: 0 });
    }
    return meanings;
  };
  const [old, now] = [meaningsOf(before), meaningsOf(after)];
  for (const [key, { file, line }] of now) if (!old.has(key)) return placeName(after.files[file], line);
  for (const [key, { file, line }] of old) if (!now.has(key)) return placeName(before.files[file], line);
  return undefined;
}

function newError(before: Analysis, after: Analysis): Diagnostic | undefined {
  const keyOf = ({ span, code }: Diagnostic): string => `${span.file} ${span.line} ${code}`;
  const known = new Set(before.errors.map(keyOf));
  return after.errors.find((error) => !known.has(keyOf(error)));
}

async function validateRename(
  project: Project,
  programsWithUses: ProgramWithUses[],
  uses: Use[],
  name: string,
): Promise<void> {
  const unchanged = textsWith(project, uses, name, () => false);
  const renamed = textsWith(project, uses, name, () => true);
  const hasMessages = uses.some(({ role }) => role === Role.Message);
  const withOldMessages = hasMessages && textsWith(project, uses, name, ({ role }) => role !== Role.Message);
  const isAscii = [...unchanged.values()].every((text) => !/[^\0-\x7f]/.test(text));
  for (const { variant, analysis } of programsWithUses) {
    const before = isAscii ? analysis : await project.analyse(variant, unchanged);
    const after = await project.analyse(variant, renamed);
    if (!before || !after) throw new UserError(`${programName(variant)} could not be assembled.`);
    const error = newError(before, after);
    if (error) throw new UserError(`It would cause an error at ${errorName(error)}`);
    const rom = withOldMessages ? (await project.analyse(variant, withOldMessages))?.rom : after.rom;
    const where = variant === project.related.primary ? '' : ` of ${programName(variant)}`;
    if (!rom || Buffer.compare(before.rom, rom) !== 0)
      throw new UserError(`It would change the bytes of the ROM${where}.`);
    const place = changedMeaning(before.index, after.index);
    if (place) throw new UserError(`It would change what a name means at ${place}.`);
  }
}

export async function planRename(project: Project, place: Place, oldName: string, newName: string): Promise<Place[]> {
  const finder = new UseFinder(project);
  await finder.findAllLinkedTo(place);
  const { programsWithUses } = finder;
  const [unreadable] = finder.unreadable;
  if (unreadable)
    throw new UserError(`${programName(unreadable)} may use it, but cannot be assembled. Fix that first.`);
  const uses = finder.found.filter(({ role }) => role !== Role.Pasted);
  if (uses.length === 0) throw new UserError('The file has changed. Try again.');
  const textOf = memoize((path: string) => new Text(project.textOf(path)));
  const outputs = fileSetOf(project, programsWithUses, (analysis) => analysis.outputs);
  for (const use of uses) {
    if (outputs.has(use.path)) throw new UserError(`It is in ${basename(use.path)}, which the build makes.`);
    project.checkEditable(use);
    if (!textOf(use.path).line(use.line).startsWith(oldName, use.column))
      throw new UserError(
        `It is not where it was expected, at ${placeName(use.path, use.line)}. Open that file and try again.`,
      );
  }
  for (const program of programsWithUses) checkAllUsesKnown(project, program, oldName);
  checkUnincludedFiles(project, programsWithUses, oldName);
  await validateRename(project, programsWithUses, uses, newName);
  return uses;
}
