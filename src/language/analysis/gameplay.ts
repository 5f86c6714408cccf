// The symbols that a gameplay test or a play script uses. Unlike the test runner, this accepts a file with errors.
import { findNodeAtLocation, getNodeValue, type Node, parseTree } from 'jsonc-parser';
import { dirname } from 'node:path';
import type { OutsideExpressions } from '../../asm/index/occurrences';
import { tokenize } from '../../asm/syntax/lexer';
import { decodeSource, readable } from '../../asm/syntax/source-text';
import type { Disk } from '../../project/disk';
import { findPrograms } from '../../project/search/entries';
import type { ProgramRequest } from '../../project/program';
import { MAX_SCRIPT_SIZE, readPlayScript, type ScriptResult } from '../../project/play/play-script';
import { expressionPartOf, wholeLine } from '../../project/play/written';
import { isRomName } from '../../project/rom/rom-file';
import type { ProjectContext } from '../../project/project-context';
import { withBuildSettings } from '../../project/testing/game-settings';
import { isPlayScript } from '../../project/testing/test-files';

const MAX_SIZE = 1 << 20;

function parse(disk: Disk, path: string): { text: string; valueOf(key: string): Node | undefined } {
  const bytes = disk.tryRead(path, MAX_SIZE);
  const text = bytes ? decodeSource(bytes) : '';
  let root: Node | undefined;
  try {
    root = parseTree(text, [], { allowTrailingComma: true });
  } catch (error) {
    // It is nested too deeply, which the test runner reports.
    if (!(error instanceof RangeError)) throw error;
  }
  return { text, valueOf: (key) => root && findNodeAtLocation(root, [key]) };
}

function expressionsOfScript(disk: Disk, path: string): OutsideExpressions {
  const text = decodeSource(disk.tryRead(path, MAX_SCRIPT_SIZE) ?? new Uint8Array());
  const ranges = [...text.matchAll(/[^\r\n]+/g)].flatMap(({ 0: line, index }) => {
    const span = expressionPartOf(wholeLine(line, path, 0))?.span;
    return span ? { from: index + span.column - 1, to: index + span.endColumn - 1 } : [];
  });
  return { source: tokenize(path, text, text.length + 2)!, ranges };
}

export function assertionsOfGameplay(disk: Disk, path: string): OutsideExpressions {
  if (isPlayScript(path)) return expressionsOfScript(disk, path);
  const { text, valueOf } = parse(disk, path);
  const value = valueOf('assert');
  const strings = (value?.children ?? (value ? [value] : [])).filter(({ type }) => type === 'string');
  return {
    source: tokenize(path, text, text.length + 2)!,
    ranges: strings.map(({ offset, length }) => ({ from: offset + 1, to: offset + length - 1 })),
  };
}

/** As the editor has it. */
export const scriptIn = ({ host, disk }: ProjectContext, path: string): ScriptResult =>
  readPlayScript(host, disk.tryReadText(path) ?? '', path);

/** The program that a file names, and each set of options that it builds that with. */
function settingsOf(context: ProjectContext, path: string): { named?: string; builds: Partial<ProgramRequest>[] } {
  const { disk } = context;
  if (isPlayScript(path)) {
    const script = scriptIn(context, path).partial!;
    const request = withBuildSettings({ program: path }, script);
    const builds = script.targets.length > 0 ? script.targets.map((target) => ({ ...request, target })) : [request];
    return { named: script.program, builds };
  }
  const { valueOf } = parse(disk, path);
  const [program, defines] = [valueOf('program'), valueOf('defines')];
  const name = program?.type === 'string' ? readable(program.value).trim() : undefined;
  const named = name && (disk.find(dirname(path), name) ?? disk.find(dirname(path), name, 'folder'));
  const values = Object.entries<unknown>(defines?.type === 'object' ? getNodeValue(defines) : {}).map(
    ([key, value]) => [key, typeof value === 'string' || typeof value === 'number' ? value : null] as const,
  );
  return { named, builds: [values.length > 0 ? { defines: Object.fromEntries(values) } : {}] };
}

/** The source programs that a test may play. One that plays a ROM has the names of its project's source. */
export async function programsOfGameplay(context: ProjectContext, path: string): Promise<ProgramRequest[]> {
  const { named, builds } = settingsOf(context, path);
  const asked = named && !isRomName(named) ? named : path;
  const entries = (await findPrograms(context, asked))?.entries.filter((entry) => !isRomName(entry)) ?? [];
  return (entries.includes(asked) ? [asked] : entries).flatMap((program) =>
    builds.map((build) => ({ ...build, program, searchRoot: context.hints.searchRoot })),
  );
}
