import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { hasErrors } from '../../src/base/diagnostic';
import { loadPlayScript, readPlayScript } from '../../src/project/play/play-script';
import { Tree } from '../project/support';
import { host } from '../support/host';

const read = (text: string) => readPlayScript(host, text, __filename);
const withoutSpans = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (key, each) => (key === 'span' ? undefined : each)));

describe('reading a play script', () => {
  for (const [text, place, message] of [
    ['wait 1\n  pres b1', '2:3', /no command 'pres'\. Did you mean 'press'/],
    ['hold right jump', '1:12', /no button 'jump'/],
    ['hold', '1:1', /needs the buttons/],
    ['release right', '1:9', /name them with 'hold'/],
    ['wait -1', '1:6', /from 0 to 1000000/],
    ['wait 1.5', '1:6', /'1\.5' is not a number of frames/],
    ['until @a within 0', '1:17', /from 1 to/],
    ['until @a within', '1:16', /number of frames is missing/],
    ['until within 5', '1:1', /needs an expression/],
    ['until at', '1:7', /needs a label/],
    ['set Lives == 3', '1:5', /needs a name/],
    ['screenshot a.bmp', '1:12', /PNG/],
    ['expect-screen {console}.png', '1:15', /Use \{model\}/],
    ['repeat 2\nwait 1', '1:1', /has no 'end'/],
    ['repeat lots\nend', '1:8', /number of rounds/],
    ['end', '1:1', /has no 'repeat'/],
    ['repeat 1000\nrepeat 1000\nwait 2\nend\nend', '3:1', /more than 1,000,000 frames/],
    ['repeat 1000000\nrepeat 1000000\nend\nend', '3:1', /more than 5,000,000 commands/],
    ['60 right', '1:1', /input file/],
    ['; note', '1:1', /begins with '#'/],
    ['constructor', '1:1', /no command/],
    ['wait 1\nmodel gg', '2:1', /top of the script/],
    ['model sms2 nes', '1:12', /cannot be "nes"/],
    ['region pal\nregion ntsc', '2:1', /given twice/],
    ['fm maybe', '1:4', /true or false/],
    ['save gone.sav', '1:6', /does not exist/],
    ['version 2\nfly 3', '1:9', /Update Mode 4/],
  ] as const) {
    it(`refuses ${JSON.stringify(text)}`, () => {
      const { script, diagnostics } = read(text);
      assert.deepEqual([script, diagnostics.map(({ span }) => `${span.line}:${span.column}`)], [undefined, [place]]);
      assert.match(`${diagnostics[0].message} ${diagnostics[0].remedy}`, message);
    });
  }

  it("tells a comment from a '#' in an expression, and a keyword from a name", () => {
    const { commands } = read(
      "print '#' # one\nuntil at _loop#2 within 5#two\nuntil at == within + 1\nhold b1#3 three",
    ).script!;
    assert.deepEqual(withoutSpans(commands), [
      { kind: 'print', expression: { text: "'#'" } },
      { kind: 'until at', expression: { text: '_loop#2' }, within: 5 },
      { kind: 'until', expression: { text: 'at == within + 1' }, within: 600 },
      { kind: 'hold', buttons: 0x10 },
    ]);
  });

  it('reads any encoding, line end and letter case of its keywords alike', () => {
    const text = 'model gg\n# Café\nhold right, b1\nuntil at Main within 9\n';
    const other = `\ufeff${text
      .replace(/model gg|hold right|until at|within/g, (word) => word.toUpperCase())
      .replaceAll('\n', ' \r\n')
      .replaceAll(' ', '\t')}`;
    const tree = new Tree({
      'a.play': text,
      'b.play': Buffer.from(other, 'utf16le'),
      'c.play': Buffer.from(text, 'latin1'),
    });
    const [first, ...others] = ['a', 'b', 'c'].map((name) => loadPlayScript(host, tree.path(`${name}.play`)).script!);
    for (const { commands, models } of others)
      assert.deepEqual(withoutSpans([commands, models]), withoutSpans([first.commands, ['gg']]));
  });

  it('never throws, and keeps each mistake within its line', () => {
    const word = fc.constantFrom(
      ...'until at within repeat end set = hold b1 wait 3 # " model fm define version screenshot a.png \n \n'.split(
        ' ',
      ),
    );
    fc.assert(
      fc.property(fc.array(fc.oneof(word, word, word, fc.string({ maxLength: 3 })), { maxLength: 14 }), (words) => {
        const text = words.join(' ');
        const { script, diagnostics } = read(text);
        assert.equal(!script, hasErrors(diagnostics));
        for (const { span } of diagnostics)
          assert.ok(span.column >= 1 && span.endColumn <= text.split('\n')[span.line - 1].length + 1);
      }),
      { numRuns: 400, seed: 15 },
    );
  });
});
