import type { Machine } from '../../core/machine';
import { readRegister } from '../registers';
import { isBlockInstruction } from '../stepping';

/** The CPU fetches `ldir` and its kin afresh for each byte. To a breakpoint, only the first time is an arrival. */
export class BlockRepeats {
  private interrupted?: string;

  constructor(private readonly machine: Machine) {}

  /** Ask before each step at the instruction, also one that accepts an interrupt. */
  isRepeat(): boolean {
    const { machine } = this;
    const { pc, wz } = machine.cpu.state;
    if (!isBlockInstruction(machine, pc)) return false;
    // Winding back for a repeat leaves PC + 1 in MEMPTR, until an interrupt overwrites it.
    if (wz === ((pc + 1) & 0xffff)) {
      if (machine.interruptDue) this.interrupted = this.progress;
      return true;
    }
    if (this.interrupted !== this.progress) return false;
    if (!machine.interruptDue) this.interrupted = undefined;
    return true;
  }

  private get progress(): string {
    return ['pc', 'sp', 'bc', 'hl'].map((name) => readRegister(this.machine, name)).join();
  }
}
