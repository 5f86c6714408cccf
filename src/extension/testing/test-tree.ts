import { basename, dirname, parse } from 'node:path';
import * as vscode from 'vscode';
import { errorMessage } from '../../base/errors';
import { isInsideByName } from '../../base/paths';
import { FileKeyCache, FileSet } from '../../host/file-map';
import type { Host } from '../../host/host';
import type { Supervisor } from '../../host/supervisor';
import { playsProgram, isTestFile } from '../../project/testing/test-files';
import { escapeMarkup } from '../escape-markup';
import { uriOf } from '../editor-paths';
import type { Programs } from '../project/programs';
import type { FileSummary, TestWorker } from '../workers/test-worker';
import type { TestHead } from '../../testing/test-case';

/** Wider than the names of test files, because a glob is case-sensitive and they are not. */
const CANDIDATES = '**/*.{[tT][eE][sS][tT],[gG][aA][mM][eE][pP][lL][aA][yY]}.*';
const EXCLUDED = /(^|[\\/])(\.[^\\/.]|node_modules[\\/])/;

/** An item for each test file, whose id is its path, and under it one for each test. Tests are found by building. */
export class TestTree {
  /** For each file that has been built: the files that its build read. */
  private readonly inputs = new Map<string, FileSet>();
  private readonly keys: FileKeyCache;
  private readonly names = new WeakMap<vscode.TestItem, string>();
  readonly subscriptions: vscode.Disposable[];
  private search?: Promise<void>;

  constructor(
    private readonly host: Host,
    private readonly controller: vscode.TestController,
    private readonly runner: Supervisor<TestWorker>,
    private readonly programs: Programs,
  ) {
    this.keys = new FileKeyCache(host.files.keyOf);
    const { workspace } = vscode;
    controller.resolveHandler = (item) => (item ? this.list(item) : this.findFiles());
    controller.refreshHandler = () => this.refresh();
    // A folder that is made, moved or deleted is reported without the files in it.
    const entries = workspace.createFileSystemWatcher('**', false, true, false);
    const tests = workspace.createFileSystemWatcher(CANDIDATES, true, false, true);
    this.subscriptions = [
      entries,
      tests,
      tests.onDidChange((uri) => this.changed(uri)),
      entries.onDidCreate((uri) => this.created(uri)),
      entries.onDidDelete((uri) => this.deleted(uri)),
      // Not every file system can be watched.
      workspace.onDidDeleteFiles(({ files }) => files.forEach((uri) => void this.deleted(uri))),
      workspace.onDidRenameFiles(async ({ files }) => {
        for (const { oldUri, newUri } of files) await this.deleted(oldUri).then(() => this.created(newUri));
      }),
      workspace.onDidOpenTextDocument((document) => this.opened(document)),
      workspace.onDidSaveTextDocument((document) => this.opened(document)),
      // A target may have other tests, and other consoles.
      programs.targets.onDidChoose(() => {
        controller.invalidateTestResults();
        for (const file of this.files) if (this.inputs.has(file.id)) void this.list(file);
      }),
      workspace.onDidChangeWorkspaceFolders(() => this.search && this.refresh()),
    ];
    for (const document of workspace.textDocuments) this.opened(document);
  }

  get files(): vscode.TestItem[] {
    return [...this.controller.items].map(([, item]) => item);
  }

  /** Resolves once the workspace has been searched. From then on new files are added. */
  findFiles(): Promise<void> {
    return (this.search ??= this.addAll().then(() => undefined));
  }

  fileItem(uri: vscode.Uri): vscode.TestItem {
    const path = uri.fsPath;
    const { keyOf } = this.keys;
    let item = this.controller.items.get(path) ?? this.files.find(({ id }) => keyOf(id) === keyOf(path));
    if (item) return item;
    item = this.controller.createTestItem(path, escapeMarkup(basename(path)), uri);
    const folder = dirname(vscode.workspace.asRelativePath(uri));
    item.description = folder === '.' ? undefined : escapeMarkup(folder);
    item.sortText = path;
    item.canResolveChildren = true;
    if (playsProgram(path)) item.range = new vscode.Range(0, 0, 0, 0);
    this.controller.items.add(item);
    return item;
  }

  nameOf(test: vscode.TestItem): string {
    return this.names.get(test) ?? test.label;
  }

  testItem(file: vscode.TestItem, name: string): vscode.TestItem | undefined {
    return file.children.get(`${file.id}#${name}`);
  }

  /** Whether a change to `path` can change a file's results; undefined if it has not been built. */
  dependsOn(file: vscode.TestItem, path: string): boolean | undefined {
    return this.inputs.get(file.id)?.has(path);
  }

  /** Builds a file for its tests. One that does not build keeps those that it had. */
  async list(file: vscode.TestItem): Promise<void> {
    try {
      const onTests = (tests: TestHead[]): void => this.setTests(file, tests);
      const request = { ...this.programs.requestFor(file.id), isPassive: true };
      this.built(file, await this.runner.call('run', request, { only: [] }, onTests));
    } catch (error) {
      file.error = errorMessage(error);
    }
  }

  setTests(file: vscode.TestItem, tests: TestHead[]): void {
    const items = tests.map(({ name, span }, index) => {
      const item =
        this.testItem(file, name) ?? this.controller.createTestItem(`${file.id}#${name}`, escapeMarkup(name), file.uri);
      this.names.set(item, name);
      item.sortText = String(index).padStart(6, '0');
      // The consoles of a gameplay test share the file's one mark in the gutter.
      if (!file.range) item.range = new vscode.Range(span.line - 1, span.column - 1, span.line - 1, span.endColumn - 1);
      return item;
    });
    file.children.replace(items);
  }

  built(file: vscode.TestItem, { diagnostics, inputs }: FileSummary): void {
    const error = diagnostics.find(({ severity }) => severity === 'error');
    // A program in C is compiled only when its tests are run.
    file.error =
      error?.code === 'not-built'
        ? undefined
        : error && escapeMarkup(`${basename(error.span.file)}:${error.span.line}: ${error.message}`);
    // A build that fails may stop before it reads all of its files.
    const earlier = error ? (this.inputs.get(file.id) ?? []) : [];
    this.inputs.set(file.id, new FileSet([...inputs, ...earlier], this.keys.keyOf));
  }

  private async addAll(folder?: vscode.Uri): Promise<vscode.TestItem[]> {
    const pattern = folder ? new vscode.RelativePattern(folder, CANDIDATES) : CANDIDATES;
    const found = await vscode.workspace.findFiles(pattern, '**/{node_modules,.*}/**');
    return found.filter(isListedTestFile).map((uri) => this.fileItem(uri));
  }

  private async refresh(): Promise<void> {
    const found = await this.addAll();
    for (const file of this.files) if (!found.includes(file)) this.remove(file.id);
    await Promise.all(found.filter(({ id }) => this.inputs.has(id)).map((file) => this.list(file)));
  }

  private opened({ uri }: vscode.TextDocument): void {
    if (uri.scheme === 'file' && isTestFile(uri.fsPath)) void this.list(this.fileItem(uri));
  }

  private changed(uri: vscode.Uri): void {
    const file = isListedTestFile(uri) ? this.fileItem(uri) : undefined;
    if (file && this.inputs.has(file.id)) void this.list(file);
  }

  private async created(uri: vscode.Uri): Promise<void> {
    if (isTestFile(uri.fsPath)) return this.changed(uri);
    if (!this.search || EXCLUDED.test(`${vscode.workspace.asRelativePath(uri, false)}/`)) return;
    const type = await vscode.workspace.fs.stat(uri).then(
      (stat) => stat.type,
      () => vscode.FileType.Unknown,
    );
    if (type & vscode.FileType.Directory) await this.addAll(uri);
  }

  /** The event may be late, and the file back already. One whose name has changed only in letter case is added again. */
  private async deleted({ fsPath }: vscode.Uri): Promise<void> {
    const gone = this.files.filter(({ id }) => isInsideByName(id, fsPath));
    for (const { id } of gone) this.remove(id);
    const remaining = gone.flatMap(({ id }) => this.host.files.find(parse(id).root, id) ?? []);
    for (const path of remaining) await this.list(this.fileItem(uriOf(this.host, path)));
  }

  private remove(path: string): void {
    this.controller.items.delete(path);
    this.inputs.delete(path);
    this.keys.clear();
  }
}

const isListedTestFile = (uri: vscode.Uri): boolean =>
  isTestFile(uri.fsPath) && !EXCLUDED.test(vscode.workspace.asRelativePath(uri, false));
