import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'mocha';
import * as v from 'valibot';
import { FromFeedSchema } from '../../src/views/feed-messages';
import { EMPTY_LIST, LiveListSchema, withReplaced } from '../../src/views/live-messages';
import { liveExpression, liveExpressionOfByte, liveHover } from '../../src/views/live/live-queries';
import { lineOf, needsSdcc } from '../support/sdcc';
import { CClient } from './support/c-client';
import { type Client, stoppedAt } from './support/client';
import { program } from './support/program';
import { viewsOf } from './support/views';

/** In each frame, `ticks` goes up and `lives` down, and `total` grows by the lives that were left. */
const SOURCE = `
.struct Actor
  x db
  y db
  speed dw
.endst
.ramsection "state" slot 3
  ; new variables
  ticks dw
  lives db
  total dw
  hero instanceof Actor
  table dsb 100
.ends
  ld hl,0
  ld (ticks),hl
  ld hl,$1410
  ld (hero),hl
  FRAME_INTERRUPTS
loop:
  halt
  ld hl,(ticks)
  inc hl
  ld (ticks),hl ;@tick
  ld a,(lives)
  ld e,a
  ld d,0
  dec a
  ld (lives),a
  ld hl,(total)
  add hl,de
  ld (total),hl
  jr loop
irq:
  push af
  in a,($BF)
  pop af
  ei
  ret`;

function liveOf(client: Client) {
  const exchange = viewsOf(client);
  const live = {
    sample: undefined as any,
    outlines: undefined as any,
    notices: [] as string[],
    /** Until no more samples come. */
    async send(...requests: object[]) {
      let received = await exchange(...requests);
      for (;;) {
        for (const message of received) assert.ok(v.is(FromFeedSchema, message), message.kind);
        live.notices.push(...received.flatMap(({ kind, text }) => (kind === 'notice' ? text : [])));
        const picture = received.findLast((message) => message.picture)?.picture;
        if (picture) live.outlines = picture.outlines;
        const sample = received.findLast(({ kind }) => kind === 'live')?.sample;
        if (!sample) return live;
        live.sample = sample;
        received = await exchange({ kind: 'liveReceived' });
      }
    },
    watch: (expressions: string[], options = {}) =>
      live.send({ kind: 'watchLive', list: { ...EMPTY_LIST, expressions, ...options }, visible: true }),
    freeze: (expression: string, isFrozen = true) =>
      live.send({ kind: 'freezeLive', id: expression, expression, isFrozen }),
    edit: (expression: string, value: string) => live.send({ kind: 'editLive', expression, value }),
    row: (name: string) => live.sample.rows.find((row: any) => row.name === name),
    values: () => Object.fromEntries(live.sample.rows.map((row: any) => [row.name, row.value || row.problem])),
    async frames(count: number) {
      for (let frame = 0; frame < count; frame++) await client.go('sms/stepFrame');
      return live.send();
    },
  };
  return live;
}

async function started(expressions: string[], options = {}, args = {}) {
  const client = await stoppedAt('tick', SOURCE, args);
  const live = liveOf(client);
  await live.watch(expressions, options);
  return { client, live };
}

describe('live values', () => {
  it('are shown by their types, with their changes, mistakes and errors', async () => {
    const names = ['ticks', 'hero', '@lives * 2', 'lives', 'lives + 1', 'livs', 'table'];
    const { live } = await started(names, { expanded: ['hero', 'table'], signed: ['lives'] });
    await live.frames(2);
    const values = live.values();
    assert.deepEqual(
      ['ticks', 'hero', 'x', 'speed', 'lives', '@lives * 2'].map((name) => values[name]),
      ['$0002 (2)', '{x: $10, y: $14, speed: $0000}', '$10 (16)', '$0000 (0)', '$FE (-2)', '$01FC (508)'],
    );
    assert.match(values.livs, /Did you mean 'lives'/);
    assert.match(live.row('lives + 1').problem, /write @lives/);
    assert.match(values['…'], /^36 more/);
    assert.deepEqual([live.row('ticks').hasChanged, live.row('x').hasChanged], [true, false]);
    assert.equal(live.row('hero').position, 'hero.x, hero.y');
  });

  it('update while the game plays', async () => {
    const { client, live } = await started(['ticks'], {}, { speed: 1 });
    const first = live.row('ticks').value;
    await client.request('continue');
    while (live.row('ticks').value === first) await live.send();
    assert.ok(live.row('ticks').hasChanged && client.session.game.player.status.running);
  });

  it('stay frozen, and give the same states after a rewind', async () => {
    const { client, live } = await started(['lives', 'total']);
    await live.frames(1);
    await live.freeze('lives');
    await live.edit('lives', '5');
    await live.frames(20);
    assert.deepEqual(live.values(), { lives: '$05 (5)', total: '$0064 (100)' });
    await live.freeze('lives', false);
    await live.frames(3);
    const [state, { frame }] = [client.machine.snapshot(), client.machine];
    await client.go('sms/goToFrame', { frame: frame - 15 });
    await live.frames(15);
    assert.deepEqual(client.machine.snapshot(), state);
    assert.deepEqual((await client.request('sms/exportInput', {})).missing, ['the frozen values']);
  });

  it('follow their names over a reload, which replays a freeze', async () => {
    const { client, live } = await started(['lives', 'total']);
    await live.frames(1);
    await live.freeze('lives');
    await live.edit('lives', '5');
    await live.frames(10);
    client.write('main.asm', program(SOURCE.replace('; new variables', 'first dsb 7').replace('dec a', 'sub 3')));
    assert.equal((await client.request('sms/reload')).reloaded, 'replay');
    await client.stopped();
    await live.frames(2);
    assert.deepEqual(live.values(), { lives: '$05 (5)', total: '$003C (60)' });
    assert.doesNotMatch(live.notices.join(), /dropped/);

    client.write('main.asm', program(SOURCE.replaceAll('lives', 'ships')));
    await client.go('sms/reload');
    await live.frames(1);
    assert.match(live.row('lives').problem, /not defined/);
    assert.ok(live.row('lives').isFrozen);
    await live.watch(['total']);
    assert.equal(live.sample.frozenCount, 0);
  });

  it('stay frozen over a patch and a restart, and begin a new future when released in the past', async () => {
    const { client, live } = await started(['lives'], {}, { reload: 'patch' });
    await live.freeze('lives');
    await live.edit('lives', '5');
    await live.frames(3);
    client.write('main.asm', program(SOURCE.replace('dec a', 'inc a')));
    await client.go('sms/reload');
    assert.match((await live.frames(3)).notices.join(), /by patching/);
    assert.equal(live.row('lives').value, '$05 (5)');
    await client.breakOn({ name: 'loop', condition: 'frame == 9' });
    await client.go('restart');
    await client.go('sms/goToFrame', { frame: 6 });
    assert.equal((await live.freeze('lives', false)).row('lives').value, '$05 (5)');
    assert.equal((await client.request('sms/history')).last, 6);
    assert.equal((await live.frames(2)).row('lives').value, '$07 (7)');
  });

  it('refuse what cannot be frozen or does not fit', async () => {
    const { live } = await started(['a', '@hl', 'lives', '@$100']);
    for (const expression of ['a', '@hl', '@$100']) await live.freeze(expression);
    await live.edit('lives', '300');
    assert.deepEqual(
      live.notices.map((text) => /cannot be frozen|does not fit/.exec(text)?.[0]),
      ['cannot be frozen', 'cannot be frozen', 'cannot be frozen', 'does not fit'],
    );
    assert.equal(live.sample.frozenCount, 0);
  });

  it('are graphed from before the graph was asked for, as each frame shows them', async () => {
    const { client, live } = await started(['ticks']);
    async function graph() {
      do await live.watch(['ticks'], { graphed: ['ticks'] });
      while (live.row('ticks').graph.includes(NaN));
      return [...live.row('ticks').graph];
    }
    await live.frames(30);
    const values = await graph();
    assert.equal(values.length, client.machine.frame + 1);
    for (const frame of [25, 12, 3]) {
      await client.go('sms/goToFrame', { frame });
      assert.equal(values[frame], await client.value('word@@ticks'));
      assert.deepEqual(await graph(), values);
    }
    await live.edit('ticks', '1000');
    await live.frames(2);
    assert.deepEqual(await graph(), [...values.slice(0, 3), 1000, 1001, 1002]);
  });

  it("are drawn in the picture's own pixels, also on a Game Gear", async () => {
    const shapes = ['hero.x, hero.y', '@hero.x + 50, hero.y, 8, -4', 'hero.x, nothing', '1, 2, 3', '0, 0'];
    const places = async (model: string) => {
      const { live } = await started(shapes, { hidden: ['0, 0'] }, { model });
      await live.send({ kind: 'watchScreen', picture: true, sound: false });
      assert.match(live.row('1, 2, 3').problem, /Give x, y for a point/);
      return live.outlines.map(({ style, x, y, width, height }: any) => [style, x, y, width, height].join(' '));
    };
    assert.deepEqual(await places('sms2'), ['point 16 20 0 0', 'box 66 16 8 4']);
    assert.deepEqual(await places('gg'), ['point -32 -4 0 0', 'box 18 -8 8 4']);
  });

  it('are named from a byte of memory, and shown in a hover on a variable', async () => {
    const { client } = await started([]);
    const nameOf = (offset: number, space: any = 'cpu') => liveExpressionOfByte(client.session, { space, offset });
    assert.deepEqual(
      [nameOf(0xc001), nameOf(0xc006), nameOf(0xc00b), nameOf(0xd000), nameOf(5, 'vram')],
      ['ticks', 'hero.y', 'table[2]', '@$D000', 'vram@@$0005'],
    );
    const { path: file, line } = client.mark('tick');
    const hover = (text: string, at = { file, line }) => liveHover(client.session, text, at)?.value;
    assert.deepEqual(
      [hover('hero.y'), hover('hl'), hover('loop'), hover('ld')],
      ['$14 (20)', undefined, undefined, undefined],
    );
    assert.equal(hover('hero.y', { file: client.path('other.asm'), line }), undefined);
  });

  it('open from a stored list, and keep their options when an expression is changed', () => {
    const stored =
      '{"version":1,"expressions":["hero","b"],"expanded":["hero"],"graphed":["hero\\nx"],"signed":["b"],"hidden":[]}';
    const list = v.parse(LiveListSchema, JSON.parse(stored));
    assert.deepEqual(withReplaced(list, 'hero', 'boss'), JSON.parse(stored.replaceAll('hero', 'boss')));
    assert.deepEqual(withReplaced(list, 'hero'), { ...EMPTY_LIST, expressions: ['b'], signed: ['b'] });
  });
});

describe('C: live values', () => {
  needsSdcc();

  it('have their types, freeze a bit field, and reach statics but no locals', async () => {
    const client = await CClient.at('main.c', 'result = factorial');
    const live = liveOf(client);
    await live.watch(['temperature', 'gravity', 'hero', 'hero->lean'], { expanded: ['hero'] });
    assert.deepEqual(
      [live.values().temperature, live.values().gravity, live.values().lean],
      ['$FFD8 (-40)', '1.5', '$FD (-3)'],
    );
    await live.freeze('hero->lean');
    await live.edit('hero->lean', '-2');
    await live.edit('gravity', '2.25');
    assert.deepEqual([live.values().lean, live.values().frame, live.values().gravity], ['$FE (-2)', '$05 (5)', '2.25']);
    const file = client.path('main.c');
    const at = { file, line: lineOf(readFileSync(file), 'sum += primes') };
    assert.equal(liveHover(client.session, 'calls', at)?.value, '$0000 (0)');
    assert.equal(liveHover(client.session, 'primes[i]', at), undefined);
    assert.throws(() => liveExpression(client.session, 'sum', at), /only while its function runs/);
    const inMain = { file, line: lineOf(readFileSync(file), 'fixed = 513') };
    assert.match(liveHover(client.session, 'count', inMain)!.value, /\(11\)/);
  });
});
