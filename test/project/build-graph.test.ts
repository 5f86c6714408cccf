import assert from 'node:assert/strict';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, it } from 'mocha';
import * as v from 'valibot';
import { assemble } from '../../src/asm/assemble';
import { decodeUtf8, encodeUtf8 } from '../../src/base/text';
import { MemoryFileSystem } from '../../src/host/memory/memory-file-system';
import { createMemoryHost } from '../../src/host/memory/memory-host';
import type { AssetKind } from '../../src/project/assets/asset-kind';
import { ASSET_KINDS } from '../../src/project/assets/asset-settings';
import type { Step } from '../../src/project/build/step';
import { ProgramLoader } from '../../src/project/loader';
import { source } from './support';

function project(files: Record<string, string | Uint8Array>) {
  const fileSystem = new MemoryFileSystem(files);
  const host = createMemoryHost(fileSystem);
  const runs: string[] = [];
  const loader = new ProgramLoader(host, (request) => (runs.push('assemble'), assemble(request)));
  /** Trims a text and adds a mark. It takes a turn of the event loop, as a process would. */
  const mark = (input: string, output: string, text: string): Step<any> => ({
    name: 'mark',
    inputs: [input],
    outputs: [output],
    settings: text,
    async run(files) {
      runs.push(output);
      await new Promise(setImmediate);
      const data = encodeUtf8(decodeUtf8(files.read(input)).trim() + text);
      return { files: [{ kind: 'art', path: output, data, reproducible: true }], problems: [] };
    },
  });
  return { fileSystem, host, loader, mark, takeRuns: () => runs.splice(0) };
}

describe('the build graph', () => {
  it('runs a step after those that make its inputs, and again only for new contents or settings', async () => {
    const { fileSystem, loader, mark, takeRuns } = project({ '/a': 'x', '/b': 'stale' });
    const build = async (text = '2') => {
      const graph = loader.context({}).newGraph('test');
      await Promise.all([graph.add(mark('/a', '/b', '1')), graph.add(mark('/b', '/c', text))]);
      assert.deepEqual(graph.inputs, ['/a']);
      return [graph.generatedFiles.map(({ data }) => decodeUtf8(data)), takeRuns()];
    };
    assert.deepEqual(await build(), [
      ['x1', 'x12'],
      ['/b', '/c'],
    ]);
    fileSystem.save('/a', 'x');
    assert.deepEqual(await build(), [['x1', 'x12'], []]);
    fileSystem.save('/a', 'x ');
    assert.deepEqual(await build(), [['x1', 'x12'], ['/b']]);
    assert.deepEqual(await build('3'), [['x1', 'x13'], ['/c']]);
  });

  it('assembles again when a missing file appears or an included one changes, and not otherwise', async () => {
    const { fileSystem, loader, takeRuns } = project({ '/game/main.asm': source('.include "a.inc"') });
    const load = async () => [(await loader.load({ program: '/game/main.asm' })).program?.rom[0], takeRuns().length];
    assert.deepEqual(await load(), [undefined, 1]);
    for (const value of [1, 2]) {
      fileSystem.save('/game/a.inc', `.db ${value}`);
      assert.deepEqual(await load(), [value, 1]);
      assert.deepEqual(await load(), [value, 0]);
    }
  });

  it("reads a ROM's symbols again only when they or its source change", async () => {
    const { fileSystem, loader } = project({ '/game/main.asm': source('Start: di') });
    const { written } = await loader.build({ program: '/game' });
    const debug = async () => (await loader.load({ program: written!.rom })).program!.debug;
    const first = await debug();
    assert.equal(await debug(), first);
    fileSystem.save('/game/main.asm', source('\nStart: di'));
    assert.equal((await debug()).emissions[0].line, first.emissions[0].line + 1);
  });

  it('keeps no more than the last two builds in memory', async () => {
    const fileSystem = new MemoryFileSystem({});
    const assemblies: WeakRef<object>[] = [];
    const loader = new ProgramLoader(createMemoryHost(fileSystem), (request) => {
      const assembly = assemble(request);
      assemblies.push(new WeakRef(assembly));
      return assembly;
    });
    for (const value of [1, 2, 3, 4, 5]) {
      fileSystem.save('/game/main.asm', source(`.db ${value}`));
      await loader.load({ program: '/game/main.asm' });
    }
    await new Promise(setImmediate); // A weak reference holds its object until the end of the turn.
    setFlagsFromString('--expose-gc');
    runInNewContext('gc')();
    assert.deepEqual(
      assemblies.slice(0, 3).map((each) => each.deref() !== undefined),
      [false, false, false],
    );
    assert.equal((await loader.load({ program: '/game/main.asm' })).program?.rom[0], 5);
    assert.equal(assemblies.length, 5);
  });

  it('reads, converts, watches and writes a new kind of asset that is only registered', async () => {
    const { host, loader, mark } = project({
      '/game/mode4.json': JSON.stringify({ assets: [{ text: 'a.txt' }] }),
      '/game/main.asm': source('.incbin "a.bin"'),
      '/game/a.txt': 'A',
    });
    const kind: AssetKind<{ text: string }> = {
      key: 'text',
      schema: () => v.object({ text: v.string() }),
      read: ({ text }, { json, place, pathOf }) => ({
        span: json.spanOf(place),
        outputFiles: [{ kind: 'text', path: pathOf('a.bin') }],
        followsConsole: false,
        step: () => mark(pathOf(text), pathOf('a.bin'), 'B'),
      }),
    };
    ASSET_KINDS.push(kind);
    const { program, inputs } = await loader.build({ program: '/game' }).finally(() => ASSET_KINDS.pop());
    assert.equal(decodeUtf8(program!.rom.subarray(0, 2)), 'AB');
    assert.deepEqual(inputs.sort(), ['/game/a.txt', '/game/main.asm', '/game/mode4.json']);
    assert.equal(host.files.tryReadText('/game/a.bin'), 'AB');
  });
});
