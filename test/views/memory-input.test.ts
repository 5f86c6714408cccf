import fc from 'fast-check';
import { describe, it } from 'mocha';
import assert from 'node:assert/strict';
import { stoppedAt } from '../adapter/support/client';
import { viewsOf } from '../adapter/support/views';

const SOURCE = `
  ld a,0
  ld hl,$1234
  ld de,$C020
  nop ;@here
fade:
  jr fade
s1:
  .db "Hi there", 10, 20, $AF, $C9
.ramsection "state" slot 3
  lives db
.ends`;

async function memoryView() {
  const client = await stoppedAt('here', SOURCE);
  const ask = viewsOf(client);
  const goTo = async (expression: string, shown = 'cpu') => {
    const { space, offset, reason } = (await ask({ kind: 'locate', expression, space: shown })).at(-1);
    return reason ?? `${space}:${offset.toString(16)}`;
  };
  const find = async (query: string) => {
    const { matches, reason } = (await ask({ kind: 'search', space: 'rom', query, narrow: false })).at(-1);
    return reason ?? matches;
  };
  return { client, goTo, find };
}

describe("the memory view's Go to", () => {
  it('reads an address as hex in all its forms', async () => {
    const { goTo } = await memoryView();
    const cases = {
      'vram:3800': [
        'vram:3800',
        'VRAM: 3800',
        'vram:$3800',
        'vram:0x3800',
        'vram:3800h',
        'v3800',
        'v$3800',
        'vram:3800..3EFF',
      ],
      'vram:3f40': ['vram:3F40', 'v3f40', 'vram:3F00+40', 'vram:$3F00+64'],
      'cram:10': ['cram:10', 'c$10'],
      'cram:a': ['cram:a', 'cram:0A'],
      'rom:8010': ['rom:8010', '2:8010', '02:8010', '2:$8010'],
      'sram:10': ['sram:10', 's10'],
      'cpu:c010': ['c010', 'C010', '0C010h', 'C000+10', 'cpu:c010', '$C000+16'],
    };
    for (const [place, forms] of Object.entries(cases))
      for (const form of forms) assert.equal(await goTo(form), place, form);
  });

  it('stays in the space on view for numbers, and leaves it for names', async () => {
    const { goTo } = await memoryView();
    const places = [];
    for (const text of ['3800+2', '$3800+2*32', 'c', 'cpu:c000', 'de', 'de+10', 'vram:hl+10', 'lives', 'fade', 's1+1'])
      places.push(await goTo(text, 'vram'));
    assert.deepEqual(places.slice(0, 8), [
      'vram:3802',
      'vram:3840',
      'vram:c',
      'cpu:c000',
      'cpu:c020',
      'cpu:c02a',
      'vram:123e',
      'cpu:c000',
    ]);
    assert.match(places.slice(8).join(), /^(rom|cpu):109,(rom|cpu):10c$/);
    assert.match(await goTo('vram:4000'), /outside the VRAM/);
    assert.match(await goTo('nowhere'), /not defined/);
  });

  it('finds every address as its row shows it', async () => {
    const { goTo } = await memoryView();
    const place = fc.oneof(fc.tuple(fc.constant('cpu'), fc.nat(0xffff)), fc.tuple(fc.constant('vram'), fc.nat(0x3fff)));
    await fc.assert(
      fc.asyncProperty(fc.noBias(place), async ([space, offset]) => {
        const row = offset.toString(16).toUpperCase().padStart(4, '0');
        const wanted = `${space}:${offset.toString(16)}`;
        assert.deepEqual([await goTo(row, space), await goTo(`${space}:${row}`, 'rom')], [wanted, wanted]);
      }),
      { seed: 4, numRuns: 200 },
    );
  });
});

describe("the memory view's Find", () => {
  it('takes bytes in all their forms, and says how it read them', async () => {
    const { find } = await memoryView();
    const cases = {
      '3E 00': [
        '3E 00',
        '3e,00',
        '3E00',
        '3E 0',
        '$3E $00',
        '0x3E, 0x00',
        '3Eh 00h',
        '62 0',
        '.db $3E, $00 ; ld a,0',
        '$003E',
      ],
      '3E ?? 21': ['3E ?? 21', '3E??21', '$3E ? $21'],
      '21 34 12': ['21 34 12', '$21 $1234', '$21 hl', '$21 1234h'],
      'AF C9': ['AF C9', 'af c9', 'AFh C9h'],
      '0A 14': ['$0A 20', '0A 14', '%1010 0b10100'],
      '69 20 74': ['"i t"', "'i t'", `'i' ' ' 't'`],
    };
    for (const [bytes, forms] of Object.entries(cases)) {
      for (const form of forms) {
        const matches = await find(form);
        assert.deepEqual([matches.bytes, matches.count > 0], [bytes, true], `${form}: ${matches}`);
      }
    }
    assert.deepEqual([(await find('20')).bytes, (await find('AF')).bytes], ['14', 'AF']);
    assert.match(await find('3E 00C'), /two digits for each byte/);
    assert.match(await find('"€"'), /does not fit in a byte/);
  });

  it('finds any bytes as its rows show them', async () => {
    const { find } = await memoryView();
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.uint8Array({ minLength: 2, maxLength: 3 })), async (bytes) => {
        const row = Buffer.from(bytes)
          .toString('hex')
          .toUpperCase()
          .replace(/..(?!$)/g, '$& ');
        assert.equal((await find(row)).bytes, row);
      }),
      { seed: 4, numRuns: 100 },
    );
  });

  it('leaves decimal numbers in a request as they are', async () => {
    const { client } = await memoryView();
    const find = async (query: string) => (await client.request('sms/searchMemory', { query })).matches;
    assert.deepEqual([await find('10 20'), await find('3E 00 21')], [['0x0113'], ['0x0100']]);
  });
});
