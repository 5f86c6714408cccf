import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { deepEqual, equalBytes } from '../../src/base/equal';
import { attempt, orUndefined, UserError } from '../../src/base/errors';
import { decodeText, lastIndexOfText, latin1 } from '../../src/base/text';

const SEEDED = { seed: 1, numRuns: 1000 };

describe('equality', () => {
  it("is Node's, for plain data", () => {
    const key = fc.constantFrom('a', 'b');
    const data = fc.anything({ key, values: [fc.constantFrom(0, '', null, undefined, NaN)], maxKeys: 2, maxDepth: 2 });
    const law = fc.property(data, data, (a, b) => {
      assert.equal(deepEqual(a, b), isDeepStrictEqual(a, b));
      assert.ok(deepEqual(a, structuredClone(a)));
    });
    fc.assert(law, SEEDED);
  });

  it('looks into maps and typed arrays', () => {
    const make = (value: number) => new Map([['a', Uint16Array.of(1, value)]]);
    assert.deepEqual([deepEqual(make(2), make(2)), deepEqual(make(2), make(0x102))], [true, false]);
  });

  it('finds any one changed byte, at any alignment', () => {
    const law = fc.property(fc.uint8Array({ minLength: 1, maxLength: 40 }), fc.nat(4), fc.nat(), (bytes, shift, at) => {
      const copy = Uint8Array.of(...new Uint8Array(shift), ...bytes).subarray(shift);
      assert.ok(equalBytes(bytes, copy));
      copy[at % copy.length] ^= 1;
      assert.ok(!equalBytes(bytes, copy));
    });
    fc.assert(law, SEEDED);
  });
});

describe('text', () => {
  it('is the same in each encoding', () => {
    const text = '; Zoë\nnop\n'.repeat(2000);
    const utf16 = () => Buffer.from(`\ufeff${text}`, 'utf16le');
    const forms = [Buffer.from(`\ufeff${text}`), Buffer.from(text, 'latin1'), utf16(), utf16().swap16()];
    for (const bytes of forms) assert.equal(decodeText(bytes), text);
  });

  it('is decoded and searched as a Buffer would be', () => {
    const bytes = fc.array(fc.constantFrom(0x61, 0x62, 0x80, 0xc3, 0xa9, 0x9f)).map((list) => Buffer.from(list));
    const law = fc.property(bytes, (each) => {
      assert.equal(latin1(each), each.toString('latin1'));
      assert.equal(decodeText(each), each.toString(isUtf8(each) ? 'utf8' : 'latin1'));
      assert.equal(lastIndexOfText(new Uint8Array(each), 'ab'), each.lastIndexOf('ab'));
    });
    fc.assert(law, SEEDED);
  });
});

describe('a UserError', () => {
  const fail = (error: Error) => () => assert.fail(error);

  it('has its remedy in its message, and its own place if it was given one', () => {
    const error = new UserError('It is empty.', { code: 'empty', remedy: 'Fill it.' });
    assert.equal(error.message, 'It is empty. Fill it.');
    assert.equal(error.diagnosticIn('a.asm').span.file, 'a.asm');
    assert.equal(new UserError('No.', { file: 'b.asm' }).diagnosticIn('a.asm').span.file, 'b.asm');
  });

  it('can be caught as a value, and a bug cannot', () => {
    const error = new UserError('No.');
    assert.equal(attempt(fail(error)), error);
    assert.equal(orUndefined(fail(error)), undefined);
    assert.throws(() => attempt(fail(new TypeError())), TypeError);
  });
});
