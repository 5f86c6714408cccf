// The link file: which objects and libraries make up a program, and where their sections go.
import type { Span } from '../../base/diagnostic';
import { SECTION_TYPES, type SectionType } from '../assembling/block';
import { valueOfText } from '../expressions/literals';
import { StatementError, type Reporter } from '../reporting/reporter';
import { suggest } from '../../base/suggestions';
import { decodeSource, readable } from '../syntax/source-text';

/** A line that names a file or a section, with its keywords and the words after each. */
export interface LinkEntry {
  name: string;
  options: Map<string, string[]>;
  span: Span;
}

export interface LinkFile {
  objects: LinkEntry[];
  libraries: LinkEntry[];
  header: LinkEntry[];
  footer: LinkEntry[];
  sections: LinkEntry[];
  ramsections: LinkEntry[];
  definitions: Map<string, number | string>;
  sectionwriteorder: SectionType[];
  ramsectionwriteorder: SectionType[];
}

/** How many words follow each keyword. */
const LIBRARY_KEYWORDS = new Map([
  ['bank', 1],
  ['slot', 1],
  ['base', 1],
]);
const SECTION_KEYWORDS = new Map([
  ...LIBRARY_KEYWORDS,
  ...[...SECTION_TYPES, 'keep'].map((word): [string, number] => [word, 0]),
  ...'org orga priority appendto after offset align size bitwindow banks span'
    .split(' ')
    .map((word): [string, number] => [word, 1]),
  ['window', 2],
]);
const GROUP = /^\[(\w+)\]$/;

export function emptyLinkFile(): LinkFile {
  const lists = { objects: [], libraries: [], header: [], footer: [], sections: [], ramsections: [] };
  return { ...lists, definitions: new Map(), sectionwriteorder: [], ramsectionwriteorder: [] };
}

function wordsOf(line: string): string[] {
  const words: string[] = line.match(/"[^"]*"|;|\/\/|[^\s";]+/g) ?? [];
  const comment = words.findIndex((word) => word === ';' || word === '//');
  return line[0] === '*' ? [] : comment < 0 ? words : words.slice(0, comment);
}

function linesOf(text: string): string[] {
  return text.replace(/\/\*[^]*?(\*\/|$)/g, (comment) => comment.replace(/[^\n]/g, ' ')).split('\n');
}

/** Whether a file starts, comments aside, with a group such as `[objects]`. */
export function isLinkFile(bytes: Uint8Array): boolean {
  const first = linesOf(decodeSource(bytes.subarray(0, 16384))).find((line) => wordsOf(line).length > 0);
  return first !== undefined && GROUP.test(wordsOf(first)[0]);
}

export function failAt(span: Span, message: string, remedy: string): never {
  throw new StatementError({ code: 'link-file', message, remedy, site: span });
}

export function numberIn(word: string, span: Span): number {
  const value = valueOfText(word);
  return typeof value === 'number' ? value : failAt(span, `'${word}' is not a number.`, 'Write numbers as 42 or $2A.');
}

/** Options may be on either side of the name. A file's name may have spaces in it without being quoted. */
function entryOf(words: string[], keywords: Map<string, number>, span: Span): LinkEntry {
  const options = new Map<string, string[]>();
  const unquoted = (word: string): string => word.replace(/^"|"$/g, '');
  const name: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const length = keywords.get(words[at].toLowerCase());
    if (length === undefined || at + length >= words.length) name.push(words[at]);
    else options.set(words[at].toLowerCase(), words.slice(at + 1, (at += length) + 1).map(unquoted));
  }
  const stray =
    name.length > 1 && name.some((word) => word[0] === '"') ? name.find((word) => word[0] !== '"') : undefined;
  if (stray) failAt(span, `'${stray}' is not an option here.`, suggest(stray, keywords.keys(), 'Remove it.'));
  if (name.length === 0) failAt(span, 'This line has only options.', 'Add the name of the file or section.');
  return { name: name.map(unquoted).join(' '), options, span };
}

function addLine(file: LinkFile, group: keyof LinkFile, words: string[], span: Span): void {
  switch (group) {
    case 'definitions':
      if (words.length !== 2) failAt(span, 'A definition is a name and a value.', "Write it like 'LIVES 3'.");
      return void file.definitions.set(
        words[0],
        words[1][0] === '"' ? words[1].slice(1, -1) : (file.definitions.get(words[1]) ?? numberIn(words[1], span)),
      );
    case 'sectionwriteorder':
    case 'ramsectionwriteorder': {
      const type = SECTION_TYPES.find((candidate) => candidate === words[0].toLowerCase());
      return void file[group].push(
        type ?? failAt(span, `'${words[0]}' is not a type of section.`, `Use ${SECTION_TYPES.join(', ')}.`),
      );
    }
    default: {
      const keywords = group.endsWith('sections')
        ? SECTION_KEYWORDS
        : group === 'libraries'
          ? LIBRARY_KEYWORDS
          : new Map();
      file[group].push(entryOf(words, keywords, span));
    }
  }
}

export function parseLinkFile(path: string, bytes: Uint8Array, reporter: Reporter): LinkFile {
  const file = emptyLinkFile();
  const groups = Object.keys(file) as (keyof LinkFile)[];
  let group: keyof LinkFile | undefined;
  for (const [index, line] of linesOf(decodeSource(bytes)).entries()) {
    const words = wordsOf(line);
    if (words.length === 0) continue;
    const span = {
      file: path,
      line: index + 1,
      column: line.search(/\S/) + 1,
      endColumn: readable(line).trimEnd().length + 1,
    };
    const name = GROUP.exec(words[0])?.[1].toLowerCase();
    reporter.attempt(() => {
      if (name !== undefined) {
        group = groups.find((candidate) => candidate === name);
        if (!group)
          failAt(span, `A link file has no group [${name}].`, suggest(name, groups, `Use ${groups.join(', ')}.`));
        words.shift();
      }
      if (group && words.length > 0) addLine(file, group, words, span);
    });
  }
  return file;
}
