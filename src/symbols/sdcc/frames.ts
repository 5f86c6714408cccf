// Where a function keeps its locals, and where each is in scope.
import { hex } from '../../base/format';
import type { CVariable, Storage } from '../c-program';
import { FUNCTION_LEVEL, type CdbSymbol } from './cdb';
import type { LineMark } from './listing';

/** A function's code. */
export interface Body {
  rom: Uint8Array;
  romOffset: number;
  address: number;
  size: number;
}

/** `push ix`, `ld ix,0`, `add ix,sp` */
const SET_UP_IX = [0xdd, 0xe5, 0xdd, 0x21, 0x00, 0x00, 0xdd, 0x39];
/** `ld a,i`, `di`, `push af` */
const ENTER_CRITICAL = [0xed, 0x57, 0xf3, 0xf5];
/** An interrupt handler pushes AF, BC, DE and HL, and then IY unless that is reserved. */
const SAVE_REGISTERS = [0xf5, 0xc5, 0xd5, 0xe5];
const PUSH_IY = [0xfd, 0xe5];
const [EI, CALL, POP_HL] = [0xfb, 0xcd, 0xe1];

const hasBytes = (rom: Uint8Array, offset: number, bytes: number[]): boolean =>
  bytes.every((byte, at) => rom[offset + at] === byte);

/** With --opt-code-size, a routine of the library sets up IX. */
export function entersByCall({ rom, romOffset }: Pick<Body, 'rom' | 'romOffset'>): boolean {
  return (
    rom[romOffset] === CALL && hasBytes(rom, rom[romOffset + 1] + rom[romOffset + 2] * 256, [POP_HL, ...SET_UP_IX])
  );
}

export interface Frame {
  /** The bytes that the function pushes between its return address and its locals. A .cdb does not say. */
  saved: number;
  usesIx: boolean;
}

export function frameOf({ rom, romOffset }: Body, isInterrupt: boolean): Frame {
  let [at, saved] = [romOffset, 0];
  const passes = (bytes: number[], pushed: number): boolean => {
    if (!hasBytes(rom, at, bytes)) return false;
    [at, saved] = [at + bytes.length, saved + pushed];
    return true;
  };
  if (isInterrupt) {
    passes([EI], 0);
    if (passes(SAVE_REGISTERS, 8)) passes(PUSH_IY, 2);
  } else {
    passes(ENTER_CRITICAL, 2);
  }
  const usesIx = hasBytes(rom, at, SET_UP_IX) || entersByCall({ rom, romOffset: at });
  return { saved: saved + (usesIx ? 2 : 0), usesIx };
}

/**
 * A parameter's offset allows for a saved IX whether or not its function saves one, unless the module was compiled
 * with --fomit-frame-pointer. That shows where the first parameter comes right after the return address, or after the
 * three more bytes of a banked call.
 */
export function showsOmittedPointer(locals: CdbSymbol[], isInBank: boolean): boolean {
  const first = Math.min(
    ...locals.filter(({ space, stackOffset }) => space === 'B' && stackOffset > 0).map((each) => each.stackOffset),
  );
  return first === 2 || (first === 5 && isInBank);
}

/** A local's offset is from whatever the function has saved. */
export function storageOf({ space, stackOffset, registers }: CdbSymbol, frame: Frame, omitsPointer: boolean): Storage {
  if (space !== 'B' || stackOffset === 0) return { kind: 'registers', names: registers };
  const allowance = omitsPointer && !frame.usesIx ? 0 : 2;
  return { kind: 'stack', offset: stackOffset - (stackOffset > 0 ? allowance : frame.saved) };
}

/** Where the parameters that come in registers are kept, as operands. A .cdb puts those in block 0. */
export function parameterSlotsOf(locals: CdbSymbol[]): Set<string> {
  const bytesOf = ({ stackOffset, type }: CdbSymbol): string[] =>
    Array.from({ length: Math.min(type.size, 4) }, (_, at) => `(ix-${hex(Math.abs(stackOffset + at))})`);
  const parameters = locals.filter(({ block, stackOffset }) => block === 0 && stackOffset <= 0);
  return new Set(parameters.flatMap((each) => (each.space === 'B' ? bytesOf(each) : each.registers)));
}

/** The code of a local's block and of those inside it. A .cdb has no tree of blocks, but their order and depth imply one. */
export function scopeOf(local: CdbSymbol, locals: CdbSymbol[], marks: LineMark[], end: number): CVariable['scope'] {
  if (local.level <= FUNCTION_LEVEL) return undefined;
  const nestings = [...locals, ...marks.flatMap(({ nesting }) => nesting ?? [])];
  const later = nestings.filter(({ block, level }) => block > local.block && level <= local.level);
  const nextBlock = later.reduce((least, { block }) => Math.min(least, block), Infinity);
  const isInside = ({ nesting }: LineMark): boolean =>
    !!nesting && nesting.block >= local.block && nesting.block < nextBlock;
  // The locals of an inlined function are in a block that has no lines.
  const belongs = marks.some(isInside) ? isInside : ({ nesting }: LineMark): boolean => !nesting;
  const [first, last] = [marks.findIndex(belongs), marks.findLastIndex(belongs)];
  if (first < 0) return { from: 0, to: 0 };
  const next = marks.find((mark, index) => index > last && mark.nesting);
  return { from: marks[first].romOffset, to: next?.romOffset ?? end };
}
