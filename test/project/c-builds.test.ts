import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { findSdcc } from '../../scripts/setup/sdcc.mjs';
import { createMemoryHost } from '../../src/host/memory/memory-host';
import { MemoryFileSystem } from '../../src/host/memory/memory-file-system';
import { createNodeHost } from '../../src/host/node/node-host';
import { isCancellation } from '../../src/host/processes';
import type { BuildEvent } from '../../src/project/build/build-control';
import { findEntries } from '../../src/project/search/entries';
import { ProgramLoader } from '../../src/project/loader';
import { machineFor } from '../../src/project/machine-for';
import { createProject } from '../../src/project/new-project';
import type { ProgramRequest } from '../../src/project/program';
import { Client } from '../adapter/support/client';
import { indexed, noise, pngOf } from '../assets/support';
import { mode4, succeed } from '../cli/support';
import { host } from '../support/host';
import { needsSdcc } from '../support/sdcc';
import { Tree, utf16, type Files } from './support';

const ROOT = join(__dirname, '../..');
const sdcc = findSdcc();
const env = { MODE4_SDCC: sdcc ?? '' };

const project = (files: Files, settings: object = {}) => new Tree({ 'mode4.json': JSON.stringify(settings), ...files });
const mainThat = (body: string, top = '') => `${top}\nunsigned int result;\nvoid main(void) {\n  ${body}\n}\n`;

/** With a new loader each time, as each command has. `ran` lists the tools that it started. */
async function build(tree: Tree, request: Partial<ProgramRequest> = {}) {
  const ran = new Set<string>();
  const onEvent = (event: BuildEvent) => event.kind === 'progress' && ran.add(event.title);
  const single = { ...host, environment: Object.create(host.environment, { processorCount: { value: 1 } }) };
  const result = await new ProgramLoader(single).check({ program: tree.root, sdcc, ...request }, { onEvent });
  return { ...result, ran: [...ran].sort(), messages: tree.messages(result) };
}

/** The value of the variable `result`, once the program has run. */
async function resultOf(tree: Tree, request?: Partial<ProgramRequest>) {
  const { program, messages } = await build(tree, request);
  assert.ok(program, messages);
  const machine = machineFor(program);
  for (let frame = 0; frame < 3; frame++) machine.runFrame();
  const at = program.debug.labels.find(({ name }) => name === 'result')!.address - 0xc000;
  return Buffer.from(machine.memory('ram')).readUInt16LE(at);
}

describe('finding SDCC', () => {
  async function refusal(platform: string, files: Record<string, string>, version?: string) {
    const fileSystem = new MemoryFileSystem({ '/game/mode4.json': '{}', '/game/main.c': mainThat(''), ...files });
    const spawn = async () => ({ exitCode: 0, output: `SDCC : mcs51/z80 ${version} #11528 (Linux)\n` });
    const loader = new ProgramLoader(createMemoryHost(fileSystem, { platform, spawn }));
    const [{ message, remedy }] = (await loader.load({ program: '/game' })).diagnostics;
    return `${message} ${remedy}`;
  }

  it('says how to install it on this system', async () => {
    assert.match(await refusal('darwin', {}), /SDCC is not installed. Run 'brew install sdcc'/);
    assert.match(await refusal('win32', {}), /sdcc.sourceforge.net and run its setup program/);
    assert.match(await refusal('linux', { '/etc/os-release': 'ID=pop\nID_LIKE="ubuntu debian"' }), /sudo apt install/);
    assert.match(await refusal('linux', { '/etc/os-release': 'ID=fedora' }), /sudo dnf install sdcc/);
  });

  it('looks in its usual folders, and refuses one that is too old', async () => {
    const message = await refusal('linux', { '/usr/local/bin/sdcc': '' }, '4.0.0');
    assert.match(message, /sdcc is SDCC 4.0.0 #11528, but 4.2 or later is needed. To install it, download/);
  });

  it('does not pass over a setting that is wrong', async () => {
    const { messages } = await build(project({ 'main.c': mainThat('') }), { sdcc: join(ROOT, 'nowhere') });
    assert.match(messages, /There is no SDCC at .*nowhere. Correct the setting/);
  });
});

describe('a folder of C with a mode4.json', () => {
  needsSdcc();

  it('builds whatever its files are called and however they are saved, and stays clean', async () => {
    const files = {
      'Src/my game.c': utf16(
        mainThat(
          'result = twice(BASE) + other() + from_assembly[1];',
          '#include "..\\INC\\Zoë $x.H"\r\n#include <STDINT.H>',
        ),
      ),
      'inc/zoë $x.h':
        '\ufeff#include NAME\rstatic int twice(int a) { return a * 2; }\rint other(void);\rextern const char from_assembly[];\r',
      'inc/base.h': '#define BASE 100\n',
      'a/util.c': '#include "zoë $x.h"\n#include "table.c"\nint other(void) { return twice(table); }',
      'a/table.c': 'const char table = 10;',
      'b/util.c': 'static char unused;',
      'b/data.s': '.area _CODE\n.include "More.inc"\n',
      'b/more.inc': '_from_assembly::\n.db 2, 3\n',
      'tools/convert.c': '#include <unistd.h>\nint main(void) {}',
    };
    const tree = project(files, { includeDirs: ['inc'], defines: { NAME: '"base.h"' } });
    assert.equal(await resultOf(tree), 223);
    assert.deepEqual(readdirSync(tree.root).sort(), [
      'Src',
      'a',
      'b',
      'compile_commands.json',
      'inc',
      'mode4.json',
      'tools',
    ]);
    const { program } = await build(tree);
    const withLines = new Set(program!.debug.emissions.map(({ file }) => tree.name(file)));
    for (const name of ['Src/my game.c', 'a/util.c', 'inc/zoë $x.h']) assert.ok(withLines.has(name), name);
    for (const name of ['.', 'a/util.c', 'inc/base.h', 'b/data.s', 'mode4.json'])
      assert.deepEqual(await findEntries(host, tree.path(name)), [tree.path('Src/my game.c')], name);
    assert.deepEqual(await findEntries(host, tree.path('tools/convert.c')), []);
  });

  it('runs only the tools whose inputs have changed, and none unless it is asked to', async () => {
    const tree = project({
      'main.c': mainThat('result = get();', '#include "get.h"'),
      'get.h': 'int get(void);',
      'get.c': '#include "value.h"\nint get(void) { return VALUE; }',
      'value.h': '#define VALUE 1',
    });
    const passive = async () => (await build(tree, { isPassive: true })).diagnostics.map(({ code }) => code);
    assert.deepEqual(await passive(), ['not-built']);
    assert.equal((await build(tree)).ran.length, 4);
    assert.deepEqual((await build(tree)).ran, []);
    assert.deepEqual(await passive(), []);
    tree.write({ 'value.h': '#define VALUE 2' });
    assert.deepEqual(await passive(), ['not-built']);
    const { ran, inputs } = await build(tree);
    assert.deepEqual(ran, ['Compiling get.c', 'Linking']);
    assert.ok(inputs.includes(tree.path('value.h')));
    assert.equal(await resultOf(tree), 2);

    const untrusted = createNodeHost();
    untrusted.trust.restrictTo([tree.root]);
    const refused = await new ProgramLoader(untrusted).load({ program: tree.root });
    assert.match(tree.messages(refused), /Cannot run SDCC: the workspace is not trusted/);
  });

  it('packs assets into the banks that its own code leaves free', async () => {
    const picture = (seed: number) => pngOf(indexed(256, 80, (x, y) => noise(x + seed, y) & 15));
    const assets = ['a', 'b'].map((name) => ({
      image: `${name}.png`,
      tiles: `out/${name}.tiles.bin`,
      definitions: `out/${name}.h`,
    }));
    const body =
      'map_bank(b_tiles_bin_bank); result = far() + b_tiles_bin[b_tiles_bin_size - 1] + A_COLUMNS + 1000 * b_tiles_bin_bank;';
    const tree = project(
      {
        'main.c': mainThat(body, '#include "assets.h"\n#include "mode4/crt0.h"\nint far(void) __banked;'),
        'far.c': '#pragma codeseg BANK2\nint far(void) __banked { return 500; }',
        'a.png': picture(0),
        'b.png': picture(7),
      },
      { assets },
    );
    for (const seed of [7, 9]) {
      tree.write({ 'b.png': picture(seed) });
      const { stdout } = succeed(tree, 'build --free-space', { env });
      assert.match(stdout, /Bank 2: far \(\d+\).\nBank 3: a_tiles_bin \(10,240\).\nBank 4: b_tiles_bin/);
      assert.equal(await resultOf(tree), 500 + readFileSync(tree.path('out/b.tiles.bin')).at(-1)! + 32 + 4000);
    }
  });

  it("has the compiler's errors at their lines", async () => {
    const tree = project({
      'main.c': mainThat('result = nothing;'),
      'a.c': '\n#include "gone.h"',
      'b.c': '#include "sub/b.h"',
      'sub/b.h': '\nint b(void) { return 1 }',
      'c.c': 'void c(void) {\n  __asm__("ld q,4");\n}',
      'd.s': 'nop\nnonsense 1',
    });
    const lines = (await build(tree)).messages.split('\n').filter((line) => line.includes('error'));
    const places = new Set(lines.map((line) => /^.*?:\d+/.exec(line)![0]));
    assert.deepEqual([...places].sort(), ['a.c:2', 'c.c:2', 'd.s:2', 'main.c:4', 'sub/b.h:2']);
    assert.match(lines.join('\n'), /^main.c:4:12: error: Undefined identifier 'nothing'/m);
    assert.match(lines.join('\n'), /^a.c:2:\d+: error: Cannot find 'gone.h'/m);
  });

  it("has the linker's errors at their lines", async () => {
    const tree = project({
      'main.c': mainThat('result = 1;\n  gone();', 'void gone(void);'),
      'b.c': '\nunsigned int result;',
    });
    const { messages } = await build(tree);
    assert.match(messages, /^main.c:5:3: error: 'gone' is used here, but no file of the program defines it/m);
    assert.match(
      messages,
      /^b.c:2:14: error: 'result' is defined more than once, in main.c and b.c.*\nmain.c:2:14: note/m,
    );
  });

  it('says what fills a bank, the code or the RAM that is full', async () => {
    const tree = project({
      'main.c': mainThat('', 'char board[8300];\nconst char huge[33000] = {1};'),
      'bank.c': '#pragma constseg BANK2\nconst char small[1000] = {1};\nstatic const char large[16000] = {1};',
    });
    const { messages } = await build(tree);
    assert.match(
      messages,
      /Bank 2 is 616 bytes too large: there is room for 16,384. .* are large \(16,000\) and small \(1,000\)/,
    );
    assert.match(messages, /The code outside banks is [\d,]+ bytes too large.* are huge \(33,000\)/);
    assert.match(messages, /RAM is \d+ bytes too large.* are board \(8,300\)/);
  });

  it('ends the compiler when it is cancelled, and builds afterwards', async () => {
    const tree = project({ 'main.c': mainThat('result = 5;') });
    const controller = new AbortController();
    const control = { signal: controller.signal, onEvent: () => void setImmediate(() => controller.abort()) };
    await assert.rejects(new ProgramLoader(host).load({ program: tree.root, sdcc }, control), isCancellation);
    assert.equal(await resultOf(tree), 5);
  });

  it("keeps another tool's compile_commands.json, and the ROM of another build", async () => {
    const tree = project({ 'main.c': mainThat(''), 'compile_commands.json': '[]\n' });
    await resultOf(tree);
    assert.equal(readFileSync(tree.path('compile_commands.json'), 'utf8'), '[]\n');
    tree.write({ 'game.sms': 'x', 'game.ihx': '', 'game.noi': '' });
    assert.deepEqual(await findEntries(host, tree.root), [tree.path('game.sms')]);
  });

  it('stops at a breakpoint, and takes in a save after a broken one', async () => {
    const text = (step: string) => mainThat(`for (;;) {\n    result += ${step};\n    __asm__("nop");\n  }`);
    const client = new Client({ 'mode4.json': '{}', 'main.c': text('1') });
    await client.launch({ program: client.path('main.c'), sdcc, reload: 'restart' });
    await client.request('setBreakpoints', { source: { path: client.path('main.c') }, breakpoints: [{ line: 6 }] });
    await client.go('configurationDone');
    assert.equal(await client.value('result'), 1);
    client.write('main.c', text('oops'));
    assert.match(await client.refusal('sms/reload'), /main.c:5:15: error/);
    client.write('main.c', text('7'));
    await client.go('sms/reload');
    await client.go('continue');
    assert.equal(await client.value('result'), 7);
  });
});

describe('the c template', () => {
  needsSdcc();

  it('builds, plays without a finding and passes its test, on both consoles', () => {
    const tree = new Tree();
    succeed(tree, 'new . --template c');
    for (const flags of ['', '--target gg']) {
      assert.equal(succeed(tree, `build ${flags}`, { env }).stderr, '');
      assert.equal(succeed(tree, `run --frames 60 --check ${flags}`, { env }).stderr, '');
      assert.match(succeed(tree, `test ${flags}`, { env }).stdout, /1 passed/);
    }
    // The ROM has its own symbols.
    assert.match(succeed(tree, 'run game.gg --script tests/fly.test.play').stdout, /bird.x = 48/);
    const [{ arguments: flags }] = JSON.parse(readFileSync(tree.path('compile_commands.json'), 'utf8'));
    const folders = flags.flatMap((flag: string) => /^-I(.*)/.exec(flag)?.[1] ?? []);
    for (const name of ['assets.h', 'converted/bird.h', 'mode4/crt0.h'])
      assert.ok(
        folders.some((folder: string) => existsSync(join(folder, name))),
        name,
      );
  });
});

describe('the devkitsms template', () => {
  it('has a picture, a sprite and music that convert without a warning', () => {
    const tree = new Tree();
    createProject(host, tree.root, ROOT, 'devkitsms');
    const { stdout, stderr } = succeed(tree, 'assets');
    assert.match(stdout, /scene.tiles.bin[^]*bird.frames.bin[^]*tune.psg/);
    assert.equal(stderr, '');
    assert.equal(mode4(tree, 'new other --template nothing').status, 2);
  });
});
