import { opcodeTable } from '../../core/z80/opcode-table';
import { BANK_SIZE, bankOf, type Place } from '../../symbols/debug-info';
import type { Call } from '../call-stack';
import type { CheckContext } from './findings';
import type { Usage } from './usage';

const loadsConstant = opcodeTable(({ syntax }) => /^(ld [^,]+,\{n\}|xor a)$/.test(syntax));
const storesA = opcodeTable(({ syntax }) => /^ld \(.*\),a$/.test(syntax));

/** Words that say nothing about what a label is for. */
const GENERAL_WORDS = /^(data|table|start|begin|bank|label|bin|the)$/;

const COUNTED_BANK = /,[\s(]*(?::|bank\()([\w@.]+)[\s)]*[-+]/i;

function wordsOf(name: string): string[] {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).map((word) => word.toLowerCase());
}

/** `Level1` and `Level2`, or `ForestHeader` and `CaveHeader`, but not `LevelTiles` and `LevelMusic`. */
function areAlike(one: string, other: string): boolean {
  const [first, second] = [wordsOf(one), wordsOf(other)];
  const last = first.at(-1) ?? '';
  return first.join() === second.join() || (last === second.at(-1) && !GENERAL_WORDS.test(last));
}

/** Tells when a program uses one address for several banks on purpose, by how it came to page a bank in. */
export class BankChoices {
  /** For each bank whose number was worked out or passed as an argument: the call that did so. */
  private readonly chosenIn = new Map<number, Call | undefined>();
  private readonly loadsConstant = loadsConstant();
  private isConstantInA = false;
  private loadedAIn?: Call;
  private loadedAAt = -1;
  /** For each bank that was last paged in by a constant in A: the ROM offset of the instruction that loaded that. */
  private readonly namedAt = new Map<number, number>();
  /** The bank that was last paged in, and the call that did it, until the CPU first uses that slot. */
  private unused?: { bank: number; slot: number; call?: Call };

  constructor(private readonly context: CheckContext) {}

  forget(): void {
    this.chosenIn.clear();
    this.namedAt.clear();
    this.unused = undefined;
  }

  /** After the step has been checked. */
  step({ movesToA }: Usage): void {
    const { opcode, call, pc, offset, reads, readAt } = this.context.run;
    const slot = this.unused?.slot;
    if (slot !== undefined && (bankOf(pc) === slot || (reads > 0 && bankOf(readAt) === slot))) this.unused = undefined;
    if (!movesToA) return;
    this.isConstantInA = this.loadsConstant[opcode];
    this.loadedAIn = call;
    this.loadedAAt = offset;
  }

  /** The step just taken has paged this bank in. */
  paged(bank: number, slot: number): void {
    const { opcode, call } = this.context.run;
    this.unused = { bank, slot, call };
    const fromA = storesA()[opcode];
    this.namedAt.set(bank, fromA && this.isConstantInA ? this.loadedAAt : -1);
    if (this.loadsConstant[opcode] || (fromA && this.isConstantInA && this.loadedAIn === call)) {
      this.chosenIn.delete(bank);
    } else if (!this.isChosen(bank)) {
      // A routine that only puts a bank back must not take the place of the one that chose it.
      this.chosenIn.set(bank, fromA && !this.isConstantInA ? this.loadedAIn : call);
    }
  }

  /**
   * Whether `label` stands for the same place in the bank that is paged in, where that place is at `offset`.
   * `hasUsedOwnBank` says that the same code has also run with the label's bank.
   */
  isShared(label: Place, offset: number, hasUsedOwnBank: boolean): boolean {
    const twins = this.context.info.labelsIn('rom', offset, offset + 1);
    if (twins.some(({ name }) => areAlike(name, label.name)) || this.isCountedFrom(label, bankOf(offset))) return true;
    if (twins.length === 0 && offset % BANK_SIZE !== 0) return false;
    const { unused } = this;
    const { call } = this.context.run;
    // A routine for several banks: each caller pages one in just for it.
    if (hasUsedOwnBank && unused?.bank === bankOf(offset) && unused.call !== call && this.isActive(unused.call))
      this.chosenIn.set(unused.bank, call);
    return this.isChosen(bankOf(offset));
  }

  /** The bank's number was written as `:Label+1`, or the like. */
  private isCountedFrom({ name }: Place, bank: number): boolean {
    const { info, findings } = this.context;
    const line = info.lines.at(this.namedAt.get(bank) ?? -1);
    return !!line && COUNTED_BANK.exec(findings.lineText(line))?.[1] === name;
  }

  /** A choice lasts until the routine that made it returns. */
  private isChosen(bank: number): boolean {
    return this.chosenIn.has(bank) && this.isActive(this.chosenIn.get(bank));
  }

  private isActive(call: Call | undefined): boolean {
    return !call || this.context.run.stack.calls.includes(call);
  }
}
