import { basename, parse, resolve } from 'node:path';
import type { Diagnostic } from '../../asm/diagnostic';
import { fileError } from '../faults';
import { Disk } from '../files/disk';
import { FileSet } from '../files/identity';
import { statFile } from '../files/read-file';
import { isWorthSearching } from '../search/link-files';
import { GAMEPLAY_EXTENSION, isTestFile } from './test-files';

const MAX_FOLDERS = 20_000;

export const WHAT_TESTS_ARE = `Tests are 'test_' labels in *.test.asm files, and *${GAMEPLAY_EXTENSION} files.`;

/** The test files that these are or hold, each once. Those in a folder come in the order of their paths. */
export function findTestFiles(paths: string[]): { files: string[]; diagnostics: Diagnostic[] } {
  const disk = new Disk();
  const diagnostics: Diagnostic[] = [];
  const refuse = (path: string, message: string, remedy: string): [] => {
    diagnostics.push(fileError(path, 'no-tests', { message, remedy }));
    return [];
  };
  const inFolder = (top: string): string[] => {
    const folders = [top];
    for (const folder of folders) {
      folders.push(...disk.list(folder, 'folder', false).filter(isWorthSearching));
      if (folders.length > MAX_FOLDERS)
        return refuse(top, `There are more than ${MAX_FOLDERS} folders here.`, 'Name the one with the tests.');
    }
    // macOS leaves a `._name` beside each file on a foreign disk.
    const isTest = (file: string): boolean => isTestFile(file) && !basename(file).startsWith('.');
    return folders.flatMap((folder) => disk.list(folder, 'file').filter(isTest)).sort();
  };
  const files = paths.flatMap((given) => {
    const path = resolve(given);
    const [file, folder] = (['file', 'folder'] as const).map((kind) => disk.find(parse(path).root, path, kind));
    if (folder && file !== path) return inFolder(folder);
    if (file) return isTestFile(file) ? file : refuse(file, 'This is not a test file.', WHAT_TESTS_ARE);
    return refuse(path, `Cannot look for tests here: ${statFile(path)}.`, 'Check the path.');
  });
  return { files: [...new FileSet(files, disk.keyOf)], diagnostics };
}
