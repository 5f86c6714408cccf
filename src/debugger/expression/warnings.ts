// In assembly a label is its address, so `Lives == 2` is valid and never true. These rules detect such mistakes.
import type { DataType } from '../../symbols/debug-data';
import type { Place } from '../../symbols/debug-info';
import { BANK_SIZE, RAM_START } from '../memory';
import { numberSizeOf } from './names';
import type { Context, Term } from './term';

const COMPARISONS = ['==', '=', '!=', '<', '>', '<=', '>='];
/** With these operands an operator takes the low or the high byte of an address. */
const ADDRESS_HALVES: Record<string, number[]> = { '&': [0xff, 0xff00], '>>': [8], '/': [256], '%': [256] };

/** A bare `.define` from $C000 up may be a constant, such as the VDP's command to write colours. */
const isDeclaredNumber = (place?: Place): place is Place =>
  !!place && numberSizeOf(place) !== undefined && (!!place.type || !('value' in place));

function readSyntaxFor(place: Place): string {
  const { name, type } = place;
  const size = numberSizeOf(place);
  // The assembler counts instances from 1, and a subscript counts from 0.
  const subscripted = name.replace(/\.(\d+)(?=\.)/g, (_, number) => `[${number - 1}]`);
  const other = subscripted === name || size === undefined ? '' : ` or ${subscripted}`;
  if (size === 2) return `word@@${name}${other} for its value`;
  if (size === 1) return `@${name}${other} for its value`;
  if (type?.kind === 'struct' && type.fields.length > 0) return `@${name}.${type.fields[0].name} for a member`;
  return `@${name} for its first byte`;
}

function warnOfAddress(place: Place, context: Context): void {
  const { name } = place;
  context.warn?.(`A label is its address: write ${readSyntaxFor(place)}, or &${name} if you mean the address.`);
}

/** For a term that is used as true or false. */
export function checkTruth({ variable }: Term, context: Context): void {
  if (variable) warnOfAddress(variable, context);
}

/** For a term that is printed. */
export function checkShown({ variable }: Term, context: Context): void {
  if (isDeclaredNumber(variable)) warnOfAddress(variable, context);
}

function cannotBeAddress(other: Term, variable: Place): boolean {
  if (other.constant !== undefined) return other.constant < (variable.space === 'ram' ? RAM_START : 2 * BANK_SIZE);
  return other.size === 1 || (isDeclaredNumber(variable) && isDeclaredNumber(other.place) && !!other.variable);
}

export function checkOperands(operator: string, left: Term, right: Term, context: Context): void {
  for (const [term, other] of [
    [left, right],
    [right, left],
  ]) {
    const { variable } = term;
    if (!variable) continue;
    const isArithmetic = !COMPARISONS.includes(operator) && !['+', '-', '&&', '||'].includes(operator);
    const isMistake = COMPARISONS.includes(operator)
      ? cannotBeAddress(other, variable)
      : isArithmetic
        ? isDeclaredNumber(variable) && !ADDRESS_HALVES[operator]?.includes(other.constant ?? -1)
        : operator === '&&' || operator === '||' || (operator === '+' && !!other.variable);
    if (isMistake) warnOfAddress(variable, context);
  }
}

/** `Enemies[1].x` is a value already, unlike the label `Enemies.2.x`. No address fits in a byte. */
export function checkRead({ type, object }: Term, context: Context): void {
  if (context.info.c || !object || type?.kind !== 'number' || type.size !== 1) return;
  context.warn?.(
    'An element such as Table[1] is a value already, so @ reads at the address that it holds. Remove the @.',
  );
}

export function checkSubscript(type: DataType | undefined, { constant }: Term, context: Context): void {
  if (type?.kind !== 'array' || type.count === 0 || constant === undefined) return;
  if (constant < 0 || constant >= type.count)
    context.warn?.(`[${constant}] is outside this array. Its elements are [0] to [${type.count - 1}].`);
}
