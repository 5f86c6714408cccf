import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { LineDiff } from '../../src/debugger/source/line-diff';

/** Where each line of `before` goes. A bar ends a line. */
function moves(before: string, after: string, newline = '\n') {
  const diff = new LineDiff(before.replaceAll('|', '\n'), after.replaceAll('|', newline));
  const moved = before.split('|').map((_, row) => diff.forward(row + 1));
  return moved.map(({ line, fate }) => `${line}${{ kept: '', rewritten: '~', removed: 'x' }[fate]}`).join(' ');
}

describe('following lines from one text to another', () => {
  it('goes through several edits and a change of line endings', () =>
    assert.equal(moves('a|b|ret|c|d|ret|e|f', 'x|a|b|ret|C|d|ret|f', '\r\n'), '2 3 4 5~ 6 7 8x 8'));

  it('takes no notice of spacing or of how accents were decoded', () =>
    assert.equal(moves(' ld a,1 ; é|ret', 'nop|\tld  a, 1 ; \ufffd|ret'), '2 3'));

  it('finds a rewritten line among new ones', () =>
    assert.equal(moves('A:|ld a,1|inc b|ret', 'A:|; New|ld a,2|ret'), '1 3~ 4x 4'));

  it('keeps the lines of a routine that is copied above itself', () =>
    assert.equal(moves('nop|A:|pop hl|ret', 'nop|B:|pop hl|ret|A:|pop hl|ret'), '1 5 6 7'));

  it('follows a routine that is moved', () =>
    assert.equal(moves('A:|pop hl|ret|B:|inc a|inc b|ret', 'B:|inc a|inc b|ret|A:|pop hl|ret'), '5 6 7 1 2 3 4'));

  it('follows Replace All in a long file that has no distinctive line', () => {
    const text = (value: number) => ` ld a,${value}\n inc de\n ret\n`.repeat(20_000);
    const diff = new LineDiff(text(1), `; New\n${text(2)}`);
    assert.deepEqual([diff.forward(30_001), diff.forward(30_002).line], [{ line: 30_002, fate: 'rewritten' }, 30_003]);
  });

  it('pairs lines one to one, and finds every line that occurs once in each text', () => {
    const line = fc.oneof(
      fc.constantFrom('', 'ret', 'pop hl'),
      fc.nat(40).map((value) => `ld a,${value}`),
    );
    const text = fc.array(line, { minLength: 1, maxLength: 40, size: 'max' });
    const law = fc.property(text, text, (before, after) => {
      const diff = new LineDiff(before.join('\n'), after.join('\n'));
      before.forEach((each, row) => {
        const { line, fate } = diff.forward(row + 1);
        const isUnique = [before, after].every((lines) => lines.filter((other) => other === each).length === 1);
        if (isUnique && each !== '') assert.equal(fate, 'kept');
        if (fate === 'removed') return;
        assert.equal(after[line - 1] === each, fate === 'kept');
        assert.deepEqual(diff.backward(line), { line: row + 1, fate });
      });
    });
    fc.assert(law, { seed: 4, numRuns: 500 });
  });
});
