// Which labels of a program are tests, and how far the body of each reaches.
import type { OrderedLabel, TestMarks } from '../asm/testing/marks';
import type { DebugInfo } from '../symbols/debug-info';
import type { RoutineTest } from './test-case';
import { disassembleRom } from '../core/z80/disassemble';
import { ENDS_ROUTINE } from '../debugger/checks/executing-data';

/** Twenty seconds of an NTSC console's time. */
const DEFAULT_TIMEOUT_FRAMES = 1200;

interface Flow {
  /** The CPU can run on to the next instruction. */
  fallsThrough: boolean;
  /** As ROM offsets, if they are in the same bank. */
  jumpsTo?: number;
  calls?: number;
}

function flowAt(rom: Uint8Array, offset: number, address: number): Flow {
  let target: number | undefined;
  const { opcode } = disassembleRom(rom, offset, address, (operand) => void (target = offset + operand - address));
  return {
    fallsThrough: !ENDS_ROUTINE.test(opcode?.syntax ?? ''),
    jumpsTo: opcode?.flow === 'jump' ? target : undefined,
    calls: opcode?.flow === 'call' ? target : undefined,
  };
}

export class Routines {
  readonly tests: RoutineTest[] = [];
  /** Tests that have no `ret` before the next one begins. */
  readonly unended: RoutineTest[] = [];
  private called?: Set<number | undefined>;

  constructor(
    private readonly marks: TestMarks,
    private readonly info: DebugInfo,
    private readonly rom: Uint8Array,
    private readonly file: string,
  ) {
    const owners = new Map<number, RoutineTest>();
    marks.labels.forEach((label, first) => {
      if (!this.isTest(label)) return;
      const { name, span, address, romOffset } = label;
      const frames = DEFAULT_TIMEOUT_FRAMES;
      const test: RoutineTest = { kind: 'routine', name, span, address, romOffset, frames, own: [] };
      this.tests.push(test);
      for (let index = this.lastLabelOf(test, first); index >= first; index--) owners.set(index, test);
    });
    marks.assertions.forEach(({ label }, index) => owners.get(label)?.own.push(index));
    for (const { label, frames } of marks.timeouts) Object.assign(owners.get(label) ?? {}, { frames });
  }

  /** `TEST_DATA` is more likely a table than a test. */
  private isTest({ name, span, isNamedAsTest, romOffset }: OrderedLabel): boolean {
    if (!isNamedAsTest || span.file !== this.file) return false;
    return name.includes('test_') || this.info.lines.at(romOffset)?.kind === 'code';
  }

  /**
   * A body goes on past a label that the code so far runs or jumps to, or over. It ends at the next test, at a label
   * that something calls, and with its section.
   */
  private lastLabelOf(test: RoutineTest, first: number): number {
    const { labels } = this.marks;
    const targets: number[] = [];
    let [at, fallsThrough] = [test.romOffset, true];
    for (let index = first; ; index++) {
      const next = labels.at(index + 1);
      if (next?.block !== labels[first].block) return index;
      for (let emission; at < next.romOffset && (emission = this.info.lines.at(at));) {
        const flow = emission.kind === 'code' ? flowAt(this.rom, at, emission.address) : { fallsThrough: false };
        if (flow.jumpsTo !== undefined) targets.push(flow.jumpsTo);
        [at, fallsThrough] = [emission.romOffset + emission.size, flow.fallsThrough];
      }
      if (this.isTest(next)) {
        if (fallsThrough && at > test.romOffset) this.unended.push(test);
        return index;
      }
      if (next.name.includes('@')) continue;
      const isReached =
        fallsThrough || targets.some((target) => target >= next.romOffset && this.isInReach(target, index + 1));
      if (!isReached || this.isCalled(next.romOffset)) return index;
    }
  }

  /** Whether no other routine begins between a label and a jump's target. */
  private isInReach(target: number, from: number): boolean {
    const { labels } = this.marks;
    const { block } = labels[from];
    let index = from;
    for (; labels[index]?.block === block && labels[index].romOffset <= target; index++) {
      if (this.isTest(labels[index]) || this.isCalled(labels[index].romOffset)) return false;
    }
    return labels[index]?.block === block || target - labels[index - 1].romOffset < 128;
  }

  private isCalled(offset: number): boolean {
    this.called ??= new Set(this.info.lines.code.map((each) => flowAt(this.rom, each.romOffset, each.address).calls));
    return this.called.has(offset);
  }
}
