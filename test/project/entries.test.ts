import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { describe, it } from 'mocha';
import { findEntries } from '../../src/project/search/entries';
import { host } from '../support/host';
import { MAP, romOf, source, Tree, utf16, type Files } from './support';

async function check(files: Files, expected: Record<string, string[]>) {
  const tree = new Tree(files);
  for (const [asked, entries] of Object.entries(expected)) {
    for (const searchRoot of [undefined, tree.root]) {
      const found = (await findEntries(host, tree.path(asked), searchRoot)).map((path) => tree.name(path));
      assert.deepEqual(found, entries, `${asked}, ${searchRoot ? 'in a workspace' : 'with no workspace'}`);
    }
  }
}

describe('finding the program', () => {
  it('follows the include graph, not the names', async () => {
    const files = {
      'zzz.s': source('.include "main.asm"'),
      'main.asm': '.include "lib/deep/a.inc"',
      'lib/deep/a.inc': '.include "lib/deep/b.txt"',
      'lib/deep/b.txt': '.include "lib/c"',
      'lib/c': 'nop',
    };
    await check(files, Object.fromEntries(['.', ...Object.keys(files)].map((name) => [name, ['zzz.s']])));
  });

  it('follows .incdir, backslashes, the wrong letter case, spaces and UTF-16', () =>
    check(
      {
        'game.asm': utf16(source('.INCDIR "Lib\\My Parts"\r\nStart: .Include "SOUND.asm" ; the driver')),
        'lib/my parts/sound.asm': '.incdir ""\r.include "data\\Tunes.INC"\r',
        'data/tunes.inc': '.db 1',
      },
      { 'data/tunes.inc': ['game.asm'], 'lib/my parts/sound.asm': ['game.asm'], 'DATA/TUNES.INC': ['game.asm'] },
    ));

  it('finds a root in a sibling folder whose paths start from the top', () =>
    check(
      { 'src/game.asm': source('.include "include/sms/vdp.inc"'), 'include/sms/vdp.inc': 'nop' },
      { 'include/sms/vdp.inc': ['src/game.asm'], '.': ['src/game.asm'] },
    ));

  it('tells apart two files with one name', () =>
    check(
      {
        'a/main.asm': source('.include "vdp.inc"'),
        'a/vdp.inc': 'nop',
        'b/main.asm': source('.include "vdp.inc"'),
        'b/vdp.inc': 'nop',
      },
      { 'a/vdp.inc': ['a/main.asm'], 'b/vdp.inc': ['b/main.asm'], '.': ['a/main.asm', 'b/main.asm'] },
    ));

  it('gives every root of a shared file, unless mode4.json decides', async () => {
    const files = { 'a.asm': source('.include "x.inc"'), 'b.asm': source('.include "x.inc"'), 'x.inc': 'nop' };
    await check(files, { 'x.inc': ['a.asm', 'b.asm'], '.': ['a.asm', 'b.asm'] });
    await check(
      { ...files, 'mode4.json': '{ "entry": "b.asm" }', 'unused.inc': 'nop' },
      { 'x.inc': ['b.asm'], '.': ['b.asm'], 'a.asm': ['a.asm'], 'mode4.json': ['b.asm'], 'unused.inc': ['b.asm'] },
    );
  });

  it('does not count an include in a comment', () =>
    check(
      {
        'a.asm': source('.include "x.inc"'),
        'b.asm': source('; .include "x.inc"\n/*\n.include "x.inc"\n*/\n.endasm\n.include "x.inc"\n.asm'),
        'x.inc': 'nop',
      },
      { 'x.inc': ['a.asm'] },
    ));

  for (const [what, header] of Object.entries({
    'only the memory map': MAP,
    'start-up code that jumps to the root': source('di\njp Main'),
    'start-up code that runs on into the root': source('di\nim 1'),
  })) {
    it(`does not take a file with ${what} for the root`, () =>
      check(
        {
          'src/game.asm': '.include "lib/sms/base.asm"\n.section "x"\nMain: jr Main\n.ends',
          'lib/sms/base.asm': header,
        },
        { 'lib/sms/base.asm': ['src/game.asm'], '.': ['src/game.asm'] },
      ));
  }

  it('still offers a finished program when a variant or a test includes it', async () => {
    const game = { 'game.asm': source('.include "x.inc"\n-: jr -'), 'x.inc': 'nop' };
    await check(
      { ...game, 'pal.asm': '.define PAL\n.include "game.asm"' },
      { 'game.asm': ['game.asm', 'pal.asm'], '.': ['game.asm', 'pal.asm'] },
    );
    await check(
      { ...game, 'game.test.asm': '.include "game.asm"\ntest_x: ret' },
      { 'x.inc': ['game.asm'], 'game.asm': ['game.asm'], '.': ['game.asm'] },
    );
  });

  it('offers a root whose include names are computed', () =>
    check(
      { 'game.asm': source('.define N 1\n.include {"level{N}.inc"}'), 'level1.inc': 'nop' },
      { 'level1.inc': ['game.asm'] },
    ));

  it('gives the link file for each of its sources', () =>
    check(
      {
        linkfile: '; parts\r\n[objects]\r\nobj\\main.o\r\n[libraries]\r\nbank 0 slot 0 sound.lib\r\n',
        'src/main.asm': source('.include "x.inc"'),
        'src/x.inc': 'nop',
        'sound.s': '.section "s"\nret\n.ends',
      },
      { '.': ['linkfile'], 'src/main.asm': ['linkfile'], 'src/x.inc': ['linkfile'], 'sound.s': ['linkfile'] },
    ));

  it('prefers the program in a folder to old versions below it, and source to its ROM', () =>
    check(
      { 'main.asm': source('nop'), 'main.sms': romOf(100), 'old/main.asm': source('nop'), 'roms/a.GG': romOf(100) },
      { '.': ['main.asm'], old: ['old/main.asm'], roms: ['roms/a.GG'], 'main.sms': ['main.sms'] },
    ));

  it('prefers the root that a script further up builds', () =>
    check(
      {
        'demo/a.asm': source('nop'),
        'demo/b.asm': source('nop'),
        'all.sh': 'for d in d*; do cd $d; wla-z80 -o x.o b.asm; cd ..; done',
      },
      { demo: ['demo/b.asm'], 'demo/a.asm': ['demo/a.asm'] },
    ));

  it('finds a root whose memory map is in a library outside its folder', () =>
    check(
      {
        'demo/a.asm': '.incdir "../lib"\n.include "lib.asm"',
        'demo/unused.asm': 'nop',
        'lib/lib.asm': source('jp Init'),
      },
      { demo: ['demo/a.asm'], 'lib/lib.asm': ['demo/a.asm'] },
    ));

  it('gives nothing for a missing path or a folder with no program', () =>
    check({ 'notes.txt': 'hello' }, { '.': [], 'nothing.asm': [] }));

  it('survives files that include each other and folders that link to themselves', async () => {
    const tree = new Tree({ 'a.asm': source('.include "b.inc"'), 'b.inc': '.include "a.asm"' });
    symlinkSync(tree.root, tree.path('again'), 'junction');
    assert.ok((await findEntries(host, tree.path('b.inc'), tree.root)).includes(tree.path('a.asm')));
    assert.ok((await findEntries(host, tree.root)).includes(tree.path('a.asm')));
  });

  it('does not look above the workspace, or in node_modules', async () => {
    const tree = new Tree({
      'outer.asm': source('.include "inner/x.inc"'),
      'inner/x.inc': 'nop',
      'inner/node_modules/p/a.asm': source('.include "../../x.inc"'),
    });
    assert.deepEqual(await findEntries(host, tree.path('inner/x.inc'), tree.path('inner')), [tree.path('inner/x.inc')]);
  });

  it('finds the root among many unrelated files', async () => {
    const crowd = Array.from({ length: 1500 }, (_, n) => [`aaa/${n % 50}/${n}.asm`, 'nop']);
    await check(
      {
        ...Object.fromEntries(crowd),
        'zzz/game/src/top.asm': source('.include "../../../lib/x.inc"'),
        'lib/x.inc': 'nop',
      },
      { 'lib/x.inc': ['zzz/game/src/top.asm'] },
    );
  });
});
