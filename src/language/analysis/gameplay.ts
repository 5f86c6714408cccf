// The symbols that a gameplay test uses. Unlike the test runner, this accepts a file with errors.
import { findNodeAtLocation, getNodeValue, type Node, parseTree } from 'jsonc-parser';
import { dirname } from 'node:path';
import type { OutsideExpressions } from '../../asm/index/occurrences';
import { tokenize } from '../../asm/syntax/lexer';
import { decodeSource, readable } from '../../asm/syntax/source-text';
import type { Disk } from '../../project/disk';
import { findPrograms } from '../../project/entries';
import type { ProgramRequest } from '../../project/program';
import { isRomName } from '../../project/rom/rom-file';
import type { ProjectContext } from '../../project/project-context';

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

export function assertionsOfGameplay(disk: Disk, path: string): OutsideExpressions {
  const { text, valueOf } = parse(disk, path);
  const value = valueOf('assert');
  const strings = (value?.children ?? (value ? [value] : [])).filter(({ type }) => type === 'string');
  return {
    source: tokenize(path, text, text.length + 2)!,
    ranges: strings.map(({ offset, length }) => ({ from: offset + 1, to: offset + length - 1 })),
  };
}

/** The source programs that a test may play. One that plays a ROM has the names of its project's source. */
export async function programsOfGameplay(context: ProjectContext, path: string): Promise<ProgramRequest[]> {
  const { disk, hints } = context;
  const { valueOf } = parse(disk, path);
  const [program, defines] = [valueOf('program'), valueOf('defines')];
  const name = program?.type === 'string' ? readable(program.value).trim() : undefined;
  const named = name && (disk.find(dirname(path), name) ?? disk.find(dirname(path), name, 'folder'));
  const asked = named && !isRomName(named) ? named : path;
  const entries = (await findPrograms(context, asked))?.entries.filter((entry) => !isRomName(entry)) ?? [];
  const values = Object.entries<unknown>(defines?.type === 'object' ? getNodeValue(defines) : {}).map(
    ([key, value]) => [key, typeof value === 'string' || typeof value === 'number' ? value : null] as const,
  );
  return (entries.includes(asked) ? [asked] : entries).map((entry) => ({
    program: entry,
    searchRoot: hints.searchRoot,
    ...(values.length > 0 && { defines: Object.fromEntries(values) }),
  }));
}
