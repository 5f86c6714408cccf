import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { frames, tone, vgmFile, volume } from '../assets/sound/support';
import { source, Tree } from '../project/support';
import { mode4, succeed } from './support';

const jump = (level: number) =>
  vgmFile({ intro: [...volume(0, 0), ...tone(2, 0x45), ...volume(2, level), ...frames(30), 0x4f, 0xf0] });
const stream = (level: number) => [0xc5, 0x44, 0xd0 + level, 0x3f, 0x3f, 0x3f, 0x3d, 0];

describe('a sound in mode4.json', () => {
  const project = (settings: object, file: Uint8Array = jump(1)) =>
    new Tree({
      'big jump.vgz': file,
      'mode4.json': JSON.stringify({
        assets: [{ sound: 'big jump.vgz', psg: 'j.psg', definitions: 'j.inc', ...settings }],
      }),
      'main.asm': source('.include "j.inc"\n.db BIG_JUMP_SIZE, BIG_JUMP_CHANNELS, BIG_JUMP_FRAMES\n.incbin "j.psg"'),
    });

  it('goes into the ROM with its definitions, and follows the file', async () => {
    const tree = project({ channels: [2] }, gzipSync(jump(1)));
    const start = async () => [...(await tree.load('main.asm')).program!.rom.subarray(0, 11)];
    assert.deepEqual(await start(), [8, 1, 30, ...stream(1)]);
    tree.write({ 'big jump.vgz': jump(2) });
    assert.deepEqual(await start(), [8, 1, 30, ...stream(2)]);
  });

  it('has its problems reported at its place', async () => {
    const cases: [Tree, RegExp][] = [
      [project({}), /mode4.json:1.*big jump.vgz: Game Gear stereo was dropped, first at 0:00.50/],
      [project({}, jump(1).subarray(0, -2)), /mode4.json:1.*big jump.vgz: The file is cut short at 0:00.50/],
      [project({ channels: [2, 4] }), /"channels" must be a list of channels from 0 to 3/],
      [project({ rate: 30 }), /"rate" must be 50 or 60/],
      [project({ chanels: [2] }), /Did you mean "channels"/],
      [project({ psg: 'big jump.vgz' }), /would be written over the sound/],
    ];
    for (const [tree, message] of cases) assert.match(tree.messages(await tree.load('main.asm')), message);
  });
});

describe('mode4 sound', () => {
  it("converts a file, says what it dropped, and keeps a copy of another tool's stream", () => {
    const tree = new Tree({ 'jump.vgm': jump(1), 'jump.psg': Uint8Array.of(0x38, 0) });
    const { status, stdout, stderr } = mode4(tree, 'sound jump.vgm --psg jump.psg --definitions jump.h --channels 2,3');
    assert.equal(status, 0);
    assert.match(stdout, /^jump.vgm lasts 0:00.50 at 60 Hz, has no loop, and takes 8 bytes on channels 2 and 3.\n/);
    assert.match(stderr, /jump.vgm:1:1: warning: Game Gear stereo was dropped/);
    assert.deepEqual([...readFileSync(tree.path('jump.psg'))], stream(1));
    assert.match(readFileSync(tree.path('jump.h'), 'utf8'), /^#define JUMP_CHANNELS 3 /m);
    assert.equal(readdirSync(tree.root).filter((name) => name.endsWith('.bak')).length, 1);
  });

  it('takes a rate, and leaves the stream plain on request', () => {
    const tree = new Tree({ 'a.vgm': vgmFile({ intro: [...volume(0, 0), ...frames(480)] }) });
    assert.match(succeed(tree, 'sound a.vgm --rate 50 --no-compress').stdout, /0:08.00 at 50 Hz.* 52 bytes/);
    assert.match(succeed(tree, 'sound a.vgm --rate 50').stdout, / 2\d bytes/);
  });

  it('writes nothing for a bad file or a wrong call', () => {
    const tree = new Tree({ 'jump.vgm': jump(1), 'song.fur': '-Furnace module-' });
    const cases: [string, number, RegExp][] = [
      ['song.fur --psg a.psg', 1, /^song.fur:1:1: error: This is a tracker's own file/],
      ['jump.vgm --psg a.psg --channels 4', 2, /channels from 0 to 3/],
      ['jump.vgm --psg jump.vgm', 2, /over the sound/],
    ];
    for (const [args, expected, message] of cases) {
      const { status, stderr } = mode4(tree, `sound ${args}`);
      assert.match(stderr, message);
      assert.deepEqual([status, existsSync(tree.path('a.psg'))], [expected, false]);
    }
  });
});
