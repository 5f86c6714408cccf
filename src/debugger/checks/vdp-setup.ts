import { hex } from '../../base/format';
import { R0, R1, Code } from '../../core/vdp/state';
import { PortAccess } from '../analysis/analysed-run';
import { siteOf, type CheckContext, type Explanation, type Site } from './findings';
import { sms1Differences } from './sms1';

const PURPOSES = [
  ...['mode', 'display', 'name table', 'colour table', 'pattern table', 'sprite table', 'sprite patterns'],
  ...['backdrop', 'X scroll', 'Y scroll', 'line counter'],
];

/** Programs switch the display on amid their set-up, and set the scroll in their first interrupt. */
const SETTLING_FRAMES = 2;

/** The checks on the VDP's registers while it shows a picture: `vdp-register-unset` and `sms1-differs`. */
export class VdpSetup {
  /** A bit for each register that the program has written. */
  private written = 0;
  /** The write that gave each register its value, and the one that switched the display on. */
  private readonly setBy: (Site | undefined)[] = [];
  private readonly values: number[] = [];
  shownBy?: Site;
  private framesShown = 0;
  private lastDifferences: string[] = [];

  constructor(private readonly context: CheckContext) {}

  /** For registers that were set before we looked, or by the user. */
  trust(registers = -1): void {
    this.written |= registers;
  }

  /** After a step that touched the VDP. */
  access(): void {
    const { run, machine } = this.context;
    const { state, chip } = machine.vdp;
    const isCommand = run.portAccess === PortAccess.Out && run.port & 1 && !state.secondByte;
    if (!isCommand || state.code !== Code.WriteRegister) return;
    const index = (state.address >> 8) & (chip.tms9918 ? 7 : chip.megaDrive ? 31 : 15);
    const value = state.regs[index];
    this.written |= 1 << index;
    if (value !== this.values[index]) this.setBy[index] = siteOf(run);
    if (index === 1 && value & ~(this.values[1] ?? 0) & R1.Display) this.shownBy = this.setBy[1];
    this.values[index] = value;
  }

  frameEnded(): void {
    const { machine } = this.context;
    this.framesShown = machine.vdp.state.regs[1] & R1.Display ? this.framesShown + 1 : 0;
    if (this.framesShown <= SETTLING_FRAMES) return;
    this.checkUnset();
    if (machine.config.cartridge === 'sms' && machine.vdp.mode === 'mode4') this.checkSms1();
  }

  private checkUnset(): void {
    const { machine, findings } = this.context;
    const unset = this.needed.filter((index) => !(this.written & (1 << index)));
    if (unset.length === 0 || !this.shownBy) return;
    const explain = (): Explanation => {
      const list = unset.map((index) => `${index} (${PURPOSES[index]}, ${hex(machine.vdp.state.regs[index])} here)`);
      const [noun, pronoun] = unset.length === 1 ? ['register', 'it'] : ['registers', 'them'];
      return {
        message: `The display is switched on, but the program never sets VDP ${noun} ${list.join(', ')}. A console without a BIOS, or a flash cartridge's menu, leaves other values there.`,
        remedy: `Set ${pronoun} at start-up.`,
        atMacroCall: true,
      };
    };
    findings.report('vdp-register-unset', this.shownBy, explain, '');
  }

  /** Registers 3 and 4 matter in Mode 4 only to a Master System 1, whose BIOS sets them. */
  private get needed(): number[] {
    const { vdp } = this.context.machine;
    if (vdp.mode === 'text') return [0, 2, 4, 7];
    if (vdp.mode === 'multicolor') return [0, 2, 4, 5, 6, 7];
    if (vdp.mode !== 'mode4') return [0, 2, 3, 4, 5, 6, 7];
    return [0, 2, 5, 6, 7, 8, 9, ...(vdp.state.regs[0] & R0.LineIrq ? [10] : [])];
  }

  /** A difference counts once it has lasted for two frames. */
  private checkSms1(): void {
    const { machine, findings } = this.context;
    const differences = sms1Differences(machine.vdp.state);
    for (const { name, register, ...explanation } of differences) {
      const site = this.setBy[register];
      if (site && this.lastDifferences.includes(name))
        findings.report('sms1-differs', site, () => ({ ...explanation, atMacroCall: true }), name);
    }
    this.lastDifferences = differences.map(({ name }) => name);
  }
}
