// What WLA-DX 10.8a does where the reference cases are silent. `|` separates lines.
import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { build, buildFiles, bytesOf, check, errorsOf, type Files, MAP, type Options } from './support';

type Example = [title: string, source: string, bytes: string, files?: Files, options?: Options];

const lines = (source: string) => source.replaceAll(' | ', '\n');
const section = (header: string, body: string) => `.section ${header} | ${body} | .ends`;
const macro = (header: string, body: string) => `.macro ${header} | ${body} | .endm`;

function examples(topic: string, list: Example[]) {
  describe(topic, () => {
    for (const [title, source, ...rest] of list) it(title, () => check(lines(source), ...rest));
  });
}

examples('expressions', [
  ['a fraction alone is read another way than in a sum', '.define Rate 0.29 | .db Rate*100, 0.29*100', '1d 1c'],
  ['inverting takes the width of what is stored', '.db ~1>>1 | .dw ~1>>1', '7f ff 7f'],
  ['! is logical beside a comparison', '.db !(1 == 0)*2, !0', '02 ff'],
  ['what exceeds 32 bits is the lowest integer', '.dd 65536*65536', '00 00 00 80'],
  ['a line goes on after an operator and in a call', '.db 1+ | 2, max(1, | 4)', '03 04'],
  ['a label may keep its colon', 'Here: jp Here:', 'c3 00 00'],
  ['a bank is that of the byte addressed', '.db :Edge | .org $400 | Edge:', '01'],
  [
    'a label loses its bank behind a function',
    '.dl Far, abs(Far+0) | .bank 1 slot 1 | .org 0 | Far:',
    '00 40 01 00 40 00',
  ],
  ['CADDR has the base', '.base $10 | .db :caddr, bankbyte(CADDR)', '10 10'],
  ['a known address keeps its bank', '.bank 1 slot 2 | In: .define Next In+1 | .bank 0 slot 0 | .db :Next', '01'],
  ['two labels of a free section have a known distance', section('"s"', 'From: nop | To: .dsb To-From, 7'), '00 07'],
  ['a late definition is no label in a byte', ' ld a,Late |  jr Late | .define Late 5', '3e 05 18 05'],
  ['jr takes a sum with a label as a target', 'Top: jr Top+1 |  jr End-Top | End:', '18 ff 18 04'],
  ['a slot is found from a label', '.dw slotbase(slot(Far)), slotaddress(Far, 1) | .slot 2 | Far:', '00 80 04 40'],
  ['the length of a literal counts its escapes', '.define Text "a\\n" | .db Text.length, "a\\n".length', '02 03'],
  ['a format may have spaces around it', '.db {"{ %.2X{ 10 } }"}', '30 41'],
  ['tokens are counted and matched', '.db tcount("ld a,(1)"), match("a 1","b 2"), xmatch("a","b")', '06 01 00'],
  ['the date comes from the request', '.db left(10, WLA_TIME)', '46 72 69 20 4d 61 72 20 31 35'],
  ['the old precedence has two levels', '.db 1<<5-1, 3|1<<4, 1+2&2', '1f 30 03', {}, { oldPrecedence: true }],
  [
    'outside definitions are numbers in any notation',
    '.db Hex, Bits, Text',
    'ff 05 6a 70',
    {},
    { defines: { Hex: 'ffh', Bits: '%101', Text: 'jp' } },
  ],
]);

examples('instructions', [
  [
    'other spellings',
    " ex hl,de |  ld pc,ix |  sl1 b |  ld hx,1 |  in (c) |  ret neq |  and a'",
    'eb dd e9 cb 30 dd 26 01 ed 70 c0 a7',
  ],
  ['a copied result may be written as a load', ' ld b,rlc (ix+1) |  ld a,set 7,(iy-1)', 'dd cb 01 00 fd cb ff ff'],
  ['several on a line', ' nop \\ ld a,1', '00 3e 01'],
  ['rst waits for its label', ' rst Vector | .org 8 | Vector:', 'cf'],
  ['a label may be spelt like a register', 'c: jp c', 'c3 00 00'],
  ['a macro gets what fits no form', `${macro('add', '.db \\2')} |  add 5 |  add Foo, 1`, 'c6 05 01'],
  ['a string argument may be the whole instruction', `${macro('Do', ' \\1')} |  Do "ld a,b"`, '78'],
]);

examples('labels', [
  ['an indented word with _ is a label', ' _here |  jp _here', 'c3 00 00'],
  ['anonymous labels are found by address', ' jp + | .org 5 | +: | .org 4 | +:', 'c3 04 00'],
  ['and not across a section', ` jr + | ${section('"s"', '+: nop')} | +:`, '18 01 00'],
  ['a size ends at the first unused byte', 'One: .db _sizeof_One, 2 | .org 3 | Two:', '02 02'],
  [
    'childlabels hangs labels off the caller',
    `${macro('Sub childlabels', 'in: .dw ?in')} | Top: Sub | .dw Top@in`,
    '00 00 00 00',
  ],
  ['a section has labels for its ends', `.dw SECTIONEND_s | ${section('"s"', '.db 1')}`, '03 00 01'],
  [
    'a namespace is not inherited',
    '.include "a.inc" namespace "n" | .dw n.Outer, Inner',
    '01 00 00 01 00',
    { 'a.inc': 'Outer: .db 1\n.include "b.inc"', 'b.inc': 'Inner:' },
  ],
  [
    'an isolated include keeps its definitions and structures',
    '.include "a.inc" namespace "n" isolated | .db n.Size, _sizeof_n.Pair',
    '04 02',
    { 'a.inc': '.define Size 4\n.struct Pair\nx dw\n.endst' },
  ],
]);

examples('macros', [
  [
    'a parameter is bound before the next argument is read',
    `.define x 7 | ${macro('Put args x, y', '.db y')} |  Put 1, x+1 | .db x`,
    '02 07',
  ],
  [
    '\\@ is the latest call, even in an earlier one',
    `${macro('Down', '.if \\1 | Down \\1-1 | .endif | .db \\@')} |  Down 1`,
    '01 01',
  ],
  [
    'a named argument hides a definition only for a while',
    `.define x 7 | ${macro('Put args x', '.db x')} |  Put 1 | .db x`,
    '01 07',
  ],
  [
    'one that is not given leaves its name undefined',
    `.define y 7 | ${macro('Put args y', '.db y')} |  Put | .db defined(y)`,
    '07 00',
  ],
  ['strings on continued lines are one', `${macro('Put', '.db NARGS, \\1')} |  Put "a" \\ |  "b"`, '01 61 62'],
  ['?1 is pasted as a value', `.define Id 3 | ${macro('Put', 'At?1: .db "?1"')} |  Put &Id | .dw At3`, '33 00 00'],
  [
    'a sum of known labels is a number',
    `${macro('Kind', '.db \\?1 == ARG_NUMBER')} | Top: Kind Top+1 |  Kind End+1 | End:`,
    '01 00',
  ],
  ['.invoke calls by name', `${macro('Put', '.db \\1')} | ${macro('Via', '.invoke \\1, 5')} |  Via Put`, '05'],
  [
    'an include in a loop piles up',
    '.rept 2 | .include "a.inc" | .db 9 | .endr',
    '01 09 01 01 09',
    { 'a.inc': '.db 1' },
  ],
  ['unless it says once', '.rept 2 | .include "a.inc" once | .db 9 | .endr', '01 09 01 09', { 'a.inc': '.db 1' }],
  ['a loop that is never closed runs once', '.rept 3 index Pass | .db Pass+1', '01'],
]);

examples('data', [
  ['bits may wait for the linker', '.bits 4 1, Late | .bits 2 3 | .endbits | .define Late 2', '12 c0'],
  ['a string fills the columns of a row', '.table byte, word | .row "a", "bc"', '61 63 62'],
  [
    'swap reverses each chunk of a filter',
    `${macro('Same', '.redefine _out \\1')} | .incbin "b" filter Same filtersize 3 swap`,
    '63 62 61',
    { b: 'abc' },
  ],
  [
    'the later line of a string map wins',
    '.stringmaptable t "t.tbl" | .stringmap t "a"',
    '02',
    { 't.tbl': '01=a\n02=a' },
  ],
  [
    'an instance without labels still has sizes',
    '.struct S | x db | .endst | .dstruct One S size 2 nolabels data 1 | .db _paddingof_One',
    '01 ee 01',
  ],
]);

examples('sections', [
  [
    'of equal appended parts the later is first',
    [section('"a"', '.db 0'), ...[1, 2].map((n) => section(`"p${n}" appendto "a"`, `.db ${n}`))].join(' | '),
    '00 02 01',
  ],
  [
    'a section is ranked without its parts',
    [section('"a"', '.db 1'), section('"p" appendto "a"', '.db 2, 2'), section('"b"', '.db 3, 3')].join(' | '),
    '03 03 01 02 02',
  ],
  [
    'a part shares local labels',
    `${section('"a"', '_in: .db 1')} | ${section('"p" appendto "a"', '.dw _in')}`,
    '01 00 00',
  ],
  [
    'the offset in the file is what is aligned',
    `.dw In | ${section('"a" bank 1 slot 1 align 3', 'In: .db $ee')}`,
    '02 40',
  ],
  [
    'RAM is out of line by as much as its start',
    '.dw Var | .ramsection "r" slot 3 org 3 force align 4 | Var db | .ends',
    '06 c0',
  ],
  [
    'a section may span banks',
    `.dw In | .db :In | ${section('"a" force org $3ff span 0/2:2', '.db $ee | In: .db $ee')}`,
    '00 80 02',
  ],
  [
    'a reference shows through an overwrite',
    `.dw End | End: | ${section('"a" overwrite org 1', '.db 7, 7')}`,
    '02 00 07',
  ],
  [
    'an unused definition keeps its section',
    `${section('"a"', 'In: .db 1')} | .define Next In+1`,
    '01',
    {},
    { discardUnused: true },
  ],
  ['a bank header goes before its bank', `${section('"BANKHEADER"', '.db 1')} | .db 2`, '01 ee 02'],
  ['a program file is only the used bytes', '.org 9 | .db 1', '01', {}, { programFile: true }],
]);

examples('source for older releases', [
  [
    'a field of an array is that of its first element',
    '.struct S | x db | y db | .endst | .enum 4 | All instanceof S 2 | .ende | .db All.y',
    '05',
  ],
  ['a positional string can be compared', `${macro('Pick', '.if \\1 == "a" | .db 1 | .endif')} |  Pick "a"`, '01'],
  ['a label after an include needs no colon', '.include "a.inc" | Next | .dw Next', '01 01 00', { 'a.inc': '.db 1' }],
  ['a definition wins over a label of its name', 'Twice: nop | .define Twice 9 | .db Twice', '00 09'],
]);

describe('headers', () => {
  const header = (source: string, at = 0x7ff0) => {
    const assembly = build(lines(`.rombanks 64 | .db 1 | ${source}`));
    assert.deepEqual(errorsOf(assembly), []);
    return Buffer.from(assembly.rom.subarray(at, at + 16)).toString('hex');
  };

  it('sums what a handwritten size code says', () => {
    assert.equal(header('.computesmschecksum | .bank 31 | .org $3ff | .db $4d'), `${'ee'.repeat(10)}3370eeeeee4d`);
  });

  it('writes no checksum for a size larger than the ROM', () => {
    assert.equal(header('.smsheader | romsize $f | regioncode 7 | .endsms'), '544d522053454741000000000000007f');
  });

  it('moves to its base address and sums a given size', () => {
    const source = '.smsheader | checksumsize 16 | baseaddress $100 | .endsms';
    assert.equal(header(source, 0x100), '544d5220534547410000f30d0000004c');
  });

  it('takes the digits of a minor version as a number', () => {
    assert.equal(header('.sdsctag 1.20, "", 0, $1234', 0x7fe0), '534453430120150324203412ffff0000');
  });

  it('allows a RAM section before the banks are declared', () => {
    const source = MAP.replace('.rombanksize', '.ramsection "r" slot 3 returnorg\nVar db\n.ends\n.rombanksize');
    assert.equal(bytesOf(buildFiles({ 'main.asm': `${source}.dw Var` })), '00 c0');
  });
});

describe('link files', () => {
  const link = (text: string, ...sources: string[]) => {
    const files = Object.fromEntries(sources.map((source, n) => [`o${n}.asm`, MAP + lines(source)]));
    return bytesOf(buildFiles({ link: lines(text), ...files, 'top.bin': 'T' }));
  };
  const TWO = '[objects] | o0.o | o1.o';

  it('shares labels and exports, but not local labels', () => {
    assert.equal(
      link(TWO, '_x: .db _x, Other, Size', '.org 3 | _x: | Other: .db _x | .define Size 9 export'),
      '00 03 09 03',
    );
  });

  it('makes a section semifree by giving it an origin, with options on either side', () => {
    assert.equal(link('[objects] | o0.o | [sections] | bank 0 slot 0 "s" org 2', section('"s"', '.db 1')), 'ee ee 01');
  });

  it('keeps one copy of a __ section that two objects include', () => {
    const shared = section('"__once"', 'Once: .db 1');
    assert.equal(link(TWO, shared, shared), '01');
  });

  it('defines numbers, strings and aliases', () => {
    const text = '[objects] | o0.o | [definitions] | Lives ah | Same Lives | Mode "pal"';
    assert.equal(link(text, '.db Same, Mode == "pal"'), '0a 01');
  });

  it('changes the order of writing, and adds a header', () => {
    const text = '[objects] | o0.o | [header] | top.bin | [sectionwriteorder] | superfree | free';
    assert.equal(link(text, `${section('"a"', '.db 1')} | ${section('"b" superfree', '.db 2')}`), '54 02 01');
  });
});
