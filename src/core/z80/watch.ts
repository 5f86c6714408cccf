// What a debugger asks of a run of instructions, and what it is told afterwards. See `Machine.stepMany`.

export const enum StackEffect {
  Other = 0,
  Call = 1,
  Return = 2,
  LoadSp = 3,
  NearJump = 4,
  FarJump = 5,
  IndirectJump = 6,
}

/** Where the opcodes after $ED begin in `CallWatch.effects`. Those after $DD and $FD share the first page. */
export const ED_PAGE = 0x100;

export interface EnteredCall {
  /** The cycle count on entry, which also identifies the call. */
  enteredAt: number;
  /** The address that was called, and its ROM offset or -1. */
  entry: number;
  entryOffset: number;
  /** The calling or interrupted instruction, and its ROM offset or -1. */
  from: number;
  fromOffset: number;
  returnAddress: number;
  /** Where on the stack the return address is. */
  slot: number;
}

/** A run may go on over pushes, pops, and calls that return in the usual way. This is what it needs to tell them. */
export interface CallWatch {
  /** The `StackEffect` of each opcode. It never changes. */
  readonly effects: Uint8Array;
  /** Where the innermost return address is. */
  readonly innermostSlot: number;
  /** How many more calls it can take. */
  readonly room: number;
  /** After a run, for each call that it entered and did not leave, outermost first. */
  add(call: EnteredCall): void;
}

export interface StepWatch {
  /** By ROM offset: not 0 where an instruction needs attention before it runs. To change it, give a new array. */
  traps: Uint8Array;
  wantsAfter: boolean;
  readonly stack: CallWatch;
}

/** An instruction that has run: its address, its ROM offset, and the cycle on which it began. */
export interface LastInstruction {
  pc: number;
  offset: number;
  began: number;
  /** If this differs from SP, the instruction moved SP from here, and the `CallWatch` has still to follow that. */
  sp: number;
}
