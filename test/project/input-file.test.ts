import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { BUTTONS } from '../../src/core/buttons';
import { loadInputFile, parseInput } from '../../src/project/play/input-file';
import { host } from '../support/host';
import { romOf, Tree, utf16 } from './support';

const FIXTURE = readFileSync(join(__dirname, 'fixtures/every-button.input'), 'utf8');

function load(contents: string | Uint8Array) {
  const tree = new Tree({ keys: contents });
  const result = loadInputFile(host, tree.path('keys'));
  return {
    at: (...frames: number[]) => frames.map((frame) => result.script?.buttonsAt(frame)),
    messages: tree.messages(result),
  };
}

describe('input files', () => {
  it('holds each line until the next, however the file was saved', () => {
    const typed = FIXTURE.toUpperCase()
      .replace(/ (?=\w)/g, ',\t')
      .replaceAll('\n', '\r\n');
    for (const contents of [
      FIXTURE,
      `\ufeff${FIXTURE.trim()}`,
      utf16(FIXTURE),
      FIXTURE.replaceAll('\n', '\r'),
      typed,
    ]) {
      const { at, messages } = load(contents);
      assert.deepEqual(at(0, 1, 2, 9, 10, 19, 20, 21, 1e9), [0, 0, 0x3f, 0x3f, 0xfc0, 0xfc0, 0x7000, 0, 0]);
      assert.equal(messages, '');
    }
  });

  it('reports every fault at its line and column', () => {
    const { at, messages } = load('1 up\n2 up  jump\n-3 up\nleft\n5 constructor');
    assert.deepEqual(at(1), [undefined]);
    assert.deepEqual(
      messages.split('\n').map((line) => line.split('. ')[0]),
      [
        "keys:2:7: error: There is no button 'jump'",
        "keys:3:1: error: '-3' is not a frame number",
        "keys:4:1: error: 'left' is not a frame number",
        "keys:5:3: error: There is no button 'constructor'",
      ],
    );
  });

  it('plays lines that are out of order or repeated, with a warning', () => {
    const { at, messages } = load('10 up\n5 down\n5 left');
    assert.deepEqual(at(5, 10), [BUTTONS.left, BUTTONS.up]);
    assert.match(
      messages,
      /^keys:2:1: warning: Frame 5 comes after frame 10.*\nkeys:3:1: warning: Frame 5 is given twice/,
    );
  });

  it('refuses a missing file and a binary one in one message', () => {
    assert.match(load(romOf(5000)).messages, /^keys:1:1: error: This is not an input file[^\n]*$/);
    assert.match(loadInputFile(host, new Tree().path('none')).diagnostics[0].message, /does not exist/);
  });

  it('gives back any recording', () => {
    const recording = fc.array(fc.integer({ min: 0, max: 0x7fff }), { maxLength: 40 });
    const property = fc.property(recording, (frames) => {
      const names = (held: number) => Object.entries(BUTTONS).flatMap(([name, bit]) => (held & bit ? name : []));
      const { script } = parseInput(
        frames.map((held, frame) => [frame * 3, ...names(held)].join(' ')).join('\n'),
        'keys',
      );
      assert.deepEqual(
        frames.map((_, frame) => script?.buttonsAt(frame * 3 + 2)),
        frames,
      );
    });
    fc.assert(property, { seed: 1 });
  });
});
