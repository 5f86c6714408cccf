import { startOf, type Diagnostic, type Note, type Span, type ErrorText } from '../../base/diagnostic';
import { hex, plural } from '../../base/format';
import { isCheckId, type CheckId, type CheckSettings } from '../../core/checks';
import type { Emission } from '../../symbols/debug-data';
import { bankOf, type DebugInfo } from '../../symbols/debug-info';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import type { AnalysedRun } from '../analysis/analysed-run';
import type { Call } from '../call-stack';
import { CodeLocator, type CodePoint } from '../code/locator';
import { nameOfByte } from '../memory';
import { getOrCreate } from '../../base/lists';
import { splitLines } from '../source/line-diff';
import type { Machine } from '../../core/machine';

/** An instruction as it ran once. */
export interface Site extends CodePoint {
  cycles: number;
  /** The call that it ran in. */
  call?: Call;
}

/** The step that has just been taken. */
export const siteOf = ({ pc, offset, began, call }: AnalysedRun): Site => ({
  address: pc,
  offset,
  cycles: began,
  call,
});

/** The message says what was found, with its figures, and what a console does then. */
export interface Explanation extends Required<ErrorText> {
  notes?: { message: string; point: CodePoint }[];
  /** The fault is in a value, which a macro only passes on, so it is shown at the macro's call. */
  atMacroCall?: boolean;
}

export interface Finding extends Diagnostic {
  code: CheckId;
  count: number;
}

export interface CheckOptions extends CheckSettings {
  /** Stands in for the source of code that has none. */
  romPath: string;
  /** For the test of a routine, which runs without the program's start-up code: the address that it returns to. */
  testReturnsTo?: number;
  /** A source file as it was built. */
  textOf(file: string): string | undefined;
}

/** A program that has crashed goes wrong everywhere. */
const MAX_PER_CHECK = 100;
const IGNORE = /(?:;|\/\/|\/\*).*?\bmode4-ignore\b(.*)/i;

/** Gathers what the checks find: once for each line, with a count, unless it is silenced. */
export class Findings {
  readonly all: Finding[] = [];
  /** Called for each occurrence. */
  onFound?: (finding: Finding, site: Site) => void;
  /** While true, faults are taken to follow from one that has been reported. */
  muted = false;
  private readonly locator: CodeLocator;
  private readonly byPlace = new Map<string, Finding>();
  /** Caches each instruction's finding, as one may recur thousands of times a frame. Null means silenced. */
  private readonly known = new Map<CheckId, Map<number, Finding | null>>();
  private readonly texts = new Map<string, string[]>();

  constructor(
    private readonly run: AnalysedRun,
    private readonly info: DebugInfo,
    private readonly options: CheckOptions,
  ) {
    this.locator = new CodeLocator(run.machine, info);
  }

  /** Faults with the same `identity` are one finding wherever they are. By default that is the source line. */
  report(id: CheckId, site: Site, explain: () => Explanation, identity?: string): void {
    if (this.muted) return;
    const shown = this.nearestInSource(site);
    const placed = (): Explanation => {
      const explanation = explain();
      if (this.locator.emissionAt(site)) return explanation;
      return { ...explanation, message: `At ${this.nameOf(site)}: ${explanation.message}` };
    };
    const finding =
      identity === undefined ? this.atInstruction(id, shown, placed) : this.find(id, shown, placed, identity);
    if (!finding) return;
    finding.count++;
    this.onFound?.(finding, site);
  }

  isSilencedAt(id: CheckId, point: CodePoint): boolean {
    return this.isSilenced(id, this.locator.emissionAt(point));
  }

  /** The text of a source line; empty if it cannot be read. */
  lineText({ file, line }: SourceLine): string {
    return getOrCreate(this.texts, file, () => splitLines(this.options.textOf(file) ?? ''))[line - 1] ?? '';
  }

  /** A fault in a library that has no source is shown at the line that called it. */
  private nearestInSource(site: Site): Site {
    const { calls } = this.run.stack;
    if (this.info.lines.code.length === 0) return site;
    for (let at = site; ;) {
      if (this.locator.emissionAt(at)) return at;
      if (at.call?.kind !== 'call') return site;
      at = { ...callerOf(at.call), cycles: site.cycles, call: calls[calls.lastIndexOf(at.call) - 1] };
    }
  }

  private atInstruction(id: CheckId, site: Site, explain: () => Explanation): Finding | null {
    let known = this.known.get(id);
    if (!known) this.known.set(id, (known = new Map()));
    const key = site.offset >= 0 ? site.offset : -1 - site.address;
    let finding = known.get(key);
    if (finding === undefined) known.set(key, (finding = this.find(id, site, explain)));
    return finding;
  }

  private find(id: CheckId, site: Site, explain: () => Explanation, identity?: string): Finding | null {
    const emission = this.locator.emissionAt(site);
    if (this.isSilenced(id, emission)) return null;
    const place = `${id} ${identity ?? (emission ? `${emission.file}:${emission.line}` : `${site.offset} ${site.address}`)}`;
    const known = this.byPlace.get(place);
    if (known || this.all.filter(({ code }) => code === id).length >= MAX_PER_CHECK) return known ?? null;
    const finding = this.describe(id, site, emission, explain());
    this.byPlace.set(place, finding);
    this.all.push(finding);
    return finding;
  }

  private isSilenced(id: CheckId, emission: Emission | undefined): boolean {
    const silences = (line: SourceLine): boolean => {
      const words = IGNORE.exec(this.lineText(line))?.[1]
        .toLowerCase()
        .match(/[\w-]*/g);
      const named = words?.filter(isCheckId);
      return named !== undefined && (named.length === 0 || named.includes(id));
    };
    return (
      !!this.options.silenced?.includes(id) || (!!emission && [emission, ...expansionsOf(emission)].some(silences))
    );
  }

  private describe(code: CheckId, site: Site, emission: Emission | undefined, explanation: Explanation): Finding {
    const { message, remedy, notes: related = [], atMacroCall } = explanation;
    const uses = expansionsOf(emission);
    const line = (atMacroCall && uses[0]) || emission;
    const { call } = site;
    const caller = call?.kind === 'call' ? [{ message: 'Called from here.', point: callerOf(call) }] : [];
    const macros = (atMacroCall ? [] : uses.toReversed()).map((use): Note => ({
      message: `In the macro ${use.macro}, called here.`,
      span: this.spanOf(use),
    }));
    const notes = [...related, ...caller].flatMap(({ message, point }): Note[] => {
      const there = this.locator.emissionAt(point);
      return there ? [{ message, span: this.spanOf(expansionsOf(there)[0] ?? there) }] : [];
    });
    return {
      severity: 'warning',
      code,
      message,
      remedy,
      span: line ? this.spanOf(line) : startOf(this.options.romPath),
      notes: [...macros, ...notes],
      count: 0,
    };
  }

  private nameOf({ address, offset }: CodePoint): string {
    if (offset < 0) return hex(address, 4);
    const routine = this.info.routineAt(offset)?.name;
    return `${hex(address, 4)} in bank ${bankOf(offset)}${routine ? ` (${routine})` : ''}`;
  }

  /** The statement, without a label before it or a comment after it. */
  private spanOf({ file, line }: SourceLine): Span {
    const text = this.lineText({ file, line });
    const [, before = '', statement = ''] = /^(\s*(?:[\w@.]+:\s*|[+-]+:?\s+)?)(.*?)\s*(?:;|\/\/|$)/.exec(text) ?? [];
    return { file, line, column: before.length + 1, endColumn: before.length + statement.length + 1 };
  }
}

export const callerOf = ({ from, fromOffset }: Call): CodePoint => ({ address: from, offset: fromOffset });

/** A finding as it is shown: its count comes after the remedy. */
export function withCount(finding: Finding): Finding {
  return {
    ...finding,
    remedy: `${finding.remedy} Seen ${finding.count === 1 ? 'once' : plural(finding.count, 'time')}.`,
  };
}

/** What every check works with. */
export interface CheckContext {
  run: AnalysedRun;
  machine: Machine;
  info: DebugInfo;
  findings: Findings;
  options: CheckOptions;
}

/** `Score+1 ($C011)`, or the bare address. */
export function nameAddress({ machine, info }: CheckContext, address: number): string {
  const name = nameOfByte(info, machine.locate(address));
  return name ? `${name} (${hex(address, 4)})` : hex(address, 4);
}
