import type { Hover, Position, Range } from 'vscode-languageserver';
import { basename } from 'node:path';
import { Kind, NONE, Output, rowsIn, type StatementRow } from '../../asm/index/source-index';
import { opcodeAt } from '../../asm/index/statements';
import { type Source, Token } from '../../asm/syntax/source';
import { readable } from '../../asm/syntax/source-text';
import { formatNumber, hex, hexDigits, plural } from '../../base/format';
import type { Opcode } from '../../core/z80/opcodes';
import { playsProgram } from '../../project/testing/test-files';
import { pictureAt } from '../art/pictures';
import type { Model } from '../model';
import { DIRECTIVES } from '../reference/directives';
import { describeCycles, FLAG_NAMES, flagsOf, meaningOf, mnemonicOf, plainSyntax } from '../reference/instructions';
import { codeOf } from '../../base/line-layout';
import { lex, rangeOf, Text, tokenRange } from '../text';
import type { View } from '../view';
import { describeSymbol } from './describe-symbol';
import { portNotes, registerTableNotes } from './hardware';
import { contextAt } from './line-context';
import { escaped, fenced, markdown } from './markdown';
import { opcodeFor } from './operands';
import { describeCost } from './timing';

const MAX_BYTES = 16;
const MAX_LINE_LENGTH = 10_000;
const END_OF_LINE = { line: 0, character: MAX_LINE_LENGTH };
const OPERAND_BYTES = { n: ['n'], nn: ['nn', 'nn'], d: ['d'], rel: ['d'] };
const FLAG_EFFECTS: Record<string, string> = {
  ...{ '*': 'by the result', V: 'by overflow', P: 'by parity' },
  ...{ '0': 'cleared', '1': 'set', '?': 'unreliable', '-': 'kept' },
};

function bytesOf({ index }: Model, { start, size, address }: StatementRow): string {
  const shown = [...index.bytes.subarray(start, start + Math.min(size, MAX_BYTES))].map((byte) => hexDigits(byte, 2));
  return `\`${shown.join(' ')}${size > MAX_BYTES ? ' …' : ''}\`${address === NONE ? '' : ` at ${hex(address, 4)}`}`;
}

function describeFlags(flags: string): string {
  if (/^-+$/.test(flags)) return 'Flags: none change.';
  const groups = Object.entries(FLAG_EFFECTS).flatMap(([mark, effect]) => {
    const names = FLAG_NAMES.filter((_, at) => flags[at] === mark);
    return names.length > 0 ? { order: '*VP10?-'.indexOf(mark), text: `**${names.join(' ')}** ${effect}` } : [];
  });
  return `Flags: ${groups
    .sort((a, b) => a.order - b.order)
    .map(({ text }) => text)
    .join(', ')}.`;
}

function describeInstruction(opcode: Opcode | undefined, bytes?: string): string[] {
  if (!opcode) return [];
  const parts = opcode.encoding.flatMap((part) =>
    typeof part === 'number' ? hexDigits(part, 2) : OPERAND_BYTES[part],
  );
  return [
    fenced(plainSyntax(opcode.syntax)),
    `${meaningOf(mnemonicOf(opcode))}${opcode.undocumented ? ' Undocumented.' : ''}`,
    `${describeCycles(opcode)}, ${plural(parts.length, 'byte')}: ${bytes ?? `\`${parts.join(' ')}\``}`,
    describeFlags(flagsOf(opcode)),
  ];
}

/** For a line that is newer than the last assembly, or was not assembled. */
function describeWord({ model, text }: View, line: number, written: string): string[] {
  const word = written.toLowerCase();
  const meaning = meaningOf(word);
  const symbol = meaning ? undefined : model.named(written);
  if (!meaning) return symbol ? describeSymbol(model, symbol) : [];
  const { head, operands = [] } = contextAt(new Text(`${codeOf(text.line(line))} `), END_OF_LINE) ?? {};
  const opcode = head === written ? opcodeFor(word, operands) : undefined;
  return opcode ? describeInstruction(opcode) : [fenced(word), meaning];
}

/** What the statement means to the console, whichever part of it the pointer is on. */
function effectsOf(model: Model, row: StatementRow | undefined): string[] {
  if (!row) return [];
  if (row.output === Output.Instruction || row.output === Output.CodeMacro) return portNotes(model, row).map(escaped);
  const notes = registerTableNotes(model, row).map(escaped);
  return notes.length > 0 ? [notes.join('  \n')] : pictureAt(model, row.file, row.line);
}

/** A link to the asset that a file is converted from. */
function convertedFrom({ model, files }: View, file: number | undefined): string[] {
  const source = file === undefined ? undefined : model.assetSourceOf(file);
  if (source === undefined) return [];
  const target = files.uriOf(source).replaceAll('(', '%28').replaceAll(')', '%29');
  return [`Converted from [${escaped(basename(source))}](${target})`];
}

/** The file that a line includes, or that the next line does, if this one has only a label. */
function includedAt({ index }: Model, file: number, line: number, isLabel = false): number | undefined {
  const isAlone = isLabel && rowsIn(index.statements, file, line, line).length === 0;
  return rowsIn(index.links, file, line, isAlone ? line + 1 : line)[0]?.target;
}

function tokenAt(source: Source, { line, character }: Position): { at: number; range: Range } | undefined {
  for (let at = 0; at < source.kinds.length; at++) {
    if (source.kinds[at] <= Token.EndOfFile) continue;
    const range = tokenRange(source, line, at);
    if (range.start.character > character) return undefined;
    if (character < range.end.character) return { at, range };
  }
  return undefined;
}

function hoverOnSymbol(view: View, position: Position, row: StatementRow | undefined): Hover | undefined {
  const { model } = view;
  const [occurrence] = view.occurrencesAt(position);
  if (!occurrence) return undefined;
  const symbol = model.symbol(occurrence.symbol);
  // After `_sizeof_`, the value is a size.
  const isSize = /_(size|padding)of_[\w.@]*$/.test(view.text.line(position.line).slice(0, occurrence.column));
  const parts = describeSymbol(model, symbol, isSize ? NaN : occurrence.value);
  const isCall = row && row.output >= Output.CodeMacro && symbol.kind === Kind.Macro;
  const own = isCall ? [`Here: ${describeCost(row)}: ${bytesOf(model, row)}`] : [];
  const picture =
    symbol.kind === Kind.Data && !symbol.isPasted && !/end$/i.test(symbol.name)
      ? pictureAt(model, symbol.file, symbol.line)
      : [];
  const effects = picture.length > 0 ? picture : effectsOf(model, row);
  const range = rangeOf(position.line, occurrence.column, occurrence.length);
  const included = symbol.kind === Kind.Data ? includedAt(model, symbol.file, symbol.line, true) : undefined;
  return { contents: sections(parts, [...own, ...effects, ...convertedFrom(view, included ?? symbol.file)]), range };
}

const sections = (...groups: string[][]): Hover['contents'] =>
  markdown(groups.flatMap((group) => group.join('\n\n') || []).join('\n\n---\n\n'));

export function hover(view: View, position: Position): Hover | null {
  const { model } = view;
  const row = view.statementAt(position);
  const named = hoverOnSymbol(view, position, row);
  if (named || playsProgram(view.path)) return named ?? null;
  const source = lex(view.text.line(position.line).slice(0, MAX_LINE_LENGTH));
  const token = tokenAt(source, position);
  if (!token) return null;
  const { at, range } = token;
  const word = source.wordAt(at);
  const directive = DIRECTIVES.get(word);
  const line = view.lineMap.back(position.line);
  const included = line === undefined ? undefined : includedAt(model, view.file, line);
  const effects = [...effectsOf(model, row), ...convertedFrom(view, included)];
  let parts: string[] = [];
  if (directive) {
    parts = [fenced(directive.usage), directive.meaning];
    if (row?.output === Output.Data) parts.push(`${plural(row.size, 'byte')}: ${bytesOf(model, row)}`);
  } else if (row?.output === Output.Instruction)
    parts = describeInstruction(opcodeAt(model.index.bytes, row.start), bytesOf(model, row));
  else if (source.kinds[at] === Token.Integer) {
    const value = source.values[at];
    parts = [`${formatNumber(value)}, %${(value >>> 0).toString(2).padStart(value >>> 8 ? 16 : 8, '0')}`];
  } else if (!row && word !== '') parts = describeWord(view, position.line, readable(source.textOf(at)));
  return parts.length + effects.length > 0 ? { contents: sections(parts, effects), range } : null;
}
