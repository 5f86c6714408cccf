import { fileError, type Diagnostic } from '../../base/diagnostic';
import { basename, resolve, rootOf } from '../../base/paths';
import { FileSet } from '../../host/file-map';
import type { Host } from '../../host/host';
import { whyMissing } from '../search/entries';
import { isWorthSearching } from '../toolchains/wla-dx/link-files';
import { GAMEPLAY_EXTENSION, isTestFile, PLAY_TEST_EXTENSION } from './test-files';

const MAX_FOLDERS = 20_000;

export const WHAT_TESTS_ARE = `Tests are 'test_' labels in *.test.asm files, and *${PLAY_TEST_EXTENSION} and *${GAMEPLAY_EXTENSION} files.`;

/** The test files that these are or hold, each once. Those in a folder come in the order of their paths. */
export function findTestFiles(
  host: Host,
  paths: string[],
  isWanted = isTestFile,
): { files: string[]; diagnostics: Diagnostic[] } {
  const cache = host.files.cacheFolders();
  const diagnostics: Diagnostic[] = [];
  const fail = (path: string, message: string, remedy: string): [] => {
    diagnostics.push(fileError(path, 'no-tests', { message, remedy }));
    return [];
  };
  const inFolder = (top: string): string[] => {
    const folders = [top];
    for (const folder of folders) {
      folders.push(...cache.list(folder, 'folder', false).filter(isWorthSearching));
      if (folders.length > MAX_FOLDERS)
        return fail(top, `There are more than ${MAX_FOLDERS} folders here.`, 'Name the one with the tests.');
    }
    // macOS leaves a `._name` beside each file on a disk that it did not format.
    const isTest = (file: string): boolean => isWanted(file) && !basename(file).startsWith('.');
    return folders.flatMap((folder) => cache.list(folder, 'file').filter(isTest)).sort();
  };
  const files = paths.flatMap((given) => {
    const path = resolve(given);
    const [file, folder] = (['file', 'folder'] as const).map((kind) => cache.find(rootOf(path), path, kind));
    if (folder && file !== path) return inFolder(folder);
    if (file) return isWanted(file) ? file : fail(file, 'This is not a test file.', WHAT_TESTS_ARE);
    return fail(path, `Cannot look for tests here: ${whyMissing(host, path)}.`, 'Check the path.');
  });
  return { files: [...new FileSet(files, cache.keyOf)], diagnostics };
}
