import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, it } from 'mocha';
import { assemble } from '../../src/asm/assemble';
import { build, DATE, DISK, symbolText } from './support';

const MACROS = '.macro Inner\n nop\n.endm\n.macro Outer\n Inner\n ret\n.endm';
const TYPES = '.struct Actor\n x db\n y dw\n.endst\n';
const ACTOR = {
  kind: 'struct',
  name: 'Actor',
  size: 3,
  fields: [
    { name: 'x', offset: 0, type: { kind: 'number', size: 1 } },
    { name: 'y', offset: 1, type: { kind: 'number', size: 2 } },
  ],
};

describe('emissions', () => {
  it('give the address of each statement', () => {
    const { emissions } = build('.bank 2 slot 1\n.org 4\n ld a,1\n.db 1, 2, 3');
    assert.deepEqual(emissions, [
      { kind: 'code', romOffset: 0x804, address: 0x4004, size: 2, file: '/game/main.asm', line: 3 },
      { kind: 'data', romOffset: 0x806, address: 0x4006, size: 3, file: '/game/main.asm', line: 4 },
    ]);
  });

  it('have the line in the macro, and share one expansion for each call', () => {
    const [nop, ret, again] = build('.include "m.inc"\n Outer\n Outer', { 'm.inc': MACROS }).emissions;
    assert.deepEqual([nop.file, nop.line, ret.line], ['/game/m.inc', 2, 6]);
    assert.deepEqual(ret.expansion, { macro: 'Outer', file: '/game/main.asm', line: 2 });
    assert.equal(nop.expansion?.parent, ret.expansion);
    assert.equal(again.expansion?.parent?.line, 3);
  });

  it('leave out discarded sections, as labels do', () => {
    const { emissions, labels } = build('.section "s"\nDead: nop\n.ends', {}, { discardUnused: true });
    assert.deepEqual([emissions, labels], [[], []]);
  });
});

describe('names', () => {
  it('of a RAM section have their declared types', () => {
    const [all, first, field] = build(`${TYPES}.ramsection "r" slot 3\nAll instanceof Actor 2\n.ends`).labels;
    assert.deepEqual(all.type, { kind: 'array', element: ACTOR, count: 2, size: 6 });
    assert.deepEqual(
      [all.address, all.size, all.romOffset, all.member, all.span?.line],
      [0xc000, 6, undefined, undefined, 6],
    );
    assert.deepEqual([first.name, field.name, field.member], ['All.1', 'All.1.x', true]);
  });

  it('of an enum have them too', () => {
    const hero = build(`${TYPES}.enum $c000\nHero instanceof Actor\n.ende`).definitions.find(
      ({ name }) => name === 'Hero',
    );
    assert.deepEqual([hero?.value, hero?.type], [0xc000, ACTOR]);
  });

  it('defined from a label have its final value', () => {
    const { definitions } = build('.define Next End+1\n nop\nEnd:');
    assert.deepEqual(
      definitions.map(({ name, value }) => [name, value]),
      [['Next', 2]],
    );
  });
});

describe('the rest of a result', () => {
  it('has the free space of each bank of ROM and RAM', () => {
    const { usage } = build('.org 24\n.dsb 100, 0\n.ramsection "r" slot 3\nVar dw\n.ends');
    assert.deepEqual(usage[0], { kind: 'rom', bank: 0, start: 0, size: 1024, free: 924, largestGap: 900 });
    assert.deepEqual(usage[4], {
      kind: 'ram',
      bank: 0,
      slot: 3,
      start: 0xc000,
      size: 1024,
      free: 1022,
      largestGap: 1022,
    });
  });

  it('has what was printed, the breakpoints and the files', () => {
    const { printed, breakpoints, files } = build('.print "n=", hex 255, "\\n"\n.incbin "b"\n.br\n nop', { b: 'ab' });
    assert.deepEqual([printed, breakpoints], ['n=ff\n', [2]]);
    assert.deepEqual(files, ['/game/root.asm', '/game/main.asm', '/game/b']);
  });

  it('can be posted to another thread', () => {
    assert.equal(structuredClone(build(`${MACROS}\nTop: Outer`)).emissions[0].expansion?.macro, 'Inner');
  });
});

describe('the symbol file', () => {
  const RECORD = /^\w{8} \w\w:\w{4} \w{4} 0001:\w{4}:\w{8}$/gm;

  it('has the line records that WLA-DX 10.1 wrote for code in sections', () => {
    const folder = join(__dirname, 'cases/lines-banks');
    const assembly = assemble({ entry: join(folder, 'main.asm'), files: DISK, workingDirectory: folder, date: DATE });
    const ours = symbolText(assembly, { nameOf: basename, read: DISK.read });
    const theirs = readFileSync(join(folder, 'v10.1.sym'), 'utf8');
    // It also wrote one for the RAM section.
    const real = theirs.match(RECORD)!.filter((record) => !record.includes(' c000 '));
    assert.deepEqual(ours.match(RECORD)!.sort(), real.sort());
    assert.match(ours, /^0001:0001 bf84b414 main\.asm$/m);
  });

  it('has symbols and breakpoints at their addresses', () => {
    const text = symbolText(build('.bank 1 slot 2\n nop\n.sym Here\n.br\n nop'), {
      nameOf: basename,
      read: () => new Uint8Array(0),
    });
    assert.match(text, /\[symbols\]\n01:8001 Here\n\n\[breakpoints\]\n01:8001\n/);
  });
});
