import { crc32 } from '../../base/crc32';
import { UserError } from '../../base/errors';
import { hasTextAt, latin1 } from '../../base/text';

/** The newest format that this release writes and reads. See docs/integrators.md before changing it. */
export const VERSION = 3;

/** Far more than any state needs, so that a wrong file is refused quickly. */
const MAX_FILE_SIZE = 1 << 20;
const MAGIC = 'M4STATE\x1a';
const HEADER_SIZE = MAGIC.length + 4;
const CHECKSUM_SIZE = 4;

const SAVE_AGAIN = 'Load another slot, or save a new state over this one.';

export const badState = (message: string, remedy: string): UserError =>
  new UserError(message, { code: 'bad-state', remedy });

export const damaged = (field?: string): UserError =>
  badState(`The save state is damaged${field ? `: ${field} is missing or invalid` : ''}.`, SAVE_AGAIN);

export type IntegerArray = Uint8Array | Uint16Array | Int16Array | Int32Array;
export type Value = number | boolean | string | IntegerArray;
export type Fields = Map<string, Value>;

/** A kind of value: how wide each of its items is, and how a value is made of them. Items are little-endian. */
interface Kind {
  item: 'Uint8' | 'Uint16' | 'Int16' | 'Int32' | 'Float64';
  width: number;
  holds(value: Value): boolean;
  make(items: ArrayLike<number>): Value | undefined;
}

function arrayKind(
  item: Kind['item'],
  type: { BYTES_PER_ELEMENT: number; new (items: ArrayLike<number>): IntegerArray },
): Kind {
  return { item, width: type.BYTES_PER_ELEMENT, holds: (v) => v instanceof type, make: (items) => new type(items) };
}

const codesOf = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));

/** A kind's place in this list is its code in the file, so add only at the end. */
const KINDS: readonly Kind[] = [
  { item: 'Float64', width: 8, holds: (v) => typeof v === 'number', make: (n) => (n.length === 1 ? n[0] : undefined) },
  {
    item: 'Uint8',
    width: 1,
    holds: (v) => typeof v === 'boolean',
    make: (n) => (n.length === 1 && n[0] <= 1 ? n[0] === 1 : undefined),
  },
  { item: 'Uint8', width: 1, holds: (v) => typeof v === 'string', make: (codes) => latin1(Uint8Array.from(codes)) },
  arrayKind('Uint8', Uint8Array),
  arrayKind('Uint16', Uint16Array),
  arrayKind('Int16', Int16Array),
  arrayKind('Int32', Int32Array),
];

export function encode(fields: Fields, version = VERSION): Uint8Array {
  const records = Array.from(fields, ([name, value]) => ({
    name,
    code: KINDS.findIndex((kind) => kind.holds(value)),
    items: typeof value === 'object' ? value : typeof value === 'string' ? codesOf(value) : [Number(value)],
  }));
  const size = records.reduce(
    (sum, { name, code, items }) => sum + name.length + 6 + items.length * KINDS[code].width,
    0,
  );
  const file = new Uint8Array(HEADER_SIZE + size + CHECKSUM_SIZE);
  const view = new DataView(file.buffer);
  file.set(codesOf(MAGIC));
  view.setUint32(MAGIC.length, version, true);
  let at = HEADER_SIZE;
  for (const { name, code, items } of records) {
    file.set([name.length, ...codesOf(name), code], at);
    at += name.length + 2;
    view.setUint32(at, items.length, true);
    at += 4;
    const { item, width } = KINDS[code];
    const write = view[`set${item}`].bind(view);
    if (width === 1) file.set(items, at);
    else for (let i = 0; i < items.length; i++) write(at + i * width, items[i], true);
    at += items.length * width;
  }
  view.setUint32(at, crc32(file.subarray(0, at)), true);
  return file;
}

/** Only for a file that `decode` accepts. */
export function versionOf(file: Uint8Array): number {
  return new DataView(file.buffer, file.byteOffset, file.length).getUint32(MAGIC.length, true);
}

/** The checksum comes before the version, so that damage is never taken for a newer release. */
export function decode(file: Uint8Array): Fields {
  if (!hasTextAt(file, 0, MAGIC))
    throw badState('This is not a Mode 4 save state.', `Other emulators' states cannot be loaded. ${SAVE_AGAIN}`);
  const end = file.length - CHECKSUM_SIZE;
  if (end < HEADER_SIZE || file.length > MAX_FILE_SIZE) throw damaged();
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  if (view.getUint32(end, true) !== crc32(file.subarray(0, end))) throw damaged();
  const version = versionOf(file);
  if (version > VERSION)
    throw badState('The save state was made by a newer release of Mode 4.', 'Update Mode 4 to load it.');
  if (version === 0) throw damaged();

  const fields: Fields = new Map();
  for (let at = HEADER_SIZE; at < end;) {
    const nameEnd = at + 1 + file[at];
    const start = nameEnd + 5;
    const kind = KINDS.at(file[nameEnd]);
    if (start > end || !kind) throw damaged();
    const name = latin1(file.subarray(at + 1, nameEnd));
    const length = view.getUint32(nameEnd + 1, true);
    at = start + length * kind.width;
    if (at > end || fields.has(name)) throw damaged();
    const read = view[`get${kind.item}`].bind(view);
    const itemAt = (_: unknown, i: number): number => read(start + i * kind.width, true);
    const value = kind.make(kind.width === 1 ? file.subarray(start, at) : Array.from({ length }, itemAt));
    if (value === undefined) throw damaged();
    fields.set(name, value);
  }
  return fields;
}
