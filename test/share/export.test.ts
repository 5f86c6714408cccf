import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { inflateRawSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { describe, it } from 'mocha';
import { aboutGame } from '../../src/project/web/about';
import { mode4, succeed } from '../cli/support';
import { romOf, source, Tree } from '../project/support';
import { counterGame } from './support';

const dataOf = (page: string) => JSON.parse(/id="game">(.*)<\/script>/.exec(page)![1]);
const read = (tree: Tree, name: string) => readFileSync(tree.path(name), 'utf8');

describe('mode4 export --web', () => {
  it('writes to the captures folder if no file is named', () => {
    const tree = new Tree({ 'main.asm': counterGame() });
    assert.match(succeed(tree, 'export --web').stdout, /Exported captures.main\.html/);
    assert.equal(dataOf(read(tree, 'captures/main.html')).title, 'Counter v1.0');
  });

  it('writes a small page with the ROM and no source, or a zip of the same page', () => {
    const tree = new Tree({ 'main.asm': counterGame().replaceAll('Loop', 'SecretLabel') });
    succeed(tree, 'export --web site/index.html');
    assert.equal(existsSync(tree.path('main.sms')), false);
    const page = read(tree, 'site/index.html');
    assert.ok(Buffer.byteLength(page) < 200_000);
    assert.doesNotMatch(page, /SecretLabel|main\.asm|mode4 tree|sourceMappingURL/);
    const { rom, ...data } = dataOf(page);
    const about = { title: 'Counter v1.0', author: 'Ada', instructions: 'Press 1 to count.', saveId: 'ada/counter' };
    assert.deepEqual(data, { ...about, cartridge: 'sms', console: {} });
    succeed(tree, 'build');
    assert.ok(inflateRawSync(Buffer.from(rom, 'base64')).equals(readFileSync(tree.path('main.sms'))));

    for (const program of ['.', 'main.sms']) {
      assert.equal(succeed(tree, `export ${program} --web game.zip`).stderr, '');
      const members = Object.entries(unzipSync(readFileSync(tree.path('game.zip'))));
      assert.deepEqual(
        members.map(([name, bytes]) => [name, `${Buffer.from(bytes)}` === page]),
        [['index.html', true]],
      );
    }
  });

  it("takes a target's settings over the tag, and warns when players would lose their saves", () => {
    const targets = { gg: { model: 'gg', title: 'Pocket', instructions: ['One', 'Two'] } };
    const tree = new Tree({ 'main.asm': counterGame(), 'mode4.json': JSON.stringify({ author: 'Bo', targets }) });
    succeed(tree, 'export --web a.html');
    assert.match(succeed(tree, 'export --web a.html --target gg').stderr, /set "saveId": "bo\/counter" in mode4\.json/);
    const { title, author, instructions, console } = dataOf(read(tree, 'a.html'));
    assert.deepEqual([title, author, instructions, console], ['Pocket', 'Bo', 'One\nTwo', { model: 'gg' }]);
  });

  it('says that a game has no title, and that its BIOS is left out', () => {
    const tree = new Tree({ 'main.asm': source('di'), 'mode4.json': '{ "bios": "b.bin" }', 'b.bin': romOf(0x2000) });
    assert.match(succeed(tree, 'export --web a.html').stderr, /has no title.*\n.*holds no BIOS/);
  });

  it("refuses a wrong call and the user's own files, and keeps the old page if the build fails", () => {
    const own = { 'index.html': '<!DOCTYPE html>\n<p>Mine</p>\n', 'art.zip': 'PK\x03\x04 mine' };
    const tree = new Tree({ 'main.asm': counterGame(), ...own });
    assert.deepEqual(
      ['export', 'export --web a.txt'].map((call) => mode4(tree, call).status),
      [2, 2],
    );
    for (const [name, text] of Object.entries(own))
      assert.deepEqual([mode4(tree, `export --web ${name}`).status, read(tree, name)], [1, text]);
    succeed(tree, 'export --web a.html');
    const page = read(tree, 'a.html');
    tree.write({ 'main.asm': source('ld q, 1') });
    assert.deepEqual([mode4(tree, 'export --web a.html').status, read(tree, 'a.html') === page], [1, true]);
  });
});

describe('mode4 targets', () => {
  it('prints the names, or nothing, or what is wrong with mode4.json', () => {
    const tree = new Tree({
      'a/mode4.json': '// Two.\n{ "targets": { "debug": {}, "gg": {} } }',
      'b/mode4.json': '{ "targets": 1 }',
    });
    assert.deepEqual([succeed(tree, 'targets a').stdout, succeed(tree, 'targets').stdout], ['debug\ngg\n', '']);
    assert.equal(mode4(tree, 'targets b').status, 1);
  });
});

describe("a page's texts", () => {
  const about = (rom: Uint8Array, title?: string) => aboutGame({ rom, name: 'file' } as any, { title });

  it('give every version of a game one save, and a sequel another', () => {
    const idOf = (title: string) => about(romOf(64), title).saveId;
    for (const title of ['Quest', 'QUEST v2', 'Quest-1.0.3', 'Quest (version 0.9 beta)'])
      assert.equal(idOf(title), '/quest');
    assert.equal(idOf('Quest 2'), '/quest 2');
  });

  it('come from a tag in any encoding, and not from pointers to other data', () => {
    const rom = Buffer.alloc(0x8000);
    rom.write('SDSC', 0x7fe0);
    [0x100, 0x200, 0x300].forEach((at, index) => rom.writeUInt16LE(at, 0x7fea + 2 * index));
    rom.write('Zoë', 0x100, 'latin1');
    rom.write('忍者', 0x200);
    rom.set([0x3e, 0x01, 0xc9], 0x300);
    const { author, title, instructions } = about(rom);
    assert.deepEqual([author, title, instructions], ['Zoë', '忍者', '']);
    rom.fill(0xfe, 0x7fea, 0x7ff0);
    assert.equal(about(rom).title, 'file');
  });
});
