import assert from 'node:assert/strict';
import { decode } from 'fast-png';
import { describe, it } from 'mocha';
import { tilemapPng, tilesPng } from '../../src/views/inspection/exports';
import { Inspector } from '../../src/views/inspection/inspector';
import { Machine } from '../../src/core/machine';
import { rgbAt } from '../debugger/video/support';
import { debug } from './support/client';
import { runToFrame, sceneAt } from './support/scene-client';

const send = (port: string, ...bytes: number[]) => bytes.map((byte) => `  ld a,${byte}\n  out (${port}),a\n`).join('');
const fm = (register: number, value: number) => send('$F0', register) + send('$F1', value);
/** A4 on tone 1, and white noise. */
const PSG_NOTES = send('$7F', 0xae, 0x0f, 0xb0, 0xe4, 0xf6);
/** A4 on the flute on channel 2, and the high hat. */
const FM_NOTES = [
  send('$F2', 1),
  fm(0x32, 0x40),
  fm(0x12, 0x22),
  fm(0x22, 0x19),
  fm(0x17, 0x50),
  fm(0x27, 5),
  fm(0x0e, 0x21),
];

const loudness = (samples: ArrayLike<number>) =>
  Array.from(samples).reduce((most, each) => Math.max(most, Math.abs(each)), 0);
const samplesOf = (wav: Uint8Array) => new Int16Array(wav.buffer, 44);

describe('the inspectors', () => {
  it('map VRAM, and mark the tiles that are used and just written', async () => {
    const { client, inspector } = await sceneAt(5);
    const { marks, regions, pixels } = inspector.model.tiles();
    assert.deepEqual([...marks.subarray(0, 4)], [1, 1 | 4, 2 | 4, 0]);
    assert.deepEqual([pixels[64], pixels[128]], [1, 10]);
    assert.deepEqual(
      regions.map(({ kind, start }) => `${kind} ${start.toString(16)}`),
      ['patterns 0', 'unused 60', 'name table 3800', 'sprite table 3f00', 'unused 3f40', 'sprite table 3f80'],
    );
    assert.deepEqual(inspector.usesOf(1), { cells: [{ column: 1, row: 1 }], sprites: [] });
    assert.equal(inspector.usesOf(2).sprites.length, 9);
    await runToFrame(client, 30);
    assert.deepEqual([...inspector.model.tiles().marks.subarray(0, 4)], [1, 1, 2, 0]);
    await client.go('sms/goToFrame', { frame: 5 });
    assert.deepEqual([...inspector.model.tiles().marks.subarray(0, 4)], [1, 1 | 4, 2 | 4, 0]);
  });

  it('show a split in the viewport, the palette and the registers', async () => {
    const { inspector } = await sceneAt(10);
    const [above, below, ...others] = inspector.model.tilemap().viewport;
    assert.deepEqual(
      [above.x, above.line, below.x, below.y, below.line + below.height, others],
      [0, 0, 240, below.line, 192, []],
    );
    assert.ok(below.line === 97 || below.line === 98);
    const changes = inspector.model.palettes().changes.map(({ index, raw, blanking }) => [index, raw, blanking]);
    assert.deepEqual(changes, [
      [0, 0x3f, false],
      [0, 0, true],
    ]);
    assert.deepEqual(
      [50, 150].map((line) => inspector.model.palettes(line).raw[0]),
      [0, 0x3f],
    );
    const row = (line: number, name: string) =>
      inspector.model.registers(line).find((each) => each.name.startsWith(name));
    assert.deepEqual([row(50, 'R8')?.value, row(150, 'R8')?.value], ['$00 (0)', '$10 (16)']);
    assert.equal(row(50, 'R2')?.table, 0x3800);
    assert.match(row(150, 'Beam')!.value, /^line 150/);
    assert.throws(() => inspector.model.tiles(262), /no scanline 262/);
  });

  it('list the sprites, and the lines on which one is dropped', async () => {
    const { sprites } = (await sceneAt(10)).inspector.model.sprites();
    const first = { number: 0, x: 100, y: 49, pattern: 2, tile: 2, left: 100, top: 50, listed: true, onScreen: true };
    assert.deepEqual(sprites[0], { ...first, droppedOn: [] });
    assert.deepEqual(sprites[8].droppedOn, [50, 51, 52, 53, 54, 55, 56, 57]);
    assert.deepEqual([sprites.length, sprites[9].listed], [64, false]);
  });

  it("place a frame's events where the beam was, with their source", async () => {
    const { client, inspector } = await sceneAt(10);
    const view = inspector.events();
    const events = Array.from(view.kind, (kind, at) => ({
      kind: view.kinds[kind],
      ...{ line: view.line[at], target: view.target[at], value: view.value[at] },
      source: view.places[view.place[at]].line,
    }));
    const only = (kind: string) => events.filter((event) => event.kind === kind);
    assert.deepEqual(
      [only('frame interrupt').map(({ line }) => line), only('line interrupt').map(({ line }) => line)],
      [[193], [96]],
    );
    assert.equal(only('vram').length, 28);
    assert.deepEqual(
      only('register').map(({ target, value }) => [target, value]),
      [
        [8, 16],
        [8, 0],
      ],
    );
    assert.deepEqual(
      only('bank').map(({ target, value, source }) => [target, value, source]),
      [
        [2, 2, client.mark('page2').line],
        [2, 3, client.mark('page3').line],
      ],
    );
    assert.equal(only('register')[0].source, client.mark('scroll').line, 'the call of the macro');
    assert.equal(only('cram')[0].source, client.mark('white').line);
  });

  it('give the same from a replica that has followed the game as from a new one, whatever happened', async () => {
    const { client, inspector } = await sceneAt(3);
    const all = (from: Inspector) => [
      from.model.tiles(100),
      from.model.tilemap(),
      from.model.sprites(),
      from.model.palettes(),
      from.events(),
      from.sound(),
    ];
    const moves = [
      () => client.go('sms/stepFrame'),
      () => client.go('sms/stepFrame'),
      () => client.go('stepIn'),
      () => runToFrame(client, 50),
      () => inspector.edit({ kind: 'cell', column: 0, row: 0, entry: 2 }),
      () => runToFrame(client, 54),
      () => client.go('sms/goToFrame', { frame: 45 }),
      () => client.request('writeMemory', { memoryReference: 'rom:0x7000', data: 'AQ==' }),
      () => runToFrame(client, 60),
      () => client.session.game.reset(),
    ];
    for (const move of moves) {
      await move();
      assert.deepEqual(all(inspector), all(new Inspector(client.session.game)), String(move));
    }
  });

  it('trace a tile, a cell, a sprite and a colour, and go back to the write or break on the next', async () => {
    const { client, inspector } = await sceneAt(30);
    const fromLines = async (subject: any, line?: number) =>
      (await inspector.origins(subject, line)).parts.map(({ from }) => from?.line);
    const lines = (...marks: string[]) => marks.map((mark) => client.mark(mark).line);
    assert.deepEqual(await fromLines({ kind: 'tile', tile: 2 }), lines('tile2'));
    assert.deepEqual((await fromLines({ kind: 'cell', column: 1, row: 1 })).slice(1), lines('tile1'));
    assert.deepEqual(await fromLines({ kind: 'sprite', sprite: 3 }), lines('xs', 'tile2'));
    const [{ write, ranges }] = (await inspector.origins({ kind: 'colour', colour: 0 }, 150)).parts;
    client.session.game.player.goToCycle(write!.cycles);
    await client.stopped();
    assert.deepEqual(
      [await client.at(), client.machine.frame, client.machine.scanline],
      ['white', 29, write!.scanline],
    );
    await client.breakOn(`write ${ranges[0]}`);
    assert.equal((await client.go('continue')).reason, 'data breakpoint');
    await assert.rejects(inspector.origins({ kind: 'sprite', sprite: 64 }), /no sprite 64/);
  });

  it('report progress on long work, and give it up when told to', async () => {
    const { inspector } = await sceneAt(600, PSG_NOTES);
    const controller = new AbortController();
    const task = { signal: controller.signal, progress: () => controller.abort(new Error('enough')) };
    await assert.rejects(inspector.wav(10, task), /enough/);
  });

  it('show an edit at once, and copy it as lines that assemble to its bytes', async () => {
    const { client, inspector } = await sceneAt(10);
    inspector.edit({ kind: 'colour', colour: 5, raw: 0x30 });
    inspector.edit({ kind: 'pixel', tile: 1, x: 2, y: 3, colour: 5 });
    inspector.edit({ kind: 'cell', column: 4, row: 2, entry: 0x201 });
    inspector.edit({ kind: 'sprite', sprite: 0, x: 60 });
    const shown = [
      [10, 11],
      [37, 19],
      [32, 16],
      [60, 50],
    ].map(([x, y]) => rgbAt(client.machine, x, y));
    assert.deepEqual(shown, ['#0000FF', '#0000FF', '#FF0000', '#00FF00']);
    const { pixel, parts } = await inspector.pixelOrigins(37, 19);
    assert.equal(pixel?.rgb, '#0000FF');
    assert.ok(parts.every(({ write }) => write && !write.instruction));
    assert.equal(inspector.asSource({ kind: 'cell', column: 4, row: 2 }), '.db $01, $02 ; Column 4, row 2\n');
    assert.equal(inspector.asSource({ kind: 'sprite', sprite: 0 }), '.db $31, $3C, $02 ; Sprite 0: Y, X, tile\n');
    const copy = await debug(inspector.asSource({ kind: 'tile', tile: 1 }));
    assert.deepEqual(copy.machine.memory('rom').slice(0x100, 0x120), client.machine.memory('vram').slice(32, 64));
    inspector.edit({ kind: 'colour', colour: 5, raw: 64 });
    assert.match(client.bodies('output').at(-1).output, /64 does not fit in a colour/);
  });

  it('hide layers at once and after a reset', async () => {
    const { client, inspector } = await sceneAt(10);
    const shown = () => [rgbAt(client.machine, 9, 10), rgbAt(client.machine, 100, 50)];
    inspector.hide({ background: true, sprites: false });
    assert.deepEqual(shown(), ['#000000', '#00FF00']);
    inspector.hide({ background: false, sprites: true });
    assert.deepEqual(shown(), ['#FF0000', '#000000']);
    client.session.game.reset();
    await client.stopped();
    await runToFrame(client, 5);
    assert.deepEqual(shown(), ['#FF0000', '#000000']);
    assert.equal(inspector.pixel(100, 50)?.layer, 'background');
    assert.equal((await client.request('sms/pixel', { x: 100, y: 50 })).layer, 'sprite');
  });

  it('export tiles and the tilemap as PNG files with a palette', async () => {
    const { inspector } = await sceneAt(10);
    const [tiles, map] = [decode(tilesPng(inspector.model.tiles(), 1)), decode(tilemapPng(inspector.model.tilemap()))];
    assert.deepEqual([tiles.width, tiles.height, tiles.palette?.[tiles.data[16]]], [128, 256, [0, 255, 0]]);
    assert.deepEqual([map.width, map.height, map.palette?.[map.data[8 * 256 + 8]]], [256, 224, [255, 0, 0]]);
  });

  it('show each voice with its note and its own wave', async () => {
    const voices = (await sceneAt(4, PSG_NOTES + FM_NOTES.join(''), { fm: true })).inspector.sound();
    const sounding = voices.filter(({ wave }) => loudness(wave) > 0).map(({ name }) => name);
    assert.deepEqual(sounding, ['Tone 1', 'Noise', 'FM 2', 'High hat']);
    assert.deepEqual(
      voices.filter(({ playing }) => playing).map(({ name }) => name),
      sounding,
    );
    assert.deepEqual(
      [voices.length, voices[1].volume, voices[1].note.slice(0, 2), voices[6].note.slice(0, 2)],
      [15, 15, 'A4', 'A4'],
    );
    const edges = voices[1].wave.filter((level, at, wave) => level < 0 && wave[at + 1] >= 0).length;
    assert.equal(edges, 5, '448 samples hold four and a half periods');
  });

  it('mute and solo voices, and leave the state as it is', async () => {
    const { client, inspector } = await sceneAt(4, PSG_NOTES + FM_NOTES.join(''), { fm: true });
    const heard = async (muted: number) => {
      await client.go('sms/goToFrame', { frame: 2 });
      inspector.mute(muted);
      await runToFrame(client, 40);
      return { state: client.machine.snapshot(), level: loudness(samplesOf(await inspector.wav(0.2)).slice(-2000)) };
    };
    const [all, none, tone, flute] = [await heard(0), await heard(-1), await heard(~2), await heard(~(1 << 6))];
    assert.ok(none.level < 5 && tone.level > 1500 && flute.level > 500 && all.level > tone.level);
    for (const { state } of [none, tone, flute]) assert.deepEqual(state, all.state);
  });

  it('export the last seconds as the WAV that was played', async () => {
    const { client, inspector } = await sceneAt(70, PSG_NOTES + FM_NOTES.join(''), { fm: true });
    const straight = new Machine(client.machine.config);
    const played: number[] = [];
    for (; straight.frame < 70; played.push(...straight.takeSamples())) straight.runFrame();
    const exported = samplesOf(await inspector.wav(0.5));
    assert.ok(Math.abs(exported.length / 2 - 22050) < 100);
    assert.deepEqual([...exported], played.slice(-exported.length));
    assert.equal(samplesOf(await inspector.wav(60)).length, played.length);
    await assert.rejects(inspector.wav(601), /up to 600/);
  });

  it('export a VGM file that sets the chips up as they were, and then logs their writes', async () => {
    const { client, inspector } = await sceneAt(60, PSG_NOTES + FM_NOTES.join(''), { fm: true });
    const { psg, fm: chip } = client.machine.sound.snapshot();
    for (const seconds of [0.5, 60]) {
      const file = Buffer.from(await inspector.vgm(seconds));
      const { sound } = new Machine(client.machine.config);
      let [at, samples] = [0x34 + file.readUInt32LE(0x34), 0];
      while (file[at] !== 0x66) {
        const command = file[at++];
        if (command === 0x50) sound.writePsg(0, file[at++]);
        else if (command === 0x51) void [sound.writeFmAddress(0, file[at++]), sound.writeFmData(0, file[at++])];
        else samples += command === 0x61 ? file[at++] | (file[at++] << 8) : command - 0x6f;
      }
      const header = [4, 0x0c, 0x10, 0x18].map((offset) => file.readUInt32LE(offset));
      assert.deepEqual([file.toString('latin1', 0, 4), ...header], ['Vgm ', at + 1 - 4, 3579545, 3579545, samples]);
      assert.ok(Math.abs(samples - 44100 * Math.min(seconds, 1)) < 100);
      const again = sound.snapshot();
      assert.deepEqual(
        [again.psg.periods, again.psg.attenuations, again.psg.noiseControl, again.psg.latched, again.fm?.registers],
        [psg.periods, psg.attenuations, psg.noiseControl, psg.latched, chip?.registers],
      );
    }
  });
});
