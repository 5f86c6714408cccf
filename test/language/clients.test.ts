import assert from 'node:assert/strict';
import { afterEach, describe, it } from 'mocha';
import { plainText } from '../../src/language/features/markdown';
import { Client, MAP } from './support';

const SOURCE = `${MAP}.struct S
x db
.endst
; Puts *one* value_in.
.macro put args value
 ld a,value
.endm
Main:
@loop: put 1
 ld a,(ix+0)
 call Mian
Main: nop
`;
const EVERYTHING = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };

describe('the language server: what a client supports', () => {
  let client: Client;
  afterEach(async () => assert.equal(await client.stop(), 0));
  const start = async (capabilities: object, source = SOURCE) => {
    client = await Client.start(undefined, capabilities);
    await client.project({ 'main.asm': source });
    await client.settled();
  };

  it("gives one that declares nothing, as Neovim's [], only the protocol's first forms", async () => {
    await start([]);
    assert.equal(client.offered.renameProvider, true);
    assert.equal(client.offered.codeActionProvider, false);
    assert.equal(client.offered.positionEncoding, 'utf-16');
    const { contents } = await client.ask('hover', 'main.asm', '@loop: pu|t');
    assert.equal(contents.kind, 'plaintext');
    assert.match(contents.value, /^\.macro put args value\n\nPuts \*one\* value_in\.\n\n+Here: .*: 3E 01 at/);
    const { items } = await client.ask('completion', 'main.asm', 'ld a,|(ix');
    assert.ok(items.some(({ textEdit }: any) => textEdit.newText === '(ix+0)'));
    assert.deepEqual(
      items.filter((item: any) => item.insertTextFormat || item.kind > 18),
      [],
    );
    const [signature] = (await client.ask('signatureHelp', 'main.asm', 'put |1')).signatures;
    assert.deepEqual([signature.parameters, signature.documentation], [[{ label: 'value' }], 'Puts *one* value_in.']);
    const symbols = await client.request('documentSymbol', 'main.asm');
    assert.ok(symbols.every(({ location, kind }: any) => location && kind <= 18));
    assert.equal(symbols.find(({ name }: any) => name === '@loop').containerName, 'Main');
    const all = [...(await client.diagnostics('main.asm')), ...(await client.diagnostics('main.asm', true))];
    assert.deepEqual(
      all.filter(({ tags, relatedInformation }) => tags ?? relatedInformation),
      [],
    );
    assert.ok(all.some(({ message }) => /\nmain\.asm:19: /.test(message)));
  });

  it('takes [] for any empty object', async () => {
    await start({ workspace: [], textDocument: { hover: [], completion: { completionItem: [] }, rename: [] } });
    const logged: unknown[] = [];
    client.connection.onNotification('window/logMessage', (message) => void logged.push(message));
    const write = (message: object) => {
      const text = JSON.stringify({ jsonrpc: '2.0', ...message });
      client.process.stdin!.write(`Content-Length: ${text.length}\r\n\r\n${text}`);
    };
    for (const method of ['initialized', 'workspace/didChangeConfiguration', 'mode4/programs'])
      write({ method, params: [] });
    write({ method: 'workspace/didChangeConfiguration', params: { settings: [] } });
    write({
      method: 'mode4/programs',
      params: { chosen: {}, built: [{ program: client.path('main.asm'), defines: [] }] },
    });
    assert.equal((await client.ask('references', 'main.asm', 'pu|t 1', { context: [] })).length, 1);
    assert.equal((await client.request('codeAction', 'main.asm', { range: EVERYTHING, context: [] })).length, 1);
    const item = await client.connection.sendRequest<any>('completionItem/resolve', { label: 'x', data: [] });
    assert.equal(item.label, 'x');
    assert.deepEqual(logged, []);
  });

  it('applies a fix by a command for one without code action literals', async () => {
    await start({ workspace: { applyEdit: true } });
    client.connection.onRequest('workspace/applyEdit', async ({ edit }) => ({ applied: !(await client.apply(edit)) }));
    const [fix] = await client.request('codeAction', 'main.asm', { range: EVERYTHING, context: { diagnostics: [] } });
    assert.deepEqual(client.offered.executeCommandProvider.commands, [fix.command]);
    await client.connection.sendRequest('workspace/executeCommand', fix);
    assert.match(client.text('main.asm'), /call Main/);
    const context = { diagnostics: [], only: ['refactor'] };
    assert.deepEqual(await client.request('codeAction', 'main.asm', { range: EVERYTHING, context }), []);
  });

  it('gives versioned edits, links and a limited number of folds to one that asks for them', async () => {
    await start({
      workspace: { workspaceEdit: { documentChanges: true } },
      textDocument: { definition: { linkSupport: true }, foldingRange: { rangeLimit: 2 } },
    });
    const { documentChanges } = await client.ask('rename', 'main.asm', 'pu|t 1', { newName: 'set_a' });
    assert.deepEqual(documentChanges[0].textDocument, { uri: client.uri('main.asm'), version: 1 });
    const [link] = await client.ask('definition', 'main.asm', 'pu|t 1');
    assert.equal(client.textIn('main.asm', link.originSelectionRange), 'put');
    assert.equal((await client.request('foldingRange', 'main.asm')).length, 2);
  });

  it('asks for the settings, registers and refreshes only where that is supported', async () => {
    const requestsWith = async (workspace: object) => {
      const asked = new Set<string>();
      await start({ workspace });
      client.connection.onRequest((method: string) => (asked.add(method), [{ inlayHints: 'off' }]));
      await client.notify('initialized', {});
      client.replace('main.asm', 'Mian', 'Main');
      await client.settled();
      await client.settled();
      return [[...asked].sort(), (await client.request('inlayHint', 'main.asm', { range: EVERYTHING })).length > 0];
    };
    assert.deepEqual(await requestsWith({}), [[], true]);
    await client.stop();
    const able = {
      configuration: true,
      inlayHint: { refreshSupport: true },
      didChangeConfiguration: { dynamicRegistration: true },
    };
    const asked = ['client/registerCapability', 'workspace/configuration', 'workspace/inlayHint/refresh'];
    assert.deepEqual(await requestsWith(able), [asked, false]);
  });
});

describe('Markdown as plain text', () => {
  it("keeps code and users' signs, and drops markup and pictures", () => {
    const text = '````wla-z80\na ``` **b**\n````\n\n**Z** `3E` \\*x\\_  \ny\n\n![Tiles](data:image/png;base64,AA==)';
    assert.equal(plainText(text), 'a ``` **b**\n\nZ 3E *x_\ny');
  });
});
