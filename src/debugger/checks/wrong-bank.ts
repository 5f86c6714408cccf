import { hex } from '../../base/format';
import { emptyOpcodeTable, opcodeAt } from '../../core/z80/opcode-table';
import type { Opcode } from '../../core/z80/opcodes';
import { BANK_SIZE, bankOf, RAM_START, type Place } from '../../symbols/debug-info';
import { halvesOf } from '../registers';
import type { BankChoices } from './bank-choices';
import type { CartridgeCheck } from './cartridge';
import { siteOf, type CheckContext, type Explanation, type Site } from './findings';
import { isWithin, LabelOperands } from './label-operands';
import { REGISTER_NAMES, Slot, type Usage } from './usage';

type Verb = 'reads' | 'calls' | 'jumps to';

/** What an instruction does with addresses. */
interface Role {
  verb?: Verb;
  /** Its operand can be an address, or the high byte of one. */
  hasAddress: boolean;
  /** The slot with the high byte of the address that it uses. */
  through?: number;
  /** The slot that gets the high byte of its operand. */
  loads?: number;
  /** An address with something added to it still points into its table. */
  adds?: { to: number; from: number };
}

/** The high byte of an address that was loaded from a label. */
interface Pointer {
  label: Place;
  loadedAt: Site;
}

function highSlot(register: string): number | undefined {
  const slot = REGISTER_NAMES.indexOf(REGISTER_NAMES.includes(register) ? register : halvesOf(register)[1]);
  return slot < 0 ? undefined : slot;
}

function statedRole({ syntax, flow, encoding }: Opcode): Role {
  const [mnemonic, list = ''] = syntax.split(' ');
  const operands = list.split(',');
  const hasAddress = encoding.includes('nn');
  const pair = /^(ld|cp|out|ot)[id]r?$/.test(mnemonic) ? 'hl' : /\((bc|de|hl|ix|iy)/.exec(list)?.[1];
  const through = pair === undefined ? undefined : highSlot(pair);
  if (flow === 'return') return { hasAddress, verb: 'jumps to', through: Slot.Read + 1 };
  if (flow === 'call' || flow === 'jump') return { hasAddress, through, verb: flow === 'call' ? 'calls' : 'jumps to' };
  if (operands[1] === '{nn}') return { hasAddress, loads: highSlot(operands[0]) };
  if (operands[1] === '{n}' && through === undefined) return { hasAddress: true, loads: highSlot(operands[0]) };
  const role: Role = { hasAddress, through, verb: 'reads' };
  if (!/^(add|adc|sub|sbc|inc|dec)$/.test(mnemonic)) return role;
  const to = highSlot(mnemonic === 'sub' ? 'a' : operands[0]);
  const from = mnemonic.startsWith('ad') ? highSlot(operands[1]) : undefined;
  return to === undefined ? role : { ...role, adds: { to, from: from ?? to } };
}

/** Every role has every field, in one order, because V8 is slow to read objects of many shapes. */
function roleOf(opcode: Opcode): Role {
  const { verb, hasAddress, through, loads, adds } = statedRole(opcode);
  return { verb, hasAddress, through, loads, adds };
}

const roles = emptyOpcodeTable<Role>();

/** `wrong-bank`: a label is read, called or jumped to while another bank is in its slot. */
export class WrongBank {
  private readonly operands: LabelOperands;
  private readonly slots = new Array<Pointer | undefined>(Slot.Count).fill(undefined);
  /** A bit for each slot that holds a pointer. */
  private held = 0;
  private readonly inRam: (Pointer | undefined)[];
  /** By the ROM offset of an instruction that names a label: that label has been used with its own bank. */
  private readonly usedOwnBank: Uint8Array;
  private readonly ramMask: number;
  private readonly moving: (Pointer | undefined)[] = [];

  constructor(
    private readonly context: CheckContext,
    private readonly cartridge: CartridgeCheck,
    private readonly choices: BankChoices,
  ) {
    this.operands = new LabelOperands(context);
    this.inRam = new Array<Pointer | undefined>(context.machine.memory('ram').length).fill(undefined);
    this.usedOwnBank = new Uint8Array(context.machine.memory('rom').length);
    this.ramMask = this.inRam.length - 1;
  }

  forget(): void {
    this.slots.fill(undefined);
    this.inRam.fill(undefined);
    this.held = 0;
    this.choices.forget();
  }

  step(usage: Usage): void {
    const { run, machine } = this.context;
    const { slots, inRam, ramMask } = this;
    const { reads, readAt, writes, writeAt } = run;
    const role = (roles[run.opcode] ??= roleOf(opcodeAt(run.opcode)));
    if (readAt >= RAM_START)
      for (let index = 0; index < reads; index++) this.set(Slot.Read + index, inRam[(readAt + index) & ramMask]);
    const operand = role.hasAddress ? this.operands.current : null;
    const pointer = role.through === undefined ? undefined : slots[role.through];
    if ((operand || pointer) && role.verb && (role.verb !== 'reads' || reads > 0)) {
      const address = role.verb === 'reads' ? readAt : machine.cpu.state.pc;
      if (pointer && isWithin(pointer.label, address)) this.check(role.verb, pointer.label, address, pointer.loadedAt);
      else if (operand?.value === address) this.check(role.verb, operand.label, address);
    }
    this.choices.step(usage);
    if (this.held & usage.touches) this.follow(usage, role);
    // Slot 0 is seldom paged, so its labels are not worth following.
    if (operand && role.loads !== undefined && operand.label.address >= BANK_SIZE)
      this.set(role.loads, { label: operand.label, loadedAt: siteOf(run) });
    if (writeAt >= RAM_START)
      for (let index = 0; index < writes; index++) inRam[(writeAt + index) & ramMask] = slots[Slot.Written + index];
    if (this.held >= 1 << Slot.Registers)
      for (let slot = Slot.Registers; slot < Slot.Fresh; slot++) this.set(slot, undefined);
  }

  private set(slot: number, pointer: Pointer | undefined): void {
    this.slots[slot] = pointer;
    this.held = pointer ? this.held | (1 << slot) : this.held & ~(1 << slot);
  }

  private follow({ moves }: Usage, { adds }: Role): void {
    const { slots, moving } = this;
    const sum = adds && (slots[adds.to] ?? slots[adds.from]);
    for (let index = 0; index < moves.length; index++) moving[index] = slots[moves[index].from];
    for (let index = 0; index < moves.length; index++) this.set(moves[index].to, moving[index]);
    if (adds) this.set(adds.to, sum);
  }

  private check(verb: Verb, label: Place, address: number, loadedAt?: Site): void {
    const { run, machine, info, findings } = this.context;
    const wanted = label.offset + address - label.address;
    const found = machine.romOffsetAt(address);
    const namedAt = loadedAt?.offset ?? run.offset;
    if (found === wanted) this.usedOwnBank[namedAt] = 1;
    if (found === wanted || address >= RAM_START || (found < 0 && machine.locate(address).space !== 'sram')) return;
    // A label with nothing after it only names an address.
    if (label.size === 0 && !info.lines.at(wanted)) return;
    if (found >= 0 && this.choices.isShared(label, label.offset + found - wanted, this.usedOwnBank[namedAt] !== 0))
      return;
    if (this.isHarmless(verb, address, wanted) || (loadedAt && findings.isSilencedAt('wrong-bank', loadedAt))) return;
    const use = siteOf(run);
    // A library's routine is not to blame for the address that it is given.
    const blamesLoad = loadedAt && info.lines.at(loadedAt.offset)?.file !== info.lines.at(use.offset)?.file;
    const explain = (): Explanation => {
      const pagedBy = this.cartridge.pagedBy(address);
      const there = found < 0 ? 'cartridge RAM' : `bank ${bankOf(found)}`;
      const subject = blamesLoad ? 'With this address, the program' : 'This';
      return {
        message: `${subject} ${verb} ${label.name} (${hex(address, 4)}), which is in bank ${bankOf(wanted)}, while ${there} is in slot ${Math.floor(address / BANK_SIZE)}. It gets whatever ${there} has at that address.`,
        remedy: `Page in the bank of ${label.name} first. Code that pages in another, such as an interrupt's handler, must put it back.`,
        notes: [
          ...(blamesLoad ? [{ message: 'The address is used here.', point: use }] : []),
          ...(loadedAt && !blamesLoad ? [{ message: 'The address was loaded here.', point: loadedAt }] : []),
          ...(pagedBy ? [{ message: 'The slot was last paged here.', point: pagedBy }] : []),
        ],
      };
    };
    findings.report('wrong-bank', blamesLoad ? loadedAt : use, explain, loadedAt && String(loadedAt.offset));
  }

  /** Both banks have the same there, as when each holds a copy of a routine or a table. */
  private isHarmless(verb: Verb, address: number, wanted: number): boolean {
    const { run, machine } = this.context;
    if (verb !== 'reads') return this.cartridge.isSameInBothBanks(address, wanted);
    const bytes = machine.memory('rom').subarray(wanted, wanted + run.reads);
    return bytes.every((byte, index) => byte === machine.peek(address + index));
  }
}
