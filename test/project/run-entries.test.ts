import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, utimesSync } from 'node:fs';
import { describe, it } from 'mocha';
import { createNodeHost } from '../../src/host/node/node-host';
import { isCancellation } from '../../src/host/processes';
import { ProgramLoader } from '../../src/project/loader';
import { Client } from '../adapter/support/client';
import { indexed, pngOf } from '../assets/support';
import { CLI, succeed } from '../cli/support';
import { host } from '../support/host';
import { source, Tree } from './support';
import { eventually, runEntry, runsIn, toolProject } from './tool-support';

describe('a run entry', () => {
  it('runs when its inputs, its script or its outputs have changed, and not otherwise', async () => {
    const files = toolProject();
    const tree = new Tree(files);
    // Each load has a new loader, as each command has.
    const runsAfter = async (change: Record<string, string>, bytes = [1, 2]) => {
      tree.write(change);
      assert.deepEqual(await tree.bytes('.'), bytes);
      return runsIn(tree).length;
    };
    assert.equal(await runsAfter({}), 1);
    assert.equal(await runsAfter(files), 1);
    assert.equal(await runsAfter({ 'tool.js': `${files['tool.js']}// Edited.` }), 2);
    assert.equal(await runsAfter({ 'out/waves.bin': 'damaged' }), 3);
    assert.equal(await runsAfter({ 'waves.csv': '3,4' }, [3, 4]), 4);
    rmSync(tree.path('out'), { recursive: true });
    assert.equal(await runsAfter({}, [3, 4]), 5);
  });

  it('shows its output, and is not run again by the next command', () => {
    const tree = new Tree(toolProject());
    const { stdout, stderr } = succeed(tree, 'assets');
    assert.deepEqual([stdout, stderr], ['Wrote out/waves.bin (2 bytes).\n', 'converting waves.csv\n']);
    assert.equal(succeed(tree, 'build').stderr, '');
    assert.equal(runsIn(tree).length, 1);
  });

  it('gets its arguments as they are written, with the target filled in', async () => {
    const odd = ['$HOME', '%PATH%', '*', 'a b', '"q"', '; echo x > y', ''];
    const tree = new Tree(toolProject([runEntry('waves.csv', 'out/waves.bin', '{target}', ...odd)]));
    const { printed } = await tree.load('.', { target: 'gg' });
    assert.deepEqual(runsIn(tree)[0].slice(3), ['gg', ...odd]);
    assert.equal(printed, 'converting waves.csv\n');
  });

  it('fails the build at its entry, with what it printed, and is tried again', async () => {
    const tree = new Tree(toolProject());
    await tree.program('.');
    tree.write({ 'waves.csv': 'fail' });
    const failure = /^mode4.json:4:11: error: node\S* tool.js failed with exit status 3: .*line 1: not a number[^\n]*$/;
    assert.match(await tree.refusal('.'), failure);
    assert.match(await tree.refusal('.'), failure);
    assert.equal(runsIn(tree).length, 3);
  });

  it('names each mistake in it', async () => {
    const refusal = (change: object) => new Tree(toolProject([{ ...runEntry(), ...change }])).refusal('.');
    assert.match(await refusal({ run: 'python3 x.py' }), /"run" must be a list/);
    assert.match(await refusal({ run: [] }), /"run" must be a list/);
    assert.match(await refusal({ run: ['x', 1] }), /Each part of "run" must be text/);
    assert.match(await refusal({ run: ['python3 x.py'] }), /No shell splits it.*\["python3","x.py"\]/);
    assert.match(await refusal({ run: ['no-such-tool'] }), /Cannot run no-such-tool: it is not on PATH/);
    assert.match(await refusal({ outputs: [] }), /has no "outputs"/);
    assert.match(await refusal({ outputs: ['Waves.csv'] }), /both an input and an output/);
    assert.match(await refusal({ inputs: ['gone.csv'] }), /input gone.csv cannot be read: it does not exist/);
    assert.match(await refusal({ outputs: ['out/other.bin'] }), /ended without an error, but its output out.other.bin/);
  });

  it('works in a chain with other assets, in whatever order they are listed', async () => {
    const copy = (from: string, to: string) => ({
      run: [process.execPath, '-e', 'fs.copyFileSync(...process.argv.slice(1))', from, to],
      inputs: from,
      outputs: to,
    });
    const assets = [copy('a.bin', 'out/waves.bin'), { image: 'a.png', palette: 'a.bin' }, copy('art', 'a.png')];
    const tree = new Tree({ ...toolProject(assets), art: pngOf(indexed(8, 8, (x) => x)) });
    const { rom, inputs } = await tree.program('.');
    assert.deepEqual(Buffer.from(rom.subarray(0, 8)), readFileSync(tree.path('a.bin')));
    assert.deepEqual(inputs!.map((path) => tree.name(path)).sort(), ['art', 'main.asm', 'mode4.json']);

    const circle = new Tree({ ...toolProject([copy('a', 'b'), copy('b', 'a')]), a: '1' });
    assert.match(await circle.refusal('.'), /a is needed before this tool can run/);
  });

  it('is run by no build that the user did not ask for, and by none in an untrusted workspace', async () => {
    const tree = new Tree({ ...toolProject(), 'main.sms': 'a ROM beside its source', 'main.sym': '[labels]\n' });
    const request = { program: tree.path('main.asm') };
    const loader = new ProgramLoader(host);
    assert.match(tree.messages(await loader.analyse(request, new Map(), false)), /has not made waves.bin yet/);
    await loader.check({ ...request, isPassive: true });
    await loader.load({ program: tree.path('main.sms') });
    const untrusted = createNodeHost();
    untrusted.trust.restrictTo([tree.root]);
    const loadUntrusted = async () => tree.messages(await new ProgramLoader(untrusted).load(request));
    assert.match(await loadUntrusted(), /error: .* was not run, because the workspace is not trusted/);
    tree.write({ 'out/waves.bin': 'old' });
    assert.match(await loadUntrusted(), /^[^\n]*warning: .* its outputs may be out of date[^\n]*$/);
    assert.equal(tree.messages(await loader.analyse(request, new Map(), false)), '');
    assert.deepEqual(runsIn(tree), []);
  });

  it('runs once for two builds at the same time', async () => {
    const tree = new Tree(toolProject());
    await Promise.all([tree.program('.'), tree.program('.')]);
    assert.equal(runsIn(tree).length, 1);
  });

  it('is ended when its build is cancelled', async () => {
    const tree = new Tree({ ...toolProject(), 'waves.csv': 'hang' });
    const controller = new AbortController();
    const onEvent = ({ kind }: { kind: string }) => kind === 'output' && controller.abort();
    const building = new ProgramLoader(host).load({ program: tree.root }, { signal: controller.signal, onEvent });
    await assert.rejects(building, isCancellation);
    assert.equal(host.environment.isRunning(runsIn(tree)[0][0]), false);
  });

  it('does not outlive a command that is interrupted', async () => {
    const tree = new Tree({ ...toolProject(), 'waves.csv': 'hang' });
    const command = spawn(process.execPath, [CLI, 'build'], { cwd: tree.root });
    await once(command.stderr, 'data');
    command.kill('SIGINT');
    assert.deepEqual(await once(command, 'exit'), [null, 'SIGINT']);
    await eventually(() => !host.environment.isRunning(runsIn(tree)[0][0]));
    tree.write({ 'waves.csv': '5' });
    assert.deepEqual(await tree.bytes('.'), [5]);
  });

  it('is watched by a running game, and gives way to a newer save', async () => {
    const client = new Client(toolProject(undefined, source('-: jr -\nWaves: .incbin "out/waves.bin"')));
    await client.launch({ reload: 'restart', stopOnEntry: true });
    await client.go('configurationDone');
    client.write('waves.csv', 'hang');
    await eventually(() => client.bodies('progressStart').length > 0 && runsIn(client).length === 2);
    assert.match(client.bodies('progressStart')[0].message, /^Running node\S* tool.js$/);
    client.write('waves.csv', '9');
    await eventually(async () => (await client.value('@Waves')) === 9);
    assert.equal(host.environment.isRunning(runsIn(client)[1][0]), false);
    assert.ok(client.bodies('output').some(({ output }) => output.includes('converting waves.csv')));
  });
});

describe("a file that a build script makes with a tool of the user's", () => {
  const ASSEMBLE = 'wla-z80 -o main.o main.asm';
  async function warnings(script: Record<string, string>, newer: string) {
    const names = ['level.tmx', 'level.raw', 'level.bin', 'conv.py', 'other.txt'];
    const tree = new Tree({ 'main.asm': source('.incbin "level.bin"'), ...script });
    tree.write(Object.fromEntries(names.map((name) => [name, 'x'])));
    utimesSync(tree.path(newer), new Date(), new Date(Date.now() + 60_000));
    return tree.messages(await tree.load('main.asm'));
  }
  const SCRIPTS: Record<string, string>[] = [
    { 'build.sh': `python3 conv.py level.tmx level.bin\n${ASSEMBLE}` },
    { 'build.sh': `conv -o level.bin level.tmx\n${ASSEMBLE}` },
    { 'build.sh': `conv level.tmx > level.bin\n${ASSEMBLE}` },
    { 'build.sh': `conv level.tmx level.raw\npack level.raw level.bin\n${ASSEMBLE}` },
    { 'make.bat': `tools\\conv.exe .\\LEVEL.TMX --output=level.bin\r\n${ASSEMBLE}` },
    { 'make.bat': `for %%f in (*.tmx) do conv %%f\r\n${ASSEMBLE}` },
    { Makefile: `main.o: level.bin\n\t${ASSEMBLE}\n%.bin: %.tmx\n\tconv $< $@\n` },
    { Makefile: `all: assets\n\t${ASSEMBLE}\nassets:\n\tconv level.tmx level.bin\n` },
  ];

  it('has a warning when it is older than its source, and only then', async () => {
    for (const script of SCRIPTS) {
      const text = Object.values(script)[0];
      assert.match(await warnings(script, 'level.tmx'), /warning: level.bin is older than its source level.tmx/, text);
      assert.equal(await warnings(script, 'level.bin'), '', text);
      assert.equal(await warnings(script, 'other.txt'), '', text);
    }
  });

  it('comes with the run entry that would make it', async () => {
    const entry = {
      run: ['python3', 'conv.py', 'level.tmx', 'level.bin'],
      inputs: ['conv.py', 'level.tmx'],
      outputs: ['level.bin'],
    };
    assert.deepEqual(JSON.parse(/\{.*\}/.exec(await warnings(SCRIPTS[0], 'conv.py'))![0]), entry);
  });

  it('has none if the script only reads it', async () => {
    for (const command of ['cp level.bin other.txt', 'cmp other.txt level.bin', 'rm other.txt level.bin'])
      assert.equal(await warnings({ 'build.sh': `${command}\n${ASSEMBLE}` }, 'other.txt'), '', command);
  });
});
