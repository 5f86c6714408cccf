// Listens to one build, and notes where its tests and assertions end up. Only the assembler can know that, since a
// comment may be in a macro, a loop, an included file or a branch that is not assembled.
import type { Span } from '../../base/diagnostic';
import type { Block, LabelEntry } from '../assembling/block';
import type { Unit } from '../assembling/unit';
import { Reference, type Value } from '../expressions/value';
import type { Linked } from '../linking/link';
import { isAnonymousEntry, isPlaced } from '../linking/symbols';
import { firstIndex } from '../lists';
import { Refusal, spanOf } from '../reporting/reporter';
import type { Call, Site } from '../syntax/cursor';
import { readable } from '../syntax/source-text';
import { testCommentsOf, type TestComment } from './comments';
import { isRoutineTestFile, isTestName, type OrderedLabel, type TestMarks } from './marks';

/** A comment, with the state of the assembler as it passed. */
interface Passing {
  comment: TestComment;
  unit: Unit;
  call: Call | undefined;
  block: Block | undefined;
  /** The index in the unit's output of the next byte, and how many labels it had. */
  byte: number;
  labelCount: number;
  values: [name: string, value: Value][];
}

const isTest = ({ name, block, isMember }: LabelEntry): boolean =>
  !isMember && isTestName(name.startsWith(block.namespace) ? name.slice(block.namespace.length) : name);

function macroCalls(innermost: Call | undefined): Site[] {
  const calls: Site[] = [];
  for (let call = innermost; call?.macro !== undefined; call = call.call) calls.push(call);
  return calls;
}

export class TestLog {
  /** Absent if a limit stopped the build. */
  linked: Linked | undefined = undefined;
  private readonly passings: Passing[] = [];

  /** The cursor is between statements. */
  reach(unit: Unit): void {
    const { entries, output, call } = unit;
    const latest = entries.at(-1);
    // Nothing refers to a test, so it would be discarded as unused.
    if (latest && !latest.block.keep && isTest(latest) && isRoutineTestFile(homeOf(latest).source.path))
      latest.block.keep = true;
    const comments = testCommentsOf(unit.source).get(unit.at);
    if (!comments || unit.word === '.asm') return;
    for (const comment of comments) {
      unit.build.record(2);
      const values = comment.kind === 'assert' ? valuesNamedIn(comment.expression, unit) : [];
      const [block, byte, labelCount] = [output.block, output.length, entries.length];
      this.passings.push({ comment, unit, call, block, byte, labelCount, values });
    }
  }

  marks(): TestMarks {
    const marks: TestMarks = { assertions: [], timeouts: [], misplaced: [], labels: [] };
    const { linked } = this;
    if (!linked) return marks;
    const numbers = this.listLabels(linked, marks.labels);
    const withBytes = new Map(
      linked.units.map((unit) => [unit, unit.output.blocks.filter(({ isRam, length }) => !isRam && length > 0)]),
    );
    for (const passing of this.passings) {
      const { comment, unit, block, byte } = passing;
      const blocks = withBytes.get(unit) ?? [];
      const next = blocks.at(firstIndex(blocks, ({ start, length }) => start + length > byte));
      const inSection = block !== undefined && block.type !== 'fixed';
      const home = inSection ? block : next;
      if (home && !isPlaced({ block: home })) continue;
      const label = latestLabel(passing, numbers);
      if (comment.kind === 'timeout') marks.timeouts.push({ frames: comment.frames, label });
      else if (comment.kind === 'misplaced') marks.misplaced.push(comment);
      else {
        const romOffset = home === next ? next?.romOffsetAt(byte - next.start) : undefined;
        const calls: Span[] = macroCalls(passing.call).map(spanOf);
        const { expression, span } = comment;
        marks.assertions.push({ expression, span, label, romOffset, calls, bindings: bindingsOf(passing, linked) });
      }
    }
    return marks;
  }

  private listLabels({ units }: Linked, labels: OrderedLabel[]): Map<LabelEntry, number> {
    const numbers = new Map<LabelEntry, number>();
    let [blocks, latest]: [number, Block?] = [0];
    for (const entry of units.flatMap((unit) => unit.entries)) {
      const { block, offset } = entry;
      if (block.isRam || entry.isMember || isAnonymousEntry(entry) || !isPlaced(entry)) continue;
      if (block !== latest) [blocks, latest] = [blocks + 1, block];
      numbers.set(entry, labels.length);
      labels.push({
        name: readable(entry.name),
        romOffset: block.romOffsetAt(offset),
        address: block.addressAt(offset),
        span: spanOf(homeOf(entry)),
        block: blocks,
        isNamedAsTest: isTest(entry),
      });
    }
    return numbers;
  }
}

const homeOf = (entry: LabelEntry): Site => macroCalls(entry.call).at(-1) ?? entry;

function latestLabel({ unit, block, labelCount }: Passing, numbers: Map<LabelEntry, number>): number {
  for (let index = labelCount - 1; index >= 0 && unit.entries[index].block === block; index--) {
    const number = numbers.get(unit.entries[index]);
    if (number !== undefined) return number;
  }
  return -1;
}

function valuesNamedIn(expression: string, unit: Unit): Passing['values'] {
  return [...expression.matchAll(/\\(\d+)|[A-Za-z_][\w.]*/g)].flatMap(([name, argument]): Passing['values'] => {
    const value = argument ? unit.invocation?.values[Number(argument) - 1] : unit.definitions.get(name)?.value;
    return value === undefined ? [] : [[name, value]];
  });
}

/** A definition that keeps its value to the end of the build is known to the debugger by its name. */
function bindingsOf({ values, unit }: Passing, { resolver }: Linked): Record<string, string> {
  const textOf = (value: Value): string | undefined => {
    if (typeof value === 'number') return String(Math.trunc(value));
    if (typeof value === 'string') return readable(value);
    if (value instanceof Reference) return readable(value.name);
    try {
      return String(Math.trunc(resolver.valueAt(value)));
    } catch (fault) {
      if (fault instanceof Refusal) return undefined;
      throw fault;
    }
  };
  const passing = values.filter(([name, value]) => unit.definitions.get(name)?.value !== value);
  return Object.fromEntries(passing.map(([name, value]) => [name, textOf(value) ?? name]));
}
