import { StepKind } from '../../core/machine';
import { opcodeTable } from '../../core/z80/opcode-table';
import type { DebugInfo } from '../../symbols/debug-info';
import type { AnalysedRun } from '../analysis/analysed-run';
import type { Edit } from '../edits';
import type { StepObserver } from '../step-loop';
import { BankChoices } from './bank-choices';
import { CartridgeCheck } from './cartridge';
import { TaintTracker } from './taint-tracker';
import { ExecutingData } from './executing-data';
import { Findings, type CheckOptions } from './findings';
import { Interrupts } from './interrupts';
import { StackCheck } from './stack';
import { UninitialisedVram } from './uninitialised-vram';
import { usageAt } from './usage';
import { touchesVdp, VdpPorts } from './vdp-ports';
import { VdpSetup } from './vdp-setup';
import { WrongBank } from './wrong-bank';

const enum StackEffect {
  None,
  Push,
  Call,
  Pop,
  Return,
  Load,
}

const stackEffects = opcodeTable(({ syntax, flow }): StackEffect => {
  if (flow === 'call' || flow === 'return') return flow === 'call' ? StackEffect.Call : StackEffect.Return;
  if (syntax.startsWith('ld sp,')) return StackEffect.Load;
  return syntax.startsWith('push') ? StackEffect.Push : syntax.startsWith('pop') ? StackEffect.Pop : StackEffect.None;
});

/** Looks at every step for what would go wrong on a real console, and hands it to the checks that it concerns. */
export class Checker implements StepObserver {
  readonly findings: Findings;
  private readonly stackEffects = stackEffects();
  private readonly taints: TaintTracker;
  private readonly vdpPorts: VdpPorts;
  private readonly vdpSetup: VdpSetup;
  private readonly vram: UninitialisedVram;
  /** Absent without source lines. */
  private readonly banks?: WrongBank;
  private readonly interrupts: Interrupts;
  private readonly stack: StackCheck;
  private readonly cartridge: CartridgeCheck;
  private readonly data: ExecutingData;
  /** Checks start at the first instruction in the cartridge. The program must not rely on what a BIOS did. */
  private started = false;
  private frame: number;
  /** The checks can run ahead of a test, and what the CPU does after its return is no part of it. */
  private readonly endsAt?: number;
  private ended = false;

  constructor(
    private readonly run: AnalysedRun,
    info: DebugInfo,
    options: CheckOptions,
  ) {
    const { machine } = run;
    this.findings = new Findings(run, info, options);
    const context = { run, machine, info, options, findings: this.findings };
    this.taints = new TaintTracker(context);
    this.vdpPorts = new VdpPorts(context);
    this.vdpSetup = new VdpSetup(context);
    this.interrupts = new Interrupts(context, this.taints, this.vdpPorts);
    this.stack = new StackCheck(context);
    this.vram = new UninitialisedVram(context);
    const choices = new BankChoices(context);
    this.cartridge = new CartridgeCheck(context, choices);
    if (info.lines.code.length > 0) this.banks = new WrongBank(context, this.cartridge, choices);
    this.data = new ExecutingData(context, this.taints);
    this.frame = machine.frame;
    // Every BIOS leaves a copy of port $3E in the first byte, for the program to read.
    if (machine.config.model !== 'sg1000') this.taints.trustRam(0, 1);
    this.endsAt = options.testReturnsTo;
    if (machine.cycles === 0 && this.endsAt === undefined) return;
    // The start-up code was not seen, so what it would have set is taken as set.
    this.taints.trustRam();
    this.vdpSetup.trust();
    this.vram.trustAll();
  }

  /** The console has jumped to another moment, so state that was in progress is reset. */
  forget(): void {
    for (const check of [this.taints, this.vdpPorts, this.interrupts, this.stack, this.cartridge, this.data]) {
      check.forget();
    }
    this.vram.forget();
    this.banks?.forget();
    this.frame = this.run.machine.frame;
    this.ended = false;
  }

  /** The user's edits must not be reported as faults of the program. */
  edited(edit: Edit): void {
    if (edit.kind === 'byte' && edit.space === 'ram') this.taints.trustRam(edit.offset, edit.offset + 1);
    else if (edit.kind === 'byte' && (edit.space === 'vram' || edit.space === 'cram'))
      this.vram.trust(edit.space, edit.offset);
    else if (edit.kind === 'vdp-register') this.vdpSetup.trust(1 << edit.index);
    else if (edit.kind !== 'byte') this.forget();
  }

  afterStep(kind: StepKind): void {
    const { run } = this;
    if (!(this.started ||= run.offset >= 0) || (this.ended ||= run.pc === this.endsAt)) return;
    if (kind === StepKind.Instruction) this.data.step();
    if (kind !== StepKind.Halted) this.check(kind);
    if (run.machine.frame === this.frame) return;
    this.frame = run.machine.frame;
    this.vdpSetup.frameEnded();
    this.vram.frameEnded(this.vdpSetup.shownBy);
    this.stack.frameEnded();
  }

  private check(kind: StepKind): void {
    const { run, stack } = this;
    const usage = usageAt(run.opcode);
    const effect = kind === StepKind.Instruction ? this.stackEffects[run.opcode] : StackEffect.Call;
    this.findings.muted = this.data.inData;
    this.taints.step(usage);
    this.banks?.step(usage);
    if (touchesVdp(run)) {
      this.vdpPorts.access(this.interrupts.open);
      this.vdpSetup.access();
      this.vram.access();
    }
    if (run.writes > 0) {
      const pushed = effect === StackEffect.Push || effect === StackEffect.Call;
      if (pushed) stack.pushed(effect === StackEffect.Call);
      else stack.stored(usage.access === 'variable');
      this.cartridge.wrote(pushed);
    } else if (effect === StackEffect.Load) {
      stack.loaded();
    } else if (run.reads > 0 && effect !== StackEffect.None) {
      stack.confirm();
      if (effect === StackEffect.Return) this.cartridge.returned();
    }
    this.interrupts.step(kind);
    this.findings.muted = false;
  }
}
