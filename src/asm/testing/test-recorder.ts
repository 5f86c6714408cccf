// Records where the tests and assertions of one build are placed. Only the assembler can know that, since a comment may
// be in a macro, a loop, an included file or a branch that is not assembled.
import type { Span } from '../../base/diagnostic';
import type { Block, LabelEntry } from '../assembling/block';
import type { Unit } from '../assembling/unit';
import { Reference, type Value } from '../expressions/value';
import type { Linked } from '../linking/link';
import { isAnonymousEntry, isPlaced } from '../linking/symbols';
import { firstIndex } from '../../base/lists';
import { spanOf, unlessOverLimit } from '../reporting/reporter';
import type { Call, Site } from '../syntax/cursor';
import { readable } from '../syntax/source-text';
import { testCommentsOf, type TestComment } from './comments';
import { isRoutineTestFile, isTestName, type OrderedLabel, type TestMarks } from './marks';

/** A comment, with the assembler's state when it was reached. */
interface RecordedComment {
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

export class TestRecorder {
  /** Absent if a limit stopped the build. */
  linked: Linked | undefined = undefined;
  private readonly recordedComments: RecordedComment[] = [];

  /** The cursor is between statements. */
  reach(unit: Unit): void {
    const { output, call } = unit;
    const { entries } = unit.labels;
    const latest = entries.at(-1);
    // Nothing refers to a test, so it would be discarded as unused.
    if (latest && !latest.block.keep && isTest(latest) && isRoutineTestFile(outermostSite(latest).source.path))
      latest.block.keep = true;
    const comments = testCommentsOf(unit.source).get(unit.at);
    if (!comments || unit.word === '.asm') return;
    for (const comment of comments) {
      unit.build.countRecords(2);
      const values = comment.kind === 'assert' ? valuesNamedIn(comment.expression, unit) : [];
      const [block, byte, labelCount] = [output.block, output.length, entries.length];
      this.recordedComments.push({ comment, unit, call, block, byte, labelCount, values });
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
    for (const recorded of this.recordedComments) {
      const { comment, unit, block, byte } = recorded;
      const blocks = withBytes.get(unit) ?? [];
      const next = blocks.at(firstIndex(blocks, ({ start, length }) => start + length > byte));
      const inSection = block !== undefined && block.type !== 'fixed';
      const owner = inSection ? block : next;
      if (owner && !isPlaced({ block: owner })) continue;
      const label = latestLabel(recorded, numbers);
      if (comment.kind === 'timeout') marks.timeouts.push({ frames: comment.frames, label });
      else if (comment.kind === 'misplaced') marks.misplaced.push(comment);
      else {
        const romOffset = owner === next ? next?.romOffsetAt(byte - next.start) : undefined;
        const calls: Span[] = macroCalls(recorded.call).map(spanOf);
        const { expression, span } = comment;
        marks.assertions.push({ expression, span, label, romOffset, calls, bindings: bindingsOf(recorded, linked) });
      }
    }
    return marks;
  }

  private listLabels({ units }: Linked, labels: OrderedLabel[]): Map<LabelEntry, number> {
    const numbers = new Map<LabelEntry, number>();
    let [blocks, latest]: [number, Block?] = [0];
    for (const entry of units.flatMap((unit) => unit.labels.entries)) {
      const { block, offset } = entry;
      if (block.isRam || entry.isMember || isAnonymousEntry(entry) || !isPlaced(entry)) continue;
      if (block !== latest) [blocks, latest] = [blocks + 1, block];
      numbers.set(entry, labels.length);
      labels.push({
        name: readable(entry.name),
        romOffset: block.romOffsetAt(offset),
        address: block.addressAt(offset),
        span: spanOf(outermostSite(entry)),
        block: blocks,
        isNamedAsTest: isTest(entry),
      });
    }
    return numbers;
  }
}

const outermostSite = (entry: LabelEntry): Site => macroCalls(entry.call).at(-1) ?? entry;

function latestLabel({ unit, block, labelCount }: RecordedComment, numbers: Map<LabelEntry, number>): number {
  for (let index = labelCount - 1; index >= 0 && unit.labels.entries[index].block === block; index--) {
    const number = numbers.get(unit.labels.entries[index]);
    if (number !== undefined) return number;
  }
  return -1;
}

function valuesNamedIn(expression: string, unit: Unit): RecordedComment['values'] {
  return [...expression.matchAll(/\\(\d+)|[A-Za-z_][\w.]*/g)].flatMap(([name, argument]): RecordedComment['values'] => {
    const value = argument ? unit.calls.argument(Number(argument)) : unit.definitions.entries.get(name)?.value;
    return value === undefined ? [] : [[name, value]];
  });
}

/** A definition that keeps its value to the end of the build is known to the debugger by its name. */
function bindingsOf({ values, unit }: RecordedComment, { resolver }: Linked): Record<string, string> {
  const textOf = (value: Value): string | undefined => {
    if (typeof value === 'number') return String(Math.trunc(value));
    if (typeof value === 'string') return readable(value);
    if (value instanceof Reference) return readable(value.name);
    return unlessOverLimit(() => String(Math.trunc(resolver.valueAt(value))));
  };
  const recorded = values.filter(([name, value]) => unit.definitions.entries.get(name)?.value !== value);
  return Object.fromEntries(recorded.map(([name, value]) => [name, textOf(value) ?? name]));
}
