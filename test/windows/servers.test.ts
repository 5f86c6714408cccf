// The client spells every path in lower case, which is not how the disk has it.
import assert from 'node:assert/strict';
import { renameSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterEach, describe, it } from 'mocha';
import { linesOf } from '../adapter/support/program';
import { CLI } from '../cli/own-process';
import { StdioClient } from '../support/stdio-client';
import { FOLDER, gameTree, LOOP, MAIN } from './support/game';

describe('mode4 lsp on Windows', () => {
  let client: StdioClient;
  afterEach(() => client.dispose());

  it('reports, finds and renames across files, in the URIs of the client', async () => {
    const root = pathToFileURL(gameTree().path(FOLDER).toLowerCase()).href.replace(/\/(\w):/, '/$1%3A');
    const [main, loop] = [`${root}/main.asm`, `${root}/Code/Loop.inc`];
    client = new StdioClient([CLI, 'lsp']);
    await client.request('initialize', { processId: null, rootUri: root, capabilities: {} });
    client.notify('initialized', {});
    const errorsIn = async (uri: string) => {
      await client.request('workspace/symbol', { query: '\0' });
      const { diagnostics } = client.messages.findLast(({ params }) => params?.uri === uri).params;
      return diagnostics.filter(({ severity }: any) => severity === 1).map(({ code }: any) => code);
    };
    const open = (uri: string, text: string) =>
      client.notify('textDocument/didOpen', { textDocument: { uri, languageId: 'wla-z80', version: 1, text } });

    open(main, `${MAIN}  call Missing\n`);
    assert.deepEqual(await errorsIn(main), ['unknown-name']);
    client.notify('textDocument/didChange', {
      textDocument: { uri: main, version: 2 },
      contentChanges: [{ text: MAIN }],
    });
    assert.deepEqual(await errorsIn(main), []);

    const position = { line: MAIN.split('\n').indexOf('  jp Begin'), character: 6 };
    const at = { textDocument: { uri: main }, position };
    assert.equal((await client.request('textDocument/definition', at))[0].uri, loop);
    const renamed = async () =>
      Object.keys((await client.request('textDocument/rename', { ...at, newName: 'Go' })).changes);
    assert.deepEqual((await renamed()).sort(), [loop, main]);

    const lower = `${root}/code/loop.inc`;
    open(lower, `  call Begin\r\n${LOOP}`);
    assert.deepEqual((await renamed()).sort(), [lower, main]);
    assert.equal((await client.request('textDocument/references', { ...at, context: {} })).length, 2);
  });
});

describe('mode4 dap on Windows', () => {
  let client: StdioClient;
  afterEach(() => client.dispose());

  it('stops at a breakpoint, and reloads after a save and after its folder is made again', async () => {
    const tree = gameTree();
    const name = `${FOLDER}/Code/Loop.inc`;
    const [searchRoot, path] = [tree.path(FOLDER).toLowerCase(), tree.path(name).toLowerCase()];
    const line = new Map(linesOf(LOOP)).get('tick');
    client = new StdioClient([CLI, 'dap']);
    await client.request('initialize', { adapterID: 'sms', pathFormat: 'path' });
    await client.request('launch', { program: path, searchRoot, cwd: searchRoot, speed: 0, reload: 'replay' });
    await client.request('setBreakpoints', { source: { path: tree.path(name) }, breakpoints: [{ line: 2 }] });
    await client.request('setBreakpoints', { source: { path }, breakpoints: [{ line }] });
    await client.request('configurationDone');
    await client.until(({ event }) => event === 'stopped');
    const [frame] = (await client.request('stackTrace', { threadId: 1 })).stackFrames;
    assert.deepEqual([frame.source.path, frame.line], [path, line]);

    const reloadsWith = async (mark: number, save: (text: string) => void) => {
      const from = client.messages.length;
      save(`${LOOP}.define MARK ${mark}\r\n.db MARK\r\n`);
      await client.until(({ event }) => event === 'stopped', from);
      assert.match((await client.request('evaluate', { expression: 'MARK' })).result, new RegExp(`\\(${mark}\\)`));
    };
    await reloadsWith(11, (text) => {
      tree.write({ 'saved.tmp': text });
      renameSync(tree.path('saved.tmp'), tree.path(name));
    });
    const from = client.messages.length;
    rmSync(tree.path(`${FOLDER}/Code`), { recursive: true });
    await client.until(({ body }) => body?.category === 'stderr' && /loop\.inc/i.test(body.output), from);
    await reloadsWith(12, (text) => tree.write({ [name]: text }));
  });
});
