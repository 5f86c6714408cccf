import type { Machine } from '../../core/machine';
import type { DataType, Definition } from '../../symbols/debug-data';
import type { Place } from '../../symbols/debug-info';
import { numberEdits } from '../edits';
import { typeName } from '../expression/c-operators';
import { typeOfPlace } from '../expression/names';
import type { Context } from '../expression/term';
import { formatNumber, hex } from '../format';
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

/** `label` is the assembler's name for it, if the assembler makes one. */
function labelItem(context: Context, name: string, label: string, at: MemoryPlace, type: DataType): Item {
  const { machine, info } = context;
  const named = info.placesNamed(label).length === 1;
  const read = `${[type.size === 2 ? 'word' : '', at.space === 'cpu' ? '' : at.space].filter(Boolean).join('.')}@@`;
  const item: Item = {
    name,
    value: preview(machine, at, type, false),
    type: `${typeName(type)} at ${rangeText(at, 1)}`,
    expression: named ? label : `${read === '@@' ? '@' : read}${hex(at.offset, 4)}`,
    memory: at,
    range: named && info.placesNamed(label)[0].size === type.size ? label : rangeText(at, type.size),
  };
  if (type.kind === 'number') {
    item.value = formatNumber(readNumber(machine, at, type.size), type.size);
    item.assign = (value) => numberEdits(machine, at, type.size, value);
  } else if (type.kind === 'struct') {
    item.children = () =>
      type.fields.map((field) =>
        labelItem(context, field.name, `${label}.${field.name}`, shifted(at, field.offset), field.type),
      );
  } else {
    const { element } = type;
    item.length = type.count;
    item.children = (start, count) =>
      pageOf(type.count, start, count).map((index) => {
        // The assembler numbers instances of a structure from 1, and has no names for other elements.
        const instance = element.kind === 'struct' ? `${label}.${index + 1}` : '';
        return labelItem(context, `[${index}]`, instance, shifted(at, index * element.size), element);
      });
  }
  return item;
}

export function variableItem(context: Context, place: Place): Item {
  return labelItem(context, place.name, place.name, memoryOf(place), typeOfPlace(place));
}

export function variableItems(context: Context): Item[] {
  return context.info.variables.map((place) => variableItem(context, place));
}

const definitionsIn = ({ info }: Context): Definition[] =>
  [...info.constants.values()].filter(({ name, member }) => !member && !name.startsWith('_sizeof_'));

export const definitionCount = (context: Context): number => definitionsIn(context).length;

export function definitionItems(context: Context): Item[] {
  return definitionsIn(context).map(({ name, value }) => {
    return { name, value: typeof value === 'number' ? formatNumber(value) : JSON.stringify(value), expression: name };
  });
}
