// The arithmetic behind the generated handlers. Whatever computes flags also leaves them in Q.
// This is also compiled to WebAssembly, so it must keep to what scripts/wasm/compile.ts knows.
import { RESULT_FLAGS } from './result-flags';
import { Flag, type Z80State } from './state';

function signAndZero(value: number): number {
  return (value & (Flag.S | Flag.XY)) | (((value - 1) >> 8) & Flag.Z);
}

export function add(s: Z80State, value: number, carry: number): void {
  const sum = s.a + value + carry;
  const carries = s.a ^ value ^ sum;
  s.a = sum & 0xff;
  s.q = s.f = signAndZero(sum & 0xff) | (carries & Flag.H) | (((carries >> 5) ^ (carries >> 6)) & Flag.P) | (sum >> 8);
}

function differenceFlags(from: number, value: number, difference: number): number {
  const borrows = from ^ value ^ difference;
  const overflow = ((borrows >> 5) ^ (borrows >> 6)) & Flag.P;
  return signAndZero(difference & 0xff) | (borrows & Flag.H) | overflow | Flag.N | ((difference >> 8) & Flag.C);
}

export function subtract(s: Z80State, value: number, carry: number): void {
  const difference = s.a - value - carry;
  s.q = s.f = differenceFlags(s.a, value, difference);
  s.a = difference & 0xff;
}

export function compare(s: Z80State, value: number): void {
  s.q = s.f = (differenceFlags(s.a, value, s.a - value) & ~Flag.XY) | (value & Flag.XY);
}

export function negate(s: Z80State): void {
  const value = s.a;
  s.a = 0;
  subtract(s, value, 0);
}

export function logic(s: Z80State, result: number, halfCarry: number): void {
  s.a = result;
  s.q = s.f = RESULT_FLAGS[result] | halfCarry;
}

export function increment(s: Z80State, value: number): number {
  const result = (value + 1) & 0xff;
  s.q = s.f = (s.f & Flag.C) | signAndZero(result) | ((value ^ result) & Flag.H) | (((~value & result) >> 5) & Flag.P);
  return result;
}

export function decrement(s: Z80State, value: number): number {
  const result = (value - 1) & 0xff;
  const overflow = ((value & ~result) >> 5) & Flag.P;
  s.q = s.f = (s.f & Flag.C) | signAndZero(result) | ((value ^ result) & Flag.H) | overflow | Flag.N;
  return result;
}

export function addWords(s: Z80State, left: number, right: number): number {
  const sum = left + right;
  s.wz = (left + 1) & 0xffff;
  const kept = s.f & (Flag.S | Flag.Z | Flag.P);
  s.q = s.f = kept | ((sum >> 8) & Flag.XY) | (((left ^ right ^ sum) >> 8) & Flag.H) | (sum >> 16);
  return sum & 0xffff;
}

/** `adc hl` with a sign of 1, `sbc hl` with -1. */
export function addWordsWithCarry(s: Z80State, left: number, right: number, sign: number): number {
  const sum = left + sign * (right + (s.f & Flag.C));
  const carries = (left ^ right ^ sum) >> 8;
  const result = sum & 0xffff;
  s.wz = (left + 1) & 0xffff;
  s.q = s.f =
    ((result >> 8) & (Flag.S | Flag.XY)) |
    (result === 0 ? Flag.Z : 0) |
    (carries & Flag.H) |
    (((carries >> 5) ^ (carries >> 6)) & Flag.P) |
    (sign & Flag.N) |
    ((sum >> 16) & Flag.C);
  return result;
}

export function shifted(s: Z80State, result: number, carry: number): number {
  s.q = s.f = RESULT_FLAGS[result & 0xff] | carry;
  return result & 0xff;
}

export function rotatedAccumulator(s: Z80State, result: number, carry: number): void {
  s.a = result & 0xff;
  s.q = s.f = (s.f & (Flag.S | Flag.Z | Flag.P)) | (result & Flag.XY) | carry;
}

export function testBit(s: Z80State, bit: number, undocumented: number): void {
  s.q = s.f = (s.f & Flag.C) | Flag.H | (RESULT_FLAGS[bit] & ~Flag.XY) | (undocumented & Flag.XY);
}

/** The flags of `in r,(c)`, `rld` and `rrd`. */
export function tested(s: Z80State, value: number): number {
  s.q = s.f = (s.f & Flag.C) | RESULT_FLAGS[value];
  return value;
}

export function loadSpecial(s: Z80State, value: number): void {
  s.a = value;
  s.q = s.f = (s.f & Flag.C) | signAndZero(value) | (s.iff2 << 2);
}

export function decimalAdjust(s: Z80State): void {
  const carry = s.a > 0x99 ? Flag.C : s.f & Flag.C;
  const correction = (carry ? 0x60 : 0) | (s.f & Flag.H || (s.a & 15) > 9 ? 6 : 0);
  const result = (s.f & Flag.N ? s.a - correction : s.a + correction) & 0xff;
  s.q = s.f = RESULT_FLAGS[result] | ((s.a ^ result) & Flag.H) | (s.f & Flag.N) | carry;
  s.a = result;
}

export function complement(s: Z80State): void {
  s.a ^= 0xff;
  s.q = s.f = (s.f & ~Flag.XY) | (s.a & Flag.XY) | Flag.H | Flag.N;
}

/** `scf` and `ccf`. */
export function setCarries(s: Z80State, carries: number): void {
  s.q = s.f = (s.f & (Flag.S | Flag.Z | Flag.P)) | (((s.q ^ s.f) | s.a) & Flag.XY) | carries;
}

/** Counts BC down, and gives the P/V flag of a block copy or search. */
function countDown(s: Z80State): number {
  s.c = (s.c - 1) & 0xff;
  if (s.c === 0xff) s.b = (s.b - 1) & 0xff;
  return (s.b | s.c) === 0 ? 0 : Flag.P;
}

function blockBits(value: number): number {
  return (value & 0x08) | ((value << 4) & 0x20);
}

export function blockCopied(s: Z80State, value: number): void {
  s.q = s.f = (s.f & (Flag.S | Flag.Z | Flag.C)) | countDown(s) | blockBits(s.a + value);
}

export function blockCompared(s: Z80State, value: number): void {
  const flags = differenceFlags(s.a, value, s.a - value) & (Flag.S | Flag.Z | Flag.H | Flag.N);
  s.q = s.f = (s.f & Flag.C) | flags | countDown(s) | blockBits(s.a - value - ((flags >> 4) & 1));
}

export function blockTransferred(s: Z80State, value: number, addend: number): void {
  const sum = value + addend;
  const parity = RESULT_FLAGS[(sum & 7) ^ s.b] & Flag.P;
  s.q = s.f = signAndZero(s.b) | parity | ((value >> 6) & Flag.N) | ((sum >> 8) * (Flag.H | Flag.C));
}

/** Moving PC back passes its high byte through the flags. */
export function repeatBlock(s: Z80State): void {
  s.pc = (s.pc - 2) & 0xffff;
  s.wz = (s.pc + 1) & 0xffff;
  s.q = s.f = (s.f & ~Flag.XY) | ((s.pc >> 8) & Flag.XY);
}

/** A repeating `inir` or `otir` also steps B once more inside the ALU, which shows in H and P/V. */
export function repeatTransfer(s: Z80State): void {
  repeatBlock(s);
  const stepped = s.b + (s.f & Flag.C ? 1 - (s.f & Flag.N) : 0);
  s.q = s.f = ((s.f & ~Flag.H) | ((s.b ^ stepped) & Flag.H)) ^ (~RESULT_FLAGS[stepped & 7] & Flag.P);
}
