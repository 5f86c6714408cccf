import assert from 'node:assert/strict';
import { decode } from 'fast-png';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { recordTest } from '../../src/testing/record';
import { ProgramLoader } from '../../src/project/loader';
import { MAX_FRAMES } from '../../src/debugger/script/commands';
import { gameplaySchema } from '../../src/project/testing/gameplay-schema';
import { keysOf } from '../support/schema';
import { succeed } from '../cli/support';
import { Tree, utf16, type Files } from '../project/support';
import { host } from '../support/host';
import { run } from './support';
import { walker } from './walker';

const TEST = 'tests/walk.gameplay.json';
const UPDATE = { updateScreenshots: true };

const project = (test: object | string | Uint8Array, files: Files = {}) =>
  new Tree({
    'main.asm': walker(),
    'tests/walk.input': '2 right\n5\n',
    [TEST]: typeof test === 'string' || test instanceof Uint8Array ? test : JSON.stringify(test, null, 1),
    ...files,
  });
const WALK = { input: 'walk.input', frames: 10 };

describe('gameplay tests', () => {
  it('read version 1', async () => {
    const tree = project(readFileSync(join(__dirname, 'fixtures/version-1.gameplay.json')));
    const { results, failures, said } = await run(tree, TEST, UPDATE);
    assert.deepEqual([results.map(({ name }) => name), failures, said], [['sms1 pal', 'sms2 pal'], [], '']);
    assert.ok(existsSync(tree.path('tests/walk-sms1-pal.png')));
  });

  it('have a schema with the same keys', () => {
    const { properties } = JSON.parse(readFileSync(join(__dirname, '../../schemas/gameplay.schema.json'), 'utf8'));
    assert.deepEqual(Object.keys(properties).sort(), keysOf(gameplaySchema()).sort());
    assert.equal(properties.frames.maximum, MAX_FRAMES);
  });

  it('run on each console that there is, and report each assertion at its line', async () => {
    const test = {
      assert: ['@Steps == 3', 'cycles < 600000', '@Steps == 4'],
      model: ['SMS1', 'gg'],
      region: ['ntsc', 'pal'],
    };
    const { results } = await run(project(utf16(JSON.stringify({ ...test, ...WALK }, null, 1))), TEST);
    assert.deepEqual(
      results.map(({ name, failures }) => [name, ...failures.map(({ span }) => span.line)].join()),
      ['sms1 ntsc,5', 'sms1 pal,4,5', 'gg ntsc,5'],
    );
    assert.deepEqual([results[0].failures[0].expected, results[0].failures[0].actual], ['$04 (4)', '$03 (3)']);
  });

  it('play a ROM with its symbols, to the picture that `mode4 run` takes', async () => {
    const tree = project({ ...WALK, program: '../main.sms', assert: '@Steps == 3', screenshot: 'walk.png' });
    succeed(tree, 'build main.asm');
    succeed(tree, 'run main.sms --frames 10 --input tests/walk.input --screenshot tests/walk.png');
    const { results, failures } = await run(tree, TEST);
    assert.deepEqual([results.length, failures], [1, []]);
  });

  it('show how a screen differs, and take a new one only when asked', async () => {
    const tree = project({ ...WALK, screenshot: 'walk.png' });
    const pictures = () => readdirSync(tree.path('tests')).filter((name) => name.endsWith('.png'));
    assert.match((await run(tree, TEST)).failures[0].message, /walk.png: it does not exist/);
    assert.deepEqual(pictures(), ['walk.sms2-ntsc.actual.png']);
    assert.deepEqual((await run(tree, TEST, UPDATE)).failures, []);
    assert.deepEqual(pictures(), ['walk.png']);

    const before = readFileSync(tree.path('tests/walk.png'));
    tree.write({ 'tests/walk.input': '2 right\n6\n' });
    assert.match((await run(tree, TEST)).failures[0].message, /in 16 pixels, from \(3, 51\) to \(11, 58\)/);
    assert.deepEqual(readFileSync(tree.path('tests/walk.png')), before);
    const { data } = decode(readFileSync(tree.path('tests/walk.sms2-ntsc.diff.png')));
    const pixel = (x: number) => [...data.subarray((51 * 256 + x) * 3).subarray(0, 3)].join();
    assert.deepEqual([2, 3, 4, 11].map(pixel), ['0,0,0', '255,0,255', '95,95,95', '255,0,255']);

    assert.ok((await run(tree, TEST, UPDATE)).results[0].updated);
    assert.deepEqual([(await run(tree, TEST)).failures, pictures()], [[], ['walk.png']]);
  });

  it('do not take the screen of a run whose assertions failed', async () => {
    const tree = project({ ...WALK, assert: '@Steps == 3', screenshot: 'walk.png' });
    await run(tree, TEST, UPDATE);
    const before = readFileSync(tree.path('tests/walk.png'));
    tree.write({ 'tests/walk.input': '2 right\n6\n' });
    const { results, failures } = await run(tree, TEST, UPDATE);
    assert.deepEqual(failures.map(({ kind }) => kind).sort(), ['assertion', 'screenshot']);
    assert.match(failures.find(({ kind }) => kind === 'screenshot')!.message, /not updated/);
    assert.deepEqual([results[0].updated, readFileSync(tree.path('tests/walk.png'))], [undefined, before]);
  });

  it('do not let consoles that differ take turns at one picture', async () => {
    const { results } = await run(
      project({ ...WALK, model: ['sms2', 'sg1000'], screenshot: 'walk.png' }),
      TEST,
      UPDATE,
    );
    assert.deepEqual(results[0].failures, []);
    assert.match(results[1].failures[0].message, /differs from walk.png .* put \{model\}/);
  });

  it('never replace a picture that the build reads', async () => {
    const tree = project(
      { ...WALK, screenshot: '../art.png' },
      { 'art.png': 'art', 'main.asm': walker('', '.incbin "art.png"') },
    );
    assert.match((await run(tree, TEST, UPDATE)).failures[0].message, /the build reads it/);
    assert.equal(readFileSync(tree.path('art.png'), 'utf8'), 'art');
  });

  it('write nothing in a workspace that is not trusted', async () => {
    const tree = project({ ...WALK, screenshot: 'walk.png' });
    host.trust.restrictTo([tree.root]);
    const { failures, results } = await run(tree, TEST, UPDATE).finally(() => host.trust.restrictTo(undefined));
    assert.match(failures[0].message, /not trusted/);
    assert.ok(results[0].pictures?.actual);
    assert.deepEqual(readdirSync(tree.path('tests')), ['walk.gameplay.json', 'walk.input']);
  });

  for (const [fault, kind, words] of [
    ['; assert @Steps < 2\n nop', 'assertion', /expected less than \$02/],
    ['jp $3000', 'crash', /crashed in frame 2/],
    ['di \\ halt', 'hang', /input still to come/],
  ] as const) {
    it(`fail in the source on a ${kind}, though their own assertions hold`, async () => {
      const source = walker(fault);
      const tree = project({ ...WALK, assert: '1' }, { 'main.asm': source, 'tests/walk.input': '2 right\n7 left' });
      const [failure] = (await run(tree, TEST)).failures;
      assert.deepEqual([failure.kind, source.split('\n')[failure.span.line - 1].trim()], [kind, fault.split('\n')[0]]);
      assert.match(failure.message, words);
    });
  }

  const refusals: [object | string, RegExp][] = [
    ['', /:1:1: error: A gameplay test is an object/],
    ['{ "frames": 3 "assert": "1" }', /:1:15: error: This is not valid JSON/],
    ['{ "frames": 3, "assert": "0", "assert": "1" }', /'assert' is given twice/],
    [{ version: 2, later: true }, /^[^\n]*version 2.*Update Mode 4.$/],
    [{ assert: '1' }, /"frames" is missing/],
    [{ frames: 1e9, assert: '1' }, /:2:12: error: "frames" must be/],
    [{ frames: 1, assert: [] }, /checks nothing/],
    [{ frames: 1, asserts: ['0'], screenshot: 'a.png' }, /error: .*Did you mean "assert"/],
    [{ frames: 1, assert: [true] }, /expression in double quotes/],
    [{ frames: 1, assert: '1', model: ['sms2', 'nes'] }, /:6:3: error: "model" cannot be "nes"/],
    [{ frames: 1, assert: '1', input: 'gone.input' }, /'gone.input', which does not exist/],
    [{ frames: 1, assert: '1', input: '../main.asm' }, /^main.asm:1:1: error: .*not a frame number/],
    [{ frames: 1, screenshot: '../main.asm' }, /is a PNG file/],
    [{ frames: 1, screenshot: '{console}.png' }, /'\{console\}' has no meaning/],
  ];
  for (const [test, words] of refusals) {
    it(`refuse ${JSON.stringify(test)}`, async () => {
      const { said, results } = await run(project(test), TEST);
      assert.match(said, words);
      assert.deepEqual(results, []);
    });
  }

  it('fail at once on an assertion that cannot be understood', async () => {
    const { failures } = await run(project({ frames: MAX_FRAMES, assert: '@Stepz' }), TEST);
    assert.match(failures[0].message, /Did you mean 'Steps'/);
  });

  it('ask which program, where there is not just one', async () => {
    const test = { frames: 1, assert: '1' };
    assert.match((await run(project(test, { 'other.asm': walker() }), TEST)).said, /several programs. Name the one/);
    assert.match((await run(new Tree({ [TEST]: JSON.stringify(test) }), TEST)).said, /no program for this test/);
  });

  it('are recorded with the console that was played, and over no file', async () => {
    const tree = new Tree({ 'src/main.asm': walker() });
    const loader = new ProgramLoader(host);
    const console = {
      model: 'sms1',
      region: 'pal',
      japanese: true,
      mapper: 'sega',
      controller: 'pad',
      fm: true,
    } as const;
    const played = { text: '2 right\n5\n', missing: [], frames: 10, console };
    const request = { program: tree.path('src/main.asm'), defines: { START: 2 } };
    const record = () => recordTest(host, { name: 'walk', request, played }, (asked) => loader.load(asked));
    assert.equal(await record(), tree.path(TEST));
    assert.deepEqual(JSON.parse(readFileSync(tree.path(TEST), 'utf8')), {
      ...{ version: 1, program: '../src/main.asm', defines: { START: 2 }, ...WALK },
      ...{ model: 'sms1', region: 'pal', japanese: true, assert: [], screenshot: 'walk.png' },
    });
    const { results, failures } = await run(tree, TEST);
    assert.deepEqual([results.length, failures], [1, []]);
    await assert.rejects(record, /already exists/);
  });

  it("are recorded with the launch's working directory, include folders and BIOS", async () => {
    // This BIOS leaves 9 in RAM, and then switches to the cartridge from a routine that it has put there.
    const bios = new Uint8Array(0x2000);
    const store = (address: number, value: number) => [0x3e, value, 0x32, address & 0xff, address >> 8];
    const handOver = [0x3e, 0xab, 0xd3, 0x3e, 0xc7].flatMap((byte, at) => store(0xc700 + at, byte));
    bios.set([0x31, 0xf0, 0xdf, ...store(0xc200, 9), ...handOver, 0xc3, 0x00, 0xc7]);
    const tree = new Tree({
      'src/main.asm': walker('', '.include "shared.inc"\n.include "data/level.inc"'),
      'my lib/shared.inc': '.define SHARED 1',
      'work/data/level.inc': '.define LEVEL 2',
      'roms/bios.sms': bios,
    });
    const loader = new ProgramLoader(host);
    const console = {
      model: 'sms2',
      region: 'ntsc',
      japanese: false,
      mapper: 'sega',
      controller: 'pad',
      fm: false,
    } as const;
    const played = { text: '2 right\n5\n', missing: [], frames: 10, console };
    const request = {
      program: tree.path('src/main.asm'),
      cwd: tree.path('work'),
      includeDirs: [tree.path('my lib')],
      bios: tree.path('roms/bios.sms'),
    };
    await recordTest(host, { name: 'walk', request, played }, (asked) => loader.load(asked));
    const test = JSON.parse(readFileSync(tree.path(TEST), 'utf8'));
    assert.deepEqual([test.cwd, test.includeDirs, test.bios], ['../work', ['../my lib'], '../roms/bios.sms']);
    writeFileSync(tree.path(TEST), JSON.stringify({ ...test, assert: '@$C200 == 9 && SHARED + LEVEL == 3' }));
    const { results, failures, said } = await run(tree, TEST);
    assert.deepEqual([results.length, failures, said], [1, [], '']);
    writeFileSync(tree.path(TEST), JSON.stringify({ ...test, bios: 'gone.sms' }));
    assert.match((await run(tree, TEST)).said, /"bios" names 'gone.sms', which does not exist/);
  });

  it('stop when cancelled', async () => {
    let frames = 0;
    const { results } = await run(project({ frames: MAX_FRAMES, assert: '1' }), TEST, {
      isCancelled: () => ++frames > 5,
    });
    assert.deepEqual([results, frames], [[], 6]);
  });
});
