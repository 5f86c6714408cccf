import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { OUTPUT_KINDS, SWITCH_NAMES } from '../../src/assets/pictures/options';
import { ArtPreviewService } from '../../src/extension/art/art-preview-service';
import { ProgramLoader } from '../../src/project/loader';
import { source, Tree, type Files } from '../project/support';
import { host } from '../support/host';
import { COLOURS, indexed, noise, pngOf } from './support';

const ASSET_KEYS = ['image', ...OUTPUT_KINDS, ...SWITCH_NAMES, 'tileOffset', 'paletteFrom'];

const solid = (index: number) => pngOf(indexed(8, 8, () => index));
const busy = (width: number, height = 8) => pngOf(indexed(width, height, (x, y) => noise(x, y) % 16));

function project(assets: unknown, body: string, files: Files = {}, settings = {}) {
  const json = JSON.stringify({ ...settings, assets }, null, 1);
  return new Tree({ 'mode4.json': json, 'main.asm': source(body), 'art/My Pic.png': solid(1), ...files });
}

const PALETTE = [{ image: 'art/My Pic.png', palette: 'out/pic.bin' }];

describe('the assets of a project', () => {
  it('can be included by any spelling without being written, and make the picture an input', async () => {
    const tree = project(PALETTE, '.incbin "out/pic.bin"\n.incdir "OUT"\n.incbin "..\\\\out\\\\Pic.bin"');
    assert.deepEqual(await tree.bytes('.'), [...COLOURS.slice(0, 2), ...COLOURS.slice(0, 2)]);
    const inputs = (await tree.program('main.asm')).inputs!.map((path) => tree.name(path));
    assert.deepEqual(inputs.sort(), ['art/My Pic.png', 'main.asm', 'mode4.json']);
    assert.ok(!existsSync(tree.path('out')));
  });

  it('can be named in any alphabet, and included from a folder below', async () => {
    const assets = [{ image: 'art/My Pic.png', palette: 'out/héros 色.inc' }];
    const tree = project(assets, '.include "src/a.inc"', { 'src/a.inc': '.include "../out/héros 色.inc"' });
    assert.deepEqual(await tree.bytes('src/a.inc'), COLOURS.slice(0, 2));
  });

  it('give the same bytes as source text, raw or compressed', async () => {
    const names = { tiles: 't', tilemap: 'm', palette: 'p' };
    for (const form of ['', '.zx7']) {
      const rom = async (directive: string, ending: string) => {
        const outputs = Object.entries(names).map(([kind, name]) => [kind, name + form + ending]);
        const body = outputs.map(([, name]) => `${directive} "${name}"`).join('\n');
        return project([{ image: 'a.png', gg: true, ...Object.fromEntries(outputs) }], body, {
          'a.png': busy(24, 16),
        }).bytes('.');
      };
      assert.deepEqual(await rom('.include', '.inc'), await rom('.incbin', ''));
    }
  });

  it('follow the picture, over a stale file, and are not converted again without cause', async () => {
    const tree = project(PALETTE, '.incbin "out/pic.bin"', { 'out/pic.bin': 'stale' });
    const loader = new ProgramLoader(host);
    const rom = async () => (await loader.load({ program: tree.root })).program!.rom;
    assert.equal(await rom(), await rom());
    tree.write({ 'art/My Pic.png': solid(3) });
    assert.deepEqual([...(await rom()).subarray(0, 5)], [...COLOURS.slice(0, 4), 0]);
  });

  it('are written by a build, but only when they have changed', async () => {
    const tree = project(PALETTE, '.incbin "out/pic.bin"');
    const build = (output?: string) => new ProgramLoader(host).build({ program: tree.root }, output);
    assert.ok((await build()).written);
    assert.deepEqual([...readFileSync(tree.path('out/pic.bin'))], COLOURS.slice(0, 2));
    utimesSync(tree.path('out/pic.bin'), 1, 1);
    assert.ok((await build()).written);
    assert.equal(statSync(tree.path('out/pic.bin')).mtimeMs, 1000);
    assert.match(tree.messages(await build(tree.path('out/pic.bin'))), /an asset is written there/);
  });

  it("report a picture's error at its entry, alone, and keep watching it", async () => {
    const tree = project(PALETTE, '.incbin "out/pic.bin"\n.include "more.inc"', {
      'art/My Pic.png': busy(9),
      'more.inc': '',
    });
    assert.match(await tree.refusal('.'), /^mode4.json:4:13: error: My Pic.png: The picture is 9 x 8 pixels[^\n]*$/);
    rmSync(tree.path('art/My Pic.png'));
    const result = await new ProgramLoader(host).build({ program: tree.root });
    assert.match(tree.messages(result), /^mode4.json:4:13: error: My Pic.png: .* does not exist[^\n]*$/);
    for (const name of ['art/My Pic.png', 'more.inc']) assert.ok(result.inputs.includes(tree.path(name)), name);
    assert.deepEqual(readdirSync(tree.root).sort(), ['art', 'main.asm', 'mode4.json', 'more.inc']);
  });

  it('can follow one another in video RAM, and tell the source where they are', async () => {
    const assets = [
      { image: 'a.png', tiles: 'a.bin', tileOffset: '$10' },
      { image: '2 Héros.png', definitions: 'b.inc', tileOffset: 'next', '8x16': true },
    ];
    const names = ['FIRST_TILE', 'TILE_COUNT', 'COLUMNS', 'ROWS', 'COLOURS'].map((name) => `PICTURE_2_HEROS_${name}`);
    const tree = project(assets, `.include "b.inc"\n.db ${names}`, { 'a.png': busy(24), '2 Héros.png': busy(24, 16) });
    assert.deepEqual(await tree.bytes('.'), [20, 6, 3, 2, 16]);
  });

  it("have the Game Gear's colours in a project for it", async () => {
    for (const settings of [{ model: 'gg' }, { output: 'a.gg' }]) {
      const tree = project(PALETTE, '.incbin "out/pic.bin"', {}, settings);
      assert.deepEqual(await tree.bytes('.'), [0x55, 0x00, 0xaa, 0x0a]);
    }
  });

  it("follow the ROM's console however that is chosen, unless they say which", async () => {
    const BODY = '.incbin "out/pic.bin"';
    const HEADER = '\n.smsheader\nregioncode 6\n.endsms';
    const built = async (tree: Tree, output?: string, loader = new ProgramLoader(host), request = {}) => {
      const { program, written } = await loader.build({ program: tree.root, ...request }, output && tree.path(output));
      const palette = readFileSync(tree.path('out/pic.bin'));
      assert.deepEqual([...program.rom.subarray(0, palette.length)], [...palette]);
      return [tree.name(written.rom), palette.length];
    };
    assert.deepEqual(await built(project(PALETTE, BODY), 'game.gg'), ['game.gg', 4]);
    assert.deepEqual(
      (await built(project(PALETTE, BODY), undefined, undefined, { console: { model: 'gg' } })).at(1),
      4,
    );
    assert.deepEqual(await built(project(PALETTE, BODY, { 'a.gg.asm': source(BODY) }, { entry: 'a.gg.asm' })), [
      'a.gg',
      4,
    ]);
    assert.deepEqual(
      (await built(project(PALETTE, BODY, { 'b.sh': 'wla-z80 -o a.o main.asm\nwlalink l a.gg' }))).at(1),
      4,
    );
    assert.deepEqual(await built(project([{ ...PALETTE[0], gg: false }], BODY), 'game.gg'), ['game.gg', 2]);

    const [tree, loader] = [project(PALETTE, BODY + HEADER), new ProgramLoader(host)];
    for (let again = 0; again < 2; again++) assert.deepEqual(await built(tree, undefined, loader), ['main.gg', 4]);
    const page = new ArtPreviewService(host, 'image', tree.path('art/My Pic.png'), tree.root);
    assert.equal((await page.initialForm()).form.gg, true);
    tree.write({ 'main.asm': source(BODY) });
    assert.deepEqual(await built(tree, undefined, loader), ['main.sms', 2]);
  });

  it('explain a wrong setting', async () => {
    const image = 'art/My Pic.png';
    const cases: [assets: unknown, message: RegExp][] = [
      [{}, /error: "assets" must be a list/],
      [['a.png'], /error: An asset must be an object with an "image"/],
      [[{ image }], /warning: This asset makes no file/],
      [[{ image, tiles: 'a', tileMap: 'b' }], /warning: .* Did you mean "tilemap"/],
      [[{ image, tiles: 'a', tileOffset: 512 }], /error: "tileOffset" must be a tile from 0 to 511/],
      [[{ image, tiles: 'a', mirror: 'no' }], /error: "mirror" must be true or false/],
      [[{ image, tiles: 'main.asm' }], /error: .* named like a picture, source or settings/],
      [[{ image, tiles: image }], /error: .* written over the picture/],
      [[{ image, tiles: 'a', palette: 'A' }], /error: .* palette would be written over the tiles/],
      [[...PALETTE, ...PALETTE], /error: .* over a file of the asset on line 4/],
      [[{ image, tilemap: 'a.psgcompr' }], /error: .* for tiles only/],
      [[{ image, tiles: 'a', paletteFrom: 'gone.png' }], /error: gone.png: Cannot read the picture/],
    ];
    for (const [assets, message] of cases) {
      const tree = project(assets, 'nop');
      assert.match(tree.messages(await tree.load('.')), message);
    }
  });

  it('never throw, whatever the settings', async () => {
    const tree = project([], 'nop');
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.constantFrom('art', 'art/My Pic.png', 'a.zx7', 'next', true),
    );
    const property = fc.asyncProperty(
      fc.dictionary(fc.constantFrom(...ASSET_KEYS), value, { maxKeys: 3 }),
      async (asset) => {
        tree.write({ 'mode4.json': JSON.stringify({ assets: [{ ...PALETTE[0], ...asset }] }) });
        const { program, diagnostics } = await tree.load('.');
        return !program === diagnostics.some(({ severity }) => severity === 'error');
      },
    );
    await fc.assert(property, { seed: 8, numRuns: 100 });
  });

  it('read the settings of version 1, which the schema has too', async () => {
    const read = (path: string) => readFileSync(join(__dirname, path), 'utf8');
    const fixture = read('fixtures/assets.v1.json');
    const { items } = JSON.parse(read('../../schemas/mode4.schema.json')).properties.assets;
    assert.deepEqual(Object.keys(items.anyOf[0].properties).sort(), [...ASSET_KEYS, 'tileset'].sort());
    const tree = project([], '.incbin "b.tilemap.bin"', {
      'mode4.json': fixture,
      'a.png': busy(8),
      'b.png': busy(8, 16),
    });
    assert.equal(tree.messages(await tree.load('.')), '');
    assert.deepEqual(await tree.bytes('.'), [0x02, 0x19, 0x03, 0x19]);
  });

  it("prefer a program's own copy of a routine to the one that comes with Mode 4", async () => {
    const files = { 'main.asm': source('.include "mode4/zx7.asm"'), 'mode4/zx7.asm': '.db 7' };
    assert.deepEqual(await new Tree(files).bytes('main.asm', { includeDirs: [__dirname] }), [7]);
  });
});
