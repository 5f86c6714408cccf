import { formatNumber, hex } from '../../base/format';
import type { Machine } from '../../core/machine';
import type { DataType, Definition } from '../../symbols/debug-data';
import type { Place } from '../../symbols/debug-info';
import { numberEdits } from '../edits';
import { typeName } from '../expression/c-operators';
import { typeOfPlace, uniqueNameOf } from '../expression/names';
import type { Context } from '../expression/term';
import { memoryOf, readNumber, type MemoryPlace } from '../memory';
import { pageOf, type Item } from './item';

const PREVIEW_ITEMS = 8;

const shifted = ({ space, offset }: MemoryPlace, by: number): MemoryPlace => ({ space, offset: offset + by });

function preview(machine: Machine, at: MemoryPlace, type: DataType, nested: boolean): string {
  if (type.kind === 'number') return hex(readNumber(machine, at, type.size), type.size * 2);
  if (nested) return type.kind === 'array' ? '[…]' : '{…}';
  const count = type.kind === 'array' ? type.count : type.fields.length;
  const parts = Array.from({ length: Math.min(count, PREVIEW_ITEMS) }, (_, index) => {
    if (type.kind === 'array') return preview(machine, shifted(at, index * type.element.size), type.element, true);
    const field = type.fields[index];
    return `${field.name}: ${preview(machine, shifted(at, field.offset), field.type, true)}`;
  });
  if (count > PREVIEW_ITEMS) parts.push('…');
  return type.kind === 'array' ? `[${parts.join(', ')}]` : `{${parts.join(', ')}}`;
}

export function rangeText({ space, offset }: MemoryPlace, size: number): string {
  const last = size > 1 ? `..${hex(offset + size - 1, 4)}` : '';
  return `${space === 'cpu' ? '' : `${space}:`}${hex(offset, 4)}${last}`;
}

/** `expression` names it in any build. */
function labelItem(context: Context, name: string, expression: string, at: MemoryPlace, type: DataType): Item {
  const { machine } = context;
  /** The assembler's own label for a part, if it makes one. */
  const partItem = (step: string, label: string, offset: number, own: DataType): Item => {
    const [place, ...others] = context.info.placesNamed(`${expression}.${label}`);
    const isLabel = place && others.length === 0 && memoryOf(place).offset === at.offset + offset;
    // A dot straight after a label would be read as a part of its name.
    const asOperand = step.startsWith('.') && /^[\w.@]+$/.test(expression) ? `(${expression})` : expression;
    const named = isLabel && place.type?.size === own.size ? `${expression}.${label}` : asOperand + step;
    return labelItem(context, step.replace(/^\./, ''), named, shifted(at, offset), own);
  };
  const item: Item = {
    name,
    value: preview(machine, at, type, false),
    type: `${typeName(type)} at ${rangeText(at, 1)}`,
    expression,
    memory: at,
    range: expression,
  };
  if (type.kind === 'number') {
    item.value = formatNumber(readNumber(machine, at, type.size), type.size);
    item.assign = (value) => numberEdits(machine, at, type.size, value);
  } else if (type.kind === 'struct') {
    item.children = () => type.fields.map((field) => partItem(`.${field.name}`, field.name, field.offset, field.type));
  } else {
    const { element } = type;
    item.length = type.count;
    // The assembler numbers instances of a structure from 1.
    item.children = (start, count) =>
      pageOf(type.count, start, count).map((index) =>
        partItem(`[${index}]`, `${index + 1}`, index * element.size, element),
      );
  }
  return item;
}

export function variableItem(context: Context, place: Place): Item {
  return labelItem(context, place.name, uniqueNameOf(place, context), memoryOf(place), typeOfPlace(place));
}

export const definitionsIn = ({ info }: Context): Definition[] =>
  [...info.constants.values()].filter(({ name, member }) => !member && !name.startsWith('_sizeof_'));

export function definitionItems(context: Context): Item[] {
  return definitionsIn(context).map(({ name, value }) => {
    return { name, value: typeof value === 'number' ? formatNumber(value) : JSON.stringify(value), expression: name };
  });
}
