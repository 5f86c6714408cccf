// Constants and structures that describe an asset, as WLA-DX source or as a C header.
import { commentText, generatedText } from './generated-text';

const FIELD_TYPES = {
  byte: { assembly: 'db', c: 'unsigned char' },
  'signed byte': { assembly: 'db', c: 'signed char' },
  word: { assembly: 'dw', c: 'unsigned int' },
  'signed word': { assembly: 'dw', c: 'signed int' },
};

export interface Field {
  name: string;
  type: keyof typeof FIELD_TYPES;
  comment?: string;
}

/** Names must be identifiers: make them with the functions below. A comment may be any text. */
export type Definition = { name: string; comment?: string } & ({ value: number } | { fields: Field[] });

export type DefinitionsLanguage = 'assembly' | 'c';

/** A field cannot have one of these names in C, or in a `.struct` of WLA-DX. */
const KEYWORDS = new Set(
  `alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern false float
  for goto if inline int long nullptr register restrict return short signed sizeof static struct switch true typedef
  typeof union unsigned void volatile while db dw dl dd ds dsb dsw dsl dsd byt byte word addr instanceof`.split(/\s+/),
);

/** The runs of letters and digits, without accents. `fallback` goes first unless they start with a letter. */
function wordsOf(text: string, fallback: string): string[] {
  const plain = text.normalize('NFD').replace(/\p{M}/gu, '').toUpperCase();
  const words = plain.match(/[A-Z\d]+/g) ?? [];
  return /^[A-Z]/.test(words[0] ?? '') ? words : [fallback.toUpperCase(), ...words];
}

/** `Walk left` gives `WALK_LEFT`, and `2` gives `FALLBACK_2`. */
export const constantName = (text: string, fallback: string): string => wordsOf(text, fallback).join('_');

/** The start of an asset's constants: `level-1.tmx` gives `LEVEL_1`. `fileName` is without its folder. */
export const constantPrefix = (fileName: string, fallback: string): string =>
  constantName(fileName.replace(/\.[^.]*$/, ''), fallback);

/** `level 1 object` gives `Level1Object`. */
export const structureName = (text: string, fallback: string): string =>
  wordsOf(text, fallback).reduce((name, word) => name + word[0] + word.slice(1).toLowerCase(), '');

/** `Hit points` gives `hit_points`, and `switch` gives `switch_`. */
export function fieldName(text: string, fallback: string): string {
  const name = constantName(text, fallback).toLowerCase();
  return KEYWORDS.has(name) ? `${name}_` : name;
}

/** Different names can give one identifier. This adds `_2`, `_3` and so on until it is not in `taken`, and takes it. */
export function uniqueName(name: string, taken: Set<string>): string {
  let unique = name;
  for (let number = 2; taken.has(unique); number++) unique = `${name}_${number}`;
  taken.add(unique);
  return unique;
}

export const languageOf = (fileName: string): DefinitionsLanguage => (/\.h$/i.test(fileName) ? 'c' : 'assembly');

/** `sourceName` is the asset's file, without its folder. */
export function encodeDefinitions(
  definitions: Definition[],
  language: DefinitionsLanguage,
  sourceName: string,
): Uint8Array {
  if (language === 'assembly') return generatedText(sourceName, definitions.flatMap(assemblyLines));
  return generatedText(sourceName, ['#pragma once', ...definitions.flatMap(cLines)], '//');
}

const commented = (line: string, mark: string, comment?: string): string =>
  comment ? `${line} ${mark} ${commentText(comment)}` : line;

function assemblyLines(definition: Definition): string[] {
  const { name, comment } = definition;
  if ('value' in definition) return [commented(`.define ${name} ${definition.value}`, ';', comment)];
  const fields = definition.fields.map((field) =>
    commented(`  ${field.name} ${FIELD_TYPES[field.type].assembly}`, ';', field.comment),
  );
  return [commented(`.struct ${name}`, ';', comment), ...fields, '.endst'];
}

function cLines(definition: Definition): string[] {
  const { name, comment } = definition;
  if ('value' in definition) {
    const { value } = definition;
    return [commented(`#define ${name} ${value < 0 ? `(${value})` : value}`, '//', comment)];
  }
  const fields = definition.fields.map((field) =>
    commented(`  ${FIELD_TYPES[field.type].c} ${field.name};`, '//', field.comment),
  );
  return [commented('typedef struct {', '//', comment), ...fields, `} ${name};`];
}
