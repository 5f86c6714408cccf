// Directives that print, assert, or mark a place for a debugger.
import { plural } from '../../base/format';
import type { Directives } from '../assembling/directive-table';
import type { Unit } from '../assembling/unit';
import { toInteger } from '../expressions/arithmetic';
import { evaluateNow } from '../expressions/operations';
import { readName, readPath, readPendingCondition, readString, readTextOrName } from '../expressions/readers';
import { Reference } from '../expressions/value';

/** Strings, labels by their names, and numbers, each with an optional `hex` or `dec` in front. */
function readMessage(unit: Unit): string[] {
  const parts: string[] = [];
  while (unit.hasMore()) {
    const isHex = unit.acceptWord('hex');
    const wantsNumber = isHex || unit.acceptWord('dec');
    const from = unit.startOperand();
    const value = unit.parser.read();
    if (typeof value === 'string') parts.push(value);
    else if (value instanceof Reference && !(wantsNumber && unit.parser.early.evaluateNow(value) >= 0))
      parts.push(value.written);
    else {
      const number = toInteger(evaluateNow(unit, value, from));
      parts.push(isHex ? (number >>> 0).toString(16) : String(number));
    }
  }
  return parts;
}

function fail(unit: Unit): void {
  const parts = readMessage(unit);
  // A number at the end is an exit status, not part of the text.
  if (/^\d+$/.test(parts.at(-1) ?? '')) parts.pop();
  const text = parts.join('').trim() || unit.build.printed.slice(-400).trim().split('\n').at(-1);
  const message = text ? `The source stops the build: ${text}` : "The source stops the build with '.fail'.";
  unit.error('fail', message, 'See the condition that leads here.');
}

function assert(unit: Unit): void {
  const from = unit.at;
  const condition = readPendingCondition(unit);
  const written = unit.source.textOf(from, unit.at);
  unit.hasMore();
  const action = ['error', 'warning', 'lderror', 'ldwarning'].find((word) => unit.acceptWord(word)) ?? 'error';
  const message = unit.hasMore() ? `Assertion failed: ${readString(unit)}` : `Assertion failed: '${written}' is false.`;
  const isFatal = action.endsWith('error');
  if (typeof condition !== 'number' && action.startsWith('ld')) {
    unit.build.countRecords(2);
    const { output } = unit;
    const place =
      output.block || unit.map.bankCount > 0 ? { block: output.openBlock(), offset: output.offset } : undefined;
    unit.output.assertions.push({ condition, isFatal, message, site: unit.site(from), place });
  } else if (evaluateNow(unit, condition, from) === 0) {
    unit[isFatal ? 'error' : 'warn']('assertion', message, 'Fix the code, or change the condition.', from);
  }
}

export const MESSAGE_DIRECTIVES: Directives = {
  'print printt printv': (unit) => unit.build.print(readMessage(unit).join('')),
  fail,
  assert,
  'br breakpoint': (unit) => unit.labels.addMark(''),
  'sym symbol': (unit) => unit.labels.addMark(readName(unit)),
  block: (unit) => {
    unit.build.countRecords(2);
    unit.open.measuredBlocks.push({
      name: readTextOrName(unit, "the block's name"),
      site: unit.site(),
      length: unit.output.length,
    });
  },
  endb: (unit) => {
    const { name, length } = unit.open.measuredBlocks.pop() ?? unit.failWithout('.block');
    unit.build.print(`Block "${name}" is ${plural(unit.output.length - length, 'byte')} in size.\n`);
  },
  // It names the object file, and none is written.
  outname: (unit) => void readPath(unit),
};
