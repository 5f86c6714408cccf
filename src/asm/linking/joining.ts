// Decides which sections there are: drops empty and repeated ones, appends, and discards those that nothing uses.
import type { Block } from '../assembling/block';
import type { Build } from '../assembling/build';
import type { Unit } from '../assembling/unit';
import { forEachReference, type Pending } from '../expressions/value';
import { suggest } from '../reporting/wording';
import type { Symbols } from './symbols';

const DISCARDABLE = new Set<Block['type']>(['free', 'semifree', 'semisubfree', 'superfree']);

/** Higher priority first, then the larger. Sorting is stable, so source order decides the rest. */
export function byImportance(a: Block, b: Block): number {
  return b.priority - a.priority || b.size - a.size;
}

/** Empty sections go unless they are kept, and of those named `__...` only the first stays. */
export function dropNeedless(blocks: Block[]): void {
  const unique = new Set<string>();
  for (const block of blocks) {
    block.size = Math.max(block.declaredSize ?? 0, block.length);
    if (block.type === 'fixed' || block.isHomeless) continue;
    block.isDropped = (block.size === 0 && !block.keep) || unique.has(block.name);
    if (!block.isDropped && block.name.startsWith('__')) unique.add(block.name);
  }
}

/** For each section that says `appendto` or `after`, the section that it names. */
export function findTargets(build: Build, sections: Block[]): Map<Block, Block> {
  const byName = new Map<string, Block>();
  for (const section of sections) if (!byName.has(section.name)) byName.set(section.name, section);
  const targets = new Map<Block, Block>();
  for (const section of sections) {
    const name = section.appendTo ?? section.after;
    if (name === undefined) continue;
    const own = section.unit.sections.get(name);
    const target = own && !own.isDropped ? own : byName.get(name);
    let ancestor = target;
    for (; ancestor && ancestor !== section; ancestor = targets.get(ancestor)) build.spend(1);
    if (target && !ancestor && target.isRam === section.isRam) {
      targets.set(section, target);
      continue;
    }
    section.appendTo = section.after = undefined;
    const problem = { code: 'unknown-section', site: section.site };
    if (target) {
      const message = `Section "${section.name}" cannot follow "${name}".`;
      const remedy = ancestor
        ? 'They follow each other in a circle; break it.'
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

/** Appends in rounds: first the sections that have nothing appended to them, then those that had only such. */
export function append(targets: Map<Block, Block>): void {
  const parts = [...targets.keys()].filter((section) => section.appendTo !== undefined).sort(byImportance);
  const rank = new Map(parts.map((part, index) => [part, index]));
  const waiting = new Map<Block, number>();
  for (const part of parts) waiting.set(targets.get(part)!, (waiting.get(targets.get(part)!) ?? 0) + 1);
  const joined: Block[] = [];
  for (let round = parts.filter((part) => !waiting.has(part)); round.length > 0;) {
    const next: Block[] = [];
    for (const part of round) {
      const target = targets.get(part)!;
      part.rootOffset = target.size;
      target.size += part.size;
      target.keep ||= part.keep;
      joined.push(part);
      waiting.set(target, waiting.get(target)! - 1);
      if (waiting.get(target) === 0 && rank.has(target)) next.push(target);
    }
    round = next.sort((a, b) => rank.get(a)! - rank.get(b)!);
  }
  for (const part of joined.reverse()) {
    const target = targets.get(part)!;
    part.root = target.root;
    part.rootOffset += target.rootOffset;
    const locals = part.locals && (part.root.locals ??= new Map());
    for (const [name, label] of part.locals ?? []) if (!locals!.has(name)) locals!.set(name, label);
  }
}

/** Drops sections that no other surviving code names, until none is left. Two that name each other both stay. */
export function discardUnused(build: Build, units: Unit[], roots: Block[], symbols: Symbols): void {
  const users = new Map<Block, number>();
  const used = new Map<Block, Block[]>();
  const note = (value: Pending, user: Block | undefined): void => {
    if (user?.isDropped) return;
    forEachReference(value, (reference) => {
      symbols.forEachLabel(reference, ({ block: { root } }) => {
        if (root === user?.root) return;
        users.set(root, (users.get(root) ?? 0) + 1);
        if (user && !used.get(user.root)?.push(root)) used.set(user.root, [root]);
      });
    });
  };
  for (const unit of units) {
    for (const { value, block } of unit.output.fixups) note(value, block);
    for (const { value, section } of unit.mentions) note(value, section);
    for (const { condition } of unit.assertions) note(condition, undefined);
  }
  for (const value of build.header.sdsc?.given ?? []) if (typeof value === 'object') note(value, undefined);
  const isUnused = (section: Block): boolean =>
    DISCARDABLE.has(section.type) && !section.keep && !section.isBankHeader && !users.get(section);
  const doomed = roots.filter(isUnused);
  for (const section of doomed) {
    section.isDropped = true;
    for (const target of used.get(section) ?? []) {
      users.set(target, users.get(target)! - 1);
      if (isUnused(target)) doomed.push(target);
    }
  }
}
