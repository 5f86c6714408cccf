// assets2banks.cfg: which files share a bank, and how each is changed on its way there.
import type { Span } from '../../base/diagnostic';
import { UserError } from '../../base/errors';
import { quoted } from '../../base/format';

export const OPERATIONS = {
  add: (old: number, value: number) => old + value,
  and: (old: number, value: number) => old & value,
  or: (old: number, value: number) => old | value,
  xor: (old: number, value: number) => old ^ value,
  set: (_: number, value: number) => value,
};

/** A length of 0 means as many elements as there are. */
export type Edit = { span: Span } & (
  | { kind: keyof typeof OPERATIONS; start: number; length: number; values: number[] }
  | { kind: 'replace'; from: number; to: number }
);

export interface BankFileSettings {
  file: string;
  span?: Span;
  alias?: string;
  isWords?: boolean;
  isText?: boolean;
  isIgnored?: boolean;
  /** In bytes. A negative start is from the end. A length of 0 or less ends that far before the end. */
  segments: { start: number; length: number; span: Span }[];
  discards: { start: number; length: number; span: Span }[];
  edits: Edit[];
  header: number[];
  footer: number[];
}

export const plainAsset = (file: string): BankFileSettings => ({
  file,
  segments: [],
  discards: [],
  edits: [],
  header: [],
  footer: [],
});

export const badSetting = (span: Span | undefined, message: string, remedy: string): UserError =>
  new UserError(message, { code: 'bad-asset-settings', span, remedy });

/** Decimal, or with 0x, 0b or 0o, and with any sign. */
export function readInteger(word: string): number | undefined {
  const [, sign, digits] = /^([-+]?)(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.exec(word) ?? [];
  return digits === undefined ? undefined : sign === '-' ? 0 - Number(digits) : Number(digits);
}

const FORMS = new Map([
  ['format', 'unsigned int'],
  ['alias', 'NAME'],
  ['segment', '[LENGTH] [skip START]'],
  ['discard', 'INDEX [COUNT]'],
  ['overwrite', 'START [LENGTH] VALUE…'],
  ['modify', 'add|and|or|xor [START [LENGTH]] VALUE…'],
  ['replace', 'OLD NEW'],
  ['header', 'VALUE…'],
  ['append', 'VALUE…'],
]);
const SYNONYMS = new Map([
  ['data', 'text'],
  ['exclude', 'ignore'],
  ['prepend', 'header'],
  ['footer', 'append'],
]);

function applyAttribute(asset: BankFileSettings, text: string, span: Span): void {
  const [written, ...words] = text.slice(1).split(/\s+/);
  const name = SYNONYMS.get(written) ?? written;
  const malformed = (): UserError =>
    badSetting(span, `${quoted(text)} is not a valid attribute.`, `Write :${written} ${FORMS.get(name)}.`);
  const numbers = (from: string[], least: number, most = Infinity): number[] => {
    const values = from.map(readInteger).filter((value) => value !== undefined);
    if (values.length < from.length || values.length < least || values.length > most) throw malformed();
    return values;
  };
  const addEdit = (kind: keyof typeof OPERATIONS, values: number[]): void => {
    const [start = 0, length = values.length === 1 ? 0 : 1] = values.slice(0, Math.min(2, values.length - 1));
    asset.edits.push({ span, kind, start, length, values: values.slice(Math.min(2, values.length - 1)) });
  };

  if (name === 'text') asset.isText = true;
  else if (name === 'ignore') asset.isIgnored = true;
  else if (name === 'header') asset.header.push(...numbers(words, 1));
  else if (name === 'append') asset.footer.push(...numbers(words, 1));
  else if (name === 'overwrite') addEdit('set', numbers(words, 2));
  else if (name === 'format' && words.join(' ') === 'unsigned int') asset.isWords = true;
  else if (name === 'alias' && words.length > 0) asset.alias = words.join(' ');
  else if (name === 'modify' && /^(add|and|x?or)$/i.test(words[0] ?? ''))
    addEdit(words[0].toLowerCase() as keyof typeof OPERATIONS, numbers(words.slice(1), 1));
  else if (name === 'replace') {
    const [from, to] = numbers(words, 2, 2);
    asset.edits.push({ span, kind: 'replace', from, to });
  } else if (name === 'discard') {
    const [start, length = 1] = numbers(words, 1, 2);
    asset.discards.push({ start, length, span });
  } else if (name === 'segment') {
    const skip = words.findIndex((word) => word.toLowerCase() === 'skip');
    const [length = 0] = skip < 0 ? numbers(words, 1, 1) : numbers(words.slice(0, skip), 0, 1);
    asset.segments.push({ start: skip < 0 ? 0 : numbers(words.slice(skip + 1), 1, 1)[0], length, span });
  } else if (FORMS.has(name)) throw malformed();
  else
    throw badSetting(
      span,
      `There is no attribute :${written}.`,
      `Use :text, :ignore, :${[...FORMS.keys()].join(', :')}.`,
    );
}

/** The groups of files, in order. A file outside braces is a group of its own. Throws a `UserError`. */
export function readBankSettings(text: string, file: string): BankFileSettings[][] {
  const groups: BankFileSettings[][] = [];
  let isInGroup = false;
  let last: BankFileSettings | undefined;
  for (const [index, whole] of text.split('\n').entries()) {
    const line = whole.replace(/#.*/, '').trim();
    const column = whole.indexOf(line) + 1;
    const span = { file, line: index + 1, column, endColumn: column + line.length };
    if (line === '') continue;
    if ('{}'.includes(line[0])) {
      isInGroup = line[0] === '{';
      if (isInGroup) groups.push([]);
    } else if (line[0] === ':') {
      if (!last) throw badSetting(span, 'This attribute comes before any file.', 'Put it below the name of its file.');
      applyAttribute(last, line, span);
    } else {
      last = { ...plainAsset(line), span };
      if (isInGroup) groups.at(-1)!.push(last);
      else groups.push([last]);
    }
  }
  return groups;
}
