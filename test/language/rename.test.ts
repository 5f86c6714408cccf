import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { after, before, describe, it } from 'mocha';
import { Client, MAP, ROOT } from './support';

const STARTER = join(ROOT, 'examples/starter');
const starter = () => {
  const names = ['main.asm', ...(readdirSync(STARTER, { recursive: true }) as string[])];
  const files = names.filter((name) => statSync(join(STARTER, name)).isFile() && !/\.(sms|sym|sav)$/.test(name));
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(STARTER, name))]));
};
const RAM = '.struct Actor\nx db\nhealth db\n.endst\n.enum $c000\nLives db\nfoes instanceof Actor 2\n.ende\n';
const message = (text: string) => ` ld d,d\n jr +\n .dw $6464,0\n .db ${text}\n+:\n`;
const gameplay = (more: object) => JSON.stringify({ frames: 1, ...more }, null, 1);

describe('the language server: names beyond the assembled source', () => {
  let client: Client;
  before(async () => void (client = await Client.start()));
  after(() => client.stop());
  const rename = async (marked: string, newName: string, name = 'main.asm') =>
    client.apply(await client.ask('rename', name, marked, { newName }));
  /** In the files, `«old»` marks each place that must change, and the first mark is where the rename is asked for. */
  const renames = async (files: Record<string, string>, newName = 'Renamed') => {
    const entries = Object.entries(files);
    await client.project(Object.fromEntries(entries.map(([name, text]) => [name, text.replace(/[«»]/g, '')])));
    const [[first, marked]] = entries;
    const before = marked.slice(0, marked.indexOf('«')).split('\n');
    const position = { line: before.length - 1, character: before.at(-1)!.length };
    const context = { includeDeclaration: true };
    const found = await client.request('references', first, { position, context });
    await client.apply(await client.request('rename', first, { position, newName }));
    for (const [name, text] of entries) assert.equal(client.text(name), text.replace(/«.*?»/g, newName), name);
    return found.length;
  };

  it("leaves a new project's tests passing, from the game, a test file and a gameplay test", async () => {
    await client.project(starter());
    await rename('Player|X', 'ShipX');
    await rename('assert @Player|Y', 'ShipY', 'tests/main.test.asm');
    await rename('"@Ship|X', 'Left', 'tests/move.gameplay.json');
    for (const name of ['main.asm', 'tests/main.test.asm', 'tests/move.gameplay.json']) {
      assert.doesNotMatch(client.text(name), /Player[XY]|ShipX/);
      client.write(name, client.text(name));
    }
    const run = spawnSync(process.execPath, [join(ROOT, 'dist/cli.js'), 'test'], {
      cwd: client.folder,
      encoding: 'utf8',
    });
    assert.equal(run.status, 0, run.stderr);
  });

  it('hovers and goes to the definition from assertions, messages, gameplay tests and inactive files', async () => {
    const files = {
      'main.asm': `${MAP}${RAM} ; assert @Lives\n${message('"%@Lives%"')}.ifdef PAL\n.include "pal.inc"\n.endif\n`,
      'pal.inc': ' ld hl,Lives\n',
      'tests/a.gameplay.json': gameplay({ assert: ['@Lives == 1'] }),
    };
    const places = [
      ['main.asm', 'assert @Li|ves'],
      ['main.asm', '%@Li|ves'],
      ['pal.inc', 'Li|ves'],
      ['tests/a.gameplay.json', 'Li|ves'],
    ];
    for (const [name, marked] of places) {
      await client.project({ [name]: '', ...files });
      assert.match(await client.hover(name, marked), /\$C000 in RAM/, name);
      assert.deepEqual((await client.ask('definition', name, marked)).map(client.show, client), ['[Lives] db']);
      const uses = await client.ask('references', name, marked, { context: { includeDeclaration: false } });
      assert.equal(uses.length, places.length, name);
    }
    assert.equal(await client.ask('completion', 'tests/a.gameplay.json', 'Li|ves'), null);
    assert.equal(await client.hover('tests/a.gameplay.json', '": |1'), '');
  });

  it('renames in assertions and messages, but not in remarks or ordinary strings', async () => {
    const macro = `.macro Say\n${message('\\1')}.endm\n.macro Warn\n Say \\1\n.endm\n`;
    const found = await renames({
      'main.asm': `${MAP}${macro}.enum $c000\n«Lives» db\n.ende\n ; assert @«Lives» == word@@«Lives» ; Lives\n nop ; assert @«Lives»\n nop ; assert that Lives is set\n${message('"Lives %@«Lives»% 100%% Lives"')} Warn "%«Lives»%"\n .db "%Lives%"\n ; assert &&«Lives» == 0\n`,
    });
    assert.equal(found, 7);
  });

  it('renames fields, children and parameters in assertions', async () => {
    await renames({
      'main.asm': `${MAP}${RAM.replace('health', '«health»')} ; assert @foes[@Lives].«health» == @foes.1.«health» + Actor.«health»\n nop\n`,
    });
    await renames({ 'main.asm': `${MAP}Main:\n@«loop»:\n ; assert pc == Main@«loop» && hl != @«loop»\n nop\n` });
    await renames({ 'main.asm': `${MAP}.macro m args «n»\n ; assert a == «n»\n nop\n.endm\n m 1\n` });
    await renames({ 'main.asm': `${MAP}.define «word» 1\n ; assert word@@«word» == $ff\n nop\n` });
  });

  it('renames in inactive branches: in their includes, braces, instances and quoted operands', async () => {
    await renames({
      'main.asm': `${MAP}«Foo»: ret\n.macro m\n ld a,\\1\n.endm\n.incdir "inc"\n.ifdef PAL\n.include "pal.inc"\n m "(«Foo»)"\n.endif\n`,
      'inc/pal.inc': ' call «Foo»\n.include "more.inc"\n',
      'inc/more.inc': ' .dw «Foo»\n',
    });
    await renames({
      'main.asm': `${MAP}.define «N» 1\n.ifdef PAL\nN{«N»}: .db { "N {%.2x{«N» + 1}}" }, "{N}"\n.endif\n`,
    });
    await renames({
      'main.asm': `${MAP}.struct S\n«x» db\n.endst\n.ifdef PAL\n.enum $c000\nextra instanceof S\n.ende\n ld a,(extra.«x»)\n.dstruct one instanceof S values\n«x»: .db 1\n.endst\n ld a,(one.«x»)\n.endif\n`,
    });
  });

  it("renames in another branch's declarations, and in a message's text wherever that is written", async () => {
    const struct = '.struct S\n«x» db\n.endst\n';
    await renames({ 'main.asm': `${MAP}.ifndef PAL\n${struct}.else\n${struct}.struct T\nx db\n.endst\n.endif\n` });
    await renames({ 'main.asm': `${MAP}.ifdef PAL\n.enum $c000\n«Foo» db\n.ende\n ld a,(«Foo»)\n.endif\n` });
    await renames({ 'main.asm': `${MAP}.define «Foo» 1\n.ifdef PAL\n.redefine "«Foo»" 2\n.endif\n` });
    await renames({
      'main.asm': `${MAP}«Foo»: ret\n.define TEXT "%«Foo»%"\n${message('TEXT')} ld d,d\n jr _end\n .dw $6464,0\n_text: .db "%«Foo»%"\n_end: .db "%Foo%"\n`,
    });
  });

  it('renames in every program that shares the file, and in no other', async () => {
    const game = (hook: string) => `${MAP}${hook}: ret\n.include "../common/lib.inc"\n`;
    const files = { 'a/main.asm': game('«Hook»'), 'b/main.asm': game('«Hook»'), 'common/lib.inc': ' call «Hook»\n' };
    await renames({ ...files, 'c/main.asm': `${MAP}Hook: ret\n`, 'c/t.gameplay.json': gameplay({ assert: 'Hook' }) });
    const found = await renames({
      'lib.inc': '«Clear»: ret\n',
      'one.asm': `${MAP} call «Clear»\n.include "lib.inc"\n`,
      'two.asm': `${MAP} jp «Clear»\n.include "lib.inc"\n`,
      'tests/lib.test.asm': `${MAP}test_it: jp «Clear»\n.include "../lib.inc"\n`,
      'tests/two.gameplay.json': gameplay({ program: '../two.asm', assert: 'pc != «Clear»' }),
    });
    assert.equal(found, 5);
  });

  it('changes every use and nothing else, in any mix of places, branches and errors', async () => {
    const uses = [' call «Foo»\n', ' .dw «Foo» + 1 ; Foo\n', ' ; assert pc != «Foo»\n nop\n', message('"%«Foo»%"')];
    const others = [' .db "Foo"\n', ' call Todo\n', ' ld q, «Foo»\n', ' .dw Foot\n'];
    const piece = fc.tuple(fc.constantFrom(...uses, ...others), fc.constantFrom('main', 'inactive', 'include', 'test'));
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 8 }), async (pieces) => {
      const part = (place: string) => pieces.flatMap(([text, where]) => (where === place ? text : [])).join('');
      await renames({
        'main.asm': `${MAP}«Foo»: ret\n${part('main')}.ifdef PAL\n${part('inactive')}.include "pal.inc"\n.endif\n`,
        'pal.inc': part('include'),
        'a.test.asm': `.include "main.asm"\n${part('test')}`,
      });
    });
    await fc.assert(property, { seed: 12, numRuns: 25 });
  });

  it('finds the same place in a gameplay test however it is saved', async () => {
    const text = '{ // Été\r\n "frames": 1, /* é */ "assert": "Foo",\r\n}';
    for (const bytes of [
      Buffer.from(text),
      Buffer.from(`\ufeff${text}`),
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text, 'latin1'),
    ]) {
      await client.project({ 'main.asm': `${MAP}Foo: ret\n`, 'my tests/A.Gameplay.JSON': bytes });
      const { changes } = await client.ask('rename', 'main.asm', 'F|oo', { newName: 'Bar' });
      assert.deepEqual(changes[client.uri('my tests/A.Gameplay.JSON')][0].range.start, { line: 1, character: 33 });
    }
  });

  it('renames in statements that have an error', async () => {
    await renames({ 'main.asm': `${MAP}«Foo»: ret\n laod «Foo»\nBar: .dbb 1, «Foo»\n ld a,, «Foo»\n call Todo\n` });
  });

  it('renames in a file that is not UTF-8, unless an editor could count its columns otherwise', async () => {
    const main = `${MAP}Foo: ret\n.include "x.inc"\n`;
    const japanese = Buffer.from([0x93, 0xfa, 0x96, 0x7b]).toString('latin1');
    const editsIn = async (text: string) => {
      await client.project({ 'main.asm': main, 'x.inc': Buffer.from(text, 'latin1') });
      const { changes } = await client.ask('rename', 'main.asm', 'F|oo', { newName: 'Bar' });
      return changes[client.uri('x.inc')].map(({ range }: any) => range.start);
    };
    assert.deepEqual(await editsIn(' .db "é", <Foo\r\n'), [{ line: 0, character: 11 }]);
    assert.deepEqual(await editsIn(` .db "${japanese}"\n .dw Foo\n`), [{ line: 1, character: 5 }]);
    await assert.rejects(editsIn(` .db "${japanese}", <Foo\n`), /x\.inc, which is not in UTF-8/);
    await client.open('x.inc', ' .db "日本", <Foo\n');
    await rename('F|oo', 'Bar');
    assert.equal(client.text('x.inc'), ' .db "日本", <Bar\n');
  });

  const macro = '.define Foo 3\n.macro Put args Bar\n ld a,Bar\n ld b,Foo\n.endm\n';
  const refusals: Record<string, [source: string, reason: RegExp, others?: object]> = {
    'a parameter would hide it, while there is an error': [`${macro} Put 9\n call Todo\n`, /change the bytes/],
    'a parameter would hide it in a macro that is not called': [macro, /what a name means at main\.asm:15/],
    'an inactive branch has the new name': ['Foo: ret\n.ifdef PAL\nBar: ret\n.endif\n', /what a name means/],
    'an undefined name would become it': ['Foo: ret\n call Bar\n', /what a name means/],
    'an assertion uses a name that is made from it': [
      '.macro m\n\\1_end: nop\n.endm\nFoo: m Foo\n ; assert pc != Foo_end\n nop\n',
      /what a name means/,
    ],
    'an inactive branch has a macro make a name from it': [
      '.macro m\n\\1_end: nop\n.endm\nFoo: nop\n.ifdef PAL\n m Foo\n .dw Foo_end\n.endif\n',
      /'Foo_end' at main\.asm:18/,
    ],
    'an include is missing': ['Foo: ret\n.include "gone.inc"\n', /could be missed.*gone\.inc/],
    'a test has the new name': [
      'Foo: ret\n',
      /error at a\.test\.asm:2/,
      { 'a.test.asm': '.include "main.asm"\nBar: ret\n' },
    ],
    'a gameplay test defines it': [
      '.ifndef Foo\n.define Foo 1\n.endif\n .db Foo\n',
      /defined by a\.gameplay\.json/,
      { 'a.gameplay.json': gameplay({ defines: { Foo: 2 } }) },
    ],
    'another target defines it': [
      '.ifndef Foo\n.define Foo 1\n.endif\n .db Foo\n',
      /also defined in mode4\.json/,
      { 'mode4.json': '{ "targets": { "easy": { "defines": { "Foo": 9 } } } }' },
    ],
    'inactive source puts a name together from it': [
      '.struct S\nFoo db\n.endst\n.macro m\n ld a,(\\1.Foo)\n.endm\n nop\n',
      /'\\1\.Foo' at main\.asm:16/,
    ],
    'another build may include a file that has it': [
      'Foo: ret\n.define L "en"\n.include { "text_{L}.inc" }\n',
      /text_fr\.inc/,
      { 'text_en.inc': ' .dw Foo\n', 'text_fr.inc': ' .dw Foo\n' },
    ],
  };
  for (const [name, [source, reason, others]] of Object.entries(refusals)) {
    it(`refuses when ${name}`, async () => {
      await client.project({ 'main.asm': MAP + source, ...others });
      await assert.rejects(rename('F|oo', 'Bar'), reason);
    });
  }
});
