// The memory map, the ROM's banks, and the position in them.
import { hex, plural } from '../../base/format';
import type { Directives } from '../assembling/directive-table';
import type { Slot } from '../assembling/memory-map';
import type { Unit } from '../assembling/unit';
import { mod } from '../expressions/arithmetic';
import { readInRange, readInteger, readTextOrName } from '../expressions/readers';
import { LIMITS } from '../limits';
import { Token } from '../syntax/source';
import { readFile } from './files';

const MAX_BANKS = 0x4000;
const LAST_SLOT = 255;

/** Opens a block of lines that each start with a keyword. */
export function openKeywords(
  unit: Unit,
  closer: string,
  keywords: Record<string, () => void>,
  close: () => void,
): void {
  const expected = `one of ${Object.keys(keywords).join(', ')}`;
  const statement = (): boolean => {
    const { word } = unit;
    if (!Object.hasOwn(keywords, word)) return false;
    unit.at++;
    keywords[word]();
    return true;
  };
  unit.build.countSteps(20);
  unit.open.beginBody(closer, expected, statement, close);
}

function readSlotDeclaration(unit: Unit, defaultSize: number | undefined): Slot {
  const hasValue = (): boolean => unit.hasMore() && !/^(name|slot|slotsize|default\w*slot|\..*)$/.test(unit.word);
  const isText = (): boolean =>
    unit.kind === Token.Text || typeof unit.definitions.lookUp(unit.source.textOf(unit.at)) === 'string';
  if (unit.hasMore()) unit.acceptWord('start');
  const address = readInRange(unit, "A slot's address", 0, LIMITS.romBytes);
  const hasSize = unit.hasMore() && (unit.acceptWord('size') || (hasValue() && !isText()));
  const size = hasSize ? readInRange(unit, "A slot's size", 0, LIMITS.romBytes) : defaultSize;
  const isNamed = unit.hasMore() && (unit.acceptWord('name') || isText());
  if (size === undefined)
    unit.fail('no-size', 'This slot has no size.', "Give one after its address, or put 'slotsize' before it.");
  return { address, size, name: isNamed ? readTextOrName(unit, "the slot's name") : undefined };
}

function defineMemoryMap(unit: Unit): void {
  const { map } = unit;
  const site = unit.site();
  const slots: Slot[] = [];
  let slotSize: number | undefined;
  const readNumber = (): number => readInRange(unit, "A slot's number", 0, LAST_SLOT);
  const keywords = {
    slot: () => void (slots[readNumber()] = readSlotDeclaration(unit, slotSize)),
    slotsize: () => void (slotSize = readInRange(unit, "A slot's size", 0, LIMITS.romBytes)),
    defaultslot: () => void (map.defaultSlot = readNumber()),
    defaultsectionslot: () => void (map.defaultSectionSlot = readNumber()),
    defaultramsectionslot: () => void (map.defaultRamSlot = readNumber()),
  };
  const { errorCount } = unit.build.reporter;
  openKeywords(unit, '.endme', keywords, () => {
    const { reporter } = unit.build;
    if (map.slots.length > 0 && !unit.map.isGuessed) {
      const message = "This '.memorymap' differs from the first.";
      if (JSON.stringify(slots) !== JSON.stringify(map.slots)) {
        reporter.error({ code: 'maps-differ', message, remedy: 'Remove one of them.', site });
      }
      return;
    }
    const missing = [map.defaultSlot, map.defaultSectionSlot, map.defaultRamSlot].find(
      (slot) => slot !== undefined && !slots[slot],
    );
    if (missing !== undefined && reporter.errorCount === errorCount) {
      reporter.error({
        code: 'unknown-slot',
        message: `The default slot, ${missing}, is not in this map.`,
        remedy: 'Add it.',
        site,
      });
    }
    unit.map.isGuessed ||= reporter.errorCount > errorCount;
    map.slots = slots;
  });
}

/** The ROM may be declared again with more banks, as long as the existing ones keep their sizes. */
function setBanks(unit: Unit, sizes: number[]): void {
  const { map } = unit;
  const old = unit.map.isGuessed ? [] : map.bankSizes;
  const total = sizes.reduce((sum, size) => sum + size, 0);
  unit.build.countSteps(sizes.length + old.length);
  if (total > LIMITS.romBytes) {
    unit.map.isGuessed = true;
    unit.fail(
      'rom-too-large',
      `A ROM of ${plural(total, 'byte')} is too large.`,
      `Keep it within ${LIMITS.romBytes >> 20} MB.`,
    );
  }
  const changed = sizes.findIndex((size, bank) => bank < old.length && size !== old[bank]);
  if (changed >= 0) {
    unit.fail(
      'bank-map-differs',
      `Bank ${changed} had another size before.`,
      'Declare the banks once, or only add to them.',
    );
  }
  if (sizes.length > old.length) map.setBanks(sizes);
}

function defineBankMap(unit: Unit): void {
  const sizes: number[] = [];
  let total: number | undefined;
  let bankSize: number | undefined;
  const keywords = {
    bankstotal: () => void (total = readInRange(unit, 'The number of banks', 1, MAX_BANKS)),
    banksize: () => void (bankSize = readInRange(unit, "A bank's size", 1, LIMITS.romBytes)),
    banks: () => {
      const banks = readInRange(unit, 'The number of banks', 0, MAX_BANKS - sizes.length);
      if (bankSize === undefined) unit.fail('no-size', 'These banks have no size.', "Put 'banksize' before them.");
      for (let bank = 0; bank < banks; bank++) sizes.push(bankSize);
    },
  };
  const { errorCount } = unit.build.reporter;
  openKeywords(unit, '.endro', keywords, () => {
    if (unit.build.reporter.errorCount === errorCount && total !== sizes.length) {
      const message = `The map describes ${plural(sizes.length, 'bank')}, but 'bankstotal' is ${total ?? 'missing'}.`;
      unit.error('bank-count', message, 'Make the two numbers match.');
    }
    if (unit.build.reporter.errorCount > errorCount) unit.map.isGuessed = true;
    else setBanks(unit, sizes);
  });
}

/** Ends the run of bytes outside sections, so that the position can change. */
function prepareToMove(unit: Unit): void {
  const { section } = unit.scope;
  if (section) {
    const remedy = `End it with '.ends' first, or give the position on its '.section' line.`;
    unit.fail('inside-section', `'${unit.directive}' cannot be used inside ${section.title}.`, remedy);
  }
  if (unit.isLibrary) {
    unit.fail(
      'inside-library',
      `'${unit.directive}' cannot be used in a library.`,
      'Place its sections in the link file.',
    );
  }
  unit.output.closeBlock();
}

export function readSlot(unit: Unit): number {
  unit.requireMap(false);
  unit.hasMore();
  const { at, kind, source } = unit;
  const isQuoted = kind === Token.Text || kind === Token.BracedText;
  const name = kind === Token.Name ? source.names[source.values[at]] : '';
  const value = kind === Token.Argument ? unit.calls.argument(source.values[at]) : unit.definitions.lookUp(name);
  const isNamed =
    isQuoted || typeof value === 'string' || (value === undefined && unit.map.findSlot(name) !== undefined);
  const key = isNamed ? readTextOrName(unit, 'a slot') : readInteger(unit);
  const slot = unit.map.findSlot(key) ?? (unit.map.isGuessed ? 0 : undefined);
  return (
    slot ?? unit.fail('unknown-slot', `There is no slot ${source.textOf(at, unit.at)}.`, unit.map.slotRemedy(key), at)
  );
}

export function readBank(unit: Unit): number {
  unit.requireMap();
  const from = unit.startOperand();
  const bank = readInteger(unit);
  const { bankCount } = unit.map;
  if (bank >= 0 && (bank < bankCount || unit.isLibrary)) return bank;
  if (!unit.map.isGuessed) {
    const message = `There is no bank ${bank}: the ROM has ${plural(bankCount, 'bank')}, numbered from 0.`;
    unit.error('unknown-bank', message, "Add banks in '.rombankmap' or '.rombanks'.", from);
  }
  unit.map.isGuessed = true;
  return 0;
}

function selectBank(unit: Unit): void {
  const { map, output } = unit;
  prepareToMove(unit);
  output.bank = readBank(unit);
  output.slot = map.defaultSlot;
  if (unit.hasMore() && unit.acceptWord('slot')) output.slot = readSlot(unit);
  const [bankSize, slotSize] = [map.bankSize(output.bank), map.slotSize(output.slot)];
  if (bankSize > slotSize && !unit.map.isGuessed) {
    const message = `Bank ${output.bank} has ${hex(bankSize, 4)} bytes, but slot ${output.slot} only ${hex(slotSize, 4)}.`;
    unit.error('slot-too-small', message, 'Choose another slot, or make the sizes match.');
  }
}

/** Reads a CPU address, and gives its offset in the slot. */
export function readAbsoluteOrigin(unit: Unit, slot: number): number {
  const from = unit.at;
  const address = readInteger(unit);
  const [start, size] = [unit.map.slotAddress(slot), unit.map.slotSize(slot)];
  if (address >= start && address <= start + size) return address - start;
  if (!unit.map.isGuessed) {
    const message = `${hex(address, 4)} is outside slot ${slot}, which runs from ${hex(start, 4)} to ${hex(start + size - 1, 4)}.`;
    unit.error('outside-slot', message, "Choose the slot that holds it, as in '.bank 1 slot 1'.", from);
  }
  unit.map.isGuessed = true;
  return 0;
}

function align(unit: Unit): void {
  const { output } = unit;
  const { section } = unit.scope;
  const alignment = readInRange(unit, 'An alignment', 1, LIMITS.romBytes);
  if (!section) {
    prepareToMove(unit);
    output.org += mod(-output.org, alignment);
    return;
  }
  if (!section.hasFixedAddress && section.alignment % alignment !== 0) {
    const message = `The linker may put ${section.title} anywhere, so nothing in it can be aligned.`;
    unit.fail('cannot-align', message, `Add 'align ${alignment}' to its '.section' line.`);
  }
  const start = section.hasFixedAddress ? section.org : section.alignmentOffset;
  output.fill(mod(-(start + output.offset), alignment), unit.build.emptyFill ?? 0);
}

function setEmptyFill(unit: Unit): void {
  const { build } = unit;
  const fill = readInRange(unit, 'The filler byte', -128, 255) & 0xff;
  if ((build.emptyFill ??= fill) === fill) return;
  unit.fail(
    'duplicate-definition',
    `The filler byte is already ${hex(build.emptyFill, 2)}.`,
    "Keep only one '.emptyfill'.",
  );
}

function setBackground(unit: Unit): void {
  unit.requireMap();
  const image = readFile(unit);
  if (image.length > unit.map.romSize) {
    const message = `The image has ${plural(image.length, 'byte')}, but the ROM only ${plural(unit.map.romSize, 'byte')}.`;
    unit.fail('out-of-range', message, 'Declare more banks.');
  }
  unit.build.background = { image, site: unit.site(), released: [] };
}

function releaseBackground(unit: Unit): void {
  const { build, map } = unit;
  const from = readInRange(unit, 'The start', 0, map.romSize - 1);
  const to = readInRange(unit, 'The end', from, map.romSize - 1) + 1;
  build.countRecords(1 + ((to - from) >> 12));
  if (build.background) build.background.released.push({ from, to });
  else if (build.reporter.errorCount === 0)
    unit.fail('unopened', "There is no '.background' to release.", 'Add one first.');
}

export const BANK_DIRECTIVES: Directives = {
  memorymap: defineMemoryMap,
  rombankmap: defineBankMap,
  'rombanksize banksize': (unit) =>
    void (unit.map.uniformBankSize = readInRange(unit, "A bank's size", 1, LIMITS.romBytes)),
  rombanks: (unit) => {
    const banks = readInRange(unit, 'The number of banks', 1, MAX_BANKS);
    const size =
      unit.map.uniformBankSize ?? unit.fail('no-size', 'These banks have no size.', "Put '.rombanksize' first.");
    setBanks(unit, new Array<number>(banks).fill(size));
  },
  bank: selectBank,
  slot: (unit) => {
    prepareToMove(unit);
    unit.output.slot = readSlot(unit);
  },
  org: (unit) => {
    const org = readInRange(unit, "'.org'", 0, LIMITS.romBytes);
    prepareToMove(unit);
    unit.output.org = org;
  },
  orga: (unit) => {
    unit.requireMap(false);
    const org = readAbsoluteOrigin(unit, unit.output.slot);
    prepareToMove(unit);
    unit.output.org = org;
  },
  base: (unit) => void (unit.output.base = readInRange(unit, 'A base', 0, 0xffff)),
  align,
  emptyfill: setEmptyFill,
  background: setBackground,
  unbackground: releaseBackground,
};
