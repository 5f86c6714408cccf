// What the Node host and the memory host must both do.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { beforeEach, describe, it } from 'mocha';
import { join, resolve } from '../../src/base/paths';
import { encodeUtf8 } from '../../src/base/text';
import type { FileSystem } from '../../src/host/file-system';
import { sleep, yieldToEvents, type Host } from '../../src/host/host';
import { MemoryFileSystem } from '../../src/host/memory/memory-file-system';
import { createMemoryHost } from '../../src/host/memory/memory-host';
import { nodeFileSystem } from '../../src/host/node/node-file-system';
import { createNodeHost } from '../../src/host/node/node-host';
import { ProgramLoader } from '../../src/project/loader';
import { source, Tree } from '../project/support';

const FILES = { 'in/main.asm': source('.include "Code/A.inc"'), 'in/code/a.inc': '.db 7', 'out/secret.txt': 'secret' };

const PLATFORMS = {
  node() {
    const { root } = new Tree(FILES);
    const link = (path: string, target: string) => symlinkSync(target, path);
    return { root, link, fileSystem: nodeFileSystem, host: createNodeHost() };
  },
  memory() {
    const root = resolve('/work');
    const fileSystem = new MemoryFileSystem();
    for (const [name, text] of Object.entries(FILES)) fileSystem.save(join(root, name), text);
    return { root, link: fileSystem.makeLink.bind(fileSystem), fileSystem, host: createMemoryHost(fileSystem) };
  },
};

for (const [name, create] of Object.entries(PLATFORMS)) {
  describe(`the ${name} host`, () => {
    let [root, fileSystem, host] = ['', undefined as unknown as FileSystem, undefined as unknown as Host];
    const at = (path: string) => join(root, path);
    beforeEach(() => {
      const made = create();
      ({ root, fileSystem, host } = made);
      made.link(at('in/door'), '../out');
      made.link(at('in/alias.inc'), 'code/a.inc');
      made.link(at('in/circle'), 'circle');
    });

    it('creates, overwrites, appends to, renames and removes a file', () => {
      fileSystem.write(at('a'), 'long text', { mode: 'create' });
      fileSystem.write(at('a'), 'é', { mode: 'overwrite', mtimeMs: 5000 });
      const { kind, size, mtimeMs } = fileSystem.stat(at('a'))!;
      assert.deepEqual([kind, size, mtimeMs], ['file', 2, 5000]);
      const file = fileSystem.openToAppend(at('a'));
      file.append(Uint8Array.of(1, 2));
      file.close();
      const id = fileSystem.entryId(at('a'));
      fileSystem.rename(at('a'), at('out/secret.txt'));
      assert.equal(fileSystem.entryId(at('out/secret.txt')), id);
      assert.deepEqual(fileSystem.read(at('out/secret.txt'), 3), Uint8Array.of(0xc3, 0xa9, 1));
      fileSystem.remove(at('out/secret.txt'));
      assert.deepEqual([fileSystem.stat(at('a')), fileSystem.list(at('out')).size], [undefined, 0]);
    });

    it('fails with POSIX codes', () => {
      const failures: [string, () => unknown][] = [
        ['ENOENT', () => fileSystem.read(at('none'), 1)],
        ['ENOENT', () => fileSystem.write(at('none'), '', { mode: 'overwrite' })],
        ['ENOENT', () => fileSystem.makeFolder(at('none/inner'))],
        ['ENOENT', () => fileSystem.watch(at('none'), { onEvent() {}, onError() {} })],
        ['EEXIST', () => fileSystem.write(at('in/main.asm'), '', { mode: 'create' })],
        ['EEXIST', () => fileSystem.makeFolder(at('in'))],
        ['EISDIR', () => fileSystem.read(at('in'), 1)],
        ['EISDIR', () => fileSystem.rename(at('in/main.asm'), at('out'))],
        ['ENOTDIR', () => fileSystem.list(at('in/main.asm'))],
        ['ELOOP', () => fileSystem.realPath(at('in/circle'))],
      ];
      for (const [code, operation] of failures) assert.throws(operation, { code }, String(operation));
    });

    it('lists links, and follows them', () => {
      const kinds = { 'alias.inc': 'link', circle: 'link', code: 'folder', door: 'link', 'main.asm': 'file' };
      assert.deepEqual(Object.fromEntries(fileSystem.list(at('in'))), kinds);
      assert.deepEqual(
        [at('in/door'), at('in')].map((path) => fileSystem.linkTarget(path)),
        ['../out', undefined],
      );
      assert.equal(fileSystem.realPath(`${at('in/door')}/../out/secret.txt`), at('out/secret.txt'));
    });

    it('gives a file one identity, and finds it in any letter case', () => {
      const { files } = host;
      assert.ok(files.isSame(at('in/alias.inc'), at('in/code/a.inc')));
      assert.ok(files.isSame(at('in/door/new.txt'), at('out/new.txt')));
      assert.ok(!files.isSame(at('in/main.asm'), at('in/code/a.inc')));
      assert.equal(files.find(at('in'), 'CODE\\A.INC'), at('in/code/a.inc'));
    });

    it('says why it cannot read', () => {
      assert.throws(() => host.files.read(at('none')), { reason: 'it does not exist' });
      assert.throws(() => host.files.read(at('in')), { reason: 'it is a folder' });
      assert.throws(() => host.files.read(at('out/secret.txt'), 2), /too large/);
    });

    it("replaces its own output, backs up another's and refuses a source file", () => {
      const write = (path: string, data: string) => host.outputs.write([{ kind: 'dump', path: at(path), data }], []);
      assert.deepEqual([write('new/a.bin', 'one'), write('new/a.bin', 'two')], [[], []]);
      fileSystem.write(at('new/a.bin'), 'theirs', { mode: 'overwrite' });
      assert.deepEqual(write('new/a.bin', 'three'), [{ path: at('new/a.bin'), copy: at('new/a.bin.bak') }]);
      assert.deepEqual(
        host.files.list(at('new'), 'file').map((path) => host.files.tryReadText(path)),
        ['three', 'theirs'],
      );
      assert.throws(() => write('in/main.asm', ''), /it is a source file/);
    });

    it('keeps an untrusted workspace to reading its own files, until it is trusted', () => {
      const readable = () => ['in/alias.inc', 'in/door/secret.txt'].map((path) => host.files.tryReadText(at(path)));
      host.trust.restrictTo([at('in')]);
      assert.deepEqual(readable(), ['.db 7', undefined]);
      assert.equal(host.files.exists(at('out/secret.txt')), false);
      assert.throws(() => host.outputs.create(at('in/new.txt'), ''), /not trusted/);
      assert.throws(() => host.files.watch(at('out'), { onEvent() {}, onError() {} }), /not trusted/);
      host.trust.restrictTo(undefined);
      assert.deepEqual(readable(), ['.db 7', 'secret']);
    });

    it('keeps a confined host to its folder, whatever the links', () => {
      host.trust.confineTo([at('in')]);
      const write = (path: string, data: string) => host.outputs.write([{ kind: 'dump', path: at(path), data }], []);
      assert.throws(() => host.files.read(at('in/door/secret.txt')), /the only folder/);
      for (const path of ['out/new.bin', 'in/door/new.bin', 'in/door/deeper/new.bin'])
        assert.throws(() => write(path, 'x'), /the only folder/);
      // Its own output is known without the record in the user's cache.
      assert.deepEqual([write('in/new.bin', 'one'), write('in/new.bin', 'two')], [[], []]);

      host.trust.confineTo([at('in')], { alsoReadable: [at('out')] });
      assert.equal(host.files.tryReadText(at('in/door/secret.txt')), 'secret');
      assert.throws(() => write('in/door/new.bin', 'x'), /the only folder/);
    });

    it('reports a change in a folder', async () => {
      let stop = () => {};
      const reported = new Promise((done, fail) => {
        stop = host.files.watch(at('out'), { onEvent: (_, entry) => done(entry), onError: fail });
      });
      fileSystem.write(at('out/secret.txt'), 'new', { mode: 'overwrite' });
      assert.equal(await reported.finally(stop), 'secret.txt');
    });

    it('runs timers unless they are cancelled', async () => {
      const ran: string[] = [];
      host.clock.defer(() => ran.push('cancelled'))();
      host.clock.setTimer(() => ran.push('cancelled'), 1)();
      host.clock.defer(() => ran.push('deferred'));
      await yieldToEvents(host.clock);
      await sleep(host.clock, 2);
      assert.deepEqual(ran, ['deferred']);
    });

    it("inflates the other host's data", () => {
      const data = encodeUtf8('123456789');
      const other = name === 'node' ? createMemoryHost() : createNodeHost();
      assert.deepEqual([...host.codecs.inflate(other.codecs.deflate(data), 10)], [...data]);
      assert.equal(host.codecs.crc32(data), 0xcbf43926);
    });

    it('builds a project', async () => {
      const { written } = await new ProgramLoader(host).build({ program: at('in') });
      assert.deepEqual(written, { rom: at('in/main.sms'), symbols: at('in/main.sym') });
      assert.equal(host.files.read(written.rom)[0], 7);
    });
  });
}

const bundle = (contents: string, platform: 'node' | 'browser') =>
  buildSync({ stdin: { contents, resolveDir: join(__dirname, '../../src') }, bundle: true, platform, write: false })
    .outputFiles[0].text;

describe('a host', () => {
  it('in a busy worker sees at once that trust has been granted', async () => {
    const { trust } = createNodeHost();
    trust.restrictTo([__dirname]);
    const script = `
      import { parentPort, workerData } from 'node:worker_threads';
      import { createNodeHost } from './host/node/node-host';
      const { trust } = createNodeHost(workerData);
      parentPort.postMessage(trust.readableFolders);
      while (trust.isRestricted);`;
    const worker = new Worker(bundle(script, 'node'), { eval: true, workerData: trust.memory });
    const exited = once(worker, 'exit');
    const [folders] = await once(worker, 'message').finally(() => trust.restrictTo(undefined));
    assert.ok(folders.includes(__dirname));
    assert.deepEqual(await exited, [0]);
  });

  it('in memory builds a project with nothing of Node', async () => {
    const script = `
      import { MemoryFileSystem } from './host/memory/memory-file-system';
      import { createMemoryHost } from './host/memory/memory-host';
      import { ProgramLoader } from './project/loader';
      const host = createMemoryHost(new MemoryFileSystem({ '/game/main.asm': text }));
      globalThis.firstByte = new ProgramLoader(host).build({ program: '/game' }).then(({ written }) => host.files.read(written.rom)[0]);`;
    const globals: Record<string, unknown> = { text: source('.db 42'), TextDecoder, TextEncoder };
    runInNewContext(bundle(script, 'browser'), globals);
    assert.equal(await globals.firstByte, 42);
  });
});
