// Decides which sections are linked: drops empty and repeated ones, appends, and discards those that nothing uses.
import type { Block, LabelEntry } from '../assembling/block';
import type { Build } from '../assembling/build';
import type { Unit } from '../assembling/unit';
import { forEachReference, type Pending, type Reference } from '../expressions/value';
import { suggest } from '../../base/suggestions';
import { addTo } from '../../base/lists';
import type { Symbols } from './symbols';

const DISCARDABLE = new Set<Block['type']>(['free', 'semifree', 'semisubfree', 'superfree']);

/** Higher priority first, then the larger. Sorting is stable, so source order decides the rest. */
export function byPriority(a: Block, b: Block): number {
  return b.priority - a.priority || b.size - a.size;
}

/** Drops empty sections without `keep`, and copies of a section named `__...` that an earlier object has. */
export function dropEmptyAndDuplicate(blocks: Block[]): void {
  const firstUnits = new Map<string, Unit>();
  for (const block of blocks) {
    const { name, unit } = block;
    block.size = Math.max(block.declaredSize ?? 0, block.length);
    if (block.type === 'fixed' || block.placementFailed) continue;
    block.isDropped = block.size === 0 && !block.keep;
    if (block.isDropped || !name.startsWith('__')) continue;
    const first = firstUnits.get(name);
    if (!first) firstUnits.set(name, unit);
    else {
      unit.build.countSteps(unit.labels.entries.length >> 3);
      block.isDropped = unit.labels.entries.some(
        (label) => label.block === block && first.labels.globals.has(label.name),
      );
    }
  }
}

/** For each section that says `appendto` or `after`, the section that it names. */
export function findTargets(build: Build, blocks: Block[]): Map<Block, Block> {
  const sections = blocks.filter((block) => block.type !== 'fixed' && !block.isDropped);
  const byName = new Map<string, Block>();
  for (const section of sections) if (!byName.has(section.name)) byName.set(section.name, section);
  const targets = new Map<Block, Block>();
  for (const section of sections) {
    const name = section.appendTo ?? section.after;
    if (name === undefined) continue;
    const own = section.unit.output.sections.get(name);
    const target = own && !own.isDropped ? own : byName.get(name);
    let ancestor = target;
    for (; ancestor && ancestor !== section; ancestor = targets.get(ancestor)) build.countSteps(1);
    if (target && !ancestor && target.isRam === section.isRam) {
      targets.set(section, target);
      continue;
    }
    section.appendTo = section.after = undefined;
    const problem = { code: 'unknown-section', site: section.site };
    if (target) {
      const message = `Section "${section.name}" cannot follow "${name}".`;
      const remedy = ancestor
        ? "They form a cycle; remove one 'appendto' or 'after'."
        : 'Join ROM only to ROM, and RAM to RAM.';
      build.reporter.error({ ...problem, message, remedy });
    } else {
      const message = `There is no section "${name}", so "${section.name}" is placed by itself.`;
      const remedy = (): string =>
        own ? "An empty section is dropped: add 'keep' to it." : suggest(name, byName.keys(), 'Check the name.');
      build.reporter.warning({ ...problem, message, remedy });
    }
  }
  return targets;
}

/** Appended sections follow their target by priority and size. In a tie, the later in the source comes first. */
export function append(targets: Map<Block, Block>): void {
  const partsOf = new Map<Block, Block[]>();
  for (const part of [...targets.keys()].reverse().sort(byPriority)) {
    if (part.appendTo !== undefined) addTo(partsOf, targets.get(part)!, part);
  }
  const outerFirst = [...partsOf.keys()].filter((section) => section.appendTo === undefined);
  for (const section of outerFirst) for (const part of partsOf.get(section) ?? []) outerFirst.push(part);
  for (const section of outerFirst.toReversed()) {
    for (const part of partsOf.get(section) ?? []) {
      part.rootOffset = section.size;
      section.size += part.size;
      section.keep ||= part.keep;
    }
  }
  for (const section of outerFirst) {
    for (const part of partsOf.get(section) ?? []) {
      const root = (part.root = section.root);
      part.rootOffset += section.rootOffset;
      for (const [name, label] of part.locals ?? [])
        if (!root.locals?.has(name)) (root.locals ??= new Map()).set(name, label);
    }
  }
}

/** Drops sections that no remaining code refers to, repeatedly. Two that refer to each other both stay. */
export function discardUnused(build: Build, units: Unit[], blocks: Block[], symbols: Symbols): void {
  if (!blocks.some(({ type }) => DISCARDABLE.has(type))) return;
  const users = new Map<Block, number>();
  const used = new Map<Block, Block[]>();
  let user: Block | undefined;
  const countUse = ({ block: { root } }: LabelEntry): void => {
    if (root === user || !DISCARDABLE.has(root.type)) return;
    users.set(root, (users.get(root) ?? 0) + 1);
    if (user) addTo(used, user, root);
  };
  const follow = (reference: Reference): void => symbols.forEachLabel(reference, countUse);
  const countUses = (value: Pending, block: Block | undefined): void => {
    user = block?.root;
    if (!block?.isDropped) forEachReference(value, follow);
  };
  for (const unit of units) {
    for (const { value, block } of unit.output.fixups) countUses(value, block);
    for (const { value, section } of unit.output.unstoredValues) countUses(value, section);
    for (const { condition } of unit.output.assertions) countUses(condition, undefined);
  }
  for (const value of build.header.sdsc?.given ?? []) if (typeof value === 'object') countUses(value, undefined);
  const isUnused = (section: Block): boolean =>
    DISCARDABLE.has(section.type) && !section.keep && !section.isBankHeader && !users.get(section);
  const unused = blocks.filter((block) => block.root === block && isUnused(block));
  for (const section of unused) {
    section.isDropped = true;
    for (const target of used.get(section) ?? []) {
      users.set(target, users.get(target)! - 1);
      if (isUnused(target)) unused.push(target);
    }
  }
}
