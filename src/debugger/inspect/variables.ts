import type { Machine } from '../../core/machine';
import type { DataType } from '../../symbols/debug-data';
import type { Place } from '../../symbols/debug-info';
import { numberEdits } from '../edits';
import { numberSizeOf } from '../expression/names';
import type { Context } from '../expression/term';
import { formatNumber, hex } from '../format';
import { memoryOf, readNumber, type MemoryPlace } from '../memory';
import type { Item } from './item';

const BYTE: DataType = { kind: 'number', size: 1 };
const NUMBER_NAMES = ['', 'byte', 'word', 'long', 'dword'];
const PREVIEW_ITEMS = 8;

function typeName(type: DataType): string {
  if (type.kind === 'array') return `${typeName(type.element)}[${type.count}]`;
  return type.kind === 'struct' ? type.name : (NUMBER_NAMES[type.size] ?? `${type.size} bytes`);
}

function typeOf(place: Place): DataType {
  const size = numberSizeOf(place);
  if (place.type) return place.type;
  return size ? { kind: 'number', size } : { kind: 'array', element: BYTE, count: place.size, size: place.size };
}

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
function typedItem(context: Context, name: string, label: string, at: MemoryPlace, type: DataType): Item {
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
        typedItem(context, field.name, `${label}.${field.name}`, shifted(at, field.offset), field.type),
      );
  } else {
    const { element } = type;
    item.length = type.count;
    item.children = (start, count) =>
      Array.from({ length: Math.max(0, Math.min(count, type.count - start)) }, (_, step) => {
        const index = start + step;
        // The assembler numbers instances of a structure from 1, and has no names for other elements.
        const instance = element.kind === 'struct' ? `${label}.${index + 1}` : '';
        return typedItem(context, `[${index}]`, instance, shifted(at, index * element.size), element);
      });
  }
  return item;
}

export function variableItem(context: Context, place: Place): Item {
  return typedItem(context, place.name, place.name, memoryOf(place), typeOf(place));
}

export function variableItems(context: Context): Item[] {
  return context.info.variables.map((place) => variableItem(context, place));
}

export function definitionItems({ info }: Context): Item[] {
  return [...info.constants.values()].flatMap(({ name, value, member }) => {
    if (member || name.startsWith('_sizeof_')) return [];
    return { name, value: typeof value === 'number' ? formatNumber(value) : JSON.stringify(value), expression: name };
  });
}
