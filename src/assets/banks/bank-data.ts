// A file's bytes, changed as its attributes in assets2banks.cfg say.
import type { Span } from '../../base/diagnostic';
import { plural, quoted } from '../../base/format';
import { decodeText } from '../../base/text';
import { badSetting, OPERATIONS, readInteger, type BankFileSettings, type Edit } from './bank-settings';

type Warn = (message: string, remedy: string) => void;

function numbersInText({ file, isWords }: BankFileSettings, bytes: Uint8Array, warn: Warn): number[] {
  const range = isWords ? 0x10000 : 0x100;
  const words =
    decodeText(bytes)
      .replace(/#.*/g, '')
      .match(/[^\s()[\]{},;]+/g) ?? [];
  const values = words.map((word) => (/^[-+]?0[bo]/i.test(word) ? undefined : readInteger(word)));
  const other = words[values.indexOf(undefined)];
  if (other)
    warn(
      `${file} has text that is not a number, which is left out: first ${quoted(other)}.`,
      'Start a comment with #.',
    );
  return values.flatMap((value) =>
    value === undefined ? [] : value < 0 && value >= -range / 2 ? value + range : value,
  );
}

function elementsIn({ file, isWords, segments }: BankFileSettings, bytes: Uint8Array, warn: Warn): number[] {
  const parts = segments.map(({ start, length, span }) => {
    const from = start < 0 ? bytes.length + start : start;
    const to = length > 0 ? from + length : bytes.length + length;
    if (from >= 0 && from < to && to <= bytes.length) return bytes.subarray(from, to);
    throw badSetting(
      span,
      `This segment is not within ${file}, which has ${plural(bytes.length, 'byte')}.`,
      'Correct its length or its start.',
    );
  });
  return (parts.length > 0 ? parts : [bytes]).flatMap((part) => {
    if (!isWords) return [...part];
    if (part.length % 2) warn(`${file} is read as words, so its odd last byte is left out.`, 'Give it an even size.');
    return Array.from({ length: part.length >> 1 }, (_, at) => part[2 * at] | (part[2 * at + 1] << 8));
  });
}

const pastEnd = (span: Span, file: string, count: number): Error =>
  badSetting(
    span,
    `This goes past the end of ${file}, which has ${plural(count, 'element')} by then.`,
    'Correct the index or the length.',
  );

function applyEdit(values: number[], edit: Edit, file: string): number[] {
  if (edit.kind === 'replace') return values.map((value) => (value === edit.from ? edit.to : value));
  const start = edit.start < 0 ? values.length + edit.start : edit.start;
  const end = start + (edit.length || values.length);
  if (start < 0 || end > values.length) throw pastEnd(edit.span, file, values.length);
  return values.map((value, at) =>
    at >= start && at < end ? OPERATIONS[edit.kind](value, edit.values[(at - start) % edit.values.length]) : value,
  );
}

/** Words come low byte first. Throws a `UserError`. */
export function assetData(asset: BankFileSettings, bytes: Uint8Array, warn: Warn): Uint8Array {
  const { file, isText, isWords, segments, discards, edits, header, footer } = asset;
  if (!isText && !isWords && [segments, discards, edits, header, footer].every(({ length }) => length === 0))
    return bytes;
  if (isText && segments.length > 0)
    throw badSetting(segments[0].span, 'A text file cannot have segments.', 'Use :discard.');
  const limit = isWords ? 0xffff : 0xff;
  const checked = (values: number[], span = asset.span): number[] => {
    const wrong = values.find((value) => value < 0 || value > limit);
    if (wrong === undefined) return values;
    const remedy = isWords ? 'Correct it.' : 'Correct it, or add :format unsigned int.';
    throw badSetting(span, `${file} would hold ${wrong}, and its values must be from 0 to ${limit}.`, remedy);
  };

  let values = checked((isText ? numbersInText : elementsIn)(asset, bytes, warn));
  // From the end, so that each index counts the elements of the file.
  for (const { start, length, span } of discards.toSorted((a, b) => b.start - a.start)) {
    if (start >= values.length || start + length > values.length) throw pastEnd(span, file, values.length);
    values.splice(start, length || Infinity);
  }
  for (const edit of edits) values = checked(applyEdit(values, edit, file), edit.span);
  values = checked([...header, ...values, ...footer]);
  return Uint8Array.from(isWords ? values.flatMap((word) => [word & 0xff, word >> 8]) : values);
}
