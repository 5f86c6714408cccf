import assert from 'node:assert/strict';
import fc from 'fast-check';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, it } from 'mocha';
import { toJunit } from '../../src/testing/junit';
import { source, Tree } from '../project/support';
import { host } from '../support/host';
import { walker } from '../testing/walker';
import { mode4, succeed } from './support';

const sax = createRequire(__filename)('sax');

/** The elements in their order. Throws unless the text is well-formed XML. */
function elementsOf(xml: string) {
  assert.match(xml, /^[\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]*$/u);
  const elements: { name: string; attributes: Record<string, string> }[] = [];
  const parser = sax.parser(true, { strictEntities: true });
  parser.onopentag = (element: any) => elements.push(element);
  parser.onerror = assert.fail;
  parser.write(xml).close();
  return elements;
}

const LIBRARY = 'Abs:\n or a\n ret p\n neg\n ret\nUnused:\n ret\n';
const GOOD = source('test_positive:\n ld a,5\n call Abs\n ; assert a == 5\n ret\n.include "abs.inc"');
const BAD = source(
  'test_negative:\n ld a,-5\n call Abs\n ld d,d\n jr +\n .dw $6464,0\n .db "got %a%"\n+:\n  ; assert a == 6\n ret\n.include "abs.inc"',
);
const project = () => new Tree({ 'abs.inc': LIBRARY, 'good.test.asm': GOOD, 'sub/bad.test.asm': BAD });

describe('mode4 test', () => {
  it('prints a line for each test, its messages, and a failure as a fault', () => {
    const tree = project();
    tree.write({ 'node_modules/x/x.test.asm': BAD, '.cache/x.test.asm': BAD, '._good.test.asm': '\0' });
    assert.deepEqual(mode4(tree, 'test'), {
      status: 1,
      stdout:
        'PASS good.test.asm test_positive\nFAIL sub/bad.test.asm test_negative\n    got $05 (5)\n1 passed, 1 failed\n',
      stderr: "sub/bad.test.asm:21:3: error: The assertion 'a == 6' failed: expected $06 (6), actual $05 (5).\n",
    });
  });

  it('runs only what is asked for, once', () => {
    const tree = project();
    assert.match(succeed(tree, 'test good.test.asm ./good.test.asm').stdout, /^1 passed, 0 failed$/m);
    assert.match(succeed(tree, 'test --filter POSITIVE').stdout, /^1 passed, 0 failed$/m);
  });

  for (const [call, words] of [
    ['test empty', /^empty:1:1: error: Found no tests/],
    ['test --filter nothing', /None has 'nothing'/],
    ['test none.test.asm', /has no tests[^]*error: Found no tests/],
    ['test good.test.asm gone', /^gone:1:1: error: .*does not exist/],
    ['test abs.inc', /not a test file/],
    ['test good.test.asm --junit abs.inc', /it is a source file/],
    ['test good.test.asm --coverage empty', /it is a folder/],
  ] as const) {
    it(`fails for ${call}`, () => {
      const tree = project();
      tree.write({ 'empty/notes.txt': '', 'none.test.asm': source('ret') });
      const { status, stderr } = mode4(tree, call);
      assert.equal(status, 1);
      assert.match(stderr, words);
      assert.equal(readFileSync(tree.path('abs.inc'), 'utf8'), LIBRARY);
    });
  }

  it('refuses one file for both reports', () =>
    assert.equal(mode4(project(), 'test --junit a --coverage ./a').status, 2));

  it('goes on after a file that does not build, and writes JUnit and lcov all the same', () => {
    const tree = project();
    tree.write({ 'a&<b>.test.asm': source('test_a: call Nowhere') });
    const { status, stdout } = mode4(tree, 'test --junit out/junit.xml --coverage out/lcov.info');
    assert.equal(status, 1);
    assert.match(stdout, /^FAIL a&<b>.test.asm\n[^]*1 passed, 1 failed, 1 file with errors\n$/);
    const elements = elementsOf(readFileSync(tree.path('out/junit.xml'), 'utf8'));
    const { tests, failures, errors } = elements[0].attributes;
    assert.deepEqual([tests, failures, errors], ['3', '1', '1']);
    assert.deepEqual(
      elements.slice(1).map(({ name, attributes }) => `${name} ${attributes.name ?? attributes.type ?? ''}`),
      [
        ...['testsuite a&<b>.test.asm', 'testcase a&<b>.test.asm', 'error unknown-name'],
        ...['testsuite good.test.asm', 'testcase test_positive'],
        ...['testsuite sub/bad.test.asm', 'testcase test_negative', 'failure assertion', 'system-out '],
      ],
    );
    const record = readFileSync(tree.path('out/lcov.info'), 'utf8')
      .split('end_of_record')
      .find((each) => each.includes('abs.inc'));
    assert.deepEqual(record?.match(/^(BR)?DA:.*/gm), [
      ...['BRDA:3,0,0,1', 'BRDA:3,0,1,1'],
      ...['DA:2,2', 'DA:3,2', 'DA:4,1', 'DA:5,1', 'DA:7,0'],
    ]);
  });

  it('writes well-formed JUnit whatever the texts hold', () => {
    const text = fc.string({
      unit: fc.constantFrom(...'a<>&"\'\0\x1b\n\t\r]é\uffff', ']]>', '\ud800', '\udc00', '😀'),
    });
    const property = fc.property(text, text, (name, message) => {
      const span = { file: name, line: 1, column: 1, endColumn: 1 };
      const result = {
        name,
        span,
        output: message,
        milliseconds: 1,
        failures: [{ kind: 'crash' as const, message, span }],
      };
      const elements = elementsOf(toJunit(host, [{ file: name, diagnostics: [], inputs: [], results: [result] }]));
      if (/^[ -~\n\té]*$/.test(name)) assert.equal(elements[2].attributes.name, name);
    });
    fc.assert(property, { seed: 8 });
  });

  it('passes its flags on to a gameplay test, and says how to accept a picture', () => {
    const test = { frames: 4, model: ['sms1', 'sms2'], assert: '@Steps == 9', screenshot: 'a.png' };
    const tree = new Tree({ 'main.asm': walker(), 'a.gameplay.json': JSON.stringify(test) });
    const call = 'test -D START=9 --model md --region pal';
    const { stdout, stderr } = mode4(tree, call);
    assert.equal(stdout, 'FAIL a.gameplay.json md pal\n0 passed, 1 failed\n');
    assert.match(stderr, /^[^\n]*See a.md-pal.actual.png. .*--update-screenshots.\n$/);
    assert.match(succeed(tree, `${call} --update-screenshots`).stdout, /^PASS .* \(wrote a.png\)/);
    assert.ok(!existsSync(tree.path('a.md-pal.actual.png')));
  });
});
