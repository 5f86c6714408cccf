import type * as vscode from 'vscode';
import type { TestTree } from './test-tree';

/** The tests of one file that a run includes. */
export interface Selection {
  file: vscode.TestItem;
  /** Absent for all of its tests. */
  only?: string[];
  except: string[];
}

export async function selectionsOf(
  tree: TestTree,
  { include, exclude = [] }: vscode.TestRunRequest,
): Promise<Selection[]> {
  if (!include) await tree.findFiles();
  const items = include ?? tree.files;
  const namesIn = (tests: readonly vscode.TestItem[], file: vscode.TestItem): string[] =>
    tests.filter(({ parent }) => parent === file).map((test) => tree.nameOf(test));
  return [...new Set(items.map((item) => item.parent ?? item))]
    .filter((file) => !exclude.includes(file))
    .sort((a, b) => (a.id < b.id ? -1 : 1))
    .map((file) => ({
      file,
      only: items.includes(file) ? undefined : namesIn(items, file),
      except: namesIn(exclude, file),
    }));
}

export function selectedTests(tree: TestTree, { file, only, except }: Selection): vscode.TestItem[] {
  const [wanted, unwanted] = [only && new Set(only), new Set(except)];
  const tests = [...file.children].map(([, test]) => test);
  return tests.filter((test) => (wanted?.has(tree.nameOf(test)) ?? true) && !unwanted.has(tree.nameOf(test)));
}
