import assert from 'node:assert/strict';
import { after, before, beforeEach, describe, it } from 'mocha';
import { SAMPLE } from './sample';
import { Client, MAP } from './support';

describe('the language server: navigation', () => {
  let client: Client;
  before(async () => void (client = await Client.start()));
  beforeEach(() => client.project(SAMPLE));
  after(async () => {
    assert.deepEqual(client.messages, []);
    await client.stop();
  });
  const definition = async (marked: string, name = 'main.asm') =>
    (await client.ask('definition', name, marked)).map((each: any) => client.show(each)).join();
  const lineOfDefinition = async (marked: string) =>
    (await client.ask('definition', 'main.asm', marked))[0].range.start.line;
  const references = async (marked: string, name = 'main.asm') =>
    (await client.ask('references', name, marked, { context: { includeDeclaration: true } })).map((each: any) =>
      client.show(each),
    );
  const rename = async (marked: string, newName: string, name = 'main.asm') =>
    client.apply(await client.ask('rename', name, marked, { newName }));

  it('goes to labels, definitions, macros, structures and each part of a dotted name', async () => {
    for (const [from, to] of [
      ['call Up|date', '[Update]:'],
      ['LIV|ES', '.define [LIVES] 3 ; At the start.'],
      ['f|ar Draw', '.macro [far]'],
      ['far Dr|aw', '[Draw]:'],
      ['instanceof Ac|tor', '.struct [Actor]'],
      ['_sizeof_Ac|tor', '.struct [Actor]'],
      ['(pla|yer.x)', '[player] instanceof Actor'],
      ['(player.|x)', '[x] db'],
      ['enemies.2.pl|ace.row', '[place] instanceof Place'],
      ['enemies.2.place.r|ow', '[row] db'],
      ['Actor.|x', '[x] db'],
      ['  |x: .db', '[x] db'],
      ['.dw Ta|ble', 'named [Table]'],
      ['"lib/ty|pes', '[].define LIVES 3 ; At the start.'],
    ]) {
      assert.equal(await definition(from), to, from);
    }
    await client.open('lib/types.inc');
    assert.equal(await definition('ld a, val|ue', 'lib/types.inc'), '.macro put args [value], port');
  });

  it('tells apart child, local and anonymous labels of one name', async () => {
    for (const [from, to] of [
      ['jr nz, @ag|ain', '@again:\n  jr nz'],
      ['jr c, @ag|ain', '@again:\n  jr c'],
      ['Update@ag|ain', '@again:\n  jr nz'],
      ['call _hel|per', '_helper:\n  ret'],
      ['jr _hel|per', '_helper:\n.ifdef'],
      ['djnz |-', '-:'],
      ['jr |+', '+:'],
    ]) {
      assert.equal(await lineOfDefinition(from), client.at('main.asm', to).line, from);
    }
  });

  it('finds references through macro arguments and in inactive branches', async () => {
    assert.deepEqual(await references('Dr|aw:'), ['far [Draw]', '[Draw]:', '.dw Table, [Draw]']);
    assert.deepEqual(await references('Up|date:'), [
      'call [Update]',
      'jp [Update]@again',
      '[Update]:',
      'call [Update]',
    ]);
  });

  it('goes to the active one of two definitions, to an inactive one if there is no other, and to functions', async () => {
    const text =
      '.if 0\nGo: nop\nOff: jp Off\n.else\nGo: ret\n.endif\n jp Go\n.function twice(n) n * 2\n.db twice(1)\n';
    await client.project({ 'main.asm': MAP + text });
    assert.equal(await definition('jp G|o'), '[Go]: ret');
    assert.equal(await definition('jp O|ff'), '[Off]: jp Off');
    assert.equal(await definition('.db tw|ice'), '.function [twice](n) n * 2');
  });

  it('still navigates in broken source', async () => {
    client.replace('main.asm', '  ld sp, $dff0', '  ld sp, (\n.if\n  "open');
    client.replace('main.asm', '  nop', '.macro');
    assert.equal(await definition('far Dr|aw'), '[Draw]:');
  });

  it('renames each kind of name, and only that', async () => {
    await rename('far Dr|aw', 'Paint');
    await rename('(player.|x)', 'left');
    await rename('_sizeof_Ac|tor', 'Thing');
    await rename('jr nz, @ag|ain', '@more');
    await rename('.dw Ta|ble', 'List');
    await rename('LIV|ES', 'TRIES');
    await rename('ld a, val|ue', 'byte_', 'lib/types.inc');
    const renamed = (text: string) =>
      text
        .replace(/(?<!")\bDraw\b/g, 'Paint')
        .replace(/(?<=\.| {2})x\b/g, 'left')
        .replaceAll('Actor', 'Thing')
        .replace(/@again(?=:\n {2}jr nz|\n {2}call|\n\.ends)/g, '@more')
        .replaceAll('Table', 'List')
        .replaceAll('LIVES', 'TRIES')
        .replace(/\bvalue\b/g, 'byte_');
    for (const [name, text] of Object.entries(SAMPLE)) assert.equal(client.text(name), renamed(text));
  });

  it('renames in braces, in strings that become instructions, across namespaces and across objects', async () => {
    await client.project({
      'a.asm': `${MAP}.include "lib.inc" namespace "lib"\n.define N 2\n.export N\n.macro load\n ld a,\\1\n.endm\nRow{N}: load "(lib.Byte)"\n call Other\n.db { "N is {N + 1}" }\n`,
      'b.asm': `${MAP}.section "b" free\nOther: ld a, N\n.ends\n`,
      'lib.inc': 'Byte: .db 0\n',
      linkfile: '[objects]\na.o\nb.o\n',
    });
    await rename('.define |N', 'COUNT', 'a.asm');
    await rename('lib.By|te', 'Cell', 'a.asm');
    await rename('call Ot|her', 'Second', 'a.asm');
    assert.match(client.text('a.asm'), /export COUNT[^]*Row\{COUNT\}: load "\(lib\.Cell\)"/);
    assert.match(client.text('a.asm'), /N is \{COUNT \+ 1\}/);
    assert.match(client.text('b.asm'), /Second: ld a, COUNT/);
    assert.deepEqual(await client.allProblems(), []);
  });

  it('renames a name with a suffix', async () => {
    const text = (name: string) => `${MAP}.macro say args ${name}\n.db ${name}.length, ${name}\n.endm\n say "Hi"\n`;
    await client.project({ 'main.asm': text('words') });
    await rename('wor|ds.length', 'line');
    assert.equal(client.text('main.asm'), text('line'));
  });

  it('refuses a rename that would break the program or change its bytes', async () => {
    await assert.rejects(rename('Dr|aw:', 'Update'), /already defined/);
    await assert.rejects(rename('Dr|aw:', 'hl'), /register/);
    await assert.rejects(rename('Dr|aw:', 'two words'), /cannot be a name/);
    await assert.rejects(rename('djnz |-', 'Loop'), /anonymous/);
    await assert.rejects(client.ask('prepareRename', 'main.asm', 'n|op'), /no name/);
    await client.project({ 'main.asm': `${MAP}.define FAST 1\n.ifdef QUICK\n nop\n.endif\n ret\n` });
    await assert.rejects(rename('FA|ST', 'QUICK'), /change the bytes/);
  });

  it('outlines a file, and finds symbols anywhere', async () => {
    const tree = (items: any[]): string =>
      items.map(({ name, children }) => name + (children ? `(${tree(children)})` : '')).join(' ');
    assert.equal(
      tree(await client.request('documentSymbol', 'main.asm')),
      'Variables(score player enemies) Main(Boot) Update(Update(@again) _helper) Draw(Draw(@again) _helper Forgotten) Data(Table Start)',
    );
    assert.equal(
      tree(await client.request('documentSymbol', 'lib/types.inc')),
      'LIVES Place(row column) Actor(x place) far put named',
    );
    const found: any[] = await client.connection.sendRequest('workspace/symbol', { query: 'plac' });
    assert.deepEqual(
      found.map(({ name }) => name),
      ['Place', 'Place.row', 'Place.column', 'Actor.place'],
    );
  });

  it('knows who calls whom, also through a macro', async () => {
    const [draw] = await client.ask('prepareCallHierarchy', 'main.asm', 'Dr|aw:');
    const callers: any[] = await client.connection.sendRequest('callHierarchy/incomingCalls', { item: draw });
    assert.deepEqual(
      callers.map(({ from }) => from.name),
      ['Boot', 'Table'],
    );
    const callees: any[] = await client.connection.sendRequest('callHierarchy/outgoingCalls', {
      item: callers[0].from,
    });
    assert.deepEqual(
      callees.map(({ to }) => to.name),
      ['far', 'Draw', 'Update', 'Update@again'],
    );
  });

  it('folds blocks and routines, and links includes', async () => {
    const lines = client.text('main.asm').split('\n');
    const folds = (await client.request('foldingRange', 'main.asm')).map(
      ({ startLine, endLine }: any) => `${lines[startLine]} to ${lines[endLine].trim()}`,
    );
    for (const fold of [
      '.ifdef DEBUG to ld a, LIVES',
      '.else to put 1, $be',
      'Update: to ret',
      '.section "Main" force to jp Update@again',
    ])
      assert.ok(folds.includes(fold), fold);
    const [link] = await client.request('documentLink', 'main.asm');
    assert.deepEqual(
      [client.textIn('main.asm', link.range), link.target],
      ['lib/types.inc', client.uri('lib/types.inc')],
    );
  });

  it('colours names by what they are', async () => {
    const { data } = await client.request('textDocument/semanticTokens/full', 'main.asm');
    const types = ['function', 'variable', 'enumMember', 'macro', 'struct', 'property'];
    const lines = client.text('main.asm').split('\n');
    const found = new Set<string>();
    for (let at = 0, line = 0, column = 0; at < data.length; at += 5) {
      [line, column] = [line + data[at], (data[at] ? 0 : column) + data[at + 1]];
      found.add(`${lines[line].slice(column, column + data[at + 2])} ${types[data[at + 3]]}`);
    }
    for (const token of [
      'Draw function',
      '@again function',
      'score variable',
      'LIVES enumMember',
      'far macro',
      'Actor struct',
      'row property',
    ])
      assert.ok(found.has(token), token);
  });
});
