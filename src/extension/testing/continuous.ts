import * as vscode from 'vscode';
import { selectionsOf } from './selection';
import type { TestRuns } from './test-runs';
import type { TestTree } from './test-tree';

/** Files that are saved together make one run. */
const SETTLE_MS = 150;

/** Until the token is cancelled, reruns each requested test when a file that it reads changes. */
export async function runContinuously(
  request: vscode.TestRunRequest,
  token: vscode.CancellationToken,
  tree: TestTree,
  runs: TestRuns,
): Promise<void> {
  const { workspace } = vscode;
  const changed = new Set<string>();
  const versions = new Map<string, string>();
  let timer: NodeJS.Timeout | undefined;
  let work = Promise.resolve();

  /** A save is reported twice: by the editor, and by the file system, whose events are not reliable everywhere. */
  async function hasChanged(path: string): Promise<boolean> {
    const version = await workspace.fs.stat(vscode.Uri.file(path)).then(
      ({ mtime, size }) => `${mtime} ${size}`,
      () => 'gone',
    );
    return versions.get(path) !== version && !!versions.set(path, version);
  }

  async function rerun(): Promise<void> {
    const paths = [...changed];
    changed.clear();
    const files = (await selectionsOf(tree, request)).map(({ file }) => file);
    await Promise.all(
      files.filter((file) => tree.dependsOn(file, file.id) === undefined).map((file) => tree.list(file)),
    );
    const affected = new Set<vscode.TestItem>();
    for (const path of paths) {
      const readers = files.filter((file) => tree.dependsOn(file, path));
      if (readers.length > 0 && (await hasChanged(path))) for (const file of readers) affected.add(file);
    }
    const include = request.include?.filter((item) => affected.has(item.parent ?? item)) ?? [...affected];
    if (include.length > 0 && !token.isCancellationRequested)
      await runs.start(new vscode.TestRunRequest(include, request.exclude, request.profile, true));
  }

  function onChange({ fsPath }: vscode.Uri): void {
    changed.add(fsPath);
    timer ??= setTimeout(() => {
      timer = undefined;
      work = work.then(rerun);
    }, SETTLE_MS);
  }

  const watcher = workspace.createFileSystemWatcher('**');
  const listening = vscode.Disposable.from(
    watcher,
    ...[watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete].map((event) => event(onChange)),
    workspace.onDidSaveTextDocument(({ uri }) => onChange(uri)),
  );
  await new Promise((resolve) => token.onCancellationRequested(resolve));
  clearTimeout(timer);
  listening.dispose();
}
