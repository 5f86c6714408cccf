import { formatNumber, hex } from '../../base/format';
import { bankEdit, registerEdit } from '../edits';
import type { Context } from '../expression/term';
import { BANK_SIZE } from '../memory';
import { readRegister, REGISTERS, halvesOf } from '../registers';
import { group, type Item } from './item';

const FLAGS = [
  ['S', 'sign'],
  ['Z', 'zero'],
  ['H', 'half carry'],
  ['P', 'parity or overflow'],
  ['N', 'subtract'],
  ['C', 'carry'],
];

const POINTERS = ['bc', 'de', 'hl', 'ix', 'iy', 'sp', 'pc'];
const MEANINGS: Record<string, string> = {
  im: 'interrupt mode',
  iff1: 'interrupts enabled',
  iff2: 'IFF1 before an NMI',
  wz: 'MEMPTR, the internal address latch',
};

/** What an address points at. Small numbers are nearly always counts. */
function pointee({ machine, info }: Context, address: number, isCode: boolean): string | undefined {
  const { space, offset } = machine.locate(address);
  if (space === 'bios' || space === 'none' || (address < 0x100 && !isCode)) return undefined;
  const name = info.describe(space, offset);
  return space === 'rom' && !isCode && info.lines.at(offset)?.kind === 'code' && name?.includes('+') ? undefined : name;
}

export function registerItem(context: Context, name: string): Item {
  const value = readRegister(context.machine, name);
  const bits = REGISTERS.get(name)?.bits ?? 0;
  const isPointer = POINTERS.includes(name);
  const label = isPointer ? pointee(context, value, name === 'pc') : undefined;
  const halves = name === 'sp' ? [] : halvesOf(name).toReversed();
  return {
    name: name.toUpperCase(),
    value: formatNumber(value, Math.ceil(bits / 8)) + (label ? ` ${label}` : ''),
    type: MEANINGS[name],
    // C may have a variable of that name.
    expression: context.info.c ? name.toUpperCase() : name,
    memory: isPointer ? { space: 'cpu', offset: value } : undefined,
    children: halves.length > 0 ? () => halves.map((half) => registerItem(context, half)) : undefined,
    assign: (newValue) => [registerEdit(name, newValue)],
  };
}

function flagsItem(context: Context): Item {
  const nameOf = (letter: string): string => `${letter.toLowerCase()}f`;
  const shown = FLAGS.map(([letter]) => (readRegister(context.machine, nameOf(letter)) ? letter : '-'));
  return group('Flags', shown.join(' '), () =>
    FLAGS.map(([letter, meaning]) => ({ ...registerItem(context, nameOf(letter)), type: meaning })),
  );
}

export function registerItems(context: Context): Item[] {
  const items = (names: string): Item[] => names.split(' ').map((name) => registerItem(context, name));
  return [...items('a'), flagsItem(context), ...items("af bc de hl ix iy sp pc af' bc' de' hl' i r im iff1 iff2 wz")];
}

export function bankItems({ machine }: Context): Item[] {
  const slots = machine.banks.map((bank, slot): Item => {
    const start = slot * BANK_SIZE;
    const { space, offset } = machine.locate(start + BANK_SIZE / 2 + 0x400);
    const instead = {
      sram: `cartridge RAM ${hex(offset - (offset % BANK_SIZE), 4)}`,
      bios: 'the BIOS',
      none: 'nothing',
      ram: 'RAM',
      rom: '',
    };
    return {
      name: `Slot ${slot}`,
      value: formatNumber(bank) + (instead[space] && `, but ${instead[space]} is there`),
      type: `the ROM bank at ${hex(start, 4)}-${hex(start + BANK_SIZE - 1, 4)}`,
      expression: `bank${slot}`,
      memory: { space: 'cpu', offset: start },
      assign: (value) => [bankEdit(machine, slot, value)],
    };
  });
  const banks = Math.ceil(machine.config.rom.length / BANK_SIZE);
  return [...slots, { name: 'Mapper', value: machine.mapper }, { name: 'ROM banks', value: formatNumber(banks) }];
}
