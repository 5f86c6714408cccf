import type { BankArray } from '../../assets/banks/pack-banks';

/**
 * What is in a file that assets2banks or folder2c made, by its bytes object. The assembler builds the same data a hundred
 * times faster than the compiler. An object has its `area`; that of a C file depends on how it is compiled.
 */
export const generatedArrays = new WeakMap<Uint8Array, { arrays: BankArray[]; area?: string }>();
