import { parse } from 'jsonc-parser';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as v from 'valibot';
import { ToPageSchema } from '../../src/views/art-messages';
import { ArtPreviewService } from '../../src/extension/art/art-preview-service';
import { withAsset } from '../../src/project/assets/declare';
import { source, Tree } from '../project/support';
import { host } from '../support/host';
import { indexed, noise, pngOf } from './support';

const PICTURE = pngOf(indexed(24, 8, (x, y) => noise(x, y) % 16));

describe('the conversion for the preview', () => {
  it('starts from what mode4.json says, and gives that back', async () => {
    const asset = { image: 'art/b.png', tiles: 'out/b.zx7', mirror: false, tileOffset: 'next', paletteFrom: 'a.png' };
    const settings = { model: 'gg', assets: [{ image: 'a.png', tiles: 'a.bin', tileOffset: 10 }, asset] };
    const tree = new Tree({ 'mode4.json': JSON.stringify(settings), 'a.png': PICTURE, 'art/b.png': PICTURE });
    const service = new ArtPreviewService(host, tree.path('art/b.png'), tree.root);
    const form = await service.initialForm();
    assert.deepEqual([form.tiles, form.tilemap, form.gg], ['../out/b.zx7', '', true]);
    const preview = await service.preview(form);
    assert.ok(v.is(ToPageSchema, { kind: 'preview', preview }) && preview.isDeclared);
    assert.equal(preview.art!.firstTile, 13);
    assert.deepEqual(preview.art!.sheet.pixels, preview.picture!.shown.pixels);
    assert.deepEqual(await service.declaration(form), { path: tree.path('mode4.json'), settings: asset });
  });

  it('puts a new mode4.json where the picture and its program meet', async () => {
    const tree = new Tree({ 'one/art/a.png': PICTURE, 'one/src/main.asm': source('-: jr -') });
    const service = new ArtPreviewService(host, tree.path('one/art/a.png'), tree.root);
    assert.equal((await service.declaration(await service.initialForm())).path, tree.path('one/mode4.json'));
  });

  it('shows the part of a long picture that has the error', async () => {
    const tree = new Tree({ 'a.png': pngOf(indexed(4000, 8, (x) => (x === 3001 ? 16 : x % 16), 17)) });
    const service = new ArtPreviewService(host, tree.path('a.png'));
    const { picture, findings } = await service.preview(await service.initialForm());
    assert.deepEqual([picture!.shown.corner.x, findings[0].cells], [2488, [{ x: 3000, y: 0 }]]);
  });

  it('replaces a file only with permission', async () => {
    const tree = new Tree({ 'a.png': PICTURE, 'a.tiles.bin': 'mine' });
    const service = new ArtPreviewService(host, tree.path('a.png'));
    const [form, path] = [await service.initialForm(), tree.path('a.tiles.bin')];
    assert.deepEqual(await service.write(form, []), { conflicts: [path] });
    assert.equal(readFileSync(path, 'utf8'), 'mine');
    await service.write(form, [path]);
    assert.deepEqual([readFileSync(path).length, readFileSync(`${path}.bak`, 'utf8')], [96, 'mine']);
    assert.ok('written' in (await service.write({ ...form, '8x16': false, dedupe: false, tileOffset: '9' }, [])));
  });
});

describe('adding an asset to mode4.json', () => {
  const asset = { image: 'a.png', tiles: 'a.bin' };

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
      const [edited, errors] = [withAsset(text, '/game', asset), []];
      assert.deepEqual([parse(edited, errors, { allowTrailingComma: true }), errors], [wanted, []]);
      assert.equal(edited.includes('Kept'), text.includes('Kept'));
    }
  });

  it('keeps what was edited in the file since the settings were read', () => {
    const text = JSON.stringify({ assets: [{ image: 'a.png', tiles: 'b.bin', priority: true, mirror: false }] });
    const edited = withAsset(text, '/game', { ...asset, dedupe: false }, { ...asset, mirror: false });
    assert.deepEqual(parse(edited).assets, [{ image: 'a.png', tiles: 'b.bin', priority: true, dedupe: false }]);
  });

  it('leaves a broken file alone', () => {
    for (const text of ['{', '[]', '7', 'null', '{ "assets": 1 }'])
      assert.throws(() => withAsset(text, '/game', asset), /was not changed, because it has errors/);
  });
});
