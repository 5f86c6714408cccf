import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { program } from '../adapter/support/program';
import { Tree } from '../project/support';
import { succeed } from './support';

describe('a debug message that prints a label in place of its value', () => {
  const message = '  ld d,d\n  jr +\n  .dw $6464,0\n  .db "%Lives%"\n+';
  const source = program(`test_a:\n  ld b,2\nagain:\n${message} djnz again\n  ;end\n.enum $C100\n  Lives db\n.ende`);
  const warnings = (text: string) => text.match(/debug message: .*write @Lives/g)?.length;

  it('is warned of once by mode4 run, apart from the output', () => {
    const tree = new Tree({ 'main.asm': source.replace(';end', 'halt') });
    const { stdout, stderr } = succeed(tree, 'run main.asm --frames 1');
    assert.deepEqual([stdout, warnings(stderr)], ['$C100 (49408)\n'.repeat(2), 1]);
  });

  it('is warned of once by mode4 test, with the messages of the test', () => {
    const tree = new Tree({ 'a.test.asm': source.replace(';end', 'ret') });
    assert.equal(warnings(succeed(tree, 'test').stdout), 1);
  });
});
