import { hex } from '../../base/format';
import { StepKind } from '../../core/machine';
import type { Z80State } from '../../core/z80/state';
import type { Call } from '../call-stack';
import { callerOf, siteOf, type CheckContext, type Explanation, type Site } from './findings';
import type { Taint, TaintedRegisters, TaintTracker } from './taint-tracker';
import { ALL_FLAGS, REGISTER_NAMES, Slot } from './usage';
import type { InterruptedVdp, VdpPorts } from './vdp-ports';

/** A handler that never returns leaves its interrupt open for ever. */
const MAX_DEPTH = 8;
const PAIRS = Slot.Registers / 2;

/** In the order of `REGISTER_NAMES`. */
function readPairs(cpu: Z80State, pairs: Int32Array): Int32Array {
  pairs[0] = (cpu.a << 8) | (cpu.f & ALL_FLAGS);
  pairs[1] = (cpu.b << 8) | cpu.c;
  pairs[2] = (cpu.d << 8) | cpu.e;
  pairs[3] = (cpu.h << 8) | cpu.l;
  pairs[4] = cpu.af2 & (0xff00 | ALL_FLAGS);
  pairs[5] = cpu.bc2;
  pairs[6] = cpu.de2;
  pairs[7] = cpu.hl2;
  pairs[8] = cpu.ix;
  pairs[9] = cpu.iy;
  return pairs;
}

const halfOf = (pairs: Int32Array, slot: number): number => (pairs[slot >> 1] >> (slot & 1 ? 0 : 8)) & 0xff;

function pairName(slot: number): string {
  const [high, low] = [REGISTER_NAMES[slot & ~1], REGISTER_NAMES[slot | 1]];
  return high.startsWith('i') ? high.slice(0, 2) : high[0] + low;
}

function remedyFor(pair: string, swapped: string | undefined): string {
  const [name, plain] = [pair.toUpperCase(), pair.replace("'", '')];
  if (swapped && swapped.replace("'", '') !== plain) {
    return `It swaps ${name} and ${swapped.toUpperCase()}: pop the registers in the reverse order of the pushes.`;
  }
  return pair === plain
    ? `Put push ${plain} at the start of the handler and pop ${plain} at its end.`
    : `The program uses ${name} outside the handler too, so save ${plain.toUpperCase()} with push and pop instead.`;
}

interface Interrupt {
  call: Call;
  /** Its place in the call stack. */
  index: number;
  pairs: Int32Array;
  taints?: TaintedRegisters;
  /** For each pair that differs now, the instruction that made it differ. */
  changedBy: (Site | undefined)[];
  vdp: InterruptedVdp;
}

/** Follows interrupts from their start to their return, and notes what each handler has left changed. */
export class Interrupts {
  /** Outermost first. */
  readonly open: Interrupt[] = [];
  private readonly now = new Int32Array(PAIRS);

  constructor(
    private readonly context: CheckContext,
    private readonly taints: TaintTracker,
    private readonly vdpPorts: VdpPorts,
  ) {}

  forget(): void {
    this.open.length = 0;
  }

  step(kind: StepKind): void {
    if (kind === StepKind.Interrupt || kind === StepKind.Nmi) return this.enter();
    const { open, now } = this;
    if (open.length === 0) return;
    const { run, machine } = this.context;
    const cpu = machine.cpu.state;
    const { pairs, changedBy } = open[open.length - 1];
    readPairs(cpu, now);
    for (let pair = 0; pair < PAIRS; pair++) {
      if (now[pair] === pairs[pair]) changedBy[pair] = undefined;
      else changedBy[pair] ??= siteOf(run);
    }
    while (open.length > 0 && run.stack.calls[open[open.length - 1].index] !== open[open.length - 1].call) {
      const interrupt = open.pop() as Interrupt;
      const { returnAddress, slot } = interrupt.call;
      this.taints.depth = open.length;
      if (cpu.pc === returnAddress && cpu.sp === ((slot + 2) & 0xffff)) this.resume(interrupt);
      else this.vdpPorts.forget();
    }
  }

  private enter(): void {
    const { run, machine } = this.context;
    const { calls } = run.stack;
    if (this.open.length === MAX_DEPTH) this.open.shift();
    this.taints.depth = this.open.push({
      call: calls[calls.length - 1],
      index: calls.length - 1,
      pairs: readPairs(machine.cpu.state, new Int32Array(PAIRS)),
      taints: this.taints.registers,
      changedBy: new Array<Site | undefined>(PAIRS).fill(undefined),
      vdp: this.vdpPorts.interrupted(),
    });
  }

  private resume(interrupt: Interrupt): void {
    const { pairs, taints, changedBy, vdp } = interrupt;
    this.vdpPorts.resumed(vdp);
    for (let slot = 0; slot < Slot.Registers; slot++) {
      const [before, after] = [halfOf(pairs, slot), halfOf(this.now, slot)];
      const [earlier, site] = [taints?.slots[slot], changedBy[slot >> 1]];
      // What was lost already stays lost for its first cause.
      const flags = (earlier ? (taints?.flags ?? 0) : 0) | (before ^ after);
      const clobbered = before !== after && site ? this.clobbered(interrupt, slot, site) : undefined;
      this.taints.set(slot, earlier ?? clobbered, flags);
    }
  }

  /** The name of the pair that has changed places with this one since the interrupt. */
  private swappedWith(before: Int32Array, pair: number): string | undefined {
    const { now } = this;
    const other = before.findIndex((value, index) => value === now[pair] && now[index] === before[pair]);
    return other < 0 ? undefined : pairName(other * 2);
  }

  private clobbered({ call, pairs }: Interrupt, slot: number, site: Site): Taint {
    const [before, after] = [halfOf(pairs, slot), halfOf(this.now, slot)];
    const swapped = this.swappedWith(pairs, slot >> 1);
    const explain = (use: Site): Explanation => {
      const [name, pair] = [REGISTER_NAMES[slot], pairName(slot)];
      const what = name.startsWith('f') ? `the flags in ${pair.toUpperCase()}` : name.toUpperCase();
      return {
        message: `The ${call.kind === 'nmi' ? 'pause interrupt' : call.kind}'s handler changes ${what} from ${hex(before)} to ${hex(after)} and does not put it back, but the interrupted code still uses it. On a console the interrupt can come at other places too.`,
        remedy: remedyFor(pair, swapped),
        notes: [
          { message: 'The interrupt came here.', point: callerOf(call) },
          { message: 'The changed value is used here.', point: use },
        ],
      };
    };
    const report = (use: Site): void =>
      this.context.findings.report('irq-clobbers-register', site, () => explain(use), `${call.entry} ${slot >> 1}`);
    return { depth: this.open.length, confirm: report };
  }
}
