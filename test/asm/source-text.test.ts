import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { build, buildFiles, bytesOf, check, errorsOf, MAP } from './support';

const SOURCE = `${MAP}; a comment\n.macro Put\n.db \\1, \\\n 2\n.endm\nStart: Put "é" /* one\ntwo */\n jp Start\n`;
const EXPECTED = 'c3 a9 02 c3 00 00';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const withComment = (bytes: number[]) => Buffer.concat([Buffer.from([0x3b, ...bytes, 0x0a]), Buffer.from(SOURCE)]);

describe('source encodings and line ends', () => {
  const forms = {
    LF: SOURCE,
    CRLF: SOURCE.replaceAll('\n', '\r\n'),
    'lone CR': SOURCE.replaceAll('\n', '\r'),
    'no final newline': SOURCE.trimEnd(),
    'a final Ctrl+Z': `${SOURCE}\x1a`,
    'a byte order mark': `\ufeff${SOURCE}`,
    'UTF-16': utf16(`\ufeff${SOURCE.replaceAll('\n', '\r\n')}`),
    'UTF-16 without a mark': utf16(SOURCE),
    'big-endian UTF-16': utf16(`\ufeff${SOURCE}`).swap16(),
    'a Latin-1 comment': withComment([0xe9, 0x85, 0xa0, 0xff]),
    'a Shift-JIS comment that ends in $5c': withComment([0x83, 0x5c, 0x95, 0x5c]),
  };
  for (const [title, data] of Object.entries(forms)) {
    it(`builds the same with ${title}`, () => assert.equal(bytesOf(buildFiles({ 'a.asm': data })), EXPECTED));
  }

  it('counts lines alike with every line end', () => {
    for (const end of ['\n', '\r\n', '\r']) {
      assert.equal(errorsOf(build(['/* a', 'b */ .db 1, \\', '2', '', ' oops'].join(end)))[0].span.line, 5);
    }
  });

  it('gives names in UTF-8 back as text', () => {
    assert.equal(build('Début: nop').labels[0].name, 'Début');
  });
});

describe('the search for a file', () => {
  const order = ['lib/x.inc', 'sub/x.inc', 'x.inc', 'near/x.inc'];
  const options = { includeDirs: ['/game/lib'] };

  it('goes through the include folders, .incdir, the working directory and the folder of the file', () => {
    order.forEach((_, first) => {
      const files = Object.fromEntries(order.slice(first).map((name) => [name, `.db ${order.indexOf(name)}`]));
      const near = { 'near/user.inc': '.incdir "sub"\n.include "x.inc"' };
      check('.include "near/user.inc"', `0${first}`, { ...near, ...files }, options);
    });
  });

  it('takes backslashes as separators, never as escapes', () => {
    check('.incbin "art\\new tiles\\é.bin"', '61', { 'art/new tiles/é.bin': 'a' });
  });
});

describe('the cache', () => {
  it('follows an edit, and changes nothing else', () => {
    const cache = new Map();
    const source = '.include "a.inc"\n Put "b"\n.dw End\nEnd:';
    for (const body of [' ld a,\\1', ' nop\n ld c,\\1', ' ld a,\\1']) {
      const files = { 'a.inc': `.macro Put\n${body}\n.endm` };
      assert.deepEqual({ ...build(source, files, { cache }) }, { ...build(source, files) });
    }
  });
});
