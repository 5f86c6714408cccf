import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach } from 'mocha';
import { createDebugAdapter } from '../../../src/adapter/debug-adapter';
import { ProgramLoader } from '../../../src/project/loader';
import { Session, type SessionOptions } from '../../../src/session/session';
import { loadDebuggedTests } from '../../../src/testing/debugged-tests';
import { host } from '../../support/host';
import { linesOf, program } from './program';

type Files = Record<string, string | Uint8Array>;

const open: Client[] = [];

afterEach(() => {
  for (const client of open.splice(0)) client.dispose();
});

/** A debug client for a session in this process. A line of source is known by a comment `;@name` on it. */
export class Client {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'mode4 adapter ')));
  readonly events: any[] = [];
  readonly session: Session;
  readonly server: ReturnType<typeof createDebugAdapter>;
  ended = false;
  private readonly marks = new Map<string, { path: string; line: number }>();
  private readonly waiting = new Map<number, (response: any) => void>();
  private wake = () => {};
  private seenStops = 0;
  private seq = 0;

  constructor(files: Files, { inVsCode = false, load }: { inVsCode?: boolean; load?: SessionOptions['load'] } = {}) {
    const loader = new ProgramLoader(host);
    this.session = new Session(host, {
      load: load ?? ((request, _, control) => loader.load(request, control)),
      loadTests: loadDebuggedTests,
      watchByDefault: inVsCode,
    });
    this.server = createDebugAdapter(this.session, { inVsCode, onDisconnect: () => (this.ended = true) });
    this.server.onDidSendMessage((sent) => {
      const message = JSON.parse(JSON.stringify(sent));
      if (message.type === 'response') this.waiting.get(message.request_seq)?.(message);
      else this.events.push(message);
      this.wake();
    });
    for (const [name, contents] of Object.entries(files)) this.write(name, contents);
    open.push(this);
  }

  get machine() {
    return this.session.game.emulator.machine;
  }

  path(name: string) {
    return join(this.folder, name);
  }

  write(name: string, contents: string | Uint8Array) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), contents);
    if (typeof contents !== 'string') return;
    for (const [mark, line] of linesOf(contents)) this.marks.set(mark, { path: this.path(name), line });
  }

  mark(name: string) {
    return this.marks.get(name) ?? assert.fail(`no line is marked ${name}`);
  }

  send(command: string, args?: unknown): Promise<any> {
    const seq = ++this.seq;
    return new Promise((resolve) => {
      this.waiting.set(seq, resolve);
      this.server.handleMessage({ type: 'request', seq, command, arguments: args } as any);
    });
  }

  async request(command: string, args?: unknown) {
    const response = await this.send(command, args);
    assert.ok(response.success, `${command}: ${response.message}`);
    return response.body;
  }

  /** The message of a request that must fail. */
  async refusal(command: string, args?: unknown): Promise<string> {
    const response = await this.send(command, args);
    assert.equal(response.success, false, `${command} was accepted`);
    assert.doesNotMatch(response.message, /Internal error/);
    return response.message;
  }

  /** Builds, but does not start. */
  async launch(args: object = {}) {
    await this.request('initialize', { supportsProgressReporting: true, supportsInvalidatedEvent: true });
    await this.request('launch', { program: this.path('main.asm'), speed: 0, ...args });
    return this;
  }

  bodies(event: string) {
    return this.events.filter((each) => each.event === event).map((each) => each.body);
  }

  get printed() {
    return this.bodies('output')
      .flatMap(({ category, output }) => (category === 'stdout' ? output : []))
      .join('');
  }

  /** The next stop that has not been waited for. */
  async stopped() {
    while (this.bodies('stopped').length <= this.seenStops) await new Promise<void>((wake) => (this.wake = wake));
    return this.bodies('stopped')[this.seenStops++];
  }

  async go(command: string, args: object = {}) {
    await this.request(command, { threadId: 1, ...args });
    return this.stopped();
  }

  /** Replaces the breakpoints of the file that the marks are in. */
  async breakAt(...wanted: (string | { at: string; [option: string]: string })[]) {
    const specs = wanted.map((each) => (typeof each === 'string' ? { at: each } : each));
    const breakpoints = specs.map(({ at, ...options }) => ({ line: this.mark(at).line, ...options }));
    const path = specs.length > 0 ? this.mark(specs[0].at).path : this.path('main.asm');
    return (await this.request('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }

  async breakOn(...wanted: (string | object)[]) {
    const breakpoints = wanted.map((each) => (typeof each === 'string' ? { name: each } : each));
    return (await this.request('setFunctionBreakpoints', { breakpoints })).breakpoints;
  }

  async frames(): Promise<any[]> {
    return (await this.request('stackTrace', { threadId: 1 })).stackFrames;
  }

  /** Each frame as its line's mark, or else its name. */
  async stack() {
    const markOf = (frame: any) =>
      [...this.marks].find(([, { path, line }]) => path === frame.source?.path && line === frame.line)?.[0];
    return (await this.frames()).map((frame) => markOf(frame) ?? frame.name);
  }

  async at() {
    return (await this.stack())[0];
  }

  /** Where each of a run of commands stops. */
  async walk(commands: string, args?: object) {
    const places = [];
    for (const command of commands.split(' ')) {
      await this.go(command, args);
      places.push(await this.at());
    }
    return places.join(' ');
  }

  async shown(expression: string, context = 'watch'): Promise<string> {
    return (await this.request('evaluate', { expression, context })).result;
  }

  async value(expression: string) {
    return Number(/\((-?\d+)\)/.exec(await this.shown(expression))?.[1]);
  }

  /** The variable at a path of names, the first of which is a scope's. */
  async variable(scope: string, ...names: string[]) {
    let found = (await this.request('scopes', { frameId: 1 })).scopes.find((each: any) => each.name === scope);
    for (const name of names) {
      const parent = found.variablesReference;
      const children = await this.children(found);
      found = { ...(children.find((each) => each.name === name) ?? assert.fail(`no ${name}`)), parent };
    }
    return found;
  }

  async children({ variablesReference }: any, paging = {}): Promise<any[]> {
    return (await this.request('variables', { variablesReference, ...paging })).variables;
  }

  async set(value: string, scope: string, ...names: string[]) {
    const { parent, name } = await this.variable(scope, ...names);
    return (await this.request('setVariable', { variablesReference: parent, name, value })).value;
  }

  dispose() {
    this.session.close();
    rmSync(this.folder, { recursive: true });
  }
}

/** A session on `program(source)`, built and ready for breakpoints and `configurationDone`. */
export function debug(source: string, args: object = {}, files: Files = {}) {
  return new Client({ 'main.asm': program(source), ...files }).launch(args);
}

/** As `debug`, run to a marked line, with no breakpoint left. */
export async function stoppedAt(mark: string, source: string, args: object = {}, files: Files = {}) {
  const client = await debug(source, args, files);
  await client.breakAt(mark);
  await client.go('configurationDone');
  await client.request('setBreakpoints', { source: { path: client.mark(mark).path }, breakpoints: [] });
  return client;
}
