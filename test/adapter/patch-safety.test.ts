import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'mocha';
import { Client, debug } from './support/client';
import { program } from './support/program';

/** Runs `setUp` once and wipes the registers that it does not keep, then waits. `;move` marks where bytes get added. */
const game = (setUp: string, more = '') => `
${setUp}
  ld hl,0
  ld de,0
  ld bc,0
  FRAME_INTERRUPTS
loop:
  halt
  call Idle
  jr loop
Idle:
  ;before
  nop ;@stop
  ;after
  ret
irq:
  push af
  in a,($BF)
  pop af
  ei
  ret
  ;move
Table: .db 1,2,3
TableEnd:
Routine:
  ret
Keep:
  pop hl
  ld (Pointer),hl
  jp (hl)
.ramsection "state" slot 3
  Pointer dw
  Low db
  Gap dsb 5
  High db
  Raw dsb 40
.ends
${more}`;

const moved = (source: string) => source.replace(';move', '.dsb 7, 0');

async function stopAt(client: Client, frame: number, command = 'continue') {
  await client.breakAt({ at: 'stop', condition: `frame >= ${frame}` });
  await client.go(command);
  await client.breakAt();
}

async function reload(client: Client, source: string) {
  client.write('main.asm', program(source));
  const outcome = await client.request('sms/reload');
  await client.stopped();
  return outcome;
}

async function patch(source: string, edit = moved, frame = 20) {
  const client = await debug(source, { reload: 'patch', checks: false });
  await stopAt(client, frame, 'configurationDone');
  return { client, ...(await reload(client, edit(source))) };
}

const SAVE_RAM = '  ld a,8\n  ld ($FFFC),a\n';
const FAR = '.bank 2 slot 2\n.org 0\nFar: .db 1';

/** The set-up, the reason to expect, more source, and the edit if it is not the usual one. */
const HELD: Record<string, [string, RegExp, string?, ((source: string) => string)?]> = {
  'a word': ['  ld hl,Table\n  ld (Pointer),hl', /Pointer may point at Table/],
  'a word at an odd place in plain bytes': ['  ld hl,Table+1\n  ld (Raw+3),hl', /Raw\+3 may/],
  'RAM with no name': ['  ld hl,Routine\n  ld ($D123),hl', /RAM at \$D123 may point at Routine/],
  'two separate bytes': ['  ld hl,Table\n  ld a,l\n  ld (Low),a\n  ld a,h\n  ld (High),a', /Low may/],
  'its low byte alone': ['  ld a,<Table\n  ld (Low),a', /Low may/],
  'an address before its label': ['  ld hl,Table-200\n  ld (Pointer),hl', /Pointer may/],
  'an address past its data': ['  ld hl,Table\n  ld de,3\n  add hl,de\n  ld (Pointer),hl', /Pointer may/],
  'a copy from a table of addresses': ['  ld hl,(List)\n  ld (Pointer),hl', /Pointer may/, 'List: .dw Routine'],
  'a definition': ['  ld hl,ALIAS\n  ld (Pointer),hl', /Pointer may/, '.define ALIAS Table+1'],
  'a distance': ['  ld a,Table-loop\n  ld (Low),a', /Low may/],
  'an unnamed label': ['  ld hl,++\n  ld (Pointer),hl', /Pointer may/, '++ ret'],
  'cartridge RAM': [`${SAVE_RAM}  ld hl,Table\n  ld ($8010),hl`, /cartridge RAM may/],
  'code that was copied to RAM': ['  ld hl,Stub\n  ld de,Raw\n  ld bc,3\n  ldir', /Raw/, 'Stub: jp Routine'],
  'a return address that was put aside': [
    '  ;early\n  call Keep',
    /Pointer may/,
    '',
    (source) => source.replace(';early', 'nop'),
  ],
  'a bank number': [
    '  ld a,:Far\n  ld (Low),a\n  ld a,1\n  ld ($FFFF),a',
    /Low may point at Far/,
    FAR,
    (source) => source.replace('.bank 2', '.bank 3'),
  ],
  'a bank that is paged in': ['', /Far is paged in/, FAR, (source) => source.replace('.bank 2', '.bank 3')],
  'a pointer that has walked from a label that stays': [
    '  ld hl,Song\n  inc hl\n  inc hl\n  ld (Pointer),hl',
    /Pointer may point at Song/,
    'Song:\n .db 1,2\n ;note\n .db 3,4',
    (source) => source.replace(';note', '.db 9'),
  ],
  'the number of a state': [
    '  ld a,PLAYING\n  ld (Low),a',
    /Low may/,
    '.enum 0\n TITLE db\n ;state\n PLAYING db\n.ende',
    (source) => source.replace(';state', 'MENU db'),
  ],
  'a line that has since been edited': [
    '  ld hl,Table\n  ld (Pointer),hl',
    /Pointer may/,
    '',
    (source) => moved(source).replace('ld hl,Table', 'ld hl,0'),
  ],
};

describe('a patch is refused when what has moved lives on as', () => {
  for (const [how, [setUp, reason, more, edit]] of Object.entries(HELD)) {
    it(how, async () => {
      const { reloaded, because } = await patch(game(setUp, more), edit);
      assert.equal(reloaded, 'replay');
      assert.match(because, reason);
    });

    it(`${how}, from before a save state`, async () => {
      const client = await debug(game(setUp, more), { checks: false });
      await stopAt(client, 20, 'configurationDone');
      client.session.game.saveState(1);
      client.session.game.loadState(1);
      await client.stopped();
      assert.equal((await reload(client, (edit ?? moved)(game(setUp, more)))).reloaded, 'restart');
    });
  }

  it('a pointer from long ago', async () => {
    const { reloaded, because } = await patch(game('  ld hl,Table+2\n  ld (Raw+9),hl'), moved, 1500);
    assert.deepEqual([reloaded, because], ['replay', 'Raw+9 may point at Table, which has moved']);
  });

  const ELSEWHERE: Record<string, [string, RegExp]> = {
    'half of a register': ['  ld a,<Table\n  ld ixl,a', /IX may/],
    "A'": ["  ld a,<Table\n  ex af,af'", /A' may/],
    I: ['  ld a,<Table\n  ld i,a', /I may/],
    VRAM: ['  VDP $4000\n  ld a,<Table\n  out ($BE),a', /video memory may/],
    'a register that points before its label': ['  ld iy,Table-2', /IY may/],
  };
  for (const [where, [setUp, reason]] of Object.entries(ELSEWHERE)) {
    it(where, async () => assert.match((await patch(game(setUp))).because, reason));
  }

  it('a pop whose push has not run', async () => {
    const edit = (source: string) => source.replace(';before', 'push bc').replace(';after', 'pop bc');
    assert.match((await patch(game(''), edit)).because, /what its routine pushes/);
  });

  it("an actor's kind in the example game, whose address is below $100", async () => {
    const folder = join(__dirname, '../../examples/game');
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => /\.\w+$/.test(name));
    const client = new Client(Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))])));
    await client.launch({ input: client.path('tests/first-wave.input'), reload: 'patch', checks: false });
    const runTo = async (frame: number, command: string) => {
      await client.breakOn({ name: 'scanline 0', condition: `frame >= ${frame}` });
      await client.go(command);
    };
    await runTo(500, 'configurationDone');
    const moth = 'MothKind:  kind UpdateBat, 2, 20, Bat, 0, 1, 2, 1\nBatKind:';
    client.write('actors.asm', readFileSync(client.path('actors.asm'), 'utf8').replace('BatKind:', moth));
    assert.equal((await client.request('sms/reload')).reloaded, 'replay');
    await client.stopped();
    await runTo(600, 'continue');
    assert.equal(await client.value('word@@Score'), 16);
  });
});

describe('a patch is made', () => {
  it('when a number only looks like an address that has moved', async () => {
    const probe = await debug(game('  ld hl,0\n  ld (Pointer),hl'));
    const source = game(`  ld hl,${await probe.value('Table')}\n  ld (Pointer),hl`);
    assert.equal((await patch(source)).reloaded, 'patch');
  });

  it('when moved data has been read, and its address forgotten', async () => {
    const setUp =
      '  ld hl,Table\n  push hl\n  ld (Pointer),hl\n  ld de,Raw\n  ld bc,3\n  ldir\n  pop hl\n  ld (Pointer),bc';
    assert.equal((await patch(game(setUp))).reloaded, 'patch');
  });

  it('when a pointer is kept, but only a number has been edited', async () => {
    const source = game('  ld hl,Table\n  ld (Pointer),hl');
    assert.equal((await patch(source, (text) => text.replace('.db 1,2,3', '.db 1,2,4'), 1500)).reloaded, 'patch');
  });

  it('after long play, when only code has moved', async () => {
    assert.equal((await patch(game(''), (text) => text.replace(';before', 'nop'), 1500)).reloaded, 'patch');
  });

  it('and moves the pointers that lie idle in a register and on the stack', async () => {
    const { client, reloaded } = await patch(game('  ld ix,Table+3\n  ld iy,Routine\n  ld hl,Table+1\n  push hl'));
    assert.equal(reloaded, 'patch');
    assert.equal(await client.value('ix == TableEnd && iy == Routine && word@@(sp + 2) == Table + 1'), 1);
  });
});
