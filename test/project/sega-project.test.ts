import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { isSegaSource } from '../../src/project/detect/sega-project';
import { Tree } from './support';
import { host } from '../support/host';
import { Client, MAP, ROOT } from '../language/support';

const DATA = '.db 1, 2\n';
const RGBDS = 'SECTION "Header", ROM0[$100]\n  jp Start\nStart:\n  ld a, [hl+]\n';
const WLA_GB = `${MAP}Start:\n  ldh a,($44)\n  jr Start\n`;
const SEGA = '  org 0\n  ld a,1\n  out (0BFh),a\n';

/** The verdict on the first file. */
function verdict(files: Record<string, string>, inWorkspace = true) {
  const tree = new Tree(files);
  const [[name, text]] = Object.entries(files);
  return isSegaSource(host, tree.path(name), text, inWorkspace ? tree.root : undefined);
}

describe("whether source is a Sega project's", () => {
  const cases: Record<string, [boolean | undefined, Record<string, string>]> = {
    "a file that writes to the VDP's port, in any dialect": [true, { 'a.asm': SEGA, 'b.asm': RGBDS }],
    "a program's first lines": [true, { 'a.asm': MAP }],
    'data beside a mode4.json': [true, { 'inc/deep/a.inc': DATA, 'mode4.json': '{}' }],
    'data beside a ROM': [true, { 'a.inc': DATA, 'out/game.GG': 'x' }],
    "devkitSMS's start-up code": [true, { 'crt0.s': '  di\n', Makefile: 'all:\n\tihx2sms a.ihx a.sms' }],
    'a port that mentions its origin': [true, { 'a.inc': '; From the MSX.\n  ld a,b\n', 'main.asm': `${MAP}.smstag` }],
    'the Sega half of a repository': [true, { 'sms/a.inc': DATA, 'sms/main.asm': SEGA, 'gb/main.asm': RGBDS }],
    'the other half': [false, { 'gb/a.inc': DATA, 'gb/main.asm': RGBDS, 'sms/main.asm': SEGA }],
    'RGBDS source, even beside a mode4.json': [false, { 'a.asm': RGBDS, 'mode4.json': '{}' }],
    'WLA-DX source for the Game Boy': [false, { 'a.asm': WLA_GB }],
    "that project's memory map": [false, { 'inc/map.i': MAP, 'src/main.asm': WLA_GB }],
    'a program that a script builds for the SNES': [false, { 'a.asm': MAP, 'build.sh': 'wla-65816 -o a.o a.asm' }],
    'a program beside a Game Boy ROM': [false, { 'a.asm': MAP, 'a.gb': 'x' }],
    'a Spectrum program': [false, { 'a.asm': '  org $8000\n  ld a,2\n  out ($fe),a\n' }],
    'an MSX program for WLA-DX': [false, { 'a.asm': `${MAP}.db "AB"\n` }],
    "C's preprocessed output": [false, { 'a.i': '# 1 "a.c"\nint a;\n', 'mode4.json': '{}' }],
    'data beside x86 source': [false, { 'a.inc': DATA, 'a.asm': '  mov eax, 1\n  int 0x80\n' }],
    'plain Z80 source by itself': [undefined, { 'a.asm': '  ld a,b\n  ret\n' }],
  };
  for (const [name, [expected, files]] of Object.entries(cases)) {
    it(`is ${expected ?? 'not known'} for ${name}`, () => assert.equal(verdict(files), expected));
  }

  it('looks above a file that is in no workspace, but not into other folders', () => {
    assert.equal(verdict({ 'inc/a.inc': DATA, 'main.asm': SEGA }, false), true);
    assert.equal(verdict({ 'one/a.inc': DATA, 'two/main.asm': SEGA }, false), undefined);
  });

  it('is true for every file of the examples', () => {
    const root = join(ROOT, 'examples');
    const sources = (readdirSync(root, { recursive: true }) as string[]).filter((name) => /\.(asm|inc)$/.test(name));
    assert.ok(sources.length > 10);
    const isOurs = (name: string) => isSegaSource(host, join(root, name), readFileSync(join(root, name), 'utf8'), root);
    assert.deepEqual(
      sources.filter((name) => !isOurs(name)),
      [],
    );
  });

  it("decides whether the server reports on a file in another extension's language", async () => {
    const client = await Client.start();
    try {
      await client.project({});
      const open = (name: string, text: string) => {
        client.write(name, text);
        const textDocument = { uri: client.uri(name), languageId: 'asm', version: 1, text };
        return client.notify('textDocument/didOpen', { textDocument });
      };
      await open('gb/main.asm', WLA_GB);
      await open('sms/main.asm', `${MAP}.smstag\n call Todo\n`);
      assert.deepEqual(
        (await client.allProblems()).map(({ path }) => path),
        [client.path('sms/main.asm')],
      );
    } finally {
      await client.stop();
    }
  });
});
