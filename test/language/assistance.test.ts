import assert from 'node:assert/strict';
import { after, before, describe, it } from 'mocha';
import { SAMPLE } from './sample';
import { indexed, pngOf } from '../assets/support';
import { Client, MAP } from './support';

describe('the language server: help with writing', () => {
  let client: Client;
  before(async () => void (client = await Client.start()));
  after(async () => {
    assert.deepEqual(client.messages, []);
    await client.stop();
  });

  /** Types a line in the routine `Update`, and asks at its end. */
  async function typing(method: string, line: string) {
    client.change('main.asm', SAMPLE['main.asm'].replace('  call _helper', `${line}\n  call _helper`));
    await client.settled();
    return client.ask(method, 'main.asm', `${line}|\n  call _helper`);
  }
  const offered = async (line: string): Promise<string[]> =>
    ((await typing('completion', line))?.items ?? []).map(({ label }: any) => label);
  const hover = (marked: string) => client.hover('main.asm', marked);

  it('offers instructions, macros and directives', async () => {
    await client.project(SAMPLE);
    const heads = await offered('Here: p');
    assert.ok(['push', 'pop', 'put'].every((word) => heads.includes(word)) && !heads.includes('player'));
    assert.ok((await offered('.inc')).includes('.incbin'));
    assert.ok((await offered('  LD')).includes('LDIR'));
    assert.deepEqual(await offered('  nop ; ld'), []);
  });

  it('offers only legal operands', async () => {
    assert.deepEqual((await offered('  push ')).sort(), ['af', 'bc', 'de', 'hl', 'ix', 'iy']);
    assert.deepEqual((await offered('  add ix, ')).sort(), ['bc', 'de', 'ix', 'sp']);
    assert.deepEqual(await offered('  ld (de),'), ['a']);
    assert.deepEqual((await offered('  ld (score), ')).sort(), ['a', 'bc', 'de', 'hl', 'ix', 'iy', 'sp']);
    const jump = await offered('  jr ');
    assert.ok(jump.includes('nz') && !jump.includes('pe') && jump.includes('Draw'));
    assert.ok((await offered('  ld a, (sc')).includes('score'));
  });

  it('offers labels in scope, fields, structures and paths', async () => {
    assert.deepEqual(await offered('  jp @'), ['@again']);
    assert.deepEqual(await offered('  ld a, (player.'), ['x', 'place']);
    assert.deepEqual(await offered('  ld hl, enemies.'), ['x', 'place', '1', '2', '3']);
    assert.deepEqual(await offered('  ld hl, enemies.2.place.r'), ['row', 'column']);
    assert.deepEqual(await offered('.dstruct One instanceof '), ['Place', 'Actor']);
    assert.deepEqual(await offered('.include "'), ['lib/']);
    assert.deepEqual(await offered('.include "lib/ty'), ['types.inc']);
    const item = (await typing('completion', '  call Upd')).items.find(({ label }: any) => label === 'Update');
    const resolved: any = await client.connection.sendRequest('completionItem/resolve', item);
    assert.match(resolved.documentation.value, /Changes A/);
  });

  it("shows a macro's parameters", async () => {
    const { signatures, activeParameter } = await typing('signatureHelp', '  put (1 + 2), ');
    const [{ label, parameters, documentation }] = signatures;
    assert.deepEqual([label, label.slice(...parameters[activeParameter].label)], ['put value, port', 'port']);
    assert.equal(documentation.value, 'Writes a byte to a port.');
    assert.equal((await typing('signatureHelp', '  far ')).signatures[0].label, 'far \\1');
    assert.equal(await typing('signatureHelp', '  ld a, '), null);
  });

  it('describes instructions, symbols and directives', async () => {
    await client.project(SAMPLE);
    assert.match(await hover('l|d sp'), /ld sp,nn[^]*10 cycles, 3 bytes: `31 F0 DF` at \$0000[^]*none change/);
    assert.match(await hover('dj|nz'), /13 cycles if taken, 8 if not/);
    assert.match(
      await hover('call Upd|ate'),
      /\$00\w\w, bank 0, 9 bytes\n\nMoves \\\*everything\\\* on\. {2}\nChanges A\./,
    );
    assert.match(await hover('hl, sc|ore'), /\$C000 in RAM, 2 bytes\n\nIn tens\./);
    assert.match(await hover('enemies.2.place.r|ow'), /Place\.row db[^]*\$C009, offset 0/);
    assert.match(await hover('hl, ene|mies'), /3 × Actor, 9 bytes/);
    assert.match(await hover('LIV|ES'), /\$03 \(3\)\n\nAt the start/);
    assert.match(await hover('p|ut 1'), /Writes a byte[^]*18 cycles[^]*`3E 01 D3 BE`[^]*VDP data/);
    assert.match(await hover('.ramsec|tion'), /variables in RAM/);
  });

  it('describes an instruction that is not assembled', async () => {
    await client.project({ 'main.asm': `${MAP}.if 0\n  ld (ix+Unknown), 5 ; why\n  ldir\n.endif\n` });
    assert.match(await hover('l|d (ix'), /19 cycles, 4 bytes: `DD 36 d n`/);
    assert.match(await hover('ld|ir'), /21 cycles for each byte/);
  });

  it('gives a definition the value that it has on that line', async () => {
    await client.project({ 'main.asm': `${MAP}.define N 1\n.db N ; first\n.redefine N 2\n.db N\n  cp 5\n` });
    assert.match(await hover('.db |N ; first'), /\$01/);
    assert.match(await hover('2\n.db |N'), /\$02/);
    assert.match(await hover('c|p 5'), /\*\*S Z H C\*\* by the result, \*\*P\/V\*\* by overflow, \*\*N\*\* set/);
  });

  it('decodes ports and what is written to them', async () => {
    await client.project({
      'main.asm': `${MAP}.define CONTROL $bf
  in a, ($dc)
  ld a, %11100000
  out (CONTROL), a
  ld a, $81
  out (CONTROL), a ; second
  ld c, CONTROL
  ld hl, $7800
  out (c), l
  out (c), h
  ld a, $9f
  out ($7f), a
  ld hl, $82ff
  call Send
Send: ret
VdpSetup: .db $04, $80, $ff, $85
`,
    });
    assert.match(await hover('i|n a'), /Port \$DC: the pads/);
    for (const place of ['%111|00000', 'o|ut (CONTROL), a ; second'])
      assert.match(await hover(place), /register 1, Mode control 2 = \$E0: Display on, Frame interrupt/);
    assert.match(await hover('o|ut (c), h'), /VDP control[^]*Writes VRAM next, from \$3800/);
    assert.match(await hover('$9|f'), /volume of tone 0: silent/);
    assert.match(await hover('$82|ff'), /Name table = \$FF: at \$3800/);
    assert.match(await hover('$f|f, $85'), /Mode control 1 = \$04: M4[^]*Sprite table = \$FF: at \$3F00/);
  });

  it('shows cycles and bytes beside code, and adds them up for a selection', async () => {
    await client.project({
      'main.asm': `${MAP}.macro twice\n  inc hl \\ inc hl\n.endm\nGo: ld b, 4 ; count\n  twice\n.rept 14\n  outi\n.endr\n  djnz Go\n.db 1, 2\n`,
    });
    const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
    const labels = async () =>
      (await client.request('inlayHint', 'main.asm', { range })).map(({ label }: any) => label.trim());
    assert.deepEqual(await labels(), ['12T 2B', '7T 2B, total 251–256T 36B', '12T 2B', '16T 2B', '8/13T 2B']);
    await client.notify('workspace/didChangeConfiguration', { settings: { mode4: { inlayHints: 'cycles' } } });
    assert.equal((await labels())[1], '7T, total 251–256T');
    await client.notify('workspace/didChangeConfiguration', { settings: { mode4: { inlayHints: 'off' } } });
    assert.deepEqual(await labels(), []);
    assert.deepEqual(await client.request('mode4/cost', 'main.asm', { range }), {
      bytes: 36,
      cycles: 251,
      cyclesTaken: 256,
      summary: '251–256 cycles, 1.10–1.12 scanlines, 36 bytes',
    });
    const line = { start: client.at('main.asm', 'outi'), end: client.at('main.asm', '.endr') };
    assert.equal((await client.request('mode4/cost', 'main.asm', { range: line })).cycles, 16);
  });

  it('puts the hints in one column, before comments, and gives each routine its total', async () => {
    await client.notify('workspace/didChangeConfiguration', { settings: { mode4: { inlayHints: 'cyclesAndBytes' } } });
    await client.project({
      'main.asm': `${MAP}First:\n  ld a, 1      ; a comment\n_again:\n  dec a\n@child: jr nz, _again\n  ret\nSecond:\n  ret\nTable: .db 1\n`,
    });
    const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
    const hints: any[] = await client.request('inlayHint', 'main.asm', { range });
    const [totals, lines] = [true, false].map((kind) => hints.filter(({ label }) => label.includes('total') === kind));
    assert.deepEqual(
      totals.map(({ label }) => label.trim()),
      ['total 28–33T 6B', 'total 10T 1B'],
    );
    assert.equal(new Set(lines.map(({ position, label }) => position.character + label.indexOf('T'))).size, 1);
    assert.equal(lines[0].position.character, '  ld a, 1      '.length);
  });

  it('offers the outputs of assets, which no build has written', async () => {
    const assets = [{ image: 'a.png', tiles: 'out/art/a.zx0', palette: 'out/a.pal' }];
    await client.project({
      ...SAMPLE,
      'mode4.json': JSON.stringify({ assets }),
      'a.png': pngOf(indexed(8, 8, () => 1)),
    });
    assert.ok((await offered('.incbin "')).includes('out/'));
    assert.deepEqual((await offered('.incbin "OUT/')).sort(), ['a.pal', 'art/']);
    assert.deepEqual(await offered('.incbin "./out\\art/a'), ['a.zx0']);
    assert.deepEqual(await offered('.incdir "out/'), ['art/']);
  });
});
