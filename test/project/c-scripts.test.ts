import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import { findSdcc } from '../../scripts/setup/sdcc.mjs';
import { findEntries } from '../../src/project/search/entries';
import { ProgramLoader } from '../../src/project/loader';
import { machineFor } from '../../src/project/machine-for';
import type { ProgramRequest } from '../../src/project/program';
import { cloneKit } from '../../src/project/toolchains/sdcc/kit-source';
import { parseLaunch } from '../../src/session/launch-options';
import { Client } from '../adapter/support/client';
import { indexed, pngOf } from '../assets/support';
import { host } from '../support/host';
import { mockKit, mockKitRepository, OLD_PROJECT } from '../support/mock-kit';
import { buildC, needsSdcc } from '../support/sdcc';
import { Tree, utf16, type Files } from './support';

const sdcc = findSdcc();
const LINK = 'sdcc -o game.ihx -mz80 --no-std-crt0 --data-loc 0xC000';
const mainThat = (value: string, top = '') =>
  `${top}\nunsigned int result;\nvoid main(void) {\n  result = ${value};\n}\n`;
const filesOf = (tree: Tree) => readdirSync(tree.root, { recursive: true }).sort();
const under = (folder: string, files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, data]) => [`${folder}/${name}`, data]));

let kit: Tree | undefined;

async function build(tree: Tree, request: Partial<ProgramRequest> = {}) {
  const devkitsms = (kit ??= new Tree(mockKit(1))).root;
  const loaded = await new ProgramLoader(host).load({ program: tree.root, sdcc, devkitsms, ...request }, {});
  const messages = tree.messages(loaded);
  const result = () => {
    assert.ok(loaded.program, messages);
    const machine = machineFor(loaded.program);
    for (let frame = 0; frame < 5; frame++) machine.runFrame();
    const at = loaded.program.debug.labels.find(({ name }) => name === 'result')!.address - 0xc000;
    return Buffer.from(machine.memory('ram')).readUInt16LE(at);
  };
  return { ...loaded, messages, result };
}

describe("a C project's own script", () => {
  needsSdcc();

  it('builds from batch files that convert, pack and move their assets, and leaves no object', async () => {
    const tree = new Tree({
      'scripts/assets.bat': utf16(
        [
          'cd Assets',
          'for %%f in (art\\*.PNG) do ..\\utils\\BMP2Tile.exe "%%f" -savetiles "%%~nf (tiles).bin" -savepalette spare.bin',
          'del spare.bin > nul',
          'assets2banks . --firstbank=3 --singleheader --compile',
          'move *.rel ..\\obj',
          'move assets2banks.h ..\\src',
        ].join('\r\n'),
      ),
      'scripts/build.bat': [
        'mkdir obj',
        'cd obj',
        'for /r ..\\src %%f in (*.c) do sdcc -c -mz80 -DBASE=0x200 "%%f"',
        `${LINK} -Wl-b_BANK3=0x38000 ^`,
        '  C:\\devkitSMS\\crt0\\crt0_sms.rel main.rel SMSlib.lib bank3.rel',
        'makesms -pp -emptyfill 0xFF game.ihx game.sms',
        'move game.sms ..\\final.sms',
        'java -jar Emulicious.jar ..\\final.sms',
      ].join('\r\n'),
      'assets/art/dot.png': pngOf(indexed(8, 8, (x) => x & 1)),
      'src/main.c': mainThat(
        'BASE + (*(volatile char *)0xffff = dot__tiles__bin_bank, dot__tiles__bin[0])',
        '#include "ASSETS2BANKS.h"',
      ),
    });
    const before = filesOf(tree);
    const { result, messages, program } = await build(tree);
    assert.deepEqual([result(), messages], [0x255, '']);
    const { rom, romPath, inputs } = program!;
    assert.deepEqual([rom.length, rom[0x8000], rom[0xc020], tree.name(romPath)], [0x10000, 0xff, 0xff, 'final.sms']);
    assert.ok(inputs.includes(tree.path('assets/art/dot.png')));
    assert.deepEqual(filesOf(tree), [...before, 'compile_commands.json'].sort());
  });

  it('builds from a Makefile that lists sources which it has yet to generate', async () => {
    const tree = new Tree({
      Makefile: `KIT = $(NOT_SET)/devkitSMS
OBJECTS := $(patsubst src/%.c,build/%.rel,$(wildcard src/*.c))
game.sms: src/data.h $(OBJECTS)
\t${LINK} -Wl-b_B=0x8000 $(KIT)/crt0/crt0_sms.rel $(OBJECTS) -L$(KIT)/SMSlib -lSMSlib
\tihx2sms -pm game.ihx $@
src/data.h:
\tfolder2c data src/data 2
\techo '#define VERSION $(file <VERSION)' > src/version.h
build/%.rel: src/%.c
\tsdcc -c -mz80 -I $(KIT)/SMSlib/src $(if $(findstring data,$<),--constseg B) -o build/ $<
clean:
\trm -f src/data.* src/version.h
`,
      VERSION: '7\n',
      'data/a b.bin': Buffer.from([1, 2, 3]),
      'src/main.c': mainThat(
        'a_b_bin[2] + a_b_bin_size * 10 + VERSION * 100 + HEADER_VERSION * 1000',
        '#include <SMSlib.h>\n#include "data.h"\n#include "version.h"',
      ),
    });
    const { result, messages, program } = await build(tree);
    assert.deepEqual([result(), messages, program!.rom.length, program!.rom[0x8001]], [1733, '', 0x10000, 2]);
  });

  it('builds the variant for the console or the definitions, or the one that mode4.json names', async () => {
    const script = (flags: string, rom: string) =>
      `sdcc -c -mz80 ${flags} main.c\n${LINK} crt0_sms.rel *.rel SMSlib.lib\nmakesms game.ihx ${rom}\n`;
    const tree = new Tree({
      'a.sh': script('-DN=1', 'game.gg'),
      'build.sh': script('-DN=2', 'game.sms'),
      'build-more.sh': script('-DN=3 -DMORE', 'more.sms'),
      'main.c': mainThat('N'),
    });
    assert.equal((await build(tree)).result(), 2);
    assert.equal((await build(tree, { console: { model: 'gg' } })).result(), 1);
    assert.equal((await build(tree, { defines: { MORE: null } })).result(), 3);
    tree.write({ 'mode4.json': '{ "script": "a.sh" }' });
    assert.equal((await build(tree)).result(), 1);
  });

  it('names a tool that it does not know, with its outputs and a run entry that then works', async () => {
    const tree = new Tree({
      'build.sh': `node gen.js 'level.txt' level.h\nsdcc -c -mz80 main.c\n${LINK} crt0_sms.rel main.rel SMSlib.lib\nmakesms game.ihx game.sms\n`,
      'gen.js':
        'fs = require("fs"); fs.writeFileSync(process.argv[3], "#define N " + fs.readFileSync(process.argv[2]))',
      'level.txt': '42\n',
      'main.c': mainThat('N', '#include "level.h"'),
    });
    const { messages } = await build(tree);
    assert.match(messages, /^build.sh:1:1: warning: Mode 4 does not run gen.js. level.h is missing./);
    tree.write({ 'mode4.json': `{ "assets": [${/\{ "run".*\}/.exec(messages)![0]}] }` });
    const fixed = await build(tree);
    assert.deepEqual([fixed.result(), fixed.messages], [42, '']);
  });

  it('names an object that nothing makes, at its line', async () => {
    const tree = new Tree({
      'build.sh': `sdcc -c -mz80 main.c\n${LINK} crt0_sms.rel main.rel music.rel`,
      'main.c': mainThat('1'),
    });
    assert.match(
      (await build(tree)).messages,
      /^build.sh:2:1: error: This script needs music.rel, which does not exist/,
    );
  });

  it('stops at a breakpoint through the adapter', async () => {
    const client = new Client({
      ...OLD_PROJECT,
      ...under('lib/devkitSMS', mockKit(2)),
      'mode4.json': '{ "useCurrentKit": true }',
    });
    await client.launch({ program: client.folder, sdcc });
    await client.request('setBreakpoints', { source: { path: client.path('main.c') }, breakpoints: [{ line: 5 }] });
    await client.request('configurationDone');
    await client.stopped();
    assert.match(await client.shown('result'), /\(22\)/);
  });

  it("reloads when a file comes into a folder of assets, but does not watch the ROM's folder", async () => {
    const client = new Client({
      ...under('lib/devkitSMS', mockKit(1)),
      'build.sh': `rm -f *.rel\nfolder2c data data\nsdcc -c -mz80 data.c\nsdcc -c -mz80 main.c
${LINK} lib/devkitSMS/crt0/crt0_sms.rel main.rel data.rel lib/devkitSMS/SMSlib/SMSlib.lib\nmakesms game.ihx game.sms`,
      'data/a.bin': 'a',
      'main.c': mainThat('1'),
    });
    const { program } = await new ProgramLoader(host).load({ program: client.folder, sdcc }, {});
    assert.deepEqual(program!.listedFolders, [client.path('data')]);
    await client.launch({ program: client.folder, sdcc, reload: 'restart', stopOnEntry: true });
    await client.request('configurationDone');
    await client.stopped();
    client.write('data/b.bin', 'b');
    await client.stopped();
    assert.equal(await client.value('@b_bin'), 98);
  });

  it('leaves a ROM that is already built to a preLaunchTask, and to a machine without SDCC', async () => {
    const tree = new Tree({
      ...buildC(),
      'build.sh': `sdcc -c -mz80 main.c\n${LINK} crt0.rel main.rel\nmakesms game.ihx game.sms`,
    });
    assert.deepEqual(await findEntries(host, tree.root), [tree.path('main.c')]);
    const { request } = parseLaunch({ program: tree.root, preLaunchTask: 'make' });
    assert.equal((await build(tree, request)).program?.entry, tree.path('game.sms'));
    const { program, messages } = await build(tree, { sdcc: tree.path('nowhere') });
    assert.equal(program?.entry, tree.path('game.sms'));
    assert.match(messages, /warning: There is no SDCC at .* So Mode 4 uses game.sms as it was last built/);
  });
});

describe('devkitSMS', () => {
  needsSdcc();
  const own = () => ({ ...OLD_PROJECT, 'lib/SMSlib.h': mockKit(2)['SMSlib/src/SMSlib.h'] });

  it("is the project's own if that is whole", async () => {
    const files = mockKit(2);
    const tree = new Tree({
      ...own(),
      'build.bat': `sdcc -c -mz80 main.c\n${LINK} crt0_sms.rel main.rel SMSLIB.lib\nihx2sms game.ihx game.sms`,
      'crt0_sms.rel': files['crt0/crt0_sms.rel'],
      'SMSlib.lib': files['SMSlib/SMSlib.lib'],
    });
    assert.equal((await build(tree)).result(), 0x100 + 22);
  });

  it('comes from one version when the project has only a part of it', async () => {
    const { result, messages } = await build(new Tree(own()));
    assert.equal(result(), 0x100 + 11);
    assert.match(messages, /warning: The project has no crt0b_sms.rel and SMSlib.lib.* its SMSlib.h gave way/);
  });

  it('is refused if it is from before SDCC 4.2, until the current one is accepted', async () => {
    const tree = new Tree(OLD_PROJECT);
    assert.match(
      (await build(tree)).messages,
      /error: SMSlib.h is from a devkitSMS for SDCC before 4.2.*"useCurrentKit": true/,
    );
    tree.write({ 'mode4.json': '{ "useCurrentKit": true }' });
    const { result, messages } = await build(tree);
    assert.deepEqual([result(), messages], [0x100 + 11, '']);
  });

  it('can be cloned at its commit, as the error says', async () => {
    const [tree, source, signal] = [new Tree(own()), mockKitRepository(), new AbortController().signal];
    const devkitsms = new Tree().path('kit');
    assert.match(
      (await build(tree, { devkitsms })).messages,
      /there is no devkitSMS at .*'git clone https:\S+ ".*kit"' and then 'git -C .* checkout [\da-f]{40}'/,
    );
    await assert.rejects(
      cloneKit(host, { ...source, repository: tree.path('none') }, devkitsms, signal, () => {}),
      /Cannot clone devkitSMS: repository .* does not exist/,
    );
    await cloneKit(host, source, devkitsms, signal, () => {});
    assert.equal((await build(tree, { devkitsms })).result(), 0x100 + 11);
    assert.equal(readFileSync(tree.path('lib/SMSlib.h'), 'utf8'), own()['lib/SMSlib.h']);
  });
});
