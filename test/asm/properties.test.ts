import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, it } from 'mocha';
import { writeSymbolFile } from '../../src/asm/output/symbol-file';
import { disassemble } from '../../src/core/z80/disassemble';
import { OPCODES } from '../../src/core/z80/opcodes';
import { build, buildFiles, errorsOf, MAP } from './support';

const SEED = Number(process.env.MODE4_SEED ?? 4);
const CASES = join(__dirname, 'cases');
const SOURCES = readdirSync(CASES)
  .filter((name) => !name.startsWith('z80-'))
  .map((name) => readFileSync(join(CASES, name, 'main.asm'), 'latin1').replace(/;.*/g, ''));
const split = (text: string) => text.match(/[\w.$@\\]+|"[^"\n]*"|\s+|[^]/g) ?? [];
const PIECES = [...new Set(SOURCES.flatMap(split)), ...'\n\n\n{}()\'"\\?&#', '/*', '\\1', '-1'];

/** Replaces a few tokens with others. */
const mutationOf = (texts: string[]) =>
  fc
    .tuple(
      fc.constantFrom(...texts),
      fc.array(
        fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(3), fc.array(fc.noBias(fc.constantFrom(...PIECES)), { maxLength: 2 })),
        { minLength: 1, maxLength: 6 },
      ),
    )
    .map(([text, edits]) => {
      const pieces: string[] = split(text);
      for (const [where, removed, added] of edits) pieces.splice(where % pieces.length, removed, ...added);
      return pieces.join('');
    });

function assertSound(files: Record<string, string>) {
  const assembly = structuredClone(buildFiles(files, { discardUnused: Object.values(files)[0].length % 2 === 0 }));
  writeSymbolFile(assembly, { nameOf: (path) => path, read: () => new Uint8Array(0) });
  for (const { span, message, remedy } of assembly.diagnostics) {
    const lines = files[span.file.slice('/game/'.length)].split('\n');
    assert.ok(span.line >= 1 && span.line <= lines.length, message);
    assert.ok(span.column >= 1 && span.endColumn > span.column, message);
    assert.ok(remedy, message);
    assert.doesNotMatch(message + remedy, /undefined|NaN|\[object O/);
  }
}

describe('mutated source', () => {
  it('never throws, and every diagnostic has a place and a remedy', () => {
    fc.assert(
      fc.property(mutationOf(SOURCES), (text) => assertSound({ 'main.asm': text })),
      { seed: SEED, numRuns: 400 },
    );
  }).timeout(120_000);

  it('never throws from a link file', () => {
    const folder = join(CASES, 'link-placement');
    const read = (name: string) => readFileSync(join(folder, name), 'latin1');
    const sources = { 'main.asm': read('main.asm'), 'irq.asm': read('irq.asm') };
    fc.assert(
      fc.property(mutationOf([read('linkfile')]), (link) => assertSound({ link, ...sources })),
      { seed: SEED, numRuns: 300 },
    );
  });

  it('never throws on any text', () => {
    const text = fc.string({ unit: 'binary-ascii', maxLength: 60 }).map((junk) => MAP + junk.replaceAll('\r', '\n'));
    fc.assert(
      fc.property(text, (source) => assertSound({ 'main.asm': source })),
      { seed: SEED, numRuns: 300 },
    );
  });
});

describe('disassembling and assembling', () => {
  const TARGETS = 0x200;
  const ORIGIN = 0x100;

  it('gives every instruction back, with any operands', () => {
    const operands = fc.uint8Array({ minLength: 2, maxLength: 2 });
    const roundTrip = ([first, second]: Uint8Array) => {
      const assembled = OPCODES.filter((opcode) => !opcode.duplicate);
      const encodings = assembled.map(({ encoding }) =>
        encoding.flatMap((part) =>
          typeof part === 'number' ? part : part === 'nn' ? [first, second] : part === 'd' ? second : first,
        ),
      );
      for (let from = 0; from < encodings.length; from += 60) {
        const bytes = encodings.slice(from, from + 60).flat();
        const lines = [`Zero:\n.org ${ORIGIN}`];
        for (let address = ORIGIN; address < ORIGIN + bytes.length;) {
          // A plain number after jr would be taken as the distance.
          const nameOf = (target: number) => (target < TARGETS + ORIGIN ? `Zero+${target}` : undefined);
          const { text, length } = disassemble((at) => bytes[at - ORIGIN] ?? 0, address, nameOf);
          lines.push(` ${text}`);
          address += length;
        }
        const assembly = build(lines.join('\n'));
        assert.deepEqual(errorsOf(assembly), []);
        assert.deepEqual([...assembly.rom.subarray(ORIGIN, ORIGIN + bytes.length)], bytes);
      }
    };
    const examples: [Uint8Array][] = [[Uint8Array.of(0x80, 0x80)], [Uint8Array.of(0x7f, 0x7f)], [Uint8Array.of(0, 0)]];
    fc.assert(fc.property(operands, roundTrip), { seed: SEED, numRuns: 12, examples });
  });
});
