// The link file: which objects and libraries make up a program, and where their sections go.
import { valueOfText } from '../assembling/assemble-unit';
import { SECTION_TYPES, type SectionType } from '../assembling/block';
import type { Span } from '../diagnostic';
import { Fault, type Reporter } from '../reporting/reporter';
import { suggest } from '../reporting/wording';
import { decodeSource, readable } from '../syntax/source-text';

/** A line that names a file or a section, with the keywords before the name and the words after each. */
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
  definitions: Map<string, number>;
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
  const first = linesOf(decodeSource(bytes.subarray(0, 16384)))
    .map(wordsOf)
    .find((words) => words.length > 0);
  return first !== undefined && GROUP.test(first[0]);
}

export function failAt(span: Span, message: string, remedy: string): never {
  throw new Fault({ code: 'link-file', message, remedy, site: span });
}

export function numberIn(word: string, span: Span): number {
  const value = valueOfText(word);
  return typeof value === 'number' ? value : failAt(span, `'${word}' is not a number.`, 'Write numbers as 42 or $2A.');
}

function entryOf(words: string[], keywords: Map<string, number>, span: Span): LinkEntry {
  const options = new Map<string, string[]>();
  const unquoted = words.map((word) => word.replace(/^"|"$/g, ''));
  let at = 0;
  for (
    let length;
    at < words.length - 1 && (length = keywords.get(words[at].toLowerCase())) !== undefined;
    at += length + 1
  ) {
    options.set(words[at].toLowerCase(), unquoted.slice(at + 1, at + 1 + length));
  }
  if (at >= words.length)
    failAt(span, 'This line has no name at its end.', 'Put the file or section after the options.');
  if (at < words.length - 1 && words.at(-1)![0] === '"') {
    failAt(span, `'${words[at]}' is not an option here.`, suggest(words[at], keywords.keys(), 'Remove it.'));
  }
  return { name: unquoted.slice(at).join(' '), options, span };
}

function addLine(file: LinkFile, group: keyof LinkFile, words: string[], span: Span): void {
  switch (group) {
    case 'definitions':
      if (words.length !== 2) failAt(span, 'A definition is a name and a number.', "Write it like 'LIVES 3'.");
      return void file.definitions.set(words[0], numberIn(words[1], span));
    case 'sectionwriteorder':
    case 'ramsectionwriteorder': {
      const type = SECTION_TYPES.find((candidate) => candidate === words[0].toLowerCase());
      return void file[group].push(
        type ?? failAt(span, `'${words[0]}' is no type of section.`, `Use ${SECTION_TYPES.join(', ')}.`),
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
    try {
      if (name !== undefined) {
        group = groups.find((candidate) => candidate === name);
        if (!group)
          failAt(span, `A link file has no group [${name}].`, suggest(name, groups, `Use ${groups.join(', ')}.`));
        words.shift();
      }
      if (group && words.length > 0) addLine(file, group, words, span);
    } catch (fault) {
      if (!(fault instanceof Fault)) throw fault;
      reporter.error(fault.problem!);
    }
  }
  return file;
}
