import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'mocha';
import { SAMPLE } from './sample';
import { Client, MAP, ROOT } from './support';

describe('the language server: diagnostics', () => {
  let client: Client;
  before(async () => void (client = await Client.start()));
  after(async () => {
    assert.deepEqual(client.messages, []);
    assert.equal(await client.stop(), 0);
  });
  const marked = async (name: string, hints = false) =>
    (await client.diagnostics(name, hints)).map(({ range }) => client.textIn(name, range));
  const changedOnDisk = (name: string, type: number) =>
    client.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: client.uri(name), type }] });

  it('reports on unsaved text, in other files too, and takes it back', async () => {
    await client.project(SAMPLE);
    assert.deepEqual(await client.allProblems(), []);
    await client.open('lib/types.inc');
    client.replace('lib/types.inc', 'LIVES', 'LIFE');
    assert.deepEqual(await marked('main.asm'), ['LIVES', 'LIVES']);
    await client.close('lib/types.inc');
    assert.deepEqual(await client.allProblems(), []);
  });

  it('finds the program from an included file, and forgets it when its files are closed', async () => {
    await client.project({
      'lib/types.inc': SAMPLE['lib/types.inc'],
      'main.asm': `${SAMPLE['main.asm']}  call Nowhere\n`,
    });
    assert.deepEqual(await marked('main.asm'), ['Nowhere']);
    assert.deepEqual(await marked('lib/types.inc'), []);
    await client.closeAll();
    assert.deepEqual(await client.allProblems(), []);
  });

  it('ends on the last of many quick edits', async () => {
    await client.project(SAMPLE);
    for (const name of ['U', 'Up', 'Upd', 'Upda']) client.change('main.asm', `${SAMPLE['main.asm']}  call ${name}\n`);
    assert.deepEqual(await marked('main.asm'), ['Upda']);
  });

  it('dims inactive branches and unused labels, but not the entry point', async () => {
    await client.project(SAMPLE);
    const hints = await client.diagnostics('main.asm', true);
    assert.ok(hints.every(({ tags }) => tags[0] === 1));
    assert.deepEqual(await marked('main.asm', true), ['  call Update\n  ld a, LIVES', 'Forgotten', 'Start']);
    client.replace('main.asm', '.include', '.define DEBUG\n.include');
    assert.equal((await marked('main.asm', true))[0], '  put 1, $be');
  });

  for (const [broken, mended] of [
    ['Start: call Strat', 'Start: call Start'],
    ['Start:\n@loop: jp @lop', 'Start:\n@loop: jp @loop'],
    ['  pussh hl', '  push hl'],
    ['  .dbb 1', '  .db 1'],
    ['Far: .dsb 200, 0\n  JR NZ, Far', 'Far: .dsb 200, 0\n  JP NZ, Far'],
    ['Far: .dsb 200, 0\n  djnz Far', 'Far: .dsb 200, 0\n  dec b\n  jp nz, Far'],
    ['  ld a, ffh', '  ld a, 0ffh'],
  ]) {
    it(`has a quick fix for ${JSON.stringify(broken)}`, async () => {
      await client.project({ 'main.asm': `${MAP}${broken}\n` });
      const diagnostics = await client.diagnostics('main.asm');
      const [fix] = await client.request('codeAction', 'main.asm', {
        range: diagnostics[0].range,
        context: { diagnostics },
      });
      await client.apply(fix.edit);
      assert.equal(client.text('main.asm'), `${MAP}${mended}\n`);
      assert.deepEqual(await client.allProblems(), []);
    });
  }

  it("says nothing of another assembler's files", async () => {
    const x86 = 'section .text\nglobal _start\n_start:\n  mov eax, 4\n  mov ebx, 1\n  int 0x80\n  push eax\n  ret\n';
    await client.project({ 'boot.asm': x86, 'spectrum.asm': '  org $8000\nsize equ 4\nstart:\n  defb 1\n  ret\n' });
    await client.open('spectrum.asm');
    assert.deepEqual(await client.allProblems(), []);
    assert.deepEqual(await client.diagnostics('spectrum.asm', true), []);
    assert.equal(await client.hover('boot.asm', 'r|et'), '');
  });

  it('serves a file that nothing includes yet, without blaming it for what the program has', async () => {
    await client.project({
      'main.asm': `${MAP}Old: ret\n`,
      'new.asm': '.section "New" free\n  call Old\n  ld a,a,a\n.ends\n',
    });
    await client.open('new.asm');
    assert.deepEqual(await marked('new.asm'), ['ld a,a,a']);
    assert.match(await client.hover('new.asm', 'c|all'), /17 cycles/);
    client.replace('main.asm', 'ret\n', 'ret\n.include "new.asm"\n');
    assert.match(await client.hover('new.asm', 'O|ld'), /\$0000/);
  });

  it('serves a program that has never been saved', async () => {
    await client.project({});
    await client.open('new.asm', `${MAP}  call Nowhere\n`);
    assert.deepEqual(await marked('new.asm'), ['Nowhere']);
  });

  it('follows files and settings that change on disk', async () => {
    await client.project({ 'main.asm': `${MAP}.db SPEED\n.incbin "data.bin"\n` });
    assert.deepEqual(await marked('main.asm'), ['SPEED', '"data.bin"']);
    client.write('data.bin', 'x');
    await changedOnDisk('data.bin', 1);
    assert.deepEqual(await marked('main.asm'), ['SPEED']);
    client.write('mode4.json', '{ "defines": { "SPEED": 2 } }');
    await changedOnDisk('mode4.json', 1);
    assert.deepEqual(await client.allProblems(), []);
  });

  it('follows the root that the user chose, and the definitions of the last launch', async () => {
    const root = (value: number) => `${MAP}.define VALUE ${value}\n.include "part.inc"\n`;
    await client.project({ 'part.inc': '  ld a, VALUE + EXTRA\n', 'a.asm': root(1), 'b.asm': root(2) });
    assert.match(await client.hover('part.inc', 'VAL|UE'), /\$01/);
    assert.deepEqual(await marked('part.inc'), ['EXTRA']);
    const program = client.path('b.asm');
    await client.notify('mode4/programs', { chosen: [program], built: [{ program, defines: { EXTRA: 4 } }] });
    assert.match(await client.hover('part.inc', 'VAL|UE'), /\$02/);
    assert.deepEqual(await client.allProblems(), []);
    await client.notify('mode4/programs', { chosen: [], built: [] });
  });

  it('counts columns and bytes rightly with CRLF, accents and a one-byte code page', async () => {
    const text = `${MAP}A1: .db "café" \\ .dw Nowhere\nA2:\n.assert A2 - A1 == 6\n`.replaceAll('\n', '\r\n');
    await client.project({ 'other.txt': '', 'main.asm': Buffer.from(text, 'latin1') });
    await client.open('main.asm', text);
    assert.deepEqual(await marked('main.asm'), ['Nowhere']);
    client.replace('main.asm', 'Nowhere', 'Elsewhere');
    assert.deepEqual(await marked('main.asm'), ['Elsewhere']);
    await client.project({ 'main.asm': `\ufeff${text.replace('6', '7').replace('Nowhere', 'A2')}` });
    assert.deepEqual(await client.allProblems(), []);
    assert.equal(client.show((await client.ask('references', 'main.asm', '.dw A|2'))[0]), 'A1: .db "café" \\ .dw [A2]');
  });

  for (const example of ['game', 'starter']) {
    it(`finds no fault in the example '${example}'`, async () => {
      await client.project({});
      cpSync(join(ROOT, 'examples', example), client.folder, { recursive: true });
      await client.open('hardware.inc');
      assert.deepEqual(await client.allProblems(), []);
      assert.ok((await client.ask('references', 'hardware.inc', 'PORT_VDP_|CONTROL')).length > 3);
    });
  }

  it('reports a crash of the thread that assembles, and recovers', async () => {
    await client.project({});
    const dist = join(client.folder, 'dist');
    mkdirSync(dist);
    for (const file of ['cli.js', 'commands.js', 'language-server.js', 'workers.js'])
      cpSync(join(ROOT, 'dist', file), join(dist, file));
    const trap = `require('node:worker_threads').parentPort.on('message', ({ a: args }) => /CRASH/.test(args[1]) && process.exit(1));\n`;
    writeFileSync(join(dist, 'language-worker.js'), trap + readFileSync(join(ROOT, 'dist/language-worker.js'), 'utf8'));
    const fragile = await Client.start(join(dist, 'cli.js'));
    await fragile.project({ 'main.asm': `${MAP}; fine\n` });
    await fragile.settled();
    fragile.replace('main.asm', 'fine', 'CRASH');
    await fragile.settled();
    fragile.replace('main.asm', '; CRASH', ' jp Nowhere');
    const found = await fragile.diagnostics('main.asm');
    await fragile.stop();
    assert.match(fragile.messages.join(), /Internal error in Mode 4 while checking/);
    assert.match(found[0].message, /Nowhere/);
  });
});
