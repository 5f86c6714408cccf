import { hex } from '../../base/format';
import type { Machine } from '../../core/machine';
import { safeVramSpacing } from '../../core/vdp/access-slots';
import { Code, R1 } from '../../core/vdp/state';
import { PortAccess, type AnalysedRun } from '../analysis/analysed-run';
import { siteOf, type CheckContext, type Explanation, type Site } from './findings';

const enum Port {
  Decoded = 0xc1,
  Data = 0x80,
  Control = 0x81,
}

/** In the text and multicolour modes the VDP fetches less, and lets the CPU in sooner. */
const SPARSE_MODE_SPACING = 13;
const END_OF_SPRITES = 0xd0;

export const touchesVdp = ({ portAccess, port }: AnalysedRun): boolean =>
  portAccess !== PortAccess.None && (port & 0xc0) === 0x80;

/** Whether the byte just sent belongs to a sprite that is not shown. Programs send their whole table, used or not. */
export function isUnusedSpriteByte({ port }: AnalysedRun, { vdp }: Machine): boolean {
  const { regs, vram, address, code } = vdp.state;
  if ((port & Port.Decoded) !== Port.Data || code === Code.WriteCram) return false;
  const mode4 = vdp.mode === 'mode4';
  const table = (regs[5] & (mode4 ? 0x7e : 0x7f)) << 7;
  const at = ((address - 1) & 0x3fff) - table;
  if (at < 0 || at >= (mode4 ? 0x100 : 0x80)) return false;
  if (mode4 && at >= 0x40 && at < 0x80) return true;
  const sprite = !mode4 ? at >> 2 : at < 0x40 ? at : (at - 0x80) >> 1;
  const yOf = (number: number): number => vram[table + (mode4 ? number : 4 * number)];
  for (let number = 0; number <= sprite; number++) if (yOf(number) === END_OF_SPRITES) return true;
  return yOf(sprite) >= vdp.activeLines && yOf(sprite) < 0xf0;
}

/** A VDP command or transfer that an interrupt handler has corrupted. */
interface Corruption {
  kind: 'command' | 'transfer';
  by: Site;
  address: number;
}

/** The VDP as some code left it when an interrupt came. */
export interface InterruptedVdp {
  halfSent: boolean;
  address: number;
  code: number;
  corruption?: Corruption;
  /** The handler's first access, and its first that moves the address. */
  touched?: Site;
  moved?: Site;
}

/** The checks on how the CPU uses the VDP's two ports: `vram-too-fast` and `vdp-interrupted`. */
export class VdpPorts {
  /** The last access that took one of the VDP's turns at VRAM, if it was in the active display. */
  private lastAccessAt = -Infinity;
  private lastWasData = false;
  private corruption?: Corruption;

  constructor(private readonly context: CheckContext) {}

  forget(): void {
    this.lastAccessAt = -Infinity;
    this.corruption = undefined;
  }

  interrupted(): InterruptedVdp {
    const { secondByte: halfSent, address, code } = this.context.machine.vdp.state;
    const { corruption } = this;
    this.corruption = undefined;
    return { halfSent, address, code, corruption };
  }

  /** It is a fault only if the interrupted code goes on where it was. A handler may also put the address back. */
  resumed({ halfSent, address, code, corruption, touched, moved }: InterruptedVdp): void {
    const { state } = this.context.machine.vdp;
    if (halfSent && touched) this.corruption = { kind: 'command', by: touched, address };
    else if (moved && (state.address !== address || state.code !== code))
      this.corruption = corruption ?? { kind: 'transfer', by: moved, address };
    else this.corruption = corruption;
  }

  /** After a step that `touchesVdp`. `interrupted` is for each interrupt in progress. */
  access(interrupted: readonly { vdp: InterruptedVdp }[]): void {
    const { run, machine } = this.context;
    const { state } = machine.vdp;
    const isData = (run.port & Port.Decoded) === Port.Data;
    const isCommand = !isData && run.portAccess === PortAccess.Out;
    for (const { vdp } of interrupted) {
      vdp.touched ??= siteOf(run);
      if (isData || isCommand) vdp.moved ??= siteOf(run);
    }
    const { corruption } = this;
    if (corruption && (isData || isCommand)) {
      if (isData === (corruption.kind === 'transfer'))
        this.context.findings.report('vdp-interrupted', siteOf(run), () => explainCorruption(corruption));
      this.corruption = undefined;
    }
    const setsReadAddress = isCommand && !state.secondByte && state.code === Code.ReadVram;
    const reachesVram = isData && (run.portAccess === PortAccess.In || state.code !== Code.WriteCram);
    if (reachesVram || setsReadAddress) this.checkSpacing(reachesVram);
  }

  private checkSpacing(isData: boolean): void {
    const { run, machine, findings } = this.context;
    const { regs, activeLines } = machine.vdp.state;
    const active = (regs[1] & R1.Display) !== 0 && run.portLine < activeLines;
    const found = run.portAt - this.lastAccessAt;
    // After a read address is set, only a read has to wait.
    const counts = isData && (this.lastWasData || run.portAccess === PortAccess.In);
    this.lastAccessAt = active ? run.portAt : -Infinity;
    this.lastWasData = isData;
    const needed = this.neededSpacing;
    if (!active || !counts || found >= needed) return;
    const reading = run.portAccess === PortAccess.In;
    const explain = (): Explanation => ({
      message: `VRAM is ${reading ? 'read' : 'written'} ${found} cycles after the last access, on line ${run.portLine} of the active display, where the VDP needs ${needed}. A console ${reading ? 'gives stale bytes' : 'drops or misplaces bytes'}.`,
      remedy: `Do this in vertical blanking or with the display off, or add ${needed - found} cycles between accesses.`,
    });
    findings.report('vram-too-fast', siteOf(run), explain, this.unrolledBlock());
  }

  private get neededSpacing(): number {
    const { machine, options } = this.context;
    const { mode } = machine.vdp;
    if (mode === 'text' || mode === 'multicolor') return SPARSE_MODE_SPACING;
    return options.vramSpacing ?? safeVramSpacing(machine.config.model);
  }

  /** A row of `outi` is one fault, wherever in it the display begins. Names the row by its start. */
  private unrolledBlock(): string | undefined {
    const { run, machine } = this.context;
    const sameAs = (address: number): boolean =>
      machine.peek(address) === machine.peek(run.pc) && machine.peek(address + 1) === machine.peek(run.pc + 1);
    let start = run.pc;
    while (start >= 2 && sameAs(start - 2)) start -= 2;
    return start === run.pc && !sameAs(start + 2) ? undefined : `${machine.romOffsetAt(start)} ${start}`;
  }
}

function explainCorruption({ kind, by, address }: Corruption): Explanation {
  const interrupt = 'An interrupt came';
  return {
    message:
      kind === 'command'
        ? `${interrupt} between the two bytes of this VDP command, and its handler used the VDP. The VDP forgets the first byte, and takes this one as the start of another command.`
        : `${interrupt} during this transfer, at VDP address ${hex(address, 4)}, and its handler moved the address. The rest of the transfer goes to the wrong place.`,
    remedy: `Put di before the ${kind} and ei after it, or do it just after the frame interrupt.`,
    notes: [{ message: 'The handler uses the VDP here.', point: by }],
  };
}
