import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { buildC, needsSdcc } from '../support/sdcc';
import { CClient } from './support/c-client';

const inMain = () => CClient.at('main.c', 'result = factorial');

describe('C: variables', () => {
  needsSdcc();

  it('are shown by their types', async () => {
    const client = await inMain();
    const all = await client.children(await client.variable('Variables'));
    const shown = (name: string) => {
      const { value, type } = all.find((each) => each.name === name);
      return `${type.replace(/ at .*/, '')}: ${value.replace(/^\$\w+ \(\d+\) /, '')}`;
    };
    const expected = {
      lives: 'unsigned char: $03 (3)',
      temperature: 'int: $FFD8 (-40)',
      score: 'long: $FFFE7960 (-100000)',
      big: 'unsigned long: $EE6B2800 (4000000000)',
      huge: 'long long: $FFDFFFFFFFFFFFFF (-9007199254740993)',
      gravity: 'float: 1.5',
      alive: 'bool: $01 (1)',
      fixed: 'unsigned int: $0201 (513)',
      grid: 'unsigned char[2][3]: [[1, 2, 3], [4, 5, 6]]',
      greeting: 'unsigned char *: "Hello"',
      hero: 'struct Actor *: actors+14',
      action: 'function *: draw',
      both: 'union: {word: 4660, bytes: [52, 18]}',
      primes: 'int[4]: [2, 3, 5, 7]',
      corners: 'Point[2]: [{x: 1, y: -2}, {x: 3, y: -4}]',
      'main::count': 'unsigned char: $0B (11)',
      'actor::count': 'unsigned char: $16 (22)',
      'total::calls': 'unsigned int: $0000 (0)',
      bank1_table: 'unsigned char[3]: [10, 20, 30]',
      bank2_table: 'unsigned char[3]: [40, 50, 60]',
      bank3_table: 'unsigned int[3]: [700, 800, 900]',
    };
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, shown(name)])), expected);
    assert.equal((await client.variable('Variables', 'hero', 'lean')).value, '$FD (-3)');
    assert.equal((await client.variable('Variables', 'actors', '[1]', 'target', 'at', 'y')).value, '$002A (42)');
  });

  it('each have an expression that gives the same value', async () => {
    const client = await CClient.at('src/actor.c', 'if (*value > 1000)');
    let checked = 0;
    const visit = async (parent: any, depth: number) => {
      for (const child of await client.children(parent)) {
        assert.equal(await client.shown(child.evaluateName), child.value, child.evaluateName);
        checked++;
        if (child.variablesReference && depth < 4) await visit(child, depth + 1);
      }
    };
    for (const scope of ['Locals', 'Variables']) await visit(await client.variable(scope), 0);
    assert.ok(checked > 100);
  });

  it("are used in expressions as in C, beside the debugger's own forms", async () => {
    const client = await inMain();
    const expected = {
      'hero->at.x + actors[2].at.y': 142,
      'hero->target->at.y': 42,
      '(*hero).frame': 5,
      'actors[lives - 2].at.y': -5,
      'grid[1][2]': 6,
      '*greeting': 72,
      '*(primes + 2)': 5,
      '*&temperature': -40,
      'hero - actors': 1,
      '(hero + 1)->at.y': 42,
      'hero == &actors[1]': 1,
      '&fixed': 0xd000,
      'sizeof(struct Actor) + sizeof grid + sizeof(Point)': 24,
      '(signed char)200': -56,
      '((Point *)hero)->y': -5,
      '*(unsigned char *)0xD000': 1,
      '(int)(gravity * 4.5)': 6,
      'big >> 28': 14,
      'bank3_table[1] + *(bank2_table + 2)': 860,
      count: 11,
      'actor::count': 22,
      calls: 0,
      a: 77,
      '@lives': 3,
      '@_lives': 3,
      'word@@fixed': 513,
    };
    for (const [text, value] of Object.entries(expected)) assert.equal(await client.value(text), value, text);
    assert.equal(await client.value('A'), client.machine.cpu.state.a);
    assert.equal(await client.shown('gravity / 2'), '0.75');
    const refusal = (expression: string, context = 'watch') => client.refusal('evaluate', { expression, context });
    assert.match(await refusal('hero->sped'), /no 'sped' in struct Actor. Did you mean 'speed'/);
    assert.match(await refusal('*lives'), /Only a pointer/);
    assert.match(await refusal('corner.x'), /'corner' is not in scope/);
    assert.match(await refusal('i', 'hover'), /'i' is not in scope/);
    const { targets } = await client.request('completions', { text: '1 + hero->target->a', column: 20 });
    assert.deepEqual(targets, [{ label: 'at', type: 'variable', length: 1 }]);
  });

  for (const flags of [[], ['--opt-code-size'], ['--fomit-frame-pointer'], ['--fno-omit-frame-pointer', '--no-peep']]) {
    it(`on the stack are found in every frame, compiled with ${flags.join(' ') || 'no options'}`, async () => {
      const client = await CClient.at('main.c', 'return 1;', buildC({ flags: ['--debug', ...flags] }));
      for (const frameId of [1, 2, 3, 4]) {
        assert.equal((await client.locals(frameId)).here, `$000${frameId} (${frameId})`);
        assert.equal(
          (await client.request('evaluate', { expression: 'here * 2', frameId })).result,
          `$0${2 * frameId} (${2 * frameId})`,
        );
      }
      await client.breakIn('src/actor.c', 'if (*value > 1000)');
      await client.breakIn('bank2.c', 'return half');
      await client.go('continue');
      const { third, fourth, corner, shadow } = await client.locals(3);
      assert.deepEqual(
        [third, fourth, corner, shadow],
        ['$00011170 (70000)', '$02 (2)', '{x: 10, y: -20}', '$0001 (1)'],
      );
      await client.go('continue');
      assert.deepEqual(await client.locals(1), { value: '$012C (300)', half: '$0096 (150)' });
      assert.deepEqual(await client.locals(2), { first: '$012C (300)', second: '$002D (45)', sum: '$0159 (345)' });
    });
  }

  it('on the stack are found in interrupt handlers, critical functions and the old calling convention', async () => {
    const source = `volatile int out;
int old(int first, char second) __sdcccall(0) {
  volatile int own = first + second;
  return own;
}
int guarded(int first, int second, int third) __critical {
  volatile int own = third + 1;
  out = own + first + second;
  return own;
}
void handler(void) __interrupt {
  volatile int own = 7;
  out = guarded(1, 2, own);
  out = old(own, 2);
}
void on_frame(void) {}
void main(void) {
  __asm__("call _handler");
  for (;;);
}`;
    const client = await CClient.at('main.c', 'out = own +', buildC({ sources: { 'main.c': source } }));
    const { third, own } = await client.locals(1);
    assert.deepEqual([third, own], ['$0007 (7)', '$0008 (8)']);
    assert.deepEqual(await client.locals(2), { own: '$0007 (7)' });
    await client.breakIn('main.c', 'return own');
    await client.go('continue');
    assert.deepEqual(await client.locals(1), { first: '$0007 (7)', second: '$02 (2)', own: '$0009 (9)' });
  });

  it("that are out of scope do not hide registers or the console's names", async () => {
    const source =
      'void on_frame(void) {\n  static char frame, i;\n  frame = i = 200;\n}\nvoid main(void) {\n  on_frame();\n  for (;;); // end\n}';
    const client = await CClient.at('main.c', '// end', buildC({ sources: { 'main.c': source } }));
    const values = ['frame', 'i', 'on_frame::frame'].map((name) => client.value(name));
    assert.deepEqual(await Promise.all(values), [client.machine.frame, 0, 200]);
  });

  it('in a register say that they may be stale, and are not shown once a call has had the register', async () => {
    const client = await CClient.at('main.c', 'return 1;');
    assert.match((await client.locals(1)).n, /^\$0001 \(1\) in [A-Z]{2}, may be stale$/);
    assert.match((await client.locals(2)).n, /^<in [A-Z]{2}, which the call has reused>$/);
    assert.match(await client.refusal('evaluate', { expression: '&n' }), /has no address/);
  });

  it('of an inner block hide the outer one only there', async () => {
    const client = await CClient.at(
      'main.c',
      'score = third',
      buildC({ flags: ['--debug', '--fno-omit-frame-pointer', '--no-peep'] }),
    );
    assert.equal(await client.value('shadow'), 2);
    await client.breakIn('main.c', 'move(hero, text[0])');
    await client.go('continue');
    assert.equal(await client.value('shadow'), 1);
  });

  it('can be edited, wherever they are', async () => {
    const client = await CClient.at('main.c', 'corner.y = second');
    assert.equal(await client.set('-7', 'Locals', 'corner', 'x'), '$FFF9 (-7)');
    assert.match(await client.set('500', 'Locals', 'second'), /^\$01F4 \(500\)/);
    assert.equal(await client.set('-8', 'Variables', 'hero', 'lean'), '$F8 (-8)');
    assert.equal(await client.value('hero->frame'), 5);
    assert.equal(await client.set('0.1', 'Variables', 'gravity'), '0.1');
    assert.equal(await client.shown('hero->target = &actors[0]', 'repl'), await client.shown('&actors[0]'));
    assert.match(
      await client.refusal('setExpression', { expression: 'hero->frame', value: '8' }),
      /does not fit in 3 bits/,
    );
    await client.breakIn('main.c', 'result = far_sum');
    await client.go('continue');
    assert.equal(await client.value('result'), -7 + 500 + 1);
  });

  it('take data breakpoints: a member, one through a pointer, and a local', async () => {
    const client = await CClient.at('main.c', 'corner.x = first');
    const stopsAt = async (args: object) => {
      const { dataId } = await client.request('dataBreakpointInfo', args);
      const { breakpoints } = await client.request('setDataBreakpoints', { breakpoints: [{ dataId }] });
      assert.ok(breakpoints[0].verified, breakpoints[0].message);
      await client.go('continue');
      return client.textAt(client.bodies('output').at(-1));
    };
    assert.equal(await stopsAt({ name: 'text[1]', frameId: 1 }), 'text[1] = 0;');
    assert.equal(await stopsAt({ name: 'hero->speed', frameId: 1 }), 'actor->speed = by;');
    const { parent } = await client.variable('Variables', 'main::count');
    assert.equal(await stopsAt({ name: 'main::count', variablesReference: parent }), 'count++;');
    assert.equal((await client.frames())[0].name, 'main');
    await client.request('setDataBreakpoints', { breakpoints: [] });
    await client.breakOn({ name: 'write actors[0].at.x', condition: 'actors[0].at.x == 5' });
    await client.go('continue');
    assert.equal(await client.value('actors[0].at.x'), 5);
    await client.go('sms/lastWrite', { range: 'both.word' });
    assert.equal(await client.at(), 'both.word = 0x1234;');
  });
});
