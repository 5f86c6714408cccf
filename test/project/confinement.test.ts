import assert from 'node:assert/strict';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import { machineFor } from '../../src/project/machine-for';
import { createProject } from '../../src/project/new-project';
import { BatterySave } from '../../src/project/saves/battery-save';
import { readStateFile, writeStateFile } from '../../src/project/saves/state-files';
import { host } from '../support/host';
import { bootableRom, source, Tree } from './support';

const ROOT = join(__dirname, '../..');

/** A workspace `in`, beside a folder `out`. */
function workspace(files = {}) {
  const tree = new Tree({
    'out/secret.inc': '.db 42\n',
    'out/secret.bin': Uint8Array.of(42),
    'out/bios.sms': bootableRom(),
    'out/game.sym': '[labels]\n00:0000 Secret\n',
    'in/own.inc': '.db 7\n',
    'in/game.sms': bootableRom(),
    ...files,
  });
  symlinkSync(tree.path('out/secret.inc'), tree.path('in/link.inc'));
  symlinkSync(join('..', 'out'), tree.path('in/door'), 'dir');
  symlinkSync('own.inc', tree.path('in/alias.inc'));
  return tree;
}

const confine = (tree: Tree) => host.trust.restrictTo([tree.path('in'), join(ROOT, 'lib')]);
const listing = (tree: Tree) => [readdirSync(tree.path('in')), readdirSync(tree.path('out'))];

describe('an untrusted workspace', () => {
  afterEach(() => host.trust.restrictTo(undefined));

  const ways: Record<string, (tree: Tree) => string> = {
    'an include above it': () => '.include "../out/secret.inc"',
    'an absolute path': (tree) => `.incbin "${tree.path('out/secret.bin').replaceAll('\\', '/')}"`,
    '.incdir': () => '.incdir "../out"\n.include "secret.inc"',
    '.fopen': () => '.fopen "../out/secret.bin" file\n.fread file byte\n.db byte',
    'a link to a file': () => '.include "link.inc"',
    'a link to a folder': () => '.include "door/secret.inc"',
    'the wrong letter case': () => '.include "DOOR\\SECRET.INC"',
  };
  for (const [way, text] of Object.entries(ways)) {
    it(`reads nothing outside by ${way}`, async () => {
      const tree = workspace();
      tree.write({ 'in/main.asm': source(text(tree)) });
      const loader = new ProgramLoader(host);
      const request = { program: tree.path('in/main.asm') };
      assert.equal((await loader.load(request)).program?.rom[0], 42);
      confine(tree);
      const result = await loader.load(request);
      assert.equal(result.program, undefined);
      assert.match(tree.messages(result), /main\.asm:\d+:\d+: error/);
    });
  }

  it('reads no BIOS, symbols, ROM or entry outside', async () => {
    const tree = workspace({ 'in/sub/mode4.json': '{ "entry": "../../out/bios.sms" }' });
    const symbols = tree.path('out/game.sym');
    assert.equal((await tree.program('in/game.sms', { symbols })).debug.labels.length, 1);
    await tree.program('in/sub');
    confine(tree);
    assert.equal((await tree.load('in/game.sms', { symbols })).program?.debug.labels.length ?? 0, 0);
    assert.match(await tree.refusal('in/game.sms', { bios: tree.path('out/bios.sms') }), /outside the workspace/);
    assert.match(await tree.refusal('out/bios.sms'), /outside the workspace/);
    await tree.refusal('in/sub');
  });

  it('still builds from its own files, links and the library, whatever lies above it', async () => {
    const tree = workspace({
      'mode4.json': '{ "entry": "elsewhere.asm" }',
      'in/src/main.asm': source('.include "../own.inc"\n.include "../alias.inc"\n.include "mode4/zx7.asm"'),
    });
    confine(tree);
    assert.deepEqual((await tree.bytes('in')).slice(0, 2), [7, 7]);
  });

  it('may be opened by way of a link', async () => {
    const tree = workspace({ 'in/main.asm': source('.include "own.inc"') });
    symlinkSync(tree.path('in'), tree.path('shortcut'), 'dir');
    host.trust.restrictTo([tree.path('shortcut')]);
    assert.deepEqual(await tree.bytes('shortcut'), [7]);
    assert.equal(host.trust.mayRead(tree.path('shortcut/link.inc')), false);
  });

  it('is not left by a circle of links, or by a folder whose name begins like its own', () => {
    const tree = workspace({ 'inner/file': '' });
    symlinkSync('circle', tree.path('in/circle'));
    confine(tree);
    assert.deepEqual(
      [host.trust.mayRead(tree.path('in/circle')), host.trust.mayRead(tree.path('inner/file'))],
      [false, false],
    );
  });

  it('cannot be bypassed by accident: few files of the source use the contents of files directly', () => {
    const usesContents =
      /\b(readFileSync|openSync|writeFileSync|copyFileSync|create(Read|Write)Stream)\b|fs\/promises|fs\.(read|write)File\b/;
    const files = (readdirSync(join(ROOT, 'src'), { recursive: true }) as string[]).filter(
      (name) => name.endsWith('.ts') && usesContents.test(readFileSync(join(ROOT, 'src', name), 'utf8')),
    );
    assert.deepEqual(files.map((name) => name.replaceAll('\\', '/')).sort(), [
      'extension/panels/webview-page.ts', // Our own pages.
      'extension/project/project-settings.ts', // After `mayWrite`.
      'host/node/bytecode-cache.ts', // Our own bundles and their cache.
      'host/node/node-file-system.ts',
    ]);
  });

  it('has nothing written in it', async () => {
    const tree = workspace({ 'in/main.asm': source('nop') });
    const machine = machineFor(await tree.program('in/game.sms'));
    machine.loadBatteryRam(Uint8Array.of(1));
    const before = listing(tree);
    confine(tree);
    const rom = tree.path('in/game.sms');
    assert.match(
      tree.messages(await new ProgramLoader(host).build({ program: tree.path('in/main.asm') })),
      /not trusted/,
    );
    assert.throws(() => new BatterySave(host, rom).flush(machine), /not trusted\. Trust it/);
    assert.throws(() => writeStateFile(host, machine, rom, 1), /not trusted/);
    assert.throws(() => readStateFile(host, machine, tree.path('out/bios.sms'), 1), /outside the workspace/);
    assert.throws(
      () => host.outputs.write([{ kind: 'screenshot', path: tree.path('in/shot.png'), data: '' }], []),
      /not trusted/,
    );
    assert.throws(() => host.outputs.open({ kind: 'trace', path: tree.path('in/trace.log') }, []), /not trusted/);
    assert.throws(() => createProject(host, tree.path('in/new'), ROOT), /not trusted/);
    assert.deepEqual(listing(tree), before);
  });
});
