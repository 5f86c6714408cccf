import assert from 'node:assert/strict';
import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createMessageConnection, type MessageConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { childEnv } from '../support/child-env';

export const ROOT = join(__dirname, '../..');
export const MAP = `.memorymap
defaultslot 0
slot 0 $0000 $4000
slot 1 $4000 $4000
slot 2 $8000 $4000
slot 3 $c000 $2000
.endme
.rombanksize $4000
.rombanks 4
.bank 0 slot 0
.org 0
`;

const MARKDOWN = ['markdown', 'plaintext'];
const EVERY_KIND = { valueSet: Array.from({ length: 26 }, (_, index) => index + 1) };
const CAPABILITIES = {
  workspace: { symbol: { symbolKind: EVERY_KIND } },
  textDocument: {
    hover: { contentFormat: MARKDOWN },
    completion: {
      completionItem: { snippetSupport: true, documentationFormat: MARKDOWN },
      completionItemKind: EVERY_KIND,
    },
    signatureHelp: {
      signatureInformation: { documentationFormat: MARKDOWN, parameterInformation: { labelOffsetSupport: true } },
    },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: EVERY_KIND },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } }, isPreferredSupport: true },
    publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1, 2] } },
    rename: { prepareSupport: true },
  },
};

/** An editor's end of `mode4 lsp`. Files are named relative to `folder`. */
export class Client {
  folder = '';
  /** The server's capabilities. */
  offered: any;
  readonly messages: string[] = [];
  readonly process: ChildProcess;
  readonly connection: MessageConnection;
  onDiagnostics: (name: string, diagnostics: any[], version?: number) => void = () => {};
  private readonly published = new Map<string, any[]>();
  private readonly texts = new Map<string, string>();
  private readonly scratch = realpathSync(mkdtempSync(join(tmpdir(), 'mode4 language-')));
  private version = 0;

  private constructor(cli: string) {
    this.process = spawn(process.execPath, [cli, 'lsp', '--stdio'], {
      stdio: ['pipe', 'pipe', 'inherit'],
      env: childEnv(),
    });
    this.connection = createMessageConnection(this.process.stdout!, this.process.stdin!);
    this.connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics, version }) => {
      this.published.set(fileURLToPath(uri), diagnostics);
      this.onDiagnostics(this.nameOf(uri), diagnostics, version);
    });
    this.connection.onNotification('window/showMessage', ({ message }) => void this.messages.push(message));
    this.connection.listen();
  }

  static async start(
    cli = join(ROOT, 'dist/cli.js'),
    capabilities: object = CAPABILITIES,
    initializationOptions?: object,
  ) {
    const client = new Client(cli);
    const params = { processId: process.pid, rootUri: null, capabilities, initializationOptions };
    client.offered = (await client.connection.sendRequest<any>('initialize', params)).capabilities;
    await client.notify('initialized', {});
    return client;
  }

  /** Returns the exit status. */
  async stop() {
    const ended = new Promise((resolve) => this.process.once('exit', resolve));
    await this.connection.sendRequest('shutdown');
    await this.notify('exit', undefined);
    const status = await ended;
    this.connection.dispose();
    rmSync(this.scratch, { recursive: true, force: true });
    return status;
  }

  /** Closes everything, writes a new project, and opens the first of its files. */
  async project(files: Record<string, string | Uint8Array>) {
    await this.closeAll();
    this.folder = mkdtempSync(join(this.scratch, 'project-'));
    mkdirSync(join(this.folder, '.git'));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    if (Object.keys(files).length > 0) await this.open(Object.keys(files)[0]);
  }

  async closeAll() {
    for (const path of [...this.texts.keys()]) await this.close(path);
  }

  path = (name: string) => resolve(this.folder, name);
  uri = (name: string) => pathToFileURL(this.path(name)).href;
  nameOf = (uri: string) => relative(this.folder, fileURLToPath(uri)).replaceAll('\\', '/');

  write(name: string, content: string | Uint8Array) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  text(name: string) {
    const path = this.path(name);
    return this.texts.get(path) ?? (existsSync(path) ? readFileSync(path, 'utf8').replace(/^\ufeff/, '') : '');
  }

  notify(method: string, params: unknown) {
    return params === undefined
      ? this.connection.sendNotification(method)
      : this.connection.sendNotification(method, params);
  }

  open(name: string, text = this.text(name)) {
    this.texts.set(this.path(name), text);
    const textDocument = { uri: this.uri(name), languageId: 'wla-z80', version: ++this.version, text };
    return this.notify('textDocument/didOpen', { textDocument });
  }

  close(name: string) {
    this.texts.delete(this.path(name));
    return this.notify('textDocument/didClose', { textDocument: { uri: this.uri(name) } });
  }

  /** Sends only what differs, as an editor does. Returns the new version. */
  change(name: string, text: string) {
    const old = this.text(name);
    let [head, tail] = [0, 0];
    const most = Math.min(old.length, text.length);
    while (head < most && old[head] === text[head]) head++;
    if (old[head - 1] === '\r') head--;
    while (head + tail < most && old[old.length - 1 - tail] === text[text.length - 1 - tail]) tail++;
    if (tail > 0 && old[old.length - tail] === '\n') tail--;
    const document = TextDocument.create('', '', 0, old);
    const range = { start: document.positionAt(head), end: document.positionAt(old.length - tail) };
    this.texts.set(this.path(name), text);
    void this.notify('textDocument/didChange', {
      textDocument: { uri: this.uri(name), version: ++this.version },
      contentChanges: [{ range, text: text.slice(head, text.length - tail) }],
    });
    return this.version;
  }

  replace(name: string, from: string, to: string) {
    assert.ok(this.text(name).includes(from), `${name} holds '${from}'`);
    return this.change(
      name,
      this.text(name).replace(from, () => to),
    );
  }

  /** `marked` is text of the file with a `|` at the position. */
  at(name: string, marked: string) {
    const offset = this.text(name).indexOf(marked.replace('|', ''));
    assert.ok(offset >= 0, `${name} holds '${marked}'`);
    return TextDocument.create('', '', 0, this.text(name)).positionAt(offset + Math.max(marked.indexOf('|'), 0));
  }

  request(method: string, name: string, params: object = {}): Promise<any> {
    const full = method.includes('/') ? method : `textDocument/${method}`;
    return this.connection.sendRequest(full, { textDocument: { uri: this.uri(name) }, ...params });
  }

  ask(method: string, name: string, marked: string, params: object = {}) {
    return this.request(method, name, { position: this.at(name, marked), ...params });
  }

  async hover(name: string, marked: string): Promise<string> {
    await this.settled();
    return (await this.ask('hover', name, marked))?.contents.value ?? '';
  }

  /** Its answer comes after the diagnostics of every edit so far. */
  async settled() {
    await this.connection.sendRequest('workspace/symbol', { query: '\0' });
  }

  /** Errors and warnings, or with `hints` what is dimmed. */
  async diagnostics(name: string, hints = false) {
    await this.settled();
    return (this.published.get(this.path(name)) ?? []).filter(({ severity }) => (severity === 4) === hints);
  }

  async allProblems() {
    await this.settled();
    return [...this.published].flatMap(([path, list]) =>
      list.flatMap((each) => (each.severity === 4 ? [] : { ...each, path })),
    );
  }

  textIn(name: string, range: any) {
    return TextDocument.create('', '', 0, this.text(name)).getText(range);
  }

  /** A location as its line, with the range in brackets. */
  show({ uri, range: { start, end } }: any) {
    const line = this.text(this.nameOf(uri)).split(/\r\n?|\n/)[start.line];
    const marked = `${line.slice(0, start.character)}[${line.slice(start.character, end.character)}]${line.slice(end.character)}`;
    return marked.trim();
  }

  async apply({ changes }: any) {
    for (const [uri, edits] of Object.entries<any>(changes)) {
      const name = this.nameOf(uri);
      if (!this.texts.has(this.path(name))) await this.open(name);
      this.change(name, TextDocument.applyEdits(TextDocument.create('', '', 0, this.text(name)), edits));
    }
  }
}
