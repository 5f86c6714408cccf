import { opcodeTable } from '../../core/z80/opcode-table';
import { BANK_SIZE, bankOf, type Place } from '../../symbols/debug-info';
import type { Call } from '../call-stack';
import type { CheckContext } from './findings';
import { Slot, type Usage } from './usage';

const loadsConstant = opcodeTable(({ syntax }) => /^(ld [^,]+,\{n\}|xor a)$/.test(syntax));
const storesA = opcodeTable(({ syntax }) => /^ld \(.*\),a$/.test(syntax));

/** Words that say nothing about what a label is for. */
const GENERAL_WORDS = /^(data|table|start|begin|bank|label|bin|the)$/;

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

  constructor(private readonly context: CheckContext) {}

  forget(): void {
    this.chosenIn.clear();
  }

  step({ moves }: Usage): void {
    if (moves.length === 0 || (moves[0].to !== Slot.A && moves[1]?.to !== Slot.A)) return;
    const { opcode, call } = this.context.run;
    this.isConstantInA = this.loadsConstant[opcode];
    this.loadedAIn = call;
  }

  /** The step just taken has paged this bank in. */
  paged(bank: number): void {
    const { opcode, call } = this.context.run;
    const fromA = storesA()[opcode];
    if (this.loadsConstant[opcode] || (fromA && this.isConstantInA && this.loadedAIn === call)) {
      this.chosenIn.delete(bank);
    } else if (!this.isChosen(bank)) {
      // A routine that only puts a bank back must not take the place of the one that chose it.
      this.chosenIn.set(bank, fromA && !this.isConstantInA ? this.loadedAIn : call);
    }
  }

  /** Whether `label` stands for the same place in the bank that is paged in, where that place is at `offset`. */
  isShared(label: Place, offset: number): boolean {
    const twins = this.context.info.labelsIn('rom', offset, offset + 1);
    if (twins.some(({ name }) => areAlike(name, label.name))) return true;
    return this.isChosen(bankOf(offset)) && (twins.length > 0 || offset % BANK_SIZE === 0);
  }

  /** A choice lasts until the routine that made it returns. */
  private isChosen(bank: number): boolean {
    const call = this.chosenIn.get(bank);
    return call ? this.context.run.stack.calls.includes(call) : this.chosenIn.has(bank);
  }
}
