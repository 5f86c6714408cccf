import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import { ProgramLoader } from '../../src/project/loader';
import { indexed, pngOf } from '../assets/support';
import { mode4, succeed } from '../cli/support';
import { Client } from '../language/support';
import { host } from '../support/host';
import { source, Tree } from './support';

const MAIN = source('.db LIVES\n.ifdef DEBUG\n.db DEBUG\n.endif');
const TARGETS = { debug: { defines: { DEBUG: 7 } }, gg: { model: 'gg', defines: { LIVES: 5 } } };
const project = (settings: object, files = {}) =>
  new Tree({ 'main.asm': MAIN, 'mode4.json': JSON.stringify(settings, null, 1), ...files });

async function written(tree: Tree, target?: string) {
  const result = await new ProgramLoader(host).build({ program: tree.root, target });
  assert.ok(result.written, tree.messages(result));
  return [result.written.rom, result.written.symbols].map((path) => tree.name(path)).join(' ');
}

describe('targets', () => {
  it('add to the definitions of the top level, and yield to those of the request', async () => {
    const tree = project({ defines: { LIVES: 3 }, targets: TARGETS });
    assert.deepEqual(await tree.bytes('.'), [3]);
    assert.deepEqual(await tree.bytes('.', { target: 'debug' }), [3, 7]);
    assert.deepEqual(await tree.bytes('.', { target: 'gg' }), [5]);
    assert.deepEqual(await tree.bytes('.', { target: 'debug', defines: { DEBUG: 9 } }), [3, 9]);
  });

  it("add to a build script's definitions, and override its console", async () => {
    const Makefile = 'all:\n\twla-z80 -D LIVES=2 -o main.o main.asm\n\twlalink link game.sms\n';
    const tree = project({ targets: TARGETS }, { Makefile });
    assert.deepEqual(await tree.bytes('.', { target: 'debug' }), [2, 7]);
    assert.equal(await written(tree, 'gg'), 'main-gg.gg main-gg.sym');
  });

  it('keep their ROMs and symbols apart', async () => {
    const names = async (top: object, targets: object = TARGETS) => {
      const tree = project({ defines: { LIVES: 3 }, ...top, targets });
      return [await written(tree), await written(tree, 'debug'), await written(tree, 'gg')].join(', ');
    };
    assert.equal(await names({}), 'main.sms main.sym, main-debug.sms main-debug.sym, main-gg.gg main-gg.sym');
    assert.equal(await names({ output: 'a.sms' }), 'a.sms a.sym, a-debug.sms a-debug.sym, a-gg.gg a-gg.sym');
    assert.equal(
      await names({ output: '{target}/a.sms' }),
      'default/a.sms default/a.sym, debug/a.sms debug/a.sym, gg/a.gg gg/a.sym',
    );
    assert.equal(
      await names({ output: 'a.sms' }, { ...TARGETS, gg: { ...TARGETS.gg, output: 'a.gg' } }),
      'a.sms a.sym, a-debug.sms a-debug.sym, a.gg a.gg.sym',
    );
  });

  it('may have an entry and assets of their own', async () => {
    const assets = [{ image: 'a.png', palette: 'a.bin' }];
    const tree = project(
      { entry: 'main.asm', defines: { LIVES: 3 }, targets: { other: { entry: 'other.asm', assets } } },
      { 'other.asm': source('.db 1\n.incbin "a.bin"\n.db 1'), 'a.png': pngOf(indexed(8, 8, (x) => x & 1)) },
    );
    assert.deepEqual(await tree.bytes('.'), [3]);
    assert.equal((await tree.bytes('.', { target: 'other' })).length, 4);
  });

  it('convert assets for their own console, into a folder that the source need not name', () => {
    const assets = [{ image: 'a.png', palette: 'out/{target}/a.bin', fullPalette: true }];
    const tree = project(
      { includeDirs: ['out/{target}'], assets, targets: TARGETS },
      { 'main.asm': source('.incbin "a.bin"'), 'a.png': pngOf(indexed(8, 8, (x) => x)) },
    );
    assert.equal(succeed(tree, 'build').stderr, '');
    succeed(tree, 'assets --target gg');
    const sizes = ['default', 'gg'].map((name) => readFileSync(tree.path(`out/${name}/a.bin`)).length);
    assert.deepEqual(sizes, [16, 32]);
    assert.ok(!existsSync(tree.path('main-gg.gg')));
  });

  it('apply to a run and to tests, unless a test names its own', () => {
    const test = (more: object) => JSON.stringify({ frames: 1, assert: '@Lives == 5', ...more });
    const tree = project(
      { defines: { LIVES: 3 }, targets: TARGETS },
      {
        'main.asm': source('.define Lives $c000 export\nld a,LIVES\nld (Lives),a\n-: jr -'),
        'any.gameplay.json': test({}),
        'own.gameplay.json': test({ target: 'gg' }),
      },
    );
    succeed(tree, 'run --target gg --frames 1 --dump ram=ram.bin');
    assert.equal(readFileSync(tree.path('ram.bin'))[0], 5);
    assert.match(mode4(tree, 'test --target debug').stdout, /FAIL any.* sms2.*\nPASS own.* gg /);
    assert.match(succeed(tree, 'test --target gg').stdout, /2 passed/);
  });

  it('refuse a name that the project lacks, as a wrong call', async () => {
    const tree = project({ targets: TARGETS });
    for (const command of ['build', 'assets']) {
      const { status, stderr } = mode4(tree, `${command} --target debgu`);
      assert.equal(status, 2);
      assert.match(
        stderr,
        /^mode4.json:1:1: error: There is no target 'debgu'. Did you mean 'debug'\? Choose debug or gg/,
      );
    }
    assert.deepEqual(readdirSync(tree.root), ['main.asm', 'mode4.json']);
    assert.match(await tree.refusal('.', { target: 'constructor' }), /There is no target 'constructor'/);
    assert.match(await new Tree({ 'main.asm': MAIN }).refusal('.', { target: 'gg' }), /has no mode4.json/);
  });

  it('report their faults at their own lines', async () => {
    const faults = async (targets: unknown, target?: string) => {
      const tree = project({ defines: { LIVES: 3 }, targets });
      return tree.messages(await tree.load('.', { target }));
    };
    assert.match(await faults({ '../x': {} }), /^mode4.json:6:3: error: '..\/x' cannot be the name of a target/);
    assert.match(await faults({ a: 1 }), /^mode4.json:6:8: error: The target 'a' must be an object/);
    assert.match(await faults(['a']), /"targets" must be an object/);
    assert.match(await faults({ a: { modle: 'gg' } }), /:7:4: warning: There is no target setting 'modle'.*"model"/);
    assert.match(await faults({ a: { entry: 'no.asm' } }, 'a'), /:7:13: error: "entry" names the file 'no.asm'/);
    assert.match(
      await faults({ a: { output: 'x.sms' }, b: { output: 'X.sms' } }),
      /:10:14: .*same ROM as the target 'a'/,
    );
  });

  it('are followed by the language server', async () => {
    const client = await Client.start(undefined, undefined, { target: 'debug' });
    try {
      const main = source('.ifdef DEBUG\n  call OnlyInDebug\n.endif\n  nop');
      await client.project({ 'mode4.json': JSON.stringify({ targets: TARGETS }), 'main.asm': main });
      await client.open('main.asm');
      const codes = async () => (await client.diagnostics('main.asm')).map(({ code }) => code);
      assert.deepEqual(await codes(), ['unknown-name']);
      await client.notify('workspace/didChangeConfiguration', { settings: { mode4: { target: 'gg' } } });
      assert.deepEqual(await codes(), []);
    } finally {
      await client.stop();
    }
  });
});
