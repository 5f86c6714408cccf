import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { buildC, GAME, lineOf, needsSdcc, without } from '../support/sdcc';
import { CClient } from './support/c-client';

const small = (body: string, flags?: string[]) =>
  buildC({ sources: { 'main.c': `${body}\nvoid on_frame(void) {}\n` }, flags });

describe('C: breakpoints and steps', () => {
  needsSdcc();

  for (const [what, dropped] of [
    ['all that SDCC leaves', /^$/],
    ['the .cdb alone', /\.(asm|noi|map|ihx)$/],
    ['the .noi alone', /\.(asm|cdb|map|ihx)$/],
  ] as const) {
    it(`go by lines, forwards and back, given ${what}`, async () => {
      const client = await CClient.at('main.c', 'action = draw', without(buildC(), dropped));
      assert.equal(client.warnings, '');
      assert.deepEqual(await client.lines('next next next next stepIn next stepIn'), [
        'result = factorial(4);',
        'result = total(4);',
        'result = on_stack(10, -20, 70000, 2);',
        'result = far_sum(300, 45);',
        'volatile int sum = first + second;',
        'sum += other_bank(first);',
        'volatile int half = value / 2;',
      ]);
      const names = (await client.frames()).map(({ name }) => name);
      assert.deepEqual(
        names.filter((name) => !name.startsWith('sub_')),
        ['other_bank', 'far_sum', 'main', 'Start-up code'],
      );
      assert.deepEqual(await client.lines('stepOut next stepBack stepBack stepBack stepBack stepBack'), [
        'sum += other_bank(first);',
        'return sum;',
        'sum += other_bank(first);',
        'volatile int sum = first + second;',
        'result = far_sum(300, 45);',
        'result = on_stack(10, -20, 70000, 2);',
        'result = total(4);',
      ]);
    });
  }

  it('step back over a whole program by the lines that stepping over it went by', async () => {
    const client = await CClient.at('main.c', 'void main');
    const forwards = [await client.at(), ...(await client.lines(Array(24).fill('next').join(' ')))];
    const backwards = await client.lines(Array(24).fill('stepBack').join(' '));
    assert.deepEqual(backwards, forwards.slice(0, -1).reverse());
    assert.deepEqual(new Set(forwards.slice(-4)), new Set(['count++;', 'move(&actors[0], 1);']));
  });

  it('step into and back into a call through a pointer, and over a routine with no lines', async () => {
    const client = await CClient.at('main.c', 'action();');
    assert.deepEqual(await client.lines('stepIn next next next stepIn'), [
      'command(0x8004);',
      'command(0x82ff);',
      'command(0xc000);',
      'send(sky);',
      'command(0x8160);',
    ]);
    assert.deepEqual(await client.lines('sms/stepBack sms/stepBack', { direction: 'into' }), ['send(sky);', '}']);
    assert.deepEqual(await client.lines('sms/stepBack sms/stepBack', { direction: 'out' }), [
      'command(0xc000);',
      'action();',
    ]);
  });

  it('step over recursion, and by single instructions when asked', async () => {
    const client = await CClient.at('main.c', 'return factorial(n - 1)');
    const [{ instructionPointerReference: before }] = await client.frames();
    assert.deepEqual(await client.lines('next', { granularity: 'instruction' }), ['return factorial(n - 1) * here;']);
    assert.ok((await client.frames())[0].instructionPointerReference - before <= 4);
    await client.go('stepOut');
    assert.deepEqual(await client.stack(), ['result = factorial(4);', 'Start-up code']);
  });

  it('stop in the right bank of two with code at one address', async () => {
    const client = await CClient.at('bank2.c', 'volatile int half');
    assert.equal(await client.value('bank1'), 2);
    assert.equal(await client.value('&&other_bank'), 2);
  });

  it("stop after a function's prologue by its name or its heading, and at its entry by its label", async () => {
    const client = await CClient.launch();
    const [{ line }] = await client.breakIn('main.c', 'int on_stack(');
    assert.equal(line, lineOf(GAME['main.c'], 'volatile int shadow = 1'));
    await client.breakIn('main.c');
    await client.breakOn('_on_stack', 'on_stack');
    await client.go('configurationDone');
    assert.equal(await client.value('pc'), await client.value('on_stack'));
    assert.deepEqual(await client.lines('continue'), ['volatile int shadow = 1;']);
  });

  it("stop on a return after a loop only when the loop ends, though it has the loop's address", async () => {
    const client = await CClient.at('main.c', 'return sum;');
    assert.equal(await client.at(), 'return sum;');
    assert.equal(await client.value('sum'), 17);
    assert.deepEqual(await client.lines('stepBack stepBack next next'), [
      'for (i = 0; i < limit; i++) {',
      'sum += primes[i];',
      'for (i = 0; i < limit; i++) {',
      'return sum;',
    ]);
  });

  it('refuse a line that nothing reaches, rather than move to another function', async () => {
    const client = await CClient.launch(
      small('volatile char x;\nvoid main(void) {\n  for (;;) {\n    x++;\n  }\n} // end'),
    );
    const [breakpoint] = await client.breakIn('main.c', '// end');
    assert.equal(breakpoint.verified, false);
    assert.match(breakpoint.message, /no separate code/);
    await client.breakIn('main.c', 'x++');
    await client.go('configurationDone');
    await client.breakIn('main.c');
    assert.deepEqual(await client.lines('next next'), ['x++;', 'x++;']);
    assert.equal(await client.value('x'), 2);
  });

  it('stop in inlined code, which is a frame of its own', async () => {
    const client = await CClient.at('twice.h', 'return value + value');
    assert.deepEqual((await client.stack()).slice(0, 2), ['return value + value;', 'result = twice(result);']);
    assert.equal((await client.frames())[0].name, 'twice (inlined)');
  });

  it('do not stop on a part of a line that the optimiser has moved ahead of its condition', async () => {
    const files = small(`struct S { char a, b, c; } all[4];
volatile char hits;
void poke(struct S *s) {
  s->a++;
  if (s->a == 3) {
    s->b = s->c + hits;
    hits++;
  }
  s->c += s->b;
}
void main(void) {
  for (;;) poke(all + 1);
}`);
    const client = await CClient.launch(files);
    await client.breakIn('main.c', 's->b = s->c');
    await client.go('configurationDone');
    assert.equal(await client.value('all[1].a'), 3);
    await client.breakIn('main.c', 's->a++');
    await client.go('continue');
    assert.deepEqual(await client.lines('next next'), ['if (s->a == 3) {', 's->c += s->b;']);
  });

  describe('in code that the optimiser has rearranged', () => {
    const source = `typedef struct { char on, a, b, c, d; int x, y; } Thing;
Thing things[2];
volatile char out;
void use(int x, int y, int a, int b, char c) { out = x + y + a + b + c; }
void note(void) { out++; }
void show(Thing *given) {
  static Thing *thing;
  if (!given->on) {
    return;
  }
  thing = given;
  out = thing->a + thing->b;
  use(thing->x, thing->y, thing->c, thing->d, given->a);
  if (thing->c) {
    note();
  }
  thing->d = thing->b;
}
void main(void) {
  things[1].on = 1;
  for (;;) {
    show(things);
    show(things + 1);
    things[1].c = 1;
  }
}`;

    it('stop on a lone return or call only when it is taken', async () => {
      const client = await CClient.at('main.c', 'show(things + 1)', small(source));
      await client.breakIn('main.c', '    return;', '    note();');
      assert.deepEqual(await client.lines('continue continue'), ['return;', 'note();']);
      assert.equal(await client.value('things[1].c'), 1);
    });

    it('step through each line once, with the parameters in their places', async () => {
      const client = await CClient.at('main.c', 'show(things + 1)', small(source));
      await client.go('stepIn');
      assert.equal(await client.value('given == things + 1'), 1);
      const lines = (await client.lines('next next next next next')).map((line) => line.slice(0, 9));
      assert.deepEqual(lines, ['thing = g', 'out = thi', 'use(thing', 'if (thing', 'thing->d ']);
    });

    it('move a breakpoint on, in plain sight, if the .cdb has lost where its line begins', async () => {
      const client = await CClient.launch(without(small(source), /\.asm$/));
      await client.breakIn('main.c', 'out = thing->a');
      await client.go('configurationDone');
      assert.match(await client.at(), /^(out = thing|use\(thing)/);
      await client.breakOn('use');
      await client.breakIn('main.c', 'show(things);');
      await client.go('continue');
      assert.equal((await client.frames())[0].name, 'use');
    });
  });

  it('take conditions and log points on locals, globals and members', async () => {
    const client = await CClient.launch();
    await client.breakIn(
      'main.c',
      { at: 'if (n <= 1)', condition: 'here == 2 && hero->at.y < 0' },
      { at: 'corner.x = first', logMessage: '{third} {*hero->target}' },
    );
    await client.breakIn('src/actor.c', { at: 'actor->speed = by', condition: 'by == 1 && count > 30' });
    await client.go('configurationDone');
    assert.equal((await client.stack()).length, 5);
    await client.go('continue');
    assert.equal(await client.value('count'), 31);
    assert.match(client.printed, /^\$00011170 \(70000\) \{at: \{x: 0, y: 42\}/);
  });

  it('show an interrupt in the stack, and step from its end to the code that it interrupted', async () => {
    const client = await CClient.at('main.c', 'ticks++');
    const names = (await client.frames()).map(({ name }) => name);
    assert.deepEqual([names[0], names[2], names.at(-2)], ['on_frame', 'Frame interrupt', 'main']);
    await client.go('stepOut');
    assert.equal((await client.frames())[0].name, names[3]);
  });

  it('show a library routine as a subtle frame, and step from it to the next line', async () => {
    const client = await CClient.launch();
    await client.breakOn('write c0');
    await client.go('configurationDone');
    const [top, caller] = await client.frames();
    assert.deepEqual([top.name, top.presentationHint, client.textAt(caller)], ['send', 'subtle', 'send(sky);']);
    assert.deepEqual(await client.lines('next'), ['command(0x8160);']);
  });

  it('stop in an assembly module that was assembled with -y', async () => {
    const client = await CClient.at('library.s', 'out (0xbe), a', buildC({ assemblerFlags: ['-y'] }));
    assert.deepEqual((await client.stack()).slice(0, 2), ['out (0xbe), a', 'send(sky);']);
  });

  it("give printf and a pixel's colour the lines that called the library", async () => {
    const client = await CClient.launch();
    await client.breakIn('main.c', { at: 'count++', condition: 'ticks == 3' });
    await client.go('configurationDone');
    const message = client.bodies('output').find(({ category }) => category === 'stdout');
    assert.equal(message.output, 'result 990 of Hello\n');
    assert.match(client.textAt(message)!, /^SMS_debugPrintf/);
    const { colour } = (await client.request('sms/pixel', { x: 100, y: 100 })).writes;
    assert.deepEqual([colour.name, client.textAt(colour)], ['send', 'send(sky);']);
    assert.match(client.textAt(colour.from)!, /sky\[\] =/);
  });
});
