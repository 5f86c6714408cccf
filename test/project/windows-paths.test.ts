// The loader and the debugger, on any system, with Windows's rules for paths and a folder standing in for its drives.
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join, relative, sep, win32 } from 'node:path';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { afterEach, before, describe, it } from 'mocha';
import { program, TICKING } from '../adapter/support/program';
import { Tree } from './support';

const GAME = 'C:\\Users\\Zoë\\My Game';
const FILES = {
  'main.asm': program('.include "Code\\Loop.inc"'),
  'code/loop.inc': `${TICKING}\n.incbin "d:\\ART\\tiles.bin"`,
};

/** `C:\x` is `C/x` in the tree, and `\\server\share` is `UNC/server/share`. Letter case counts for nothing. */
function fileSystemOver(tree: Tree) {
  const stored = (path: unknown) => {
    if (typeof path !== 'string' || !/^([a-z]:|\\\\)/i.test(path)) return path;
    const parts = path
      .replace(/^\\\\/, 'UNC\\')
      .split(/:?[\\/]/)
      .filter(Boolean);
    return parts.reduce((folder, part) => {
      const names = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
      return join(folder, names.find((name) => name.toLowerCase() === part.toLowerCase()) ?? part);
    }, tree.root);
  };
  const realpath = (path: string) => {
    const route = relative(tree.root, fs.realpathSync(stored(path) as string)).replaceAll(sep, '\\');
    return route.replace(/^UNC/, '\\').replace(/^\w/, '$&:');
  };
  const translated = Object.entries(fs).map(([name, member]: [string, any]) => [
    name,
    /Sync$|^watch$/.test(name) ? (...args: unknown[]) => member(...args.map(stored)) : member,
  ]);
  return { ...Object.fromEntries(translated), realpathSync: Object.assign(realpath, { native: realpath }) };
}

describe('with Windows paths', () => {
  const tree = new Tree({ 'D/art/tiles.bin': 'tiles' });
  let windows: any;
  let host: any;
  let session: any;
  before(() => {
    for (const [name, text] of Object.entries(FILES)) {
      tree.write({ [`C/Users/Zoë/My Game/${name}`]: text, [`UNC/server/share/game/${name}`]: text });
    }
    const modules = ['adapter/debug-adapter', 'session/session', 'project/loader', 'host/node/node-host'];
    const contents = modules.map((name) => `export * from '../../src/${name}';`).join('\n');
    const [{ text }] = buildSync({
      stdin: { contents, resolveDir: __dirname },
      bundle: true,
      platform: 'node',
      mainFields: ['module', 'main'],
      write: false,
    }).outputFiles;
    const replaced: Record<string, unknown> = { 'node:path': win32, 'node:fs': fileSystemOver(tree) };
    const module = { exports: {} };
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const load = (name: string) => replaced[name] ?? require(name);
    const system = Object.create(process, {
      platform: { value: 'win32' },
      cwd: { value: () => 'C:\\' },
      env: { value: { LOCALAPPDATA: 'C:\\cache' } },
    });
    const globals = new Proxy(globalThis, {
      get: (real, key) => (key === 'process' ? system : Reflect.get(real, key)),
    });
    const run = compileFunction(text, ['module', 'require', '__dirname', 'process', 'globalThis']);
    run(module, load, 'C:\\mode4\\dist', system, globals);
    windows = module.exports;
    host = windows.createNodeHost();
  });
  afterEach(() => {
    session?.close();
    host.trust.restrictTo(undefined);
  });

  /** Where a session stops, given a breakpoint in `path` on the line that counts frames. */
  async function stopOf(launch: object, path: string) {
    const loader = new windows.ProgramLoader(host);
    session = new windows.Session(host, { load: (request: unknown) => loader.load(request) });
    const server = windows.createDebugAdapter(session, { onDisconnect() {} });
    const waiting: { matches(message: any): boolean; resolve(message: any): void }[] = [];
    server.onDidSendMessage((sent: any) => waiting.find(({ matches }) => matches(sent))?.resolve(sent));
    const next = (matches: (message: any) => boolean) =>
      new Promise<any>((resolve) => waiting.push({ matches, resolve }));
    const request = async (command: string, args: object) => {
      const response = next((message) => message.command === command);
      server.handleMessage({ type: 'request', seq: 1, command, arguments: args });
      assert.ok((await response).success, (await response).message);
      return (await response).body;
    };
    const line = TICKING.split('\n').findIndex((text) => text.includes(';@tick')) + 1;
    await request('launch', { speed: 0, ...launch });
    const { breakpoints } = await request('setBreakpoints', { source: { path }, breakpoints: [{ line }] });
    assert.equal(breakpoints[0].verified, true, breakpoints[0].message);
    await Promise.all([next(({ event }) => event === 'stopped'), request('configurationDone', {})]);
    const [frame] = (await request('stackTrace', { threadId: 1 })).stackFrames;
    assert.equal(frame.line, line);
    return frame.source.path;
  }

  it('F5 in an included file stops at a breakpoint, however each path is spelt', async () => {
    const launch = { program: 'c:\\users\\zoë\\my game\\CODE\\loop.inc', searchRoot: GAME };
    const shown = await stopOf(launch, 'C:/Users/Zoë/My Game/Code/LOOP.inc');
    assert.equal(shown, 'C:/Users/Zoë/My Game/Code/LOOP.inc');
  });

  it('a project on a server does too', async () => {
    const file = '\\\\server\\share\\game\\code\\loop.inc';
    assert.equal(await stopOf({ program: '\\\\server\\share\\game' }, file), file);
  });

  it('a ROM that is built elsewhere finds its source by its symbols', async () => {
    const { written } = await new windows.ProgramLoader(host).build({ program: GAME }, `${GAME}\\out\\game.sms`);
    assert.equal(written.symbols, `${GAME}\\out\\game.sym`);
    const file = `${GAME}\\code\\loop.inc`.replace('C:', 'c:');
    assert.equal(await stopOf({ program: 'out\\game.sms', cwd: GAME }, file), file);
  });

  it('an untrusted workspace reaches no other drive or server', async () => {
    host.trust.restrictTo(['c:\\users\\zoë\\my game']);
    const paths = [`${GAME}\\main.asm`, `${GAME}\\..\\x`, 'D:\\art\\tiles.bin', '\\\\server\\share\\game\\main.asm'];
    assert.deepEqual(
      paths.map((path) => host.trust.mayRead(path)),
      [true, false, false, false],
    );
    const { diagnostics } = await new windows.ProgramLoader(host).check({ program: GAME });
    assert.match(diagnostics[0].message, /tiles\.bin/);
  });
});
