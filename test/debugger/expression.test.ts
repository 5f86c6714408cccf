import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { UserError } from '../../src/base/errors';
import { formatNumber } from '../../src/base/format';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { compile } from '../../src/debugger/expression/compile';
import { parseRange } from '../../src/debugger/expression/range';
import { NO_DEBUG_DATA } from '../../src/symbols/debug-data';
import { DebugInfo } from '../../src/symbols/debug-info';

const labels = [
  { name: 'velocity', address: 0xc010, bank: 0, size: 2 },
  { name: 'frame', address: 0xc020, bank: 0, size: 1 },
  { name: 'Start', address: 0x10, bank: 0, size: 16, romOffset: 0x10 },
  { name: '_loop', address: 0x12, bank: 0, size: 1, romOffset: 0x12 },
  { name: 'Other', address: 0x20, bank: 0, size: 16, romOffset: 0x20 },
  { name: '_loop', address: 0x2f, bank: 0, size: 1, romOffset: 0x2f },
];
const definitions = [{ name: 'NAMES', value: 0x3800 }];
const context = {
  machine: new Machine(configure(new Uint8Array(0x8000), {})),
  info: new DebugInfo({ ...NO_DEBUG_DATA, labels, definitions }),
};
const valueOf = (text: string, more = {}) => compile(text, { ...context, ...more }).value();

describe('expressions', () => {
  it('take numbers in every form', () => {
    for (const text of ['42', '042', '$2A', '0x2a', '2Ah', '%101010', "'*'"]) assert.equal(valueOf(text), 42, text);
  });

  it('have the operators of C', () => {
    const expected = {
      '1 + 2 * 3': 7,
      '1 << 2 + 1': 8,
      '7 / 2': 3,
      '-7 / 2': -3,
      '7 %11': 7,
      '7 % %11': 1,
      '1 | 2 == 2': 1,
      '6 ^ 3 & 1': 7,
      '~0 + !0 + !5': 0,
      '0 && 1/0': 0,
      '2 || 1/0': 1,
      '3 = 3 != 0': 1,
      '0 ? 1 : 0 ? 2 : 3': 3,
      '1 ? (1:2) : 3': 2,
      '1 &&&&velocity': 0,
    };
    for (const [text, value] of Object.entries(expected)) assert.equal(valueOf(text), value, text);
  });

  it('shift and combine whole numbers of more than 32 bits', () => {
    assert.equal(valueOf('(1<<32) == 1'), 0);
    assert.throws(() => valueOf('1 << -1'), /Cannot shift by -1 bits/);
    const wide = fc.bigInt(-(2n ** 45n), 2n ** 45n);
    fc.assert(
      fc.property(wide, wide, fc.bigInt(0n, 70n), (a, b, count) => {
        const texts = [
          `(${a}) & (${b})`,
          `(${a}) | (${b})`,
          `(${a}) ^ (${b})`,
          `~(${a})`,
          `(${a}) << ${count}`,
          `(${a}) >> ${count}`,
        ];
        assert.deepEqual(
          texts.map((text) => valueOf(text)),
          [a & b, a | b, a ^ b, ~a, a << count, a >> count].map(Number),
        );
      }),
      { seed: 32 },
    );
  });

  it("prefer the program's names to the console's, and the local label of the routine in question", () => {
    assert.equal(valueOf('frame'), 0xc020);
    assert.deepEqual([valueOf('_loop', { near: 0x1f }), valueOf('_loop', { near: 0x20 })], [0x12, 0x2f]);
  });

  it('read back every number as it is shown', () => {
    fc.assert(
      fc.property(fc.nat(), (number) => valueOf(formatNumber(number).split(' ')[0]) === number),
      { seed: 1 },
    );
  });

  it('give a value or a message for any text', () => {
    const piece = fc.constantFrom(
      ..."( ) @ @@ && word . .. v c p $ % ' 1 $C000 hl af' velocity ? : = < - ~ / \\ h".split(' '),
      ' ',
    );
    const text = fc.oneof(
      fc.array(piece, { maxLength: 9 }).map((pieces) => pieces.join('')),
      fc.string(),
    );
    fc.assert(
      fc.property(
        text,
        fc.constantFrom(valueOf, (range: string) => parseRange(range, context).from),
        (each, use) => {
          try {
            assert.ok(Number.isFinite(use(each)));
          } catch (error) {
            assert.ok(error instanceof UserError, String(error));
          }
        },
      ),
      { seed: 1, numRuns: 5000 },
    );
    assert.throws(() => valueOf('('.repeat(999)), UserError);
    assert.throws(() => valueOf('('.repeat(100_000)), /1000 characters at most/);
  });
});

describe('ranges', () => {
  const expected = {
    '$C000..$C0FF': 'cpu c000 c0ff',
    'v$3800..$3EFF': 'vram 3800 3eff',
    'v$3800..v$3801': 'vram 3800 3801',
    'vNAMES..NAMES+1': 'vram 3800 3801',
    'vram:0x10': 'vram 10 10',
    c16: 'cram 10 10',
    p$DC: 'port dc dc',
    's 2': 'sram 2 2',
    r1: 'vdp-register 1 1',
    velocity: 'cpu c010 c011',
    'velocity+1': 'cpu c011 c011',
    'word@@velocity': 'cpu c010 c011',
    pc: 'cpu 0 0',
    'c+1': 'cpu 1 1',
    'Start..$1F': 'rom 10 1f',
    '1:$8000..$8001': 'rom 4000 4001',
  };
  for (const [text, range] of Object.entries(expected)) {
    it(text, () => {
      const { space, from, to } = parseRange(text, context);
      assert.equal(`${space} ${from.toString(16)} ${to.toString(16)}`, range);
    });
  }
});
