import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { Client, debug } from './support/client';
import { scene, SCENE_FILES } from './support/scene';
import { runToFrame, sceneAt } from './support/scene-client';

function assertAt(client: Client, place: any, mark: string) {
  assert.deepEqual({ path: place?.source?.path, line: place?.line }, client.mark(mark), mark);
}

/** The origin of the pattern of tile 1's last row, once `code` has written that row with the address set. */
async function patternAfter(code: string, args: object = {}) {
  const { client } = await sceneAt(30, `  VDP $403C\n${code}`, args);
  return { client, pattern: (await client.request('sms/pixel', { x: 8, y: 15 })).writes.pattern };
}

describe('sms/pixel', () => {
  it('names the writes behind a background pixel, their callers and their data', async () => {
    const { client } = await sceneAt(40);
    const before = client.machine.snapshot();
    const { layer, tile, colour, rgb, frame, writes } = await client.request('sms/pixel', { x: 9, y: 10 });
    assert.deepEqual([layer, tile, colour, rgb, frame], ['background', 1, 1, '#FF0000', 39]);
    assert.deepEqual(Object.keys(writes), ['pattern', 'name', 'colour']);
    assertAt(client, writes.pattern, 'otir');
    assertAt(client, writes.pattern.callers[0], 'copy-tiles');
    assertAt(client, writes.pattern.from, 'tile1');
    assert.deepEqual([writes.pattern.frame, writes.pattern.ranges], [0, ['v$28..$2B']]);
    assert.equal(writes.pattern.address, (await client.value('copy')) + 2);
    assertAt(client, writes.colour.from, 'red');
    assertAt(client, writes.name, 'name');
    assert.equal(writes.name.from, undefined);
    assertAt(client, writes.name.bytes[0].madeBy, 'constant');
    assert.deepEqual(client.machine.snapshot(), before);
  });

  it('follows a sprite through its RAM buffer, however long ago that was filled', async () => {
    const { client } = await sceneAt(400);
    const { layer, tile, sprite, colour, writes } = await client.request('sms/pixel', { x: 110, y: 52 });
    assert.deepEqual([layer, tile, sprite, colour], ['sprite', 2, 1, 26]);
    assert.equal(writes.sprite.frame, 399);
    assertAt(client, writes.sprite.callers[0], 'copy-xs');
    assert.ok(writes.sprite.callers[1].interrupted);
    assertAt(client, writes.sprite.from, 'xs');
    assertAt(client, writes.sprite.via[0], 'to-buffer');
    assert.deepEqual([writes.sprite.via[0].target, writes.sprite.via[0].frame], ['buffer+13', 0]);
    assertAt(client, writes.sprite.bytes[0].from, 'ys');
    assertAt(client, writes.pattern.from, 'tile2');
    assert.equal((await client.request('sms/pixel', { x: 165, y: 52 })).layer, 'background', 'the ninth is dropped');
  });

  it('gives the write that the beam saw, when a colour changes within the frame', async () => {
    const { client } = await sceneAt(20);
    const [above, below] = await Promise.all([20, 150].map((y) => client.request('sms/pixel', { x: 200, y })));
    assert.deepEqual([above.rgb, below.rgb], ['#000000', '#FFFFFF']);
    assertAt(client, above.writes.colour, 'black');
    assertAt(client, below.writes.colour, 'white');
    assert.deepEqual(Object.keys(above.writes), ['colour'], 'nothing wrote tile 0 or this cell');
  });

  it('finds a later write of the same value, in VRAM and in RAM', async () => {
    const wait = (frames: number) => `  ld de,${frames * 2300}\n-: dec de\n  ld a,d\n  or e\n  jr nz,-\n`;
    const more = `${wait(25)}  ld a,(twin)\n  ld (buffer+11),a ;@ram-again\n${wait(25)}  VDP $7843\n  xor a
  out ($BE),a ;@vram-again\n  jr +\ntwin: .db 2 ;@twin\n+:`;
    const { client } = await sceneAt(120, more);
    assertAt(client, (await client.request('sms/pixel', { x: 9, y: 10 })).writes.name, 'vram-again');
    const { sprite } = (await client.request('sms/pixel', { x: 100, y: 50 })).writes;
    assertAt(client, sprite.via[0], 'ram-again');
    assertAt(client, sprite.from, 'twin');
  });

  const ROUTES = {
    'registers and the stack': "ld de,(data)\n push de\n pop ix\n ld a,ixh\n ex af,af'\n xor a\n ex af,af'",
    'the other registers': 'ld hl,(data)\n ex de,hl\n exx\n ld de,0\n exx\n ld a,d',
    'a word in RAM': 'ld bc,(data)\n ld (scratch),bc\n ld iy,scratch\n ld a,(iy+1)',
    'the top of the stack': 'ld hl,(data)\n push bc\n ex (sp),hl\n pop bc\n ld a,b',
    VRAM: 'VDP $5000\n ld a,(data+1)\n out ($BE),a\n VDP $1000\n in a,($BE)\n ld b,a\n VDP $403C\n ld a,b',
    'a run of copies': 'ld a,(data+1)\n ld hl,scratch\n ld (hl),a\n ld de,scratch+1\n ld bc,31\n ldir\n ld a,(hl)',
  };
  for (const [route, code] of Object.entries(ROUTES)) {
    it(`follows data through ${route}`, async () => {
      const rest = '\n out ($BE),a ;@out\n jr +\ndata: .db 1\n .db $FF ;@data\n+:';
      const { client, pattern } = await patternAfter(` ${code}${rest}`);
      assertAt(client, pattern, 'out');
      assertAt(client, pattern.from, 'data');
      assert.equal(pattern.computed, false);
      assert.ok(pattern.via.length <= 5);
    });
  }

  it('follows bits that a decompressor shifts out of its data', async () => {
    const code =
      ' ld a,(data)\n ld c,a\n ld b,8\n xor a\n-: rr c\n rla\n djnz -\n out ($BE),a\n jr +\ndata: .db $FF ;@data\n+:';
    const { client, pattern } = await patternAfter(code);
    assertAt(client, pattern.bytes[0].from, 'data');
    assert.equal(pattern.bytes[0].computed, true);
  });

  it('finds data in the bank that was paged in', async () => {
    const code = ` ld a,3\n ld ($FFFF),a\n ld a,($8000)\n out ($BE),a\n jp on
.bank 3 slot 2\n.org 0\n .db $FF ;@banked\n.bank 0 slot 0\n.org $400\non:`;
    const { client, pattern } = await patternAfter(code);
    assertAt(client, pattern.from, 'banked');
  });

  it('answers for the Game Gear in its own coordinates and colours, and without source', async () => {
    const { client: builder } = await sceneAt(1);
    const client = new Client({ 'game.gg': builder.machine.config.rom });
    await client.launch({ program: client.path('game.gg'), model: 'gg', stopOnEntry: true });
    await client.go('configurationDone');
    for (let frame = 0; frame < 3; frame++) await client.go('sms/stepFrame');
    const { layer, sprite, writes } = await client.request('sms/pixel', { x: 52, y: 26 });
    assert.deepEqual([layer, sprite], ['sprite', 0]);
    assert.deepEqual(
      [writes.sprite.source, writes.sprite.from.address],
      [undefined, (await builder.value('actors')) + 11],
    );
    const { colour } = (await client.request('sms/pixel', { x: 0, y: 0 })).writes;
    assert.deepEqual(colour.ranges, ['c$00..$01']);
    assert.equal(colour.bytes[0].from.address, await builder.value('colours'), 'a low byte alone changes nothing');
  });

  it('is true in the past, and tells an edit from an instruction', async () => {
    const { client, inspector } = await sceneAt(30);
    inspector.edit({ kind: 'colour', colour: 1, raw: 0x30 });
    await runToFrame(client, 60);
    const edited = await client.request('sms/pixel', { x: 9, y: 10 });
    assert.deepEqual([edited.rgb, edited.writes.colour.edited, edited.writes.colour.frame], ['#0000FF', true, 30]);
    await client.go('sms/goToFrame', { frame: 20 });
    const earlier = await client.request('sms/pixel', { x: 9, y: 10 });
    assert.deepEqual([earlier.rgb, earlier.frame], ['#FF0000', 19]);
    assertAt(client, earlier.writes.colour.from, 'red');
  });

  it('answers while the program runs, and lets other requests pass meanwhile', async () => {
    const { client } = await sceneAt(30);
    await client.request('continue');
    const answer = client.request('sms/pixel', { x: 100, y: 50 });
    await client.go('pause');
    assertAt(client, (await answer).writes.sprite.from, 'xs');
  });

  it('refuses a pixel that is not there', async () => {
    const client = await debug(scene(), { stopOnEntry: true }, SCENE_FILES);
    await client.go('configurationDone');
    assert.match(await client.refusal('sms/pixel', { x: 0, y: 0 }), /No frame is complete/);
    await runToFrame(client, 3);
    assert.match(await client.refusal('sms/pixel', { x: 0, y: 192 }), /no pixel 0, 192.*y from 0 to 191/);
    assert.match(await client.refusal('sms/pixel', { x: -1, y: 0 }), /"x" cannot be -1/);
    assert.match(await client.refusal('sms/pixel', { x: 1 }), /"y" is missing/);
  });
});
