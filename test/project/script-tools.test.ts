import assert from 'node:assert/strict';
import { existsSync, utimesSync } from 'node:fs';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { assetData } from '../../src/assets/banks/bank-data';
import { readBankSettings } from '../../src/assets/banks/bank-settings';
import { packBanks } from '../../src/assets/banks/pack-banks';
import { expandPsg } from '../../src/assets/sound/stream';
import { formatDiagnostic } from '../../src/base/diagnostic';
import { attempt } from '../../src/base/errors';
import { Disk } from '../../src/project/disk';
import { ProgramLoader } from '../../src/project/loader';
import { generatedArrays } from '../../src/project/scripts/generated-arrays';
import { ScriptRun } from '../../src/project/scripts/script-run';
import { makeRom } from '../../src/project/toolchains/sdcc/make-rom';
import { readRomOptions } from '../../src/project/toolchains/sdcc/rom-options';
import { frames, tone, vgmFile, volume } from '../assets/sound/support';
import { indexed, pngOf } from '../assets/support';
import { host } from '../support/host';
import { source, Tree, utf16, type Files } from './support';

const STRIPES = pngOf(indexed(16, 8, (x) => x & 1));

function run(script: string, files: Files, name = 'build.sh') {
  const tree = new Tree({ [name]: script, ...files });
  const scriptRun = new ScriptRun(new Disk(host));
  scriptRun.converts = 'all';
  assert.equal(scriptRun.follow(tree.path(name), tree.root), undefined);
  const read = (file: string) => scriptRun.files.read(tree.path(file));
  return {
    read,
    text: (file: string) => Buffer.from(read(file)).toString(),
    made: scriptRun.files.all.map(({ path }) => tree.name(path)).sort(),
    skipped: scriptRun.skipped.map(({ call, lacks }) => lacks ?? call.words[0]),
    messages: scriptRun.diagnostics.map((each) => formatDiagnostic(each, (path) => tree.name(path))).join('\n'),
  };
}

describe('assets2banks', () => {
  const changed = (attributes: string, data: number[] | string = [1, 2, 3, 4, 5, 6]) => {
    const [[asset]] = readBankSettings(`a\n${attributes.replaceAll(';', '\n')}`, 'cfg');
    return [...assetData(asset, Buffer.from(data as string), () => {})];
  };

  it('applies each attribute, in the order of their stages', () => {
    assert.deepEqual(changed(':segment 2 skip -2;:segment -4 skip 1'), [5, 6, 2]);
    assert.deepEqual(changed(':append 9;:modify add 0x10;:discard 0;:discard 3 0;:prepend 7'), [7, 0x12, 0x13, 9]);
    assert.deepEqual(changed(':overwrite 1 3 8 9;:overwrite 0 7;:replace 8 0;:modify xor 5 1'), [7, 0, 9, 0, 5, 7]);
    assert.deepEqual(changed(':format unsigned int;:modify or 1 2 0x800;:header 1'), [1, 0, 1, 2, 3, 12, 5, 14]);
    assert.deepEqual(changed(':text', '{ 010, -1; 0x20 } # 5\r\n(3)'), [10, 255, 32, 3]);
  });

  it('refuses a bad settings file at its line', () => {
    const refusal = (text: string) => run('assets2banks in', { 'in/a': 'xy', 'in/assets2banks.cfg': text }).messages;
    assert.match(refusal('a\n  :modify add 200'), /^in\/assets2banks.cfg:2:3: error: assets2banks: a would hold 320/);
    assert.match(refusal('a\n:discard 2'), /:2:1: .*past the end of a/);
    assert.match(refusal('a\n:segment x'), /:2:1: .*Write :segment \[LENGTH\]/);
    assert.match(refusal('a\n:zip'), /:2:1: .*no attribute :zip/);
    assert.match(refusal('b'), /:1:1: .*There is no asset b in in/);
  });

  it('gives a result or a clear error for any settings', () => {
    const word = fc.constantFrom(...'0 1 -1 3 0x100 skip add x'.split(' '));
    const line = fc.tuple(
      fc.constantFrom(...'segment discard modify overwrite replace header text'.split(' ')),
      fc.array(word, { maxLength: 4 }),
    );
    const law = fc.property(fc.array(line, { maxLength: 3 }), (lines) => {
      const result = attempt(() => changed(lines.map(([name, words]) => `:${name} ${words.join(' ')}`).join(';')));
      return Array.isArray(result) || result.diagnostic.span!.line > 0;
    });
    fc.assert(law, { seed: 1, numRuns: 500 });
  });

  it('packs groups by size, with the names and banks of the real tool', () => {
    const files = {
      'in/a (1).bin': 'a'.repeat(6),
      'in/B': 'bb',
      'in/c': 'ccc',
      'in/d': 'dddd',
      'in/e': 'e',
      'in/f': 'f',
    };
    const settings = utf16('{\r\n  b # Two\r\n  :alias two\r\n  c\r\n}\r\ne\r\n:ignore\r\n');
    const { made, text, read } = run(
      'python3 assets2banks.py in --banksize=8 --firstbank=1,4 --exclude=f --singleheader=all.h',
      { ...files, 'in/assets2banks.cfg': settings },
    );
    assert.deepEqual(made, ['all.h', 'bank1.c', 'bank2.c', 'bank3.c']);
    assert.deepEqual(text('all.h').match(/\w+_bank \d/g), ['d_bank 1', 'a__1__bin_bank 2', 'two_bank 3', 'c_bank 3']);
    assert.equal(text('bank1.c'), 'const unsigned char d[4] = {\n100,100,100,100\n};\n');
    assert.equal(generatedArrays.get(read('bank3.c'))!.arrays.length, 2);
    assert.match(run('assets2banks in --banksize=4', files).messages, /a__1__bin has 6 bytes, and a bank holds 4/);
  });

  it('loses no byte and overfills no bank, also when it splits', () => {
    const law = fc.property(
      fc.array(fc.array(fc.uint8Array({ minLength: 1, maxLength: 40, size: 'max' }))),
      (groups) => {
        const arrays = groups.map((group, g) => group.map((data, a) => ({ name: `a${g}_${a}`, data })));
        const banks = packBanks(arrays, { bankSize: 32, allowsSplitting: true });
        assert.ok(banks.every((bank) => bank.flatMap(({ data }) => [...data]).length <= 32));
        for (const { name, data } of arrays.flat()) {
          const parts = banks.flat().filter((each) => each.name.replace(/_PART\d+/, '') === name);
          assert.deepEqual(
            parts.flatMap((part) => [...part.data]),
            [...data],
          );
        }
      },
    );
    fc.assert(law, { seed: 1 });
  });
});

describe("a script's other tools", () => {
  it("takes BMP2Tile's options from left to right", () => {
    const { read } = run(
      'BMP2Tile.exe a.png -savetilemap 1.bin -noremovedupes -tileoffset 256 -savetilemap 2.bin -palgg -savepalette 3.bin -exit -x',
      { 'a.png': STRIPES },
    );
    assert.deepEqual([[...read('1.bin')], [...read('2.bin')], read('3.bin').length], [[0, 0, 0, 0], [0, 1, 1, 1], 4]);
  });

  it('leaves a call with an option or a format that it lacks, and writes nothing for it', () => {
    const { made, skipped } = run(
      'bmp2tile a.png -chunky -savetiles 1.bin\nbmp2tile a.png -savetiles 2.aplib\nmytool > 3.h',
      { 'a.png': STRIPES },
    );
    assert.deepEqual([made, skipped], [[], ['the option -chunky', 'the format .aplib for tiles', 'mytool']]);
  });

  it('converts and compresses music, in scripts that call each other', () => {
    const tune = vgmFile({
      intro: Array.from({ length: 40 }, (_, at) => [
        ...tone(0, 100 + 50 * (at % 2)),
        ...volume(0, at % 2),
        ...volume(2, 1),
        ...frames(1),
      ]).flat(),
    });
    const { read, made } = run(
      'for %%a in (*.vgm) do call :one %%a\nsound\ngoto :EOF\n:one\nset N=%1\nvgm2psg %1 %N:.vgm=.psg%',
      { 'a.vgm': tune, 'sound.cmd': 'psgcomp_ng a.psg b.tmp\nren *.tmp *.psgc\nvgm2psg a.vgm c.psg 2' },
      'all.bat',
    );
    assert.deepEqual(made, ['a.psg', 'b.psgc', 'c.psg']);
    assert.deepEqual(expandPsg(read('b.psgc')), read('a.psg'));
    assert.ok(read('b.psgc').length < read('a.psg').length / 2);
    assert.ok(read('c.psg').every((byte) => byte < 0x80 || (byte & 0x60) === 0x40));
  });

  it('follows make with a goal and a variable, find and cat', () => {
    const { text } = run('make -C sub N=2 b', {
      'sub/Makefile': 'N = 1\na:\n\techo a > out\nb:\n\techo $(N) > out\n\tcat $(shell find . -name "*.txt") >> out\n',
      'sub/deep/x.txt': 'x',
    });
    assert.equal(text('sub/out'), '2\nx');
  });

  it("takes makesms's options", () => {
    const romWith = (args: string) => {
      const options = readRomOptions(args.split(' '), () => Uint8Array.of(7, 8, 9), 'script');
      return makeRom([{ address: 0x48000, bytes: Uint8Array.of(1) }], { tool: 'makesms', ...options }, new Date(0)).rom;
    };
    assert.deepEqual(
      ['-pm', '-pp', '-emptyfill 1'].map((args) => romWith(args).length >> 10),
      [128, 128, 80],
    );
    assert.deepEqual(
      [...romWith('-emptyfill 0xff -mbin C:\\a.bin:1:2:0x10001').subarray(0x10000, 0x10004)],
      [1, 8, 9, 255],
    );
    assert.throws(() => romWith('-mbin a:0:1:0x10000'), /would be laid over the program/);
    assert.throws(() => romWith('-mbank a:0:1:1'), /reads past the end of a/);
  });
});

describe("the converters in a WLA-DX project's script", () => {
  const project = (options = '') => ({
    'build.bat': `bmp2tile art\\a.png ${options} -savetiles a.bin\nwla-z80 -o main.o main.asm\ndel a.bin`,
    'main.asm': source('.incbin "a.bin" read 1'),
    'art/a.png': STRIPES,
  });

  it('make a file that is missing, and do not write it', async () => {
    const tree = new Tree(project());
    const { program } = await new ProgramLoader(host).build({ program: tree.root });
    assert.deepEqual([program!.rom[0], existsSync(tree.path('a.bin'))], [0x55, false]);
    assert.ok(program!.inputs.includes(tree.path('art/a.png')));
  });

  it('convert again when the picture changes, though the result is kept between commands', async () => {
    const tree = new Tree(project());
    assert.deepEqual([await tree.bytes('.'), await tree.bytes('.')], [[0x55], [0x55]]);
    tree.write({ 'art/a.png': pngOf(indexed(16, 8, () => 1)) });
    assert.deepEqual(await tree.bytes('.'), [0xff]);
  });

  it('leave a file alone until its source is newer', async () => {
    const tree = new Tree({ ...project(), 'a.bin': 'A' });
    assert.deepEqual(await tree.bytes('.'), [0x41]);
    utimesSync(tree.path('a.bin'), 1000, 1000);
    const result = await tree.load('.');
    assert.deepEqual([result.program!.rom[0], tree.messages(result)], [0x55, '']);
  });

  it('serve a Makefile that has the assembler list what to make', async () => {
    const Makefile = '-include deps\nmain.o:\n\twla-z80 -o $@ main.asm\n%.1bpp: %.png\n\tbmp2tile $< -savetiles $@\n';
    const tree = new Tree({ Makefile, 'main.asm': source('.incbin "art\\a.1bpp" read 2'), 'art/a.png': STRIPES });
    assert.deepEqual(await tree.bytes('.'), [0x55, 0x55]);
  });

  it('say why an included file could not be made', async () => {
    assert.match(await new Tree(project('-chunky')).refusal('.'), /main.asm:.*Mode 4 does not know the option -chunky/);
    assert.match(
      await new Tree({ ...project(), 'art/a.png': '' }).refusal('.'),
      /main.asm:.*a.png: This file is not a PNG/,
    );
  });
});
