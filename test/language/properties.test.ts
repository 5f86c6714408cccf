import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { after, before, describe, it } from 'mocha';
import { LSPErrorCodes } from 'vscode-languageserver';
import { assemble } from '../../src/asm/assemble';
import { createDirectives } from '../../src/asm/directives/directives';
import { mnemonics } from '../../src/asm/instructions/forms';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { OPCODES } from '../../src/core/z80/opcodes';
import { DIRECTIVES } from '../../src/language/reference/directives';
import { flagsOf, meaningOf } from '../../src/language/reference/instructions';
import { SAMPLE } from './sample';
import { Client, MAP, ROOT } from './support';

const AT_A_POSITION = 'hover completion signatureHelp definition references documentHighlight prepareRename rename';
const OF_A_FILE = 'documentSymbol foldingRange documentLink documentColor textDocument/semanticTokens/full';
const OF_A_RANGE = 'inlayHint codeAction colorPresentation mode4/cost';
const PIECES = [
  ...'"(),.:;@\\{}+-\n é😀',
  '\\1',
  '/*',
  '.endm',
  '.macro m',
  '.if ',
  '.else',
  '.ends',
  '.rept 3',
  '.struct s',
  '.union u',
  'Palette: ',
];

describe('the language server: laws', () => {
  let client: Client;
  before(async () => void (client = await Client.start()));
  after(() => client.stop());

  it('answers every request on mutated source', async () => {
    const cases = join(ROOT, 'test/asm/cases');
    const sources = readdirSync(cases, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('main.asm'))
      .map((name) => readFileSync(join(cases, name), 'utf8'))
      .filter((text) => text.length < 8000);
    const starter = ['hardware.inc', 'graphics.inc'].map((name) =>
      readFileSync(join(ROOT, 'examples/starter', name), 'utf8'),
    );
    assert.ok(sources.length > 10);
    await client.project(SAMPLE);
    const source = fc.oneof(fc.constantFrom(SAMPLE['main.asm'], MAP + starter.join('')), fc.constantFrom(...sources));
    const mutation = fc.tuple(fc.nat(), fc.nat(30), fc.constantFrom('', ...PIECES));
    const law = fc.asyncProperty(
      source,
      fc.array(mutation, { maxLength: 5 }),
      fc.array(fc.nat(), { minLength: 3, maxLength: 3 }),
      async (start, mutations, places) => {
        let text = start;
        for (const [at, length, piece] of mutations)
          text = text.slice(0, at % text.length) + piece + text.slice((at % text.length) + length);
        client.change('main.asm', text);
        const lines = text.split('\n');
        const asked = OF_A_FILE.split(' ').map((method) => client.request(method, 'main.asm'));
        for (const place of places) {
          const line = place % (lines.length + 1);
          const position = { line, character: (place >> 12) % ((lines[line]?.length ?? 0) + 2) };
          const range = { start: position, end: { line: line + 20, character: 0 } };
          const params = {
            position,
            range,
            newName: 'Renamed',
            context: { diagnostics: [] },
            color: { red: 1, green: 0, blue: 0 },
          };
          asked.push(
            ...`${AT_A_POSITION} ${OF_A_RANGE}`.split(' ').map((method) => client.request(method, 'main.asm', params)),
          );
          const calls = async () => {
            for (const item of (await client.request('prepareCallHierarchy', 'main.asm', params)) ?? [])
              for (const way of ['incoming', 'outgoing'])
                await client.request(`callHierarchy/${way}Calls`, 'main.asm', { item });
          };
          asked.push(calls());
        }
        for (const answer of await Promise.allSettled(asked)) {
          if (answer.status === 'rejected')
            assert.equal(answer.reason.code, LSPErrorCodes.RequestFailed, answer.reason.message);
        }
        assert.deepEqual(client.messages, []);
      },
    );
    await fc.assert(law, {
      seed: Number(process.env.MODE4_SEED ?? 7),
      numRuns: Number(process.env.MODE4_RUNS ?? 150),
      endOnFailure: true,
    });
  });

  it('has help for every directive and instruction, and for no other directive', () => {
    assert.deepEqual([...DIRECTIVES.keys()].sort(), [...createDirectives().names()].sort());
    assert.deepEqual(
      [...mnemonics()].filter((mnemonic) => !meaningOf(mnemonic)),
      [],
    );
  });

  it('says of each flag what the CPU does to it', () => {
    const machine = new Machine(configure(new Uint8Array(0x8000), {}));
    const noise = fc.sample(fc.nat(0xff), { seed: 7, numRuns: 997 });
    let next = 0;
    const byte = () => noise[next++ % noise.length];
    for (const opcode of OPCODES.filter(({ duplicate, flow }) => !duplicate && flow !== 'halt')) {
      for (let round = 0; round < 12; round++) {
        const bytes = opcode.encoding.flatMap((part) =>
          typeof part === 'number' ? part : part === 'nn' ? [0, 0xd0] : 0x7f,
        );
        bytes.forEach((value, at) => machine.patch('ram', at, value));
        const before = round < 2 ? 0xff * round : byte();
        // A repeating instruction is described as it ends.
        const counts =
          opcode.flow !== 'repeat'
            ? { b: byte(), c: 0xdc }
            : /^(ld|cp)/.test(opcode.syntax)
              ? { b: 0, c: 1 }
              : { b: 1, c: 0xdc };
        Object.assign(machine.cpu.state, { a: byte(), f: before, d: 0xd1, e: byte(), h: 0xd2, l: byte(), ...counts });
        Object.assign(machine.cpu.state, { pc: 0xc000, sp: 0xd800, ix: 0xd300, iy: 0xd400, iff1: 0 });
        machine.step();
        [0x80, 0x40, 0x10, 0x04, 0x02, 0x01].forEach((mask, at) => {
          const expected = { '-': before & mask, '0': 0, '1': mask }[flagsOf(opcode)[at]];
          if (expected !== undefined)
            assert.equal(machine.cpu.state.f & mask, expected, `${opcode.syntax}, flag ${at}`);
        });
      }
    }
  });

  it('has snippets that assemble', () => {
    const snippets: Record<string, { body: string[] }> = JSON.parse(
      readFileSync(join(ROOT, 'syntaxes/snippets.json'), 'utf8'),
    );
    for (const [name, { body }] of Object.entries(snippets)) {
      const filled = body
        .join('\n ')
        .replace(/(?<!\\)\$1/g, /\$\{1:(\w+)/.exec(body.join())![1])
        .replace(/\$\{\d[:|]([\w ]+)[^}]*\}|(?<!\\)\$0/g, '$1')
        .replaceAll('\\$', '$');
      const text = `${name === 'Memory map' ? '' : MAP}.define count 2\n.define value 2\n.define address 2\n ${filled}\n`;
      const files = { find: () => undefined, findSource: () => undefined, read: () => Buffer.from(text) };
      assert.deepEqual(
        assemble({ entry: '/main.asm', files, workingDirectory: '/', date: new Date(0) }).diagnostics,
        [],
        name,
      );
    }
  });
});
