import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, it } from 'mocha';
import { UserError } from '../../src/base/errors';
import { OUTPUTS, type OutputKind } from '../../src/host/output/file-kinds';
import type { Output } from '../../src/host/output/outputs';
import { applyReplaceRule } from '../../src/host/output/replace-rule';
import { indexed, pngOf } from '../assets/support';
import { host } from '../support/host';
import { bootableRom, Tree, utf16 } from './support';

const KINDS = Object.keys(OUTPUTS) as OutputKind[];
const text = (tree: Tree, name: string) => fs.readFileSync(tree.path(name), 'latin1');

function actionFor(kind: OutputKind, name: string, contents: string | Uint8Array) {
  const start = Buffer.from(contents);
  const files = {
    keyOf: (path: string) => path,
    namesOf: (path: string) => [path],
    readStart: () => ({ size: start.length, start }),
    isOwn: () => false,
  };
  return applyReplaceRule(files, [{ kind, path: name }], [])[0].action;
}

describe('the replace rule', () => {
  it("refuses a user's work for every kind of output", () => {
    const works: [string, string | Uint8Array][] = [
      ['MAIN.ASM', utf16(' nop\r\n')],
      ['tiles.inc', '.db 1'],
      ['main.c', 'int x;'],
      ['Makefile', 'all:\n'],
      ['link.txt', '[objects]\r\nmain.o\r\n'],
      ['notes', utf16('Zoë: to do\r\n')],
      ['mode4.json', '{}'],
      ['pom.xml', '<?xml version="1.0"?>\n<project/>\n'],
      ['music.fur', Uint8Array.of(0x9f, 0)],
      ['game.sms.bak', bootableRom()],
    ];
    for (const kind of KINDS)
      for (const [name, contents] of works) assert.equal(actionFor(kind, name, contents), 'refuse', `${kind} ${name}`);
  });

  it('lets only its own kind near a save, a ROM or a picture', () => {
    const allowed = (name: string, contents: Uint8Array) =>
      KINDS.map((kind) => `${kind}: ${actionFor(kind, name, contents)}`).filter((each) => !/refuse/.test(each));
    assert.deepEqual(allowed('game.SAV', Buffer.alloc(0x8000)), ['save: write']);
    for (const name of ['game.gg', 'game.bin', 'game'])
      assert.deepEqual(allowed(name, bootableRom()), ['rom: back up']);
    assert.deepEqual(allowed('music.psg', Uint8Array.of(0x9f, 0)), ['art: back up']);
    assert.deepEqual(allowed('art.png', pngOf(indexed(256, 192, () => 0))), ['expected picture: back up']);
  });

  it('never loses unknown bytes: they stay, or a copy is reported', () => {
    const name = fc.constantFrom('x', 'x.bin', 'x.sms', 'x.png', 'x.xml', 'x.sym', 'x.inc', 'x.state', 'x.log');
    const bytes = fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 200 }),
      fc.lorem().map((words) => Buffer.from(`${words}\n`)),
    );
    const property = fc.property(fc.constantFrom(...KINDS), name, bytes, (kind, name, before) => {
      const tree = new Tree({ [name]: before });
      let kept = tree.path(name);
      try {
        kept = host.outputs.write([{ kind, path: kept, data: 'new', reproducible: true }], [])[0].copy;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
      assert.ok(fs.readFileSync(kept).equals(before));
    });
    fc.assert(property, { numRuns: 150, seed: 12 });
  });

  it('keeps the first copy for good, and at most nine', () => {
    const tree = new Tree();
    for (let round = 0; round < 12; round++) {
      tree.write({ 'a.sms': `original ${round}` });
      const [{ copy }] = host.outputs.write([{ kind: 'rom', path: tree.path('a.sms'), data: 'built' }], []);
      assert.equal(text(tree, basename(copy)), `original ${round}`);
    }
    assert.deepEqual([text(tree, 'a.sms.bak'), fs.readdirSync(tree.root).length], ['original 0', 10]);
  });

  it('does not write through a hard link', () => {
    const tree = new Tree({ 'main.asm': ' nop\n' });
    fs.linkSync(tree.path('main.asm'), tree.path('trace.log'));
    host.outputs.open({ kind: 'trace', path: tree.path('trace.log') }, []).file.close();
    assert.equal(text(tree, 'main.asm'), ' nop\n');
  });
});

describe('writing a file', () => {
  const { renameSync, openSync } = fs;
  afterEach(() => Object.assign(fs, { renameSync, openSync }));

  /** As Windows does: no rename over the file, and only what its holder shares. Lets go after `times` refusals. */
  function hold(path: string, shares: 'write' | 'delete' | 'nothing', times = Infinity) {
    const refuse = (isRefused: boolean, code: string) => {
      if (isRefused && times-- > 0) throw Object.assign(new Error(code), { code });
    };
    fs.renameSync = (from, to) => {
      refuse(to === path && fs.existsSync(path), 'EPERM');
      refuse(from === path && shares !== 'delete', 'EBUSY');
      renameSync(from, to);
    };
    fs.openSync = (name, flags, mode) => {
      refuse(name === path && flags === 'r+' && shares !== 'write', 'EBUSY');
      return openSync(name, flags, mode);
    };
  }

  const symbols = (version: string) => `; Written by Mode 4, in the symbol format of WLA-DX.\n${version}`;
  const build = (tree: Tree, version: string) => {
    const outputs: Output[] = [
      { kind: 'rom', path: tree.path('a.sms'), data: version },
      { kind: 'symbols', path: tree.path('a.sym'), data: symbols(version) },
    ];
    host.outputs.write(outputs, []);
  };
  const assertHolds = (tree: Tree, version: string) =>
    assert.deepEqual(
      fs.readdirSync(tree.root).map((name) => text(tree, name)),
      [version, symbols(version)],
    );

  for (const name of ['a.sms', 'a.sym']) {
    it(`gets past a program that has ${name} open, for a moment or with any sharing`, () => {
      for (const [shares, times] of [['nothing', 2], ['write'], ['delete']] as const) {
        const tree = new Tree();
        build(tree, 'the old one');
        hold(tree.path(name), shares, times);
        build(tree, 'new');
        assertHolds(tree, 'new');
      }
    });

    it(`leaves the ROM and its symbols as they were if ${name} is locked`, () => {
      const tree = new Tree();
      build(tree, 'old');
      hold(tree.path(name), 'nothing');
      assert.throws(
        () => build(tree, 'new'),
        (error: UserError) => error.diagnostic.span?.file === tree.path(name),
      );
      assertHolds(tree, 'old');
    });
  }

  it('removes the temporary files of dead processes, and no others', () => {
    const [dead, alive] = [0x7ffffff0, process.pid];
    const stale = [`.a.sms.${dead}-abc123.tmp`, `.b.state.${alive}-old123.tmp`];
    const kept = [`.a.sms.${alive}-abc123.tmp`, `.b.state.${dead}-new123.tmp`, 'mine.tmp'];
    const tree = new Tree(Object.fromEntries([...stale, ...kept].map((name) => [name, 'x'])));
    for (const name of [stale[1], 'mine.tmp']) fs.utimesSync(tree.path(name), 1000, 1000);
    build(tree, 'new');
    assert.deepEqual(fs.readdirSync(tree.root).sort(), [...kept, 'a.sms', 'a.sym'].sort());
  });
});
