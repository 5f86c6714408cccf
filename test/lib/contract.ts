// Reads what the comment above a routine of lib/mode4 promises.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const LIBRARY = join(__dirname, '../../lib/mode4');

/** The text of each file, by its name. */
export const PARTS = new Map(
  readdirSync(LIBRARY)
    .filter((name) => /\.(asm|inc)$/.test(name))
    .map((name) => [name, readFileSync(join(LIBRARY, name), 'utf8')]),
);

const SHADOWS = ['af2', 'bc2', 'de2', 'hl2'] as const;
export const REGISTERS = ['a', 'f', 'b', 'c', 'd', 'e', 'h', 'l', 'ix', 'iy', ...SHADOWS] as const;

/** How many of each unit of a `Cycles` line a call has: `{ byte: 32 }`. */
export type Counts = Record<string, number>;

function registersIn(names: string) {
  return names.split(/,\s*/).flatMap((name) => {
    if (/^(carry|zero|sign|n?[z])$/i.test(name)) return ['f'];
    if (/^(AF|BC|DE|HL)'$/.test(name)) return [`${name.slice(0, 2).toLowerCase()}2`];
    if (/^I[XY]$/.test(name)) return [name.toLowerCase()];
    return /^(AF|BC|DE|HL|[AFBCDEHL])$/.test(name) ? [...name.toLowerCase()] : [];
  });
}

/**
 * Under `Out` and `Changes`, each line starts with registers (`HL`, `B, C`, `AF'`, `Carry`, `Zero`), and two spaces end
 * them. `Cycles` is a sum such as `200 + 30.5 a byte + 90 an object`, from the first instruction to the end of the `ret`.
 * After it may come `; Game Gear: ` and another sum, and then a remark after a comma or in brackets.
 */
export function contractOf(label: string) {
  const pattern = new RegExp(String.raw`((?:^;.*\n)+)${label}:`, 'm');
  const comment = [...PARTS.values()].map((text) => pattern.exec(text)?.[1]).find(Boolean);
  assert.ok(comment, `No comment stands directly above ${label}.`);
  const field = (name: string) =>
    new RegExp(String.raw`^; {3}${name} +(.*(?:\n; {8,}.*)*)`, 'm').exec(comment)?.[1].split(/\n; +/) ?? [];
  assert.ok(field('Changes').length > 0 && field('Cycles').length > 0, `${label} needs Changes and Cycles lines.`);
  const changed = [...field('Out'), ...field('Changes')].flatMap((line) => registersIn(line.split('  ')[0]));
  const [usual, gameGear = usual] = field('Cycles').join(' ').split('; Game Gear: ');

  const cycles = (counts: Counts, isGameGear: boolean) =>
    (isGameGear ? gameGear : usual)
      .replace(/(\d),(\d{3})/g, '$1$2')
      .split(/,| \(/)[0]
      .split(' + ')
      .reduce((sum, term) => {
        const [, figure, unit] = /^([\d.]+)(?: (?:an?|per|for each) (.+))?$/.exec(term.trim()) ?? [];
        assert.ok(figure, `Cannot read '${term}' in the Cycles of ${label}.`);
        assert.ok(!unit || unit in counts, `The call of ${label} needs a count for '${unit}'.`);
        return sum + Number(figure) * (unit ? counts[unit] : 1);
      }, 0);
  return { kept: REGISTERS.filter((name) => !changed.includes(name)), cycles };
}
