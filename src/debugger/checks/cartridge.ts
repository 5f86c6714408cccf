import { hex } from '../../base/format';
import type { MapperKind } from '../../core/config';
import { BANK_SIZE, bankOf, MAPPER_REGISTERS } from '../../symbols/debug-info';
import type { BankChoices } from './bank-choices';
import { nameAddress, callerOf, siteOf, type CheckContext, type Explanation, type Site } from './findings';

const IS_REGISTER: Record<MapperKind, (address: number) => boolean> = {
  sega: (address) => address >= MAPPER_REGISTERS,
  codemasters: (address) => address < 0xc000 && address % BANK_SIZE === 0,
  korean: (address) => address === 0xa000,
  'korean-msx': (address) => address <= 3,
  none: () => false,
};

/** Code that is the same for this long in both banks was put there to switch between them. */
const SHARED_CODE_BYTES = 8;
const JUMP_LENGTHS = new Map([
  [0xc9, 1],
  [0xe9, 1],
  [0x18, 2],
  [0xc3, 3],
]);
const PAGE = 0x2000;

/** The checks on what the CPU does to the cartridge: `write-to-rom` and `bank-switched-under-pc`. */
export class CartridgeCheck {
  /** For each 8 KB below RAM: where in ROM its last byte is, and the write that put it there. */
  private readonly pages: { offset: number; by?: Site }[];

  constructor(
    private readonly context: CheckContext,
    private readonly choices: BankChoices,
  ) {
    this.pages = Array.from({ length: 6 }, (_, page) => ({ offset: this.offsetOf(page) }));
  }

  forget(): void {
    this.pages.forEach((_, page) => (this.pages[page] = { offset: this.offsetOf(page) }));
  }

  /** After a step that wrote to memory. */
  wrote(pushed: boolean): void {
    const { run, machine, findings } = this.context;
    const last = (run.writeAt + run.writes - 1) & 0xffff;
    const isRegister = IS_REGISTER[machine.mapper];
    if (isRegister(run.writeAt) || isRegister(last)) return this.paged();
    const address = machine.romOffsetAt(run.writeAt) >= 0 ? run.writeAt : last;
    const isBlockCopy = machine.peek(run.pc) === 0xed && (machine.peek(run.pc + 1) & 0xe7) === 0xa0;
    // A block copy onto itself is a way to wait.
    if (machine.romOffsetAt(address) < 0 || (run.reads > 0 && run.readAt === address && isBlockCopy)) return;
    findings.report('write-to-rom', siteOf(run), () => this.explainWrite(address, pushed));
  }

  /** After a return, which may come back to a slot that holds another bank by now. */
  returned(): void {
    const { run, machine } = this.context;
    const { call } = run;
    if (!call || call.fromOffset < 0 || machine.cpu.state.pc !== call.returnAddress) return;
    const by = this.pages[Math.floor(call.from / PAGE)]?.by;
    if (!by || by.cycles < call.enteredAt) return;
    const what = call.kind === 'call' ? 'call' : 'interrupt';
    this.checkBank(by, call.from, call.fromOffset, (banks) => ({
      message: `This puts ${banks}, and the ${what} returns to ${hex(call.returnAddress, 4)} without putting it back. A console runs whatever the new bank has there.`,
      remedy: 'Save the bank before switching, and restore it before returning.',
      notes: [{ message: `The ${what} came from here.`, point: callerOf(call) }],
    }));
  }

  /** The write that last changed what is at an address below RAM. */
  pagedBy(address: number): Site | undefined {
    return this.pages[Math.floor(address / PAGE)].by;
  }

  private paged(): void {
    const { run } = this.context;
    const site = siteOf(run);
    this.pages.forEach((known, page) => {
      const offset = this.offsetOf(page);
      if (known.offset === offset) return;
      this.pages[page] = { offset, by: site };
      if (offset >= 0) this.choices.paged(bankOf(offset), Math.floor((page * PAGE) / BANK_SIZE));
    });
    if (run.offset < 0) return;
    this.checkBank(site, run.pc, run.offset, (banks) => ({
      message: `This puts ${banks}, where the CPU is running. A console continues with whatever the new bank has at ${hex(this.context.machine.cpu.state.pc, 4)}.`,
      remedy: 'Switch banks from code in another slot, in the first 1 KB, or in RAM.',
    }));
  }

  /** The code at `address` was at `offset` in ROM, and the CPU is about to go on just after it. */
  private checkBank(by: Site, address: number, offset: number, explain: (banks: string) => Explanation): void {
    const { machine, findings } = this.context;
    const now = machine.romOffsetAt(address);
    const { pc } = machine.cpu.state;
    if (now === offset || Math.abs(pc - address) > 4 || this.isSameInBothBanks(pc, offset + pc - address)) return;
    const bank = (at: number): string => (at < 0 ? 'cartridge RAM' : `bank ${Math.floor(at / BANK_SIZE)}`);
    const banks = `${bank(now)} in place of ${bank(offset)} in slot ${Math.floor(address / BANK_SIZE)}`;
    findings.report('bank-switched-under-pc', by, () => explain(banks));
  }

  /** Whether the code at `address` is the same as that at `offset` in ROM. */
  isSameInBothBanks(address: number, offset: number): boolean {
    const { machine } = this.context;
    const rom = machine.memory('rom');
    for (let at = 0, end = SHARED_CODE_BYTES; at < end; at++) {
      if (machine.peek(address + at) !== rom[offset + at]) return false;
      end = Math.min(end, at + (JUMP_LENGTHS.get(rom[offset + at]) ?? SHARED_CODE_BYTES));
    }
    return true;
  }

  private offsetOf(page: number): number {
    return this.context.machine.romOffsetAt((page + 1) * PAGE - 1);
  }

  private explainWrite(address: number, pushed: boolean): Explanation {
    const couldBeRam = address >= 0x8000 && this.context.machine.mapper === 'sega';
    const remedy = pushed
      ? 'Point SP at RAM before any push, call or interrupt.'
      : `Keep variables in RAM, from $C000${couldBeRam ? ', or switch cartridge RAM on first with bit 3 of $FFFC' : ''}, and check the pointer.`;
    return {
      message: `This ${pushed ? 'pushes' : 'writes'} to ${nameAddress(this.context, address)}, which is ROM. A console drops the write, and some flash cartridges take it as a command.`,
      remedy,
    };
  }
}
