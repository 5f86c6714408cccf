import { parse } from 'jsonc-parser';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import * as v from 'valibot';
import { rgba } from '../../src/assets/pictures/picture';
import { plural } from '../../src/base/format';
import { ToPageSchema, type ArtKind, type Form } from '../../src/views/art-messages';
import { ArtPreviewService } from '../../src/extension/art/art-preview-service';
import { withAsset } from '../../src/project/assets/declare';
import { source, Tree, type Files } from '../project/support';
import { host } from '../support/host';
import { HERO_ASSET, LEVEL_GAME } from '../support/level-game';
import { COLOURS, indexed, noise, pngOf, smsRgb } from './support';

const PICTURE = pngOf(indexed(24, 8, (x, y) => noise(x, y) % 16));

describe('the conversion for the preview', () => {
  it('starts from what mode4.json says, and gives that back', async () => {
    const asset = { image: 'art/b.png', tiles: 'out/b.zx7', mirror: false, tileOffset: 'next', paletteFrom: 'a.png' };
    const settings = { model: 'gg', assets: [{ image: 'a.png', tiles: 'a.bin', tileOffset: 10 }, asset] };
    const tree = new Tree({ 'mode4.json': JSON.stringify(settings), 'a.png': PICTURE, 'art/b.png': PICTURE });
    const service = new ArtPreviewService(host, 'image', tree.path('art/b.png'), tree.root);
    const { form } = await service.initialForm();
    assert.deepEqual([form.tiles, form.tilemap, form.gg], ['../out/b.zx7', '', true]);
    const { preview } = await service.preview(form);
    assert.ok(v.is(ToPageSchema, { kind: 'preview', preview }) && preview.isDeclared);
    assert.equal(preview.counts.find(({ name }) => name === 'Tiles')!.note, '13 to 15');
    assert.deepEqual(preview.sheet!.bitmap.pixels, preview.picture!.shown.pixels);
    assert.deepEqual(await service.declaration(form), {
      path: tree.path('mode4.json'),
      target: undefined,
      settings: asset,
    });
  });

  it('puts a new mode4.json where the picture and its program meet', async () => {
    const tree = new Tree({ 'one/art/a.png': PICTURE, 'one/src/main.asm': source('-: jr -') });
    const service = new ArtPreviewService(host, 'image', tree.path('one/art/a.png'), tree.root);
    assert.equal((await service.declaration((await service.initialForm()).form)).path, tree.path('one/mode4.json'));
  });

  it('shows the part of a long picture that has the error', async () => {
    const tree = new Tree({ 'a.png': pngOf(indexed(4000, 8, (x) => (x === 3001 ? 16 : x % 16), 17)) });
    const service = new ArtPreviewService(host, 'image', tree.path('a.png'));
    const { picture, findings } = (await service.preview((await service.initialForm()).form)).preview;
    assert.deepEqual([picture!.shown.corner.x, findings[0].cells], [2488, [{ x: 3000, y: 0 }]]);
  });

  it('replaces a file only with permission', async () => {
    const tree = new Tree({ 'a.png': PICTURE, 'a.tiles.bin': 'mine' });
    const service = new ArtPreviewService(host, 'image', tree.path('a.png'));
    const [form, path] = [(await service.initialForm()).form, tree.path('a.tiles.bin')];
    assert.deepEqual(await service.write(form, []), { conflicts: [path] });
    assert.equal(readFileSync(path, 'utf8'), 'mine');
    await service.write(form, [path]);
    assert.deepEqual([readFileSync(path).length, readFileSync(`${path}.bak`, 'utf8')], [96, 'mine']);
    assert.ok('written' in (await service.write({ ...form, '8x16': false, dedupe: false, tileOffset: '9' }, [])));
  });
});

async function opened(kind: ArtKind, name: string, files: Files) {
  const tree = new Tree(files);
  const service = new ArtPreviewService(host, kind, tree.path(name), tree.root);
  const { form } = await service.initialForm();
  async function show(edits: Form = {}) {
    const { preview, inputs } = await service.preview({ ...form, ...edits });
    assert.ok(v.is(ToPageSchema, { kind: 'preview', preview }));
    const counts = Object.fromEntries(preview.counts.map(({ name, value }) => [name, value]));
    return { ...preview, counts, inputs: inputs.map((path) => tree.name(path)) };
  }
  return { tree, service, form, show };
}

describe('the preview of a map', () => {
  const files = { 'art/level 1.tmx': LEVEL_GAME['level.tmx'], 'art/rock.png': LEVEL_GAME['rock.png'] };

  it('starts with an output for all that the map has, and gives lines that build', async () => {
    const { tree, service, form, show } = await opened('map', 'art/level 1.tmx', {
      ...files,
      'main.asm': source('nop'),
    });
    const { map, sizes, counts, includeLines, inputs } = await show();
    assert.deepEqual(inputs, Object.keys(files));
    assert.deepEqual(map!.properties, [{ name: 'solid', values: [0, 1, 0, 1] }]);
    assert.deepEqual(
      map!.objects.map(({ label }) => label),
      ['Start', 'slime'],
    );
    assert.deepEqual([sizes.cells, sizes['properties/solid']], [480, 4]);

    const { settings } = await service.declaration(form);
    tree.write({
      'mode4.json': withAsset('', { path: tree.path('mode4.json'), settings }),
      'main.asm': source(includeLines),
    });
    const { labels } = (await tree.program('main.asm')).debug;
    assert.equal(labels.find(({ name }) => name === 'Level1Cells')!.size, 480);
    assert.equal(counts.ROM, plural(Math.max(...labels.map(({ address }) => address)), 'byte'));
  });

  it('marks a fault on the map as it is drawn, when nothing can be converted', async () => {
    const rock = pngOf(indexed(64, 16, (x, y) => (x === 51 && y === 2 ? 16 : x % 16), 17));
    const { show } = await opened('map', 'art/level 1.tmx', { ...files, 'art/rock.png': rock });
    const { map, picture, findings } = await show();
    assert.deepEqual([map, picture!.width, findings[0].at], [undefined, 640, { x: 51, y: 146 }]);
    const [red, green, blue] = smsRgb(COLOURS[16]);
    assert.equal(picture!.shown.pixels[146 * 640 + 51], rgba(red, green, blue));
  });

  it('uses and keeps the settings that it has no field for', async () => {
    const asset = { map: 'art/level 1.tmx', cells: 'cells.inc', layers: ['Nothing'] };
    const project = JSON.stringify({ assets: [asset] });
    const { service, form, show } = await opened('map', asset.map, { ...files, 'mode4.json': project });
    assert.match((await show()).findings[0].text, /Nothing/);
    const [before, after] = [await service.declaration(form), await service.declaration({ ...form, order: 'columns' })];
    const edited = withAsset(project, { ...after, original: before.settings });
    assert.deepEqual(parse(edited).assets, [{ ...asset, order: 'columns' }]);
  });

  it('says what is wrong with a field, and with mode4.json', async () => {
    const { show } = await opened('map', 'art/level 1.tmx', { ...files, 'mode4.json': '{' });
    const { findings, map } = await show({ tileOffset: 'last' });
    assert.match(findings.map(({ text }) => text).join('\n'), /must be a tile from 0 to 511.*\nmode4.json has errors/);
    assert.equal(map!.columns, 40);
  });
});

describe('the preview of a sprite', () => {
  it('has its frames, animations and hit boxes, placed in the frame whatever the origin', async () => {
    const { form, show } = await opened('sprite', 'hero.png', LEVEL_GAME);
    assert.equal(form.frame, '16, 16');
    const { sprite, counts } = await show({ origin: '8 16', flipped: true });
    assert.deepEqual([sprite!.frames.length, sprite!.animations[0].name], [4, 'bounce']);
    assert.deepEqual(sprite!.frames[0].sprites[3], { x: 8, y: 8, tile: 3 });
    assert.deepEqual(sprite!.frames[0].hitBoxes, [{ name: 'body', x: 2, y: 4, width: 12, height: 12 }]);
    assert.equal(counts['Hardware sprites'], '4 of 64');
  });

  it("has the chosen target's colours, and runs none of the user's tools", async () => {
    const run = { run: [process.execPath, '-e', 'fs.writeFileSync("made.bin", "x")'], outputs: ['made.bin'] };
    const assets = [run, { ...HERO_ASSET, palette: '{target}/hero.pal' }];
    const tree = new Tree({
      ...LEVEL_GAME,
      'mode4.json': JSON.stringify({ assets, targets: { gg: { model: 'gg' } } }),
    });
    const service = new ArtPreviewService(host, 'sprite', tree.path('hero.png'), tree.root, 'gg');
    const { preview } = await service.preview((await service.initialForm()).form);
    assert.deepEqual([preview.sizes.palette, existsSync(tree.path('made.bin'))], [32, false]);
  });

  it("shows and edits the chosen target's own assets", async () => {
    const own = { image: 'art/{target}.png', tiles: 'small.bin', tileOffset: 40 };
    const project = { assets: [{ image: 'art/gg.png', tiles: 'top.bin' }], targets: { gg: { assets: [own] } } };
    const text = JSON.stringify(project, undefined, 2);
    const tree = new Tree({ 'mode4.json': text, 'art/gg.png': PICTURE, 'art/new.png': PICTURE });
    const serviceFor = (name: string) => new ArtPreviewService(host, 'image', tree.path(name), tree.root, 'gg');

    const service = serviceFor('art/gg.png');
    const { form } = await service.initialForm();
    const { counts } = (await service.preview(form)).preview;
    assert.deepEqual([form.tiles, counts.find(({ name }) => name === 'Tiles')!.note], ['../small.bin', '40 to 42']);
    const { settings: original } = await service.declaration(form);
    const changed = withAsset(text, { ...(await service.declaration({ ...form, mirror: false })), original });
    assert.deepEqual(parse(changed), { ...project, targets: { gg: { assets: [{ ...own, mirror: false }] } } });

    const other = serviceFor('art/new.png');
    const { assets, targets } = parse(withAsset(text, await other.declaration((await other.initialForm()).form)));
    assert.deepEqual([assets, targets.gg.assets[1].image], [project.assets, 'art/new.png']);
  });

  it('shows the sheet when it cannot be cut into frames', async () => {
    const { sprite, picture, findings } = await (
      await opened('sprite', 'hero.png', LEVEL_GAME)
    ).show({ frame: '5x16' });
    assert.deepEqual([sprite, picture!.width, findings[0].severity], [undefined, 32, 'error']);
  });
});

describe('adding an asset to mode4.json', () => {
  const asset = { image: 'a.png', tiles: 'a.bin' };
  const path = '/game/mode4.json';

  it('works on any valid file, and keeps its comments', () => {
    const other = { image: 'b.png' };
    const cases: [text: string, wanted: object][] = [
      ['', { assets: [asset] }],
      ['{ "assets": [] }', { assets: [asset] }],
      ['{\r\n\t"entry": "x", // Kept\r\n}', { entry: 'x', assets: [asset] }],
      ['{ "assets": [{ "image": "b.png" }, /* Kept */] }', { assets: [other, asset] }],
      [
        '{ "assets": [{ /* Kept */ "image": "./A.png", "gg": true }, { "image": "b.png" }] }',
        { assets: [asset, other] },
      ],
    ];
    for (const [text, wanted] of cases) {
      const [edited, errors] = [withAsset(text, { path, settings: asset }), []];
      assert.deepEqual([parse(edited, errors, { allowTrailingComma: true }), errors], [wanted, []]);
      assert.equal(edited.includes('Kept'), text.includes('Kept'));
    }
  });

  it('keeps what was edited in the file since the settings were read', () => {
    const text = JSON.stringify({ assets: [{ image: 'a.png', tiles: 'b.bin', priority: true, mirror: false }] });
    const edited = withAsset(text, {
      path,
      settings: { ...asset, dedupe: false },
      original: { ...asset, mirror: false },
    });
    assert.deepEqual(parse(edited).assets, [{ image: 'a.png', tiles: 'b.bin', priority: true, dedupe: false }]);
  });

  it('leaves a broken file alone', () => {
    for (const text of ['{', '[]', '7', 'null', '{ "assets": 1 }'])
      assert.throws(() => withAsset(text, { path, settings: asset }), /was not changed, because it has errors/);
  });
});
