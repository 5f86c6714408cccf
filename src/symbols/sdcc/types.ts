import type { DataType, NumberType } from '../debug-data';
import type { CdbStruct, CdbType } from './cdb';

type StructType = DataType & { kind: 'struct' };

const MAX_SIZE = 0x10000;
const MAX_CHAIN = 12;
const INTEGER_NAMES: Record<number, string> = { 1: 'char', 2: 'int', 4: 'long', 8: 'long long' };

const VOID: NumberType = { kind: 'number', size: 0, name: 'void' };
export const FUNCTION: NumberType = { kind: 'number', size: 0, name: 'function' };
export const FLOAT: NumberType = { kind: 'number', size: 4, name: 'float', float: true };
const BOOL: NumberType = { kind: 'number', size: 1, name: 'bool' };

export function integer(size: number, signed: boolean): NumberType {
  const sign = signed ? (size === 1 ? 'signed ' : '') : 'unsigned ';
  return { kind: 'number', size, signed, name: sign + INTEGER_NAMES[size] };
}

export const pointerTo = (pointsTo: DataType): NumberType => ({ kind: 'number', size: 2, pointsTo });

export function arrayOf(element: DataType, wanted: number): DataType {
  const count = element.size > 0 ? Math.min(wanted, Math.floor(MAX_SIZE / element.size)) : 0;
  return { kind: 'array', element, count, size: count * element.size };
}

/** The compiler numbers the structures that have no tag. */
export const isUntagged = (name: string): boolean => /^__\d+$/.test(name);

/** Makes types from a .cdb's chains. Each module has its own records of the structures that it knows. */
export class TypeTable {
  private readonly made = new Map<CdbStruct, StructType>();
  private readonly records = new Map<string, CdbStruct>();

  constructor(structs: readonly CdbStruct[]) {
    for (const struct of structs.filter(({ fields }) => fields.length > 0)) {
      const { module, name, fields } = struct;
      const size = fields.reduce((end, { offset, type }) => Math.max(end, offset + type.size), 0);
      const isUnion =
        fields.length > 1 && fields.every(({ offset, type }) => offset === 0 && !/^SB/.test(type.chain[0]));
      const keyword = isUnion ? 'union' : 'struct';
      this.made.set(struct, {
        kind: 'struct',
        name: isUntagged(name) ? keyword : `${keyword} ${name}`,
        fields: [],
        size,
      });
      this.records.set(`${module}$${name}`, struct);
      // Another module may have only a pointer to it.
      if (!isUntagged(name) && !this.records.has(name)) this.records.set(name, struct);
    }
    for (const [{ module, fields }, struct] of this.made) {
      struct.fields = fields.map(({ name, offset, type }) => ({ name, offset, type: this.typeOf(type, module) }));
    }
  }

  /** With the name of each in its module's records. */
  structsOf(module: string): { tag: string; type: StructType }[] {
    return [...this.made].flatMap(([record, type]) => (record.module === module ? { tag: record.name, type } : []));
  }

  /** The size is that of the whole, so it says nothing of what a pointer points at. */
  typeOf({ chain, signed, size }: CdbType, module: string): DataType {
    const [link = '', ...rest] = chain.slice(0, MAX_CHAIN);
    const inner = (innerSize: number): DataType => this.typeOf({ chain: rest, signed, size: innerSize }, module);
    const count = /^DA(\d+)/.exec(link)?.[1];
    if (count) return arrayOf(inner(size / Number(count)), Number(count));
    if (link === 'DF') return FUNCTION;
    if (link.startsWith('D')) return pointerTo(inner(0));
    if (link.startsWith('ST')) {
      const name = link.slice(2);
      const record = this.records.get(`${module}$${name}`) ?? this.records.get(name);
      return record ? this.made.get(record)! : { kind: 'struct', name: `struct ${name}`, fields: [], size: 0 };
    }
    const [, shift, width] = /^SB([0-7])\$(\d\d?)$/.exec(link)?.map(Number) ?? [];
    if (width && shift + width <= 32) {
      return { ...integer(2, signed), size: Math.ceil((shift + width) / 8), bits: { shift, width } };
    }
    // A long long and a _BitInt are written as ints of another size, and a bool as nothing.
    if (link === 'SI') return integer(size in INTEGER_NAMES ? size : 2, signed);
    if (link === 'SC' || link === 'SL') return integer(link === 'SC' ? 1 : 4, signed);
    return link === 'SF' ? FLOAT : link === 'SV' ? VOID : BOOL;
  }
}

const WORD_SIZES = new Map(Object.entries({ char: 1, short: 2, int: 2, long: 4, signed: 2, unsigned: 2 }));

/** A type as C writes it before a name, such as `const unsigned char *`. `named` gives tags and typedefs. */
export function typeFromWords(text: string, named: (name: string) => DataType | undefined): DataType | undefined {
  const all: string[] = text.match(/\w+/g) ?? [];
  const words = all.filter((word) => !/^(const|volatile|static|extern|__code)$/.test(word));
  const [, unsigned, bits] = /^(u?)int(8|16|32|64)_t$/.exec(words[0] ?? '') ?? [];
  let type: DataType | undefined;
  if (words.length > 0 && words.every((word) => WORD_SIZES.has(word))) {
    const longs = words.filter((word) => word === 'long').length;
    const size = words.includes('char') ? 1 : longs > 0 ? 4 * Math.min(longs, 2) : 2;
    // SDCC's plain char is unsigned.
    type = integer(size, size === 1 ? words.includes('signed') : !words.includes('unsigned'));
  } else if (bits && words.length === 1) {
    type = integer(Number(bits) / 8, !unsigned);
  } else {
    const name = words.join(' ');
    type =
      new Map([VOID, FLOAT, BOOL].map((each) => [each.name, each])).get(name.replace('_Bool', 'bool')) ?? named(name);
  }
  return type && [...text.matchAll(/\*/g)].reduce<DataType>((inner) => pointerTo(inner), type);
}
