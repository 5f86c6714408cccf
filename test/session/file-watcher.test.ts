import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import fs, { rmSync, symlinkSync } from 'node:fs';
import { mock } from 'node:test';
import { afterEach, beforeEach, describe, it } from 'mocha';
import { FileWatcher } from '../../src/session/reload/file-watcher';
import { Tree } from '../project/support';
import { host } from '../support/host';

describe('watching files, with the events and the clock imitated', () => {
  let tree: Tree;
  let watcher: FileWatcher;
  let reports: number;
  let listeners: Set<(event: string, name: string | null) => void>;

  beforeEach(() => {
    tree = new Tree({ 'src/main.asm': 'nop' });
    [reports, listeners] = [0, new Set()];
    watcher = new FileWatcher(host, () => reports++);
    mock.timers.enable({ apis: ['setTimeout', 'setInterval'] });
    mock.method(fs, 'watch', (folder: string, listener: any) => {
      fs.statSync(folder);
      listeners.add(listener);
      return Object.assign(new EventEmitter(), { close: () => listeners.delete(listener) });
    });
  });
  afterEach(() => {
    watcher.dispose();
    mock.reset();
  });

  /** Sends an event every 5 ms. */
  function flood(ms: number, event: string, name: string | null) {
    for (let passed = 0; passed < ms; passed += 5) {
      for (const listener of [...listeners]) listener(event, name);
      mock.timers.tick(5);
    }
  }

  it('reports a burst once, and other files never', () => {
    watcher.watch([tree.path('src/main.asm')]);
    flood(100, 'change', 'MAIN.ASM');
    flood(2000, 'change', 'notes.txt');
    assert.equal(reports, 1);
  });

  it('knows a name whose accents are decomposed', () => {
    watcher.watch([tree.path('src/é.inc'.normalize('NFC'))]);
    flood(5, 'change', 'é.inc'.normalize('NFD'));
    mock.timers.tick(100);
    assert.equal(reports, 1);
  });

  for (const name of ['main.asm', null, 'other.tmp']) {
    it(`reports each real change, and no more, during an endless flood about ${name}`, () => {
      watcher.watch([tree.path('src/main.asm')], [tree.path('src')]);
      flood(5000, 'rename', name);
      assert.equal(reports, 1);
      tree.write({ 'src/main.asm': 'halt' });
      flood(5000, 'rename', name);
      tree.write({ 'src/missing.inc': '' });
      flood(5000, 'rename', name);
      assert.equal(reports, 3);
    });
  }

  it('closes the watch of a deleted folder, which on Windows never stops, and watches the new folder', () => {
    watcher.watch([tree.path('src/main.asm')]);
    rmSync(tree.path('src'), { recursive: true });
    flood(1000, 'rename', tree.path('src'));
    assert.equal(listeners.size, 0);
    reports = 0;
    tree.write({ 'src/main.asm': 'halt' });
    flood(1000, 'change', 'notes.txt');
    assert.deepEqual([listeners.size, reports], [1, 1]);
  });
});

describe('watching files on the disk', () => {
  const events = new EventEmitter();
  const watcher = new FileWatcher(host, () => events.emit('changed'));
  afterEach(() => watcher.dispose());

  it('sees a change to the target of a link', async () => {
    const tree = new Tree({ 'shared/lib.inc': 'nop', 'game/main.asm': '' });
    symlinkSync(tree.path('shared/lib.inc'), tree.path('game/alias.inc'));
    watcher.watch([tree.path('game/alias.inc')]);
    tree.write({ 'shared/lib.inc': 'halt' });
    await assert.doesNotReject(once(events, 'changed'));
  });
});
