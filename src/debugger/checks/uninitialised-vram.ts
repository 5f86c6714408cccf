import { listOf } from '../../base/format';
import { Code } from '../../core/vdp/state';
import { PortAccess } from '../analysis/analysed-run';
import type { CheckContext, Explanation, Site } from './findings';
import { UnwrittenOnScreen, type Band, type Part, type Written } from './unwritten-on-screen';

/** Programs switch the display on amid their set-up, and send their sprites in their first interrupt. */
const SETTLING_FRAMES = 2;
const ALL_COLOURS = -1;

/** `uninitialised-vram`: the screen shows VRAM or CRAM that the program has never written. */
export class UninitialisedVram {
  private readonly written: Written = { vram: new Uint8Array(0x4000), colours: 0 };
  private bands: Band[] = [];
  /** For how many frames in a row each part has been on the screen. */
  private framesShown = new Map<Part, number>();
  /** Parts that appear together are one finding. */
  private readonly identities = new Map<Part, string>();

  constructor(private readonly context: CheckContext) {
    this.forget();
  }

  /** For what was there before we looked. */
  trustAll(): void {
    this.written.vram.fill(1);
    this.written.colours = ALL_COLOURS;
  }

  trust(space: 'vram' | 'cram', offset: number): void {
    if (space === 'vram') this.written.vram[offset] = 1;
    else this.written.colours |= 1 << (this.context.machine.vdp.chip.handheld ? offset >> 1 : offset);
  }

  forget(): void {
    this.bands = [{ from: 0, to: Infinity, regs: this.context.machine.vdp.state.regs.slice() }];
  }

  /** After a step that touched the VDP. */
  access(): void {
    const { run, machine } = this.context;
    if (run.portAccess !== PortAccess.Out) return;
    const { state, chip } = machine.vdp;
    const address = (state.address - 1) & 0x3fff;
    if (run.port & 1) {
      if (!state.secondByte && state.code === Code.WriteRegister) this.registerWritten();
    } else if (state.code < (chip.megaDrive ? Code.WriteRegister : Code.WriteCram)) {
      this.trust('vram', address);
    } else if (!chip.handheld || address & 1) {
      this.trust('cram', address & (state.cram.length - 1));
    }
  }

  /** `shownBy` switched the display on. */
  frameEnded(shownBy: Site | undefined): void {
    const { written, bands, identities } = this;
    const { machine, findings } = this.context;
    this.forget();
    if (!shownBy || (written.colours === ALL_COLOURS && !written.vram.includes(0))) return;
    const { found } = new UnwrittenOnScreen(machine.vdp, written, bands);
    this.framesShown = new Map([...found.keys()].map((part) => [part, (this.framesShown.get(part) ?? 0) + 1]));
    const lasting = [...found.keys()].filter((part) => this.framesShown.get(part)! > SETTLING_FRAMES);
    const fresh = lasting.filter((part) => !identities.has(part));
    for (const part of fresh) identities.set(part, fresh.join());
    for (const identity of new Set(lasting.map((part) => identities.get(part)))) {
      const parts = lasting.filter((part) => identities.get(part) === identity);
      findings.report('uninitialised-vram', shownBy, () => explain(parts, found), identity);
    }
  }

  /** The line of the write and the next may be drawn with either value, so they are left out. */
  private registerWritten(): void {
    const { run, machine } = this.context;
    const { regs, activeLines } = machine.vdp.state;
    if (run.portLine >= activeLines) return this.forget();
    this.bands[this.bands.length - 1].to = run.portLine;
    this.bands.push({ from: run.portLine + 2, to: Infinity, regs: regs.slice() });
  }
}

function explain(parts: Part[], examples: Map<Part, string>): Explanation {
  const steps = new Set(parts.map((part) => (part === 'colour' ? 'set every colour' : 'clear all of VRAM')));
  const list = parts.map((part) => examples.get(part)!);
  return {
    message: `The display is switched on here, and shows what the program has never written: ${listOf(list, 'and')}. A console shows whatever power-on, the BIOS or a flash cartridge's menu left there.`,
    remedy: `At start-up, ${listOf([...steps], 'and')}.`,
    atMacroCall: true,
  };
}
