import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { describe, it } from 'mocha';
import { BUTTONS } from '../../src/core/buttons';
import { debug, stoppedAt, type Client } from './support/client';
import { program, TICKING } from './support/program';

/** Adds `STEP` to `x` on each frame that right is held. */
const GAME = TICKING.replace(
  '  ld (pad),a\n',
  '  and 8\n  jr nz,+\n  ld a,(x) ;@held\n  add a,STEP\n  ld (x),a\n  ;message\n+\n',
).replace('  pad db', '  x db\n.ends\n.define STEP 1\n.ramsection "more" slot 3\n  spare db');
const FASTER = GAME.replace('STEP 1', 'STEP 3');

async function runToTick(client: Client, tick: number, command = 'continue') {
  await client.breakAt({ at: 'again', condition: `word@@ticks == ${tick}` });
  await client.go(command);
  await client.breakAt();
}

/** Right is held from tick 10 to 20. The present is tick 30, and the stop is at tick 15. */
async function rewound(reload: string) {
  const client = await debug(GAME, { reload });
  await runToTick(client, 10, 'configurationDone');
  client.session.game.emulator.setButtons(BUTTONS.right);
  await runToTick(client, 20);
  client.session.game.emulator.setButtons(0);
  await runToTick(client, 30);
  await runToTick(client, 15, 'reverseContinue');
  return client;
}

/** Gives what the reload said. */
async function save(client: Client, source: string): Promise<string> {
  client.write('main.asm', program(source));
  await client.request('sms/reload');
  await client.stopped();
  return client.bodies('output').findLast(({ output }) => /^Re(loaded|built)/.test(output)).output;
}

describe('saving while in the past', () => {
  for (const [mode, x] of Object.entries({ replay: 30, patch: 20 })) {
    it(`keeps the later input for the new build, in a ${mode}`, async () => {
      const client = await rewound(mode);
      const [history, input] = [await client.request('sms/history'), await client.request('sms/exportInput')];
      assert.match(await save(client, FASTER.replace('STEP 3', 'STEP 2')), /^Reloaded by [^.]*\.\n$/);
      await save(client, FASTER);
      assert.deepEqual([await client.at(), await client.value('word@@ticks')], ['again', 15]);
      assert.equal((await client.request('sms/history')).last, history.last);
      assert.equal((await client.request('sms/exportInput')).text, input.text);
      await runToTick(client, 40);
      assert.equal(await client.value('@x'), x);
    });
  }

  it("prints the new build's messages as the later input plays, once", async () => {
    const client = await rewound('replay');
    const inline = 'ld d,d\n  jr ++\n  .dw $6464, 0\n  .db "m"\n++';
    const sdsc = " ld a,$AF\n  out ($3E),a\n  ld a,'s'\n  out ($FD),a\n  ld a,$AB\n  out ($3E),a";
    await save(client, GAME.replace(';message', inline + sdsc));
    await runToTick(client, 25);
    await runToTick(client, 15, 'reverseContinue');
    await runToTick(client, 25);
    assert.equal(client.printed, 'm\ns'.repeat(5));
  });

  it('does not write the cartridge save that the later input leads to', async () => {
    const client = await rewound('replay');
    await save(client, GAME.replace(';message', 'ld b,a\n  ld a,8\n  ld ($FFFC),a\n  ld a,b\n  ld ($8000),a'));
    await runToTick(client, 40);
    assert.equal(await client.value('sram@@0'), 10);
    await client.request('disconnect');
    assert.ok(!existsSync(client.path('main.sav')));
  });

  it('still lets a button begin a new future', async () => {
    const client = await rewound('replay');
    await save(client, FASTER);
    client.session.game.emulator.setButtons(BUTTONS.left);
    await runToTick(client, 40);
    assert.equal(await client.value('@x'), 15);
  });
});

describe('a reload says', () => {
  it("which of the debugger's edits it drops", async () => {
    for (const reload of ['replay', 'restart']) {
      const client = await stoppedAt('again', GAME, { reload });
      for (const edit of ['ticks = 500', 'de = 3']) await client.shown(edit, 'repl');
      assert.doesNotMatch(await save(client, `; A comment.${GAME}`), /dropped/);
      assert.match(await save(client, FASTER), /edits .* were dropped: ticks, DE\./);
      assert.doesNotMatch(await save(client, GAME), /dropped/);
    }
  });

  it('that a patch drops an edit of the ROM, and that a later replay drops what the patch kept', async () => {
    const client = await stoppedAt('again', GAME, { reload: 'patch' });
    for (const edit of ['x = 5', 'rom@@$3000 = 1']) await client.shown(edit, 'repl');
    assert.match(await save(client, FASTER), /patching.* dropped: ROM\./);
    assert.match(await save(client, GAME.replace('  x db', '  y db\n  x db')), /replaying.* dropped: x\./);
  });

  it('that the stop has moved, and why', async () => {
    const gone = await stoppedAt('tick', GAME);
    const { line } = gone.mark('tick');
    const said = await save(gone, GAME.replace('  ld (ticks),hl ;@tick\n', ''));
    assert.match(said, new RegExp(`The stop has moved from main.asm:${line} to main.asm:\\d+: that line is gone`));
    const skipped = await stoppedAt('tick', GAME);
    assert.match(await save(skipped, GAME.replace('  inc hl', '  jr loop')), /does not reach that line in this frame/);
  });

  it('nothing of the stop when its line has only shifted', async () => {
    const client = await stoppedAt('tick', GAME);
    assert.doesNotMatch(await save(client, GAME.replace('loop:', '  nop\nloop:')), /stop/);
  });
});

describe('a rebuild with the same bytes', () => {
  const variables = (names: string) => `.ramsection "extra" slot 3\n${names.replace(/\w+ ?/g, '  $& db\n')}.ends`;

  it('takes variables that are swapped or added in a file that emits nothing', async () => {
    const files = { 'variables.inc': variables('first second') };
    const client = await stoppedAt('again', `${GAME}\n.include "variables.inc"`, {}, files);
    const reloadWith = async (names: string) => {
      client.write('variables.inc', variables(names));
      assert.deepEqual(await client.request('sms/reload'), { reloaded: 'lines' });
    };
    const first = await client.value('first');
    await reloadWith('second first');
    assert.deepEqual([await client.value('second'), await client.value('first')], [first, first + 1]);
    await reloadWith('second third');
    assert.equal((await client.variable('Variables', 'third')).evaluateName, 'third');
    assert.deepEqual(await client.request('sms/reload'), { reloaded: 'nothing' });
  });
});
