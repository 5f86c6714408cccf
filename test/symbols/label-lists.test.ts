import assert from 'node:assert/strict';
import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { DebugInfo } from '../../src/symbols/debug-info';
import { debugDataFromLabelList, isUnlinked, parseLabelList } from '../../src/symbols/label-lists';
import { debugDataFromSld, parseSld } from '../../src/symbols/sld';
import { Tree, type Files } from '../project/support';
import { mutations } from './mutations';

/** The .sym and the .sld are what sjasmplus 1.23.1 writes for game.asm. */
const fixture = (name: string) => readFileSync(join(__dirname, 'fixtures/sjasmplus', name), 'utf8');

function romOf(parts: Record<number, string>) {
  const rom = Buffer.alloc(0x10000);
  for (const [offset, bytes] of Object.entries(parts)) rom.write(bytes, Number(offset), 'hex');
  return rom;
}

const ROM = romOf({ 0: 'f331f0df3c3c3200c0cd008018f6010203', 0x8000: 'c9', 0xc000: '00c9' });

const Z88DK_MAP = `
VDP_DATA                        = $00BE ; const, local, , crt0, , crt0.asm:4
start                           = $0000 ; addr, local, , crt0, , crt0.asm:9
_main                           = $0100 ; addr, public, , main_c, code_compiler, main.c::main::0::1:12
i_2                             = $0104 ; addr, local, , main_c, code_compiler, main.c::main::0::1:14
__C_LINE_14_main_2ec            = $0104 ; addr, local, , main_c, code_compiler, main.c::main::0::1:14
_tiles                          = $8010 ; addr, public, , art_asm, BANK_03, art.asm:3
_far                            = $24020 ; addr, public, , far_c, CODE_2, far.c:3
_lives                          = $C000 ; addr, public, , main_c, bss_compiler, main.c:2
_score                          = $C001 ; addr, public, , main_c, bss_compiler, main.c:3
__bss_compiler_tail             = $C003 ; const, public, def, , ,
`;

async function load(files: Files) {
  const tree = new Tree({ 'game.sms': ROM, ...files });
  const result = await tree.load('game.sms');
  const info = new DebugInfo(result.program!.debug);
  const places = info.data.labels.map(({ name, romOffset, address, size }) =>
    romOffset === undefined ? `${name} ${address.toString(16)}+${size}` : `${name} rom:${romOffset.toString(16)}`,
  );
  return { tree, info, places, messages: tree.messages(result) };
}

describe("z88dk's symbols", () => {
  const rom = romOf({ 0: 'cd0001' });

  it('give labels with their banks and sizes, by the names of C and of the linker', async () => {
    for (const name of ['game.map', 'game.sym']) {
      const { info, places, messages } = await load({ 'game.sms': rom, [name]: Z88DK_MAP });
      assert.equal(messages, '');
      assert.deepEqual(places, [
        'start rom:0',
        'main rom:100',
        'tiles rom:c010',
        'far rom:8020',
        'lives c000+1',
        'score c001+2',
      ]);
      assert.equal(info.placesNamed('_main')[0].name, 'main');
      assert.deepEqual([...info.constants.keys()], ['VDP_DATA']);
    }
  });

  it('of one object are refused, and those of another build get a warning', async () => {
    const object =
      '_main = $0000 ; addr, public, , , code_compiler, a.c:1\n_lives = $0000 ; addr, public, , , bss_compiler, a.c:2';
    assert.match((await load({ 'game.sym': object })).messages, /warning: .*before it was linked.*-m/s);
    assert.equal((await load({ 'game.sms': rom, 'game.sym': object, 'game.map': Z88DK_MAP })).messages, '');
    assert.match((await load({ 'game.map': Z88DK_MAP })).messages, /warning: .*another build/);
  });

  it('are not confused with a tilemap', async () => {
    assert.equal((await load({ 'game.map': ROM.subarray(0, 1536) })).messages, '');
  });
});

describe("sjasmplus's symbols", () => {
  it('give labels, and plain addresses where the bank is not known', async () => {
    const { info, places, tree } = await load({ 'game.sym': fixture('game.sym') });
    assert.deepEqual(places, ['Start rom:0', 'Start.loop rom:4', 'Table rom:e', 'counter c000+1']);
    assert.deepEqual([...info.constants.keys()], ['Three', 'VDP_DATA', 'far.Fn']);
    utimesSync(tree.path('game.sym'), 0, 0);
    assert.match(tree.messages(await tree.load('game.sms')), /warning: These symbols are older than the ROM/);
  });

  it('give banks, lines and macros from an SLD file', async () => {
    const { info, places, messages } = await load({ 'game.sld': fixture('game.sld'), 'game.asm': fixture('game.asm') });
    assert.equal(messages, '');
    assert.deepEqual(places.slice(3), ['far.Fn rom:8000', 'Three rom:c000', 'counter c000+1']);
    const textAt = (offset: number) => fixture('game.asm').split('\n')[info.lines.at(offset)!.line - 1].trim();
    assert.deepEqual([3, 5, 0x8000, 0xc000].map(textAt), ['ld sp,$dff0', 'inc r', 'Fn: ret', 'Three: nop']);
    assert.equal(info.lines.at(5)!.expansion!.macro, 'twice');
  });

  it('give no lines for a source that has been edited', async () => {
    const { info, messages } = await load({ 'game.sld': fixture('game.sld'), 'game.asm': `\n${fixture('game.asm')}` });
    assert.match(messages, /warning: Lines in game.asm are not shown/);
    assert.deepEqual([info.lines.code.length, info.placesNamed('Start').length], [0, 1]);
  });
});

describe('lists of labels', () => {
  it('never throw, and keep every place inside the ROM, whatever the damage', () => {
    const source = { path: 'game.asm', lines: fixture('game.asm').split('\n') };
    const texts = fc.oneof(...[Z88DK_MAP, fixture('game.sym'), fixture('game.sld')].map(mutations));
    const property = fc.property(texts, (text) => {
      const [list, sld] = [parseLabelList(text), parseSld(text)];
      if (list) isUnlinked(list);
      const data = sld
        ? debugDataFromSld(sld, ROM, () => source).data
        : list && debugDataFromLabelList(list, ROM.length);
      const { labels = [], emissions = [] } = data ?? {};
      assert.ok(labels.every(({ romOffset = 0, size }) => romOffset >= 0 && romOffset < ROM.length && size > 0));
      assert.ok(emissions.every(({ romOffset, size }) => romOffset >= 0 && romOffset + size <= ROM.length));
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });
});
