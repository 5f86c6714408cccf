// The memory that a console shares with the WebAssembly form of its CPU.
import { Cell } from '../written';

/** The part of the API that is used. Node's types have none. */
declare const WebAssembly: { Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer } };

const WASM_PAGE = 0x10000;

/** Where each part lies. `Bytes` is `MemoryMap.bytes`, and `Arena.firstReadsAt` follows it. */
export const ARENA = {
  Written: 0,
  Registers: Cell.Count,
  /** Two words: the index in words of `Bus.firstReads`, or 0 while there is none, and the frame. */
  ReadLog: Cell.Count + 0xf0,
  /** A word that is not 0 while a run heeds `Stops`, which has a byte for each address. */
  HasStops: Cell.Count + 0xf8,
  /** A word: the address of `Arena.trapsAt`. */
  Traps: Cell.Count + 0xfc,
  ResultFlags: Cell.Count + 0x100,
  ReadPages: Cell.Count + 0x200,
  WritePages: Cell.Count + 0x300,
  /** `CallWatch.effects`. */
  Effects: Cell.Count + 0x400,
  /** `WATCH_FIELDS`, and then the `CALL_FIELDS` of each call. */
  Watch: Cell.Count + 0x600,
  Stops: Cell.Count + 0x1000,
  /** `BusObserver.addresses`. */
  Observed: Cell.Count + 0x11000,
  Bytes: Cell.Count + 0x21000,
} as const;

/** The words that a watched run shares with its caller. An index is one of `Bytes`. */
export const WATCH_FIELDS = ['depth', 'maxDepth', 'lastPc', 'lastIndex', 'lastSp', 'lastClock'];

/** Call 0 is the innermost from before the run, and has only its slot. */
export const CALL_FIELDS = ['slot', 'from', 'fromIndex', 'entry', 'entryIndex', 'returnAddress', 'clock'];

export const MAX_WATCHED_CALLS = 64;

/** The fields of `Z80State`, as 32-bit words from `ARENA.Registers`. */
export const REGISTER_FIELDS =
  'clock deadline pc sp a f b c d e h l ix iy wz q refresh refreshTop i af2 bc2 de2 hl2 im iff1 iff2 halted aftermath aftermathAt'.split(
    ' ',
  );

export interface Arena {
  buffer: ArrayBuffer;
  /** Room for a word for each of `Bytes`. It takes no real memory until it is used. */
  firstReadsAt: number;
  /** Room for a byte for each of `Bytes`: not 0 where a watched run must end. */
  trapsAt: number;
  /** Absent where WebAssembly is switched off, or where a limit on address space leaves no room for it. */
  memory?: object;
}

let isRefused = false;

export function createArena(bytes: number): Arena {
  const firstReadsAt = 4 * Math.ceil((ARENA.Bytes + bytes) / 4);
  const trapsAt = firstReadsAt + 4 * bytes;
  const pages = Math.ceil((trapsAt + bytes) / WASM_PAGE);
  try {
    const memory = isRefused ? undefined : new WebAssembly.Memory({ initial: pages, maximum: pages });
    if (memory) return { buffer: memory.buffer, firstReadsAt, trapsAt, memory };
  } catch {
    // Each refusal costs several garbage collections.
    isRefused = true;
  }
  return { buffer: new ArrayBuffer(pages * WASM_PAGE), firstReadsAt, trapsAt };
}
