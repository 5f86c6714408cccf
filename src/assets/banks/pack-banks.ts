// Places groups of arrays in banks, where assets2banks would.
import { UserError } from '../../base/errors';
import { plural } from '../../base/format';

export interface BankArray {
  /** In C. */
  name: string;
  data: Uint8Array;
  isWords?: boolean;
}

export interface BankOptions {
  bankSize: number;
  /** The room in the first bank, if it has less or more. */
  firstSize?: number;
  allowsSplitting: boolean;
}

const sizeOf = (arrays: BankArray[]): number => arrays.reduce((sum, { data }) => sum + data.length, 0);

/** Fills new banks in a row. An array that crosses the end of one is cut into `NAME_PART0` and so on. */
function split(group: BankArray[], bankSize: number): BankArray[][] {
  const banks: BankArray[][] = [[]];
  for (const array of group) {
    for (let at = 0, part = 0; at < array.data.length; part++) {
      if (sizeOf(banks.at(-1)!) === bankSize) banks.push([]);
      const data = array.data.subarray(at, at + bankSize - sizeOf(banks.at(-1)!));
      banks
        .at(-1)!
        .push(data.length === array.data.length ? array : { ...array, name: `${array.name}_PART${part}`, data });
      at += data.length;
    }
  }
  return banks;
}

/** The largest group goes first, and each into the first bank that has room. Throws a `UserError`. */
export function packBanks(groups: BankArray[][], { bankSize, firstSize, allowsSplitting }: BankOptions): BankArray[][] {
  const banks: BankArray[][] = firstSize === undefined ? [] : [[]];
  const roomIn = (index: number): number => ((index === 0 ? firstSize : undefined) ?? bankSize) - sizeOf(banks[index]);
  for (const group of groups.toSorted((a, b) => sizeOf(b) - sizeOf(a))) {
    const size = sizeOf(group);
    const bank = banks.find((_, index) => roomIn(index) >= size);
    if (bank) bank.push(...group);
    else if (size <= bankSize) banks.push([...group]);
    else if (allowsSplitting) banks.push(...split(group, bankSize));
    else {
      const what = group.length > 1 ? `The group that starts with ${group[0].name}` : group[0].name;
      throw new UserError(`${what} has ${plural(size, 'byte')}, and a bank holds ${plural(bankSize, 'byte')}.`, {
        code: 'bank-overflow',
        remedy: 'Make it smaller, or pass --allowsplitting.',
      });
    }
  }
  return banks;
}
