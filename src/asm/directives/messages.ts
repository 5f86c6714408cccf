// Directives that tell the author something, or mark a place for a debugger.
import { plural } from '../../base/format';
import { newEntry } from '../assembling/labels';
import type { Unit } from '../assembling/unit';
import { toInteger } from '../expressions/arithmetic';
import { readValue } from '../expressions/parser';
import { known, readName, readPath, readPendingCondition, readString, readTextOrName } from '../expressions/readers';
import { Reference } from '../expressions/value';
import { type Directives, failAsUnopened } from './directives';

/** Strings, labels by their names, and numbers, each with an optional `hex` or `dec` in front. */
function readMessage(unit: Unit): string[] {
  const parts: string[] = [];
  while (unit.hasMore()) {
    const isHex = unit.acceptWord('hex');
    const wantsNumber = isHex || unit.acceptWord('dec');
    unit.hasMore();
    const from = unit.at;
    const value = readValue(unit);
    if (typeof value === 'string') parts.push(value);
    else if (value instanceof Reference && !(wantsNumber && unit.early.now(value) >= 0)) parts.push(value.written);
    else {
      const number = toInteger(known(unit, value, from));
      parts.push(isHex ? (number >>> 0).toString(16) : String(number));
    }
  }
  return parts;
}

function fail(unit: Unit): void {
  const parts = readMessage(unit);
  // A number at the end is an exit status, not part of the text.
  if (/^\d+$/.test(parts.at(-1) ?? '')) parts.pop();
  const said = parts.join('').trim() || unit.build.printed.slice(-400).trim().split('\n').at(-1);
  const message = said ? `The source stops the build: ${said}` : "The source stops the build with '.fail'.";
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
    unit.build.record(2);
    const { output } = unit;
    const place =
      output.block || unit.map.bankCount > 0 ? { block: output.openBlock(), offset: output.offset } : undefined;
    unit.assertions.push({ condition, isFatal, message, site: unit.site(from), place });
  } else if (known(unit, condition, from) === 0) {
    unit[isFatal ? 'error' : 'warn']('assertion', message, 'Make the condition hold, or change it.', from);
  }
}

function mark(unit: Unit, name: string): void {
  unit.marks.push(newEntry(unit, name, unit.output.offset, unit.site()));
}

export const MESSAGE_DIRECTIVES: Directives = {
  'print printt printv': (unit) => unit.build.print(readMessage(unit).join('')),
  fail,
  assert,
  'br breakpoint': (unit) => mark(unit, ''),
  'sym symbol': (unit) => mark(unit, readName(unit)),
  block: (unit) => {
    unit.build.record(2);
    unit.measures.push({
      name: readTextOrName(unit, "the block's name"),
      site: unit.site(),
      length: unit.output.length,
    });
  },
  endb: (unit) => {
    const { name, length } = unit.measures.pop() ?? failAsUnopened(unit, '.block');
    unit.build.print(`Block "${name}" is ${plural(unit.output.length - length, 'byte')} in size.\n`);
  },
  // It names the object file, and none is written.
  outname: (unit) => void readPath(unit),
};
