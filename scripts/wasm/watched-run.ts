// A step of `runWatched`, in the language of compile.ts. `Machine.stepMany` says where such a run ends.
import { Page } from '../../src/core/memory-map';
import { CALL_FIELDS } from '../../src/core/z80/arena';
import { ED_PAGE, StackEffect } from '../../src/core/z80/watch';

const field = (name: string): string => `calls[depth * ${CALL_FIELDS.length} + ${CALL_FIELDS.indexOf(name)}]`;

/**
 * `watchedStep` gives 0 when the run is over. It follows SP as `CallStack` does for as long as that is simple, and each
 * of its helpers gives 1 for a move that it leaves to that class.
 */
export const WATCHED_STEP = `
  function indexOf(address) {
    return readPages[address >> ${Page.Shift}] | (address & ${Page.Mask});
  }
  function peek(address) {
    return bytes[indexOf(address & 0xffff)];
  }
  function effectAt(pc) {
    const first = peek(pc);
    return effects[first === 0xed ? ${ED_PAGE} + peek(pc + 1) : (first | 0x20) === 0xfd ? peek(pc + 1) : first];
  }
  function enter(from, fromIndex) {
    const returnAddress = peek(s.sp) | (peek(s.sp + 1) << 8);
    const isUnusual = depth >= maxDepth || returnAddress === s.pc;
    if (isUnusual === 0) {
      depth += 1;
      ${field('slot')} = s.sp;
      ${field('from')} = from;
      ${field('fromIndex')} = fromIndex;
      ${field('entry')} = s.pc;
      ${field('entryIndex')} = indexOf(s.pc);
      ${field('returnAddress')} = returnAddress;
      ${field('clock')} = s.clock;
    }
    return isUnusual;
  }
  function leave(sp) {
    const isUnusual = depth === 0 || ${field('slot')} !== sp;
    if (isUnusual === 0) depth -= 1;
    return isUnusual;
  }
  function followSp(pc, index, sp) {
    const effect = effectAt(pc);
    return effect === ${StackEffect.Call} ? enter(pc, index)
      : effect === ${StackEffect.Return} ? leave(sp)
      : effect === ${StackEffect.LoadSp} || ((${field('slot')} - sp) & 0xffff) < (((s.sp - sp) << 16) >> 16);
  }
  function watchedStep() {
    const pc = s.pc, sp = s.sp, clock = s.clock, index = indexOf(pc);
    execute();
    const isUnusual = s.sp !== sp ? followSp(pc, index, sp) : 0;
    const ends = isUnusual | (s.clock >= s.deadline) | memory[traps + indexOf(s.pc)];
    if (ends) {
      lastPc = pc;
      lastIndex = index;
      lastClock = clock;
      lastSp = isUnusual ? sp : s.sp;
    }
    return ends === 0;
  }`;
