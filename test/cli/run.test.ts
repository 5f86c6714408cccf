import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { describe, it } from 'mocha';
import { source, Tree } from '../project/support';
import { CLI, mode4, succeed } from './support';

/** Shows one colour, plays a tone, counts down its runs in cartridge RAM, and logs the pad at each frame from $C000. */
const GAME = source(`
  di
  im 1
  ld sp,$dff0
  jr Start
.org $38
  in a,($bf)
  in a,($dc)
  cpl
  ld (hl),a
  inc l
  ei
  ret
Start:
  ld hl,Setup
  ld bc,$08bf
  otir
  ld a,COLOUR
  out ($be),a
  ld a,$0f
  out ($be),a
  ld bc,$037f
  otir
  ld a,8
  ld ($fffc),a
  ld hl,$8000
  dec (hl)
  ld hl,$c000
  ei
-: jr -
Setup: .db $06,$80, $a0,$81, $00,$87, BACKDROP,$c0,  $8e,$0f,$90
.smstag`);

const project = () => new Tree({ 'a.asm': GAME, 'mode4.json': '{ "defines": { "COLOUR": 27, "BACKDROP": 16 } }' });
const read = (tree: Tree, name: string) => readFileSync(tree.path(name));

function picture(tree: Tree, flags: string) {
  succeed(tree, `run . --frames 3 --screenshot s.png ${flags}`);
  const { width, height, data } = decode(read(tree, 's.png'));
  return [width, height, ...data.subarray(0, 3)];
}

const chatty = (ending: string) =>
  source(`  ld hl,Text\n  ld bc,$03fd\n  otir\n${ending}\nText: .db "hi",10\n.sdsctag 1.0, "a", "b", "c"`);

describe('mode4 run', () => {
  it('takes a screenshot of the active area, or with the border', () => {
    const tree = project();
    assert.deepEqual(picture(tree, ''), [256, 192, 255, 170, 85]);
    assert.deepEqual(picture(tree, '--model gg -D BACKDROP=32'), [160, 144, 11 * 17, 17, 255]);
    const [width, height] = picture(tree, '--border');
    assert.ok(width > 256 && height > 192);
    assert.deepEqual(readdirSync(tree.root), ['a.asm', 'mode4.json', 's.png']);
  });

  it('plays an input file and dumps each memory', () => {
    const tree = project();
    tree.write({ keys: '3 up b1\n5 p2.down\n6' });
    succeed(tree, 'run . --frames 9 --input keys --dump ram=r --dump vram=v --dump cram=c --dump sram=s');
    assert.deepEqual(
      ['r', 'v', 'c', 's'].map((name) => read(tree, name).length),
      [0x2000, 0x4000, 32, 0x8000],
    );
    assert.deepEqual([...read(tree, 'r').subarray(0, 9)].filter(Boolean), [0x11, 0x11, 0x80]);
    assert.deepEqual([read(tree, 'c')[16], read(tree, 's')[0]], [27, 0xfe]);
  });

  it('records all the sound, at the pitch and length of the region', () => {
    const tree = project();
    succeed(tree, 'run . --frames 50 --region pal --wav a.wav');
    const wav = read(tree, 'a.wav');
    assert.deepEqual(
      [wav.toString('latin1', 8, 16), wav.readUInt32LE(4), wav.readUInt32LE(40)],
      ['WAVEfmt ', wav.length - 8, wav.length - 44],
    );
    const left = Array.from({ length: (wav.length - 44) / 4 }, (_, n) => wav.readInt16LE(44 + n * 4));
    const seconds = left.length / wav.readUInt32LE(24);
    assert.ok(Math.abs(seconds - 1.006) < 0.002, `${seconds} s`);
    const rises = left.filter((sample, n) => sample > 0 && left[n - 1] <= 0).length;
    assert.ok(Math.abs(rises / seconds - 436.4) < 5, `${rises / seconds} Hz`);
  });

  it('carries on from a save state as if it had never stopped', () => {
    const tree = project();
    tree.write({ keys: '2 up\n7 left' });
    succeed(tree, 'run . --frames 10 --input keys --save-state whole');
    succeed(tree, 'run . --frames 5 --input keys --save-state half');
    succeed(tree, 'run . --frames 5 --input keys --load-state half --save-state half');
    assert.deepEqual(read(tree, 'half'), read(tree, 'whole'));
    const other = mode4(tree, 'run . --frames 1 --load-state half -D COLOUR=1');
    assert.equal(other.status, 1);
    assert.match(other.stderr, /^half:1:1: error: .*another ROM/);
  });

  it('reads and writes a cartridge save only when asked', () => {
    const tree = project();
    for (const flags of ['--sav a.sav', '--sav a.sav', '--dump sram=s']) succeed(tree, `run . --frames 2 ${flags}`);
    assert.deepEqual([read(tree, 'a.sav')[0], read(tree, 's')[0]], [0xfd, 0xfe]);
  });

  it('boots through a BIOS', () => {
    const tree = project();
    tree.write({ 'bios.sms': Uint8Array.of(0x3e, 0x77, 0x32, 0x00, 0xc0, 0x76) });
    succeed(tree, 'run . --frames 2 --bios bios.sms --dump ram=r');
    assert.equal(read(tree, 'r')[0], 0x77);
  });

  it("prints the program's messages, and ends when it suspends itself", () => {
    const tree = new Tree({ 'a.asm': chatty('  ld a,1\n  out ($fc),a\n-: jr -\n.print "built"') });
    assert.deepEqual(mode4(tree, 'run a.asm --frames 999999999'), { status: 0, stdout: 'hi\n', stderr: 'built\n' });
  });

  it('warns of a ROM that a console would not boot, and still runs it', () => {
    const tree = new Tree({ 'a.sms': Uint8Array.of(0x18, 0xfe) });
    assert.match(succeed(tree, 'run a.sms --frames 1').stderr, /^a.sms:1:1: warning: An export Master System/);
    assert.equal(succeed(tree, 'run a.sms --frames 1 --japanese').stderr, '');
  });

  it('exits with 1 for a bad input file, an unwritable output, or one that is an input', () => {
    const tree = project();
    tree.write({ keys: '1 fire' });
    for (const [flags, expected] of [
      ['--input keys', /^keys:1:3: error: /],
      ['--dump ram=keys/r --dump vram=v', /^keys.r:1:1: error: Cannot write/],
      ['--screenshot a.asm', /^a.asm:1:1: error: .*the run reads it/],
    ] as const) {
      const { status, stderr } = mode4(tree, `run . --frames 1 ${flags}`);
      assert.equal(status, 1);
      assert.match(stderr, expected);
    }
    assert.ok(existsSync(tree.path('v')));
    assert.equal(read(tree, 'a.asm').toString(), GAME);
  });

  it('finishes quietly when its reader goes away', async () => {
    const tree = new Tree({ 'a.asm': chatty('  jp 0') });
    const child = spawn(process.execPath, [CLI, 'run', 'a.asm', '--frames', '200', '--dump', 'ram=r'], {
      cwd: tree.root,
    });
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    child.stdout.destroy();
    assert.deepEqual([(await once(child, 'close'))[0], stderr], [0, '']);
    assert.ok(existsSync(tree.path('r')));
  });
});

describe('mode4 dap', () => {
  it('answers on standard output, and ends with its input', async () => {
    const child = spawn(process.execPath, [CLI, 'dap']);
    const request = JSON.stringify({
      seq: 1,
      type: 'request',
      command: 'initialize',
      arguments: { adapterID: 'sms', pathFormat: 'path' },
    });
    child.stdin.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
    const [answer] = await once(child.stdout, 'data');
    child.stdin.end();
    assert.match(String(answer), /^Content-Length: \d+\r\n\r\n.*"success":true/);
    assert.equal((await once(child, 'close'))[0], 0);
  });
});

describe('mode4 run, with an output that is named for another format', () => {
  it('refuses it, and writes nothing', () => {
    const tree = new Tree({ 'a.asm': source('- jr -') });
    for (const [flag, name, right] of [
      ['screenshot', 'a.gif', 'png'],
      ['screenshot', 'a.JPG', 'png'],
      ['wav', 'a.mp3', 'wav'],
    ]) {
      const { status, stderr } = mode4(tree, `run a.asm --frames 1 --${flag} ${name}`);
      assert.equal(status, 1);
      assert.match(stderr, new RegExp(`cannot be written in the format of ${name.slice(1)}, only as .${right}`));
      assert.ok(!existsSync(tree.path(name)));
    }
  });
});
