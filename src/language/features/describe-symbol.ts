// The description of a symbol in a hover or a completion.
import { Kind, NONE } from '../../asm/index/source-index';
import { formatNumber, hex, plural } from '../../base/format';
import type { Model, Symbol } from '../model';
import { codeOf } from '../../base/line-layout';
import { comment, escaped, fenced } from './markdown';

const MAX_DEFINITION_LENGTH = 160;
const MAX_FIELDS = 24;

/** A macro that names no parameters has as many as its body reads. */
export function parametersOf(model: Model, symbol: Symbol): string[] {
  const text = model.text(symbol.file);
  if (symbol.kind === Kind.Function) {
    const [, list = ''] = /\(([^)]*)\)/.exec(text.line(symbol.line).slice(symbol.column)) ?? [];
    return list.split(/[\s,]+/).filter(Boolean);
  }
  const names = model.membersOf(symbol.id).map(({ name }) => name);
  let count = names.length;
  for (let line = symbol.line + 1; line < text.lines.length && !/^\s*\.endm\b/i.test(text.line(line)); line++) {
    for (const [, digits] of codeOf(text.line(line)).matchAll(/\\\??(\d\d?)/g)) count = Math.max(count, Number(digits));
  }
  return Array.from({ length: count }, (_, index) => names[index] ?? `\\${index + 1}`);
}

const addressText = (value: number): string => (value >= 0 && Number.isInteger(value) ? hex(value, 4) : String(value));

/** One line of facts. `valueHere` is what the name stood for where it is being looked at. */
export function summaryOf(model: Model, symbol: Symbol, valueHere = NaN): string {
  const { kind, size, bank, count, structure, parent } = symbol;
  const value = Number.isNaN(valueHere) || kind === Kind.Field ? symbol.value : valueHere;
  const facts: string[] = [];
  if (symbol.isUnassembled) return 'not assembled';
  if (kind === Kind.Macro) return 'macro';
  if (kind === Kind.Function) return 'function';
  if (kind === Kind.Parameter) return `parameter of ${model.index.names[parent]}`;
  if (typeof value === 'string') facts.push(JSON.stringify(value.slice(0, MAX_DEFINITION_LENGTH)));
  else if (kind === Kind.Structure) facts.push('structure');
  else if (kind === Kind.Field) {
    if (valueHere > 0xff) facts.push(addressText(valueHere));
    facts.push(`offset ${value}`);
  } else if (kind === Kind.Constant) facts.push(value === undefined ? 'definition' : formatNumber(value));
  else if (value === undefined) facts.push('not in the ROM');
  else facts.push(kind === Kind.Variable ? `${addressText(value)} in RAM` : addressText(value));
  if (bank !== NONE && (kind !== Kind.Variable || bank > 0)) facts.push(`bank ${bank}`);
  if (structure !== NONE && structure !== symbol.id)
    facts.push(`${count > 1 ? `${count} × ` : ''}${model.index.names[structure]}`);
  if (size !== NONE && kind !== Kind.Anonymous && (kind !== Kind.Constant || size > 1))
    facts.push(size === 1 ? '1 byte' : `${size} bytes`);
  return facts.join(', ');
}

export function commentOf(model: Model, { file, line, kind, isPasted }: Symbol): string {
  return file === NONE || isPasted || kind === Kind.Parameter ? '' : comment(model.text(file).commentOf(line));
}

function headingOf(model: Model, symbol: Symbol): string {
  const { kind, file, line, fullName, isPasted } = symbol;
  if (kind === Kind.Code || kind === Kind.Data || kind === Kind.Anonymous) return `${fullName}:`;
  if (file === NONE || isPasted || kind === Kind.Parameter) return fullName;
  const written = codeOf(model.text(file).line(line)).trim().replace(/\s+/g, ' ').slice(0, MAX_DEFINITION_LENGTH);
  if (kind === Kind.Field) return written.replace(symbol.name, () => fullName);
  if (kind !== Kind.Structure) return written;
  const fields = model.membersOf(symbol.id);
  const width = Math.max(...fields.map(({ name }) => name.length));
  const rows = fields.map(({ name, value, size }) => `  ${name.padEnd(width)} ; +${value}, ${plural(size, 'byte')}`);
  return [written, ...rows.slice(0, MAX_FIELDS), ...(rows.length > MAX_FIELDS ? ['  ; ...'] : [])].join('\n');
}

export function describeSymbol(model: Model, symbol: Symbol, valueHere = NaN): string[] {
  const origin = symbol.file === NONE ? "From the build's settings." : '';
  const summary = symbol.kind === Kind.Macro ? '' : escaped(summaryOf(model, symbol, valueHere));
  return [fenced(headingOf(model, symbol)), summary, origin, commentOf(model, symbol)].filter(Boolean);
}
