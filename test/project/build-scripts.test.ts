import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { Disk } from '../../src/project/disk';
import { recipesIn } from '../../src/project/toolchains/wla-dx/recipes';
import { host } from '../support/host';
import { source, Tree, type Files } from './support';

/** Builds to [7, 1] only with its include folder, its definition and discarding. A decoy must not be taken for it. */
const PROJECT = {
  'src/my game.asm': source('.include "lib.inc"\n.section "unused"\nUnused: .db 9\n.ends'),
  'src/game.asm': source('.include "lib.inc"\n.section "unused"\nUnused: .db 9\n.ends'),
  'vendor/lib.inc': '.db LEVEL\n.ifdef DEBUG\n.db 2\n.else\n.db 1\n.endif',
  'decoy.asm': source('.db 5'),
  'one.link': '[objects]\nobj/game.o\n',
};

const SCRIPTS: [file: string, what: string, text: string][] = [
  [
    'Makefile',
    'variables and explicit rules',
    `
AS = ../tools/wla-z80.exe # the assembler
FLAGS := -I vendor
FLAGS += -D LEVEL=$(LEVEL)
LEVEL ?= 7
ifdef DEBUG
  FLAGS += -D DEBUG
endif
game.sms: obj/game.o one.link
\t@wlalink -d -r -v one.link $@
obj/game.o: src/game.asm \\
    vendor/lib.inc
\t$(AS) $(FLAGS) -o $@ $<
`,
  ],
  [
    'makefile',
    'pattern rules, functions and a link file that it writes',
    `
NAMES = game
OBJECTS = $(addprefix obj/,$(NAMES:=.o))
ifeq ($(OS),Windows_NT)
LEVEL = 1
else
LEVEL = 7
endif
.PHONY: all debug
all: game.sms
debug: EXTRA = -DDEBUG
debug: game.sms
game.sms: $(OBJECTS) | obj
\techo [objects] > linkfile
\tfor o in $^; do echo $$o >> linkfile; done
\twlalink -vds linkfile $@
obj/%.o: src/%.asm
\twla-z80 -Ivendor -DLEVEL=7 $(EXTRA) -o $@ $<
deps: ; wla-z80 -M -t -o x.o decoy.asm
`,
  ],
  [
    'GNUmakefile',
    'a static pattern rule and the old order of arguments',
    `
OBJECTS := $(patsubst src/%.asm,obj/%.o,$(wildcard src/ga*.asm))
out.sms: $(OBJECTS)
\tcd obj && wlalink -d ../one.link ../$@
$(OBJECTS): obj/%.o: src/%.asm
\twla-z80 -vo -I vendor -D LEVEL=7 $< $@
`,
  ],
  [
    'build.sh',
    'functions, tests and a here-document',
    `#!/bin/bash
set -e
cd "$(dirname "$0")"
FLAGS=(-I vendor)
if [ "$1" = debug ]; then FLAGS+=(-D DEBUG); fi
[ -d obj ] || mkdir obj
assemble() {
  local name=\${1%.*}
  wla-z80 "\${FLAGS[@]}" -D LEVEL=\${LEVEL:-7} -o "obj/$(basename "$name").o" "$1" || exit 1
}
for file in src/ga*.asm; do assemble $file; done
cat > linkfile <<END
[objects]
obj/game.o
END
# wla-z80 -o decoy.o decoy.asm
wlalink -d -S linkfile game.sms
`,
  ],
  [
    'scripts/make.sh',
    'a script that is run from the folder above',
    `
wla-z80 -I vendor -D LEVEL=7 -o obj/game.o src/game.asm && wlalink -d one.link game.sms
`,
  ],
  [
    'build.bat',
    'variables, jumps and continued lines',
    `@ECHO OFF\r
cd /d %~dp0\r
SET WLA="C:\\Program Files\\WLA\\wla-z80.exe"\r
set "FLAGS=-I .\\Vendor"\r
if "%1"=="debug" (\r
  set FLAGS=%FLAGS% -D DEBUG\r
) else (\r
  set FLAGS=%FLAGS% -D LEVEL=7\r
)\r
rem %WLA% -o decoy.o decoy.asm\r
%WLA% %flags% ^\r
  -o obj\\game.o SRC\\Game.asm > report.txt\r
IF %ERRORLEVEL% NEQ 0 GOTO fail\r
if not exist obj\\game.o goto fail\r
echo [objects]>linkfile\r
echo obj\\game.o>>linkfile\r
wlalink -drvs linkfile game.sms\r
goto :eof\r
:fail\r
wla-z80 -o decoy.o decoy.asm\r
`,
  ],
  [
    'make.cmd',
    'a loop, a subroutine and a block',
    `
for %%f in (src\\ga*.asm) do call :assemble %%f %%~nf
(
  echo [objects]
  echo game.o
) > link.txt
wlalink -d link.txt game.sms & exit /b
:assemble
wla-z80 -I vendor -D LEVEL=7 -o %2.o %1
exit /b
`,
  ],
];

describe('build scripts', () => {
  for (const [file, what, text] of SCRIPTS) {
    it(`reads ${file}: ${what}`, async () => {
      const tree = new Tree({ ...PROJECT, [file]: text });
      for (const asked of ['.', file, 'src/game.asm', 'vendor/lib.inc'])
        assert.deepEqual(await tree.bytes(asked), [7, 1], asked);
    });
  }

  it('follows what one script brings in from another', async () => {
    const assemble = 'wla-z80 -I vendor -D LEVEL=$LEVEL -o obj/game.o src/game.asm\nwlalink -d one.link a.sms';
    const sets: Files[] = [
      { 'build.sh': `. ./settings\n${assemble}`, settings: 'LEVEL=7' },
      {
        'a.bat': 'set LEVEL=7\ncall b.bat src\\game.asm',
        'b.bat': assemble.replace('$LEVEL', '%LEVEL%').replace('src/game.asm', '%1'),
      },
      {
        Makefile: 'include rules.mk\nVPATH = lib:src\nFLAGS = -I vendor -D LEVEL=7',
        'rules.mk': 'a.sms: obj/game.o\n\twlalink -d one.link $@\nobj/%.o: %.asm\n\twla-z80 $(FLAGS) -o $@ $<',
      },
      {
        Makefile:
          '-include made.d\na.sms: src/game.o\n\twlalink -d l $@\n%.o:\n\twla-z80 -I vendor -D LEVEL=7 -o $@ $<',
      },
    ];
    for (const files of sets)
      assert.deepEqual(await new Tree({ ...PROJECT, ...files }).bytes('.'), [7, 1], Object.keys(files)[0]);
  });

  it('runs nothing', async () => {
    const tree = new Tree({
      ...PROJECT,
      Makefile: 'X := $(shell touch ran)\nall:\n\ttouch ran; echo hi > ran\n\twla-z80 -o decoy.o decoy.asm',
      'build.sh': 'touch ran\necho $(touch ran) > ran\nwla-z80 -o decoy.o decoy.asm',
    });
    assert.deepEqual(await tree.bytes('.'), [5]);
    assert.equal(existsSync(tree.path('ran')), false);
  });

  it("applies a script that takes the source as its argument to its folder's files", async () => {
    const tree = new Tree({
      'a.asm': source('.db X\n.section "unused"\nUnused: .db 9\n.ends'),
      'compile.bat':
        'wla-z80 -D X=3 -o object.o %1\necho [objects] > linkfile\necho object.o >> linkfile\nwlalink -drvs linkfile output.sms',
    });
    assert.deepEqual(await tree.bytes('.'), [3]);
  });

  it('links the several objects of a link file that exists only in the script', async () => {
    const tree = new Tree({
      'a.asm': source('.db 1, <Other'),
      'b.asm': source('.org 2\nOther: .db 3'),
      Makefile:
        'game.gg: a.o b.o\n\tprintf "[objects]\\n" > l\n\tprintf "%s\\n" $^ >> l\n\twlalink l $@\n.asm.o:\n\twla-z80 -o $@ $<',
    });
    for (const asked of ['.', 'a.asm', 'b.asm']) assert.deepEqual(await tree.bytes(asked), [1, 2, 3]);
    assert.equal(tree.name((await tree.program('b.asm')).romPath), 'game.gg');
  });

  it('gives each object its own definitions', async () => {
    const tree = new Tree({
      'part.asm': source('.org N\n.db N + 4'),
      link: '[objects]\none.o\ntwo.o',
      'b.sh': 'wla-z80 -D N=0 -o one.o part.asm\nwla-z80 -D N=1 -o two.o part.asm\nwlalink -b link a.sms',
    });
    assert.deepEqual([...(await tree.program('part.asm')).rom], [4, 5]);
  });

  describe('with variants', () => {
    const files = {
      'a.asm': source(
        '.ifdef REV0\n.db 1\n.endif\n.ifdef REV1\n.db 2\n.endif\n.ifdef MORE\n.db 3\n.endif\n.section "s"\nS: .db 9\n.ends',
      ),
      'build.sh':
        'wla-z80 -D REV0 -o r0.o a.asm\nwla-z80 -D REV1 -o r1.o a.asm\nwlalink -d l0 0.sms\nwlalink -d l1 1.sms',
      l0: '[objects]\nr0.o',
      l1: '[objects]\nr1.o',
    };
    it('builds the first', async () => assert.deepEqual(await new Tree(files).bytes('.'), [1]));
    it("builds a Makefile's default goal, and prefers the script with the plainest name", async () => {
      const make = 'all: b.o\na.o: ; wla-z80 -o a.o a.asm\nb.o: ; wla-z80 -D REV1 -D MORE -o b.o a.asm';
      assert.deepEqual(await new Tree({ 'a.asm': files['a.asm'], Makefile: make }).bytes('.'), [2, 3, 9]);
      assert.deepEqual(
        await new Tree({ ...files, 'build-b.sh': 'wla-z80 -D REV1 -o a.o a.asm; wlalink x a.sms' }).bytes('.'),
        [1],
      );
    });
    it('builds the one that a definition or a link file picks', async () => {
      assert.deepEqual(await new Tree(files).bytes('a.asm', { defines: { REV1: null } }), [2]);
      assert.deepEqual(await new Tree(files).bytes('a.asm', { defines: { REV1: 1 } }), [2]);
      assert.deepEqual(await new Tree(files).bytes('l1'), [2]);
    });
    it('adds other definitions to it', async () =>
      assert.deepEqual(await new Tree(files).bytes('.', { defines: { MORE: 1 } }), [1, 3]));
    it('gives way to mode4.json', async () => {
      const tree = new Tree({ ...files, 'mode4.json': '{ "defines": { "MORE": 1 }, "discardUnused": false }' });
      assert.deepEqual(await tree.bytes('.'), [3, 9]);
    });
  });

  it('gives up on scripts that never end', async () => {
    const tree = new Tree({
      'a.asm': source('.db 1'),
      Makefile: 'A = $(A)$(A)\nall:\n\twla-z80 $(A)',
      'a.sh': 'f() { f; f; }; f # wla',
      'b.sh': `x=wla; ${'x=$x$x; '.repeat(60)}`,
      'c.sh': `echo wla ${'$('.repeat(20000)}`,
      'a.bat': ':again\nrem wla\ncall :again\ngoto again',
    });
    assert.deepEqual(await tree.bytes('.'), [1]);
  });

  const PAL_OR_NOT = source('.ifdef PAL\n.db 50\n.else\n.db 60\n.endif');
  const many = (count: number, piece: (n: number) => string) => Array.from({ length: count }, (_, n) => piece(n));

  it('follows a Makefile that converts thousands of pictures first', async () => {
    const tree = new Tree({
      'main.asm': PAL_OR_NOT,
      Makefile: `FLAGS = -mirror -removedupes
PNG := $(wildcard gfx/*.png)
main.o: main.asm $(PNG:.png=.bin)
\twla-z80 -D PAL -o $@ $<
%.bin: %.png
\t@echo "Converting $<"
\tbmp2tile $< $(FLAGS) -savetiles $@ -savetilemap $*.map -savepalette $*.pal
`,
      ...Object.fromEntries(many(4000, (n) => `gfx/p${n}.png`).map((name) => [name, ''])),
    });
    const result = await tree.load('.');
    assert.deepEqual([result.program.rom[0], tree.messages(result)], [50, '']);
  });

  const CALL = 'wla-z80 -D PAL -o main.o main.asm\n';
  const COMMENTS = '#\n'.repeat(120_000);
  const doubled = (times: number) => `a="x x x x x x x x"\n${'a="$a $a"\n'.repeat(times)}`;
  const doubledInMake = `A := x x x x x x x x\n${'A := $(A) $(A)\n'.repeat(13)}`;
  const UNFOLLOWED = {
    'many includes': { Makefile: `include ${'b.mk '.repeat(20_000)}\nall:\n\t${CALL}`, 'b.mk': COMMENTS },
    'a function that multiplies': { Makefile: `${doubledInMake}B := $(subst x,$(A),$(A))\nall:\n\t${CALL}` },
    'a very wide command': { 'build.sh': `${doubled(13)}echo ${'$a '.repeat(20_000)}\n${CALL}` },
    'a loop that reads a script': { 'build.sh': `${doubled(10)}for i in $a; do . ./b; done\n${CALL}`, b: COMMENTS },
    'a huge file': { 'tools/build.bat': `${'rem\n'.repeat(300_000)}${CALL}` },
    'a call that only an argument reaches': { 'build.sh': `case $1 in\npal) ${CALL};;\nesac\n` },
  };
  for (const [name, files] of Object.entries(UNFOLLOWED)) {
    it(`warns that it has not followed a script with ${name}`, async () => {
      const tree = new Tree({ 'main.asm': PAL_OR_NOT, ...files });
      assert.match(
        tree.messages(await tree.load('.')),
        /^\S+:1:1: warning: This build script was not followed.*"defines"/,
      );
    });
  }

  it('does not warn of a script that is for something else, or once mode4.json has the definitions', async () => {
    const other = new Tree({ 'main.asm': PAL_OR_NOT, Makefile: '-include c.mk\nA = $(A)\nall: $(A)\n' });
    assert.equal(other.messages(await other.load('.')), '');
    const stated = new Tree({
      'main.asm': PAL_OR_NOT,
      'a.sh': `f() { f; }; f\n${CALL}`,
      'mode4.json': '{ "defines": {} }',
    });
    assert.equal(stated.messages(await stated.load('.')), '');
  });

  it('follows long lists of rules, of words to filter and of command prefixes', async () => {
    const rules = many(5000, (n) => `t${n}.o: t${n}.c\n`).join('');
    for (const files of [
      { Makefile: `${rules}${doubledInMake}B := $(filter $(subst x,y,$(A)),$(A))\nall:\n\t${CALL}` },
      { 'build.sh': `b="exec exec exec exec"\n${'b="$b $b"\n'.repeat(13)}$b ${CALL}` },
    ]) {
      assert.deepEqual(await new Tree({ 'main.asm': PAL_OR_NOT, ...files }).bytes('.'), [50]);
    }
  });

  it('never throws on a damaged script', () => {
    const tree = new Tree(PROJECT);
    const edit = fc.tuple(
      fc.nat(),
      fc.nat(12),
      fc.constantFrom(...'()[]{}"\'`$%\\\n\t:;=<>|&#*', '', '$(', '${', 'if '),
    );
    const property = fc.property(
      fc.constantFrom(...SCRIPTS),
      fc.array(edit, { maxLength: 6 }),
      ([file, , text], edits) => {
        for (const [place, length, insert] of edits) {
          text = text.slice(0, place % text.length) + insert + text.slice((place % text.length) + length);
        }
        const name = /\.\w+$/.exec(file)?.[0] ?? 'Makefile';
        tree.write({ Makefile: '', 'x.sh': '', 'x.bat': '', 'x.cmd': '', [name.replace('.', 'x.')]: text });
        assert.ok(Array.isArray(recipesIn(new Disk(host), tree.root)));
      },
    );
    fc.assert(property, { seed: 4, numRuns: 400 });
  });
});
