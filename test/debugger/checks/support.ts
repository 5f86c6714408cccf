import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'mocha';
import { DebugInfo } from '../../../src/symbols/debug-info';
import { buildFiles } from '../../asm/support';
import { analyse, analyseRom, type Options } from '../analysis-support';

/** Each finding as its check and the mark of its line, or of the line that calls its macro. */
export function found(source: string, options?: Options) {
  const { findings, markOf } = analyse(source, options);
  return findings.map(({ code, span, notes = [] }) => {
    const calls = notes.filter(({ message }) => message.includes('macro'));
    return `${code} ${markOf((calls.at(-1)?.span ?? span).line)}`;
  });
}

export const tested = new Set<string>();

/** `«faulty|mended»` in the source is what differs between the program and its twin. The fault is at `;@here`. */
export function twins(id: string, title: string, source: string, says: RegExp, options?: Options) {
  tested.add(id);
  const [faulty, mended] = ['$1', '$2'].map((side) => source.replace(/«([^|]*)\|([^»]*)»/g, side));
  it(`${id}: ${title}`, () => {
    assert.deepEqual(found(faulty, options), [`${id} here`]);
    const [{ message, remedy }] = analyse(faulty, options).findings;
    assert.match(`${message} ${remedy}`, says);
    assert.deepEqual(found(mended, options), []);
  });
}

export const silent = (title: string, source: string, options?: Options) =>
  it(title, () => assert.deepEqual(found(source, options), []));

export const STOP = '\n- jr -\n';
export const inBank = (bank: number, code: string) => `\n.bank ${bank} slot 2\n.org 0\n${code}\n`;

/** The findings of a program in `cases/`. */
export function findingsOfCase(name: string) {
  const folder = join(__dirname, 'cases', name);
  const files = Object.fromEntries(readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), 'utf8')]));
  const assembly = buildFiles({ 'main.asm': files['main.asm'], ...files });
  return analyseRom(assembly.rom, new DebugInfo(assembly), { draws: true }, files['main.asm']).findings;
}
