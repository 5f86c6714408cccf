import assert from 'node:assert/strict';
import { after, before, describe, it } from 'mocha';
import { game } from '../play/support';
import { Client } from './support';

const SCRIPT = 'scripts/go.play';

describe('a play script in the language server', () => {
  let client: Client;
  before(async () => (client = await Client.start()));
  after(() => client.stop());

  const problems = async () => (await client.diagnostics(SCRIPT)).map(({ range }) => client.textIn(SCRIPT, range));
  async function offered(text: string) {
    client.change(SCRIPT, text);
    const { items } = await client.ask('completion', SCRIPT, `${text}|`);
    return items.map(({ label }: any) => label);
  }

  it('is checked as it is typed, against the unsaved text of its game', async () => {
    await client.project({
      [SCRIPT]: 'hold jump\nuntil @Stepz == 1\nassert Steps == 1\nuntil at Stepped',
      'main.asm': game(),
    });
    assert.deepEqual(await problems(), ['jump', '@Stepz == 1', 'Steps == 1']);
    client.change(SCRIPT, 'wait 1\nuntil at Stepped');
    assert.deepEqual(await problems(), []);
    await client.open('main.asm');
    client.replace('main.asm', 'Stepped:', 'Walked:');
    assert.deepEqual(await problems(), ['Stepped']);
    client.replace('main.asm', 'Walked: nop', 'Walked: nonsense');
    assert.deepEqual(await problems(), []);
  });

  it('is checked for its form where there is no game', async () => {
    await client.project({ [SCRIPT]: 'wait 1' });
    client.change(SCRIPT, 'wiat 1');
    assert.ok((await problems()).includes('wiat'));
  });

  it('has its commands, buttons, settings and names completed and explained', async () => {
    await client.project({ [SCRIPT]: 'until @Steps', 'main.asm': game() });
    assert.match(await client.hover(SCRIPT, 'un|til'), /by default 600/);
    assert.match(await client.hover(SCRIPT, 'St|eps'), /\$C100/);
    assert.ok((await offered('mo')).includes('model'));
    assert.deepEqual(
      (await offered('wait 1\nex')).filter((word: string) => /^(ex|mo)/.test(word)),
      ['expect-screen'],
    );
    assert.ok((await offered('press right p2.')).includes('p2.b1'));
    assert.deepEqual(await offered('region '), ['ntsc', 'pal']);
    assert.deepEqual((await offered('assert a && @Ste')).sort(), ['Stepped', 'Steps']);
    assert.deepEqual(await offered('until at Ste'), ['Stepped']);
    assert.deepEqual(await offered('until @Steps == 1 wi'), ['within']);
    assert.deepEqual(await offered('print 1 # Ste'), []);
  });

  it('is covered by a rename, from either side, but for its comments and files', async () => {
    const text = (name: string) =>
      `# Steps /* é\r\nuntil @${name} > 1 within 0\r\nset ${name} = @${name} + 1 # Steps\r\nscreenshot Steps.png\r\n`;
    await client.project({ 'main.asm': game(), [SCRIPT]: text('Steps'), 'tests/a.test.play': 'assert @Steps' });
    await client.apply(await client.ask('rename', 'main.asm', '|Steps db', { newName: 'Paces' }));
    assert.deepEqual([client.text(SCRIPT), client.text('tests/a.test.play')], [text('Paces'), 'assert @Paces']);
    await client.apply(await client.ask('rename', SCRIPT, 'set |Paces', { newName: 'Strides' }));
    assert.deepEqual(
      [client.text(SCRIPT), client.text('main.asm')],
      [text('Strides'), game().replaceAll('Steps', 'Strides')],
    );
  });
});
