import assert from 'node:assert/strict';
import { convertVgm } from '../../../src/assets/sound/convert';
import { MusicService } from '../../../src/extension/music/music-service';
import { createNodeHost } from '../../../src/host/node/node-host';
import { withAsset } from '../../../src/project/assets/declare';
import { source, Tree, type Files } from '../../project/support';
import { frames, tone, vgmFile, volume } from './support';

/** A second of silence, and then a loop of 440 Hz on channel 2. */
const VGM = vgmFile({ intro: frames(60), loop: [...tone(2, 254), ...volume(2, 0), ...frames(30)] });

function serviceFor(name: string, files: Files) {
  const tree = new Tree({ 'main.asm': source('nop'), ...files });
  return new MusicService(createNodeHost(), tree.path(name), tree.root);
}

const risesOf = (samples: Int16Array) =>
  samples.filter((sample, at) => sample - samples[at - 2] > 2000 && !(samples[at - 1] - samples[at - 3] > 2000)).length;

describe("the worker of a tune's tab", () => {
  it('renders the chosen channels from any frame, and round the loop', async () => {
    const service = serviceFor('a.vgm', { 'a.vgm': VGM });
    const halfSecond = (frame: number, follows: boolean, choices = {}) =>
      service.render(choices, { frame, count: 30, follows });
    assert.equal(risesOf(await halfSecond(30, false)), 0);
    for (const follows of [true, true, false]) {
      const samples = await halfSecond(60, follows);
      assert.ok(Math.abs(samples.length - 22050) <= 1 && Math.abs(risesOf(samples) - 220) <= 1);
    }
    const { findings, tune } = await service.preview({ channels: [0] });
    assert.match(findings[0].text, /silent on channel 0/);
    assert.deepEqual([tune!.lanes[2].levels[59], tune!.lanes[2].levels[60]], [0, 15]);
    assert.equal(risesOf(await halfSecond(60, false)), 0);
  });

  it('starts from mode4.json, and changes only what was chosen', async () => {
    const declared = { sound: 'music/a.vgm', psg: 'out/a.psg', channels: [2], compress: false };
    const text = JSON.stringify({ assets: [declared] });
    const service = serviceFor('music/a.vgm', { 'music/a.vgm': VGM, 'mode4.json': text });
    const { state, tune, includeLines } = await service.preview({});
    assert.deepEqual([state, tune!.channels], ['declared', [2]]);
    assert.match(includeLines, /\.incbin "out\/a.psg"/);

    const choices = { channels: [0, 1, 2, 3], rate: 50 as const };
    assert.equal((await service.preview(choices)).state, 'changed');
    const { assets } = JSON.parse(withAsset(text, await service.declaration(choices)));
    assert.deepEqual(assets, [{ sound: 'music/a.vgm', psg: 'out/a.psg', compress: false, rate: 50 }]);
  });

  it("takes the chosen target's own assets, or else those of the top level", async () => {
    const tune = { sound: 'a.vgm', psg: 'a.psg' };
    const text = JSON.stringify({ assets: [tune], targets: { pal: { assets: [{ ...tune, rate: 50 }] }, debug: {} } });
    const service = serviceFor('a.vgm', { 'a.vgm': VGM, 'mode4.json': text });
    const rateFor = async (target: string) => (await service.preview({}, target)).tune!.rate;
    assert.deepEqual([await rateFor('pal'), await rateFor('debug')], [50, 60]);
    const edited = async (target: string) =>
      JSON.parse(withAsset(text, await service.declaration({ channels: [2] }, target)));
    const [pal, debug] = [await edited('pal'), await edited('debug')];
    assert.deepEqual([pal.assets, pal.targets.pal.assets], [[tune], [{ ...tune, rate: 50, channels: [2] }]]);
    assert.deepEqual([debug.assets, debug.targets.debug], [[{ ...tune, channels: [2] }], {}]);
  });

  it('shows a stream, or why it cannot be played', async () => {
    const preview = (stream: ArrayLike<number>) =>
      serviceFor('a.psg', { 'a.psg': Uint8Array.from(stream) }).preview({});
    const { tune, state } = await preview(convertVgm(VGM).stream);
    assert.deepEqual([tune!.frames, tune!.loopFrame, state], [90, 60, 'stream']);
    const cases: [number[], RegExp][] = [
      [[0x38, 1, 0x90, 0], /loop has no wait/],
      [[0x90, 0], /ends before its first frame/],
      [[0x90], /no end mark/],
    ];
    for (const [stream, message] of cases) assert.match((await preview(stream)).findings[0].text, message);
  });
});
