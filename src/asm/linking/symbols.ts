// The linker's symbol table.
import type { Block, LabelEntry, Place } from '../assembling/block';
import type { Build } from '../assembling/build';
import { isLocal, LabelTable, alternativeNames } from '../assembling/lookup';
import type { Unit } from '../assembling/unit';
import { isLabel, type Resolved } from '../expressions/evaluator';
import { forEachReference, isAnonymous, type Reference, type Scope, type Value } from '../expressions/value';
import { reportDuplicate } from '../reporting/duplicates';
import type { Site } from '../syntax/cursor';
import type { Image } from './image';
import { addTo, firstIndex, getOrCreate } from '../../base/lists';

const SIZE_OF = '_sizeof_';
const MAX_CHILD_DEPTH = 15;

export function isAnonymousEntry({ name }: LabelEntry): boolean {
  const first = name[0];
  return first === '_' ? name[1] === '_' && (name.length === 2 || name[2] === ':') : first === '+' || first === '-';
}

export function isKept({ isDropped, root }: Block): boolean {
  return !isDropped && !root.isDropped;
}

/** Whether a block has an address in the linked program. */
export function isPlaced({ block }: { block: Block }): boolean {
  return isKept(block) && !block.root.placementFailed && !block.root.isBankHeader;
}

/** The range in which labels are measured and searched: their section, or everything outside sections. */
function groupOf(block: Block): Block | Unit {
  return block.type === 'fixed' ? block.unit : block.root;
}

function positionOf(block: Block, offset: number): number {
  return block.type === 'fixed' ? block.romOffsetAt(offset) : block.rootOffset + offset;
}

function byPosition(a: LabelEntry, b: LabelEntry): number {
  return positionOf(a.block, a.offset) - positionOf(b.block, b.offset);
}

export class Symbols {
  readonly table = new LabelTable();
  /** Exported definitions, those of the link file, and the ends of the RAM that is used. */
  readonly shared = new Map<string, { value: Value; site?: Site }>();
  private readonly anonymous = new Map<Block | Unit, Map<string, LabelEntry[]>>();
  /** Set once everything is placed; until then no label has a size. */
  private image: Image | undefined = undefined;
  private isMeasured = false;

  constructor(
    private readonly build: Build,
    private readonly units: Unit[],
  ) {}

  collect(): void {
    const { globals } = this.table;
    for (const unit of this.units) {
      for (const label of unit.labels.entries) {
        if (label.block.isDropped || isLocal(label.name) || isAnonymousEntry(label)) continue;
        const first = globals.get(label.name);
        if (!first) globals.set(label.name, label);
        else if (!label.isMember || !first.isMember) reportDuplicate(unit, 'label', label.name, label, first);
      }
    }
    for (const unit of this.units) unit.definitions.exports.forEach((site, name) => this.export(unit, name, site));
  }

  /** Anonymous labels are found by position, so they are sorted after placement. */
  placed(image: Image): void {
    this.image = image;
    for (const unit of this.units) {
      for (const label of unit.labels.entries) {
        if (!isAnonymousEntry(label) || !isKept(label.block)) continue;
        const lists = getOrCreate(this.anonymous, groupOf(label.block), () => new Map());
        addTo(lists, label.name, label);
      }
    }
    for (const lists of this.anonymous.values()) for (const list of lists.values()) list.sort(byPosition);
  }

  /** `from` is where the reference is stored, which anonymous labels are counted from. */
  find(reference: Reference, from?: Place): Resolved {
    if (reference.label) return reference.label;
    const { name, scope, fallback } = reference;
    if (isAnonymous(name)) return from && this.findAnonymous(reference, from.block, from.offset);
    let resolved: Resolved =
      scope.unit.definitions.lookUp(name, scope.namespace) ??
      (reference.label = this.table.find(reference)) ??
      this.findImplied(name, scope) ??
      (fallback && this.findNamed(fallback.name, fallback.scope));
    if (resolved === undefined) for (const other of alternativeNames(name)) resolved ??= this.findNamed(other, scope);
    return resolved;
  }

  /** Visits the labels that a name leads to, also through definitions. */
  forEachLabel(reference: Reference, visit: (label: LabelEntry) => void, depth = 0): void {
    this.build.countSteps(1);
    const { name, scope } = reference;
    const resolved =
      this.find(reference) ??
      (name.startsWith(SIZE_OF) ? this.table.find({ name: name.slice(SIZE_OF.length), scope }) : undefined);
    if (isLabel(resolved)) visit(resolved);
    else if (resolved !== undefined && depth < 4)
      forEachReference(resolved, (inner) => this.forEachLabel(inner, visit, depth + 1));
  }

  /**
   * Measures each label that has no declared size: up to the next label that is not its child, the end of its section
   * or, outside sections, the first unused byte.
   */
  measure(): void {
    const { image } = this;
    if (this.isMeasured || !image) return;
    this.isMeasured = true;
    const groups = new Map<Block | undefined, LabelEntry[]>();
    for (const unit of this.units) {
      for (const label of unit.labels.entries) {
        const { block } = label;
        if (isKept(block) && !isAnonymousEntry(label))
          addTo(groups, block.type === 'fixed' ? undefined : block.root, label);
      }
    }
    for (const [section, labels] of groups) {
      // Where the next label of each depth or less starts.
      const ends = new Int32Array(MAX_CHILD_DEPTH + 1).fill(0x7fffffff);
      const placed = labels.map((label) => ({ label, position: positionOf(label.block, label.offset) }));
      placed.sort((a, b) => a.position - b.position);
      for (let index = placed.length - 1; index >= 0; index--) {
        const { label, position } = placed[index];
        const depth = label.name.includes('@') ? Math.min(label.name.split('@').length - 1, MAX_CHILD_DEPTH) : 0;
        if (label.size < 0)
          label.size = Math.min(section ? section.size : image.nextUnused(position), ends[depth]) - position;
        ends.fill(position, depth);
      }
    }
  }

  private findNamed(name: string, scope: Scope): Resolved {
    const own = scope.unit.definitions.lookUp(name, scope.namespace) ?? this.table.find({ name, scope });
    return own ?? this.findImplied(name, scope);
  }

  /** For a name that is neither a label nor a definition of its own object. */
  private findImplied(name: string, scope: Scope): Resolved {
    const resolved = this.shared.get(name)?.value;
    if (resolved !== undefined || !name.startsWith(SIZE_OF) || !this.image)
      return resolved ?? this.findSectionEdge(name);
    const label = this.table.find({ name: name.slice(SIZE_OF.length), scope });
    if (!label || !isKept(label.block)) return undefined;
    this.measure();
    return label.size;
  }

  /** `SECTIONSTART_name` and `SECTIONEND_name` are labels of every section. */
  private findSectionEdge(name: string): LabelEntry | undefined {
    const [, edge, sectionName] = /^SECTION(START|END)_(.+)/.exec(name) ?? [];
    const block = edge
      ? this.units.map((unit) => unit.output.sections.get(sectionName)).find((found) => found && !found.isDropped)
      : undefined;
    if (!block) return undefined;
    const offset = edge === 'START' ? 0 : block.length;
    return { ...block.site, name, block, offset, base: block.base, size: 0, type: undefined, isMember: false };
  }

  private findAnonymous({ name, scope }: Reference, block: Block, offset: number): LabelEntry | undefined {
    const lists = this.anonymous.get(groupOf(block));
    const isForward = name[0] === '+' || name === '_f' || name === '_F';
    const key = name[0] === '_' ? '__' : name;
    const position = positionOf(block, offset);
    for (let isolation = scope.anonymousIsolation; ; isolation = isolation.outer) {
      const labels = lists?.get(isolation ? key + isolation.suffix : key) ?? [];
      const next = firstIndex(labels, (label) => positionOf(label.block, label.offset) > position);
      const label = labels[isForward ? next : next - 1] as LabelEntry | undefined;
      if (label || !isolation) return label;
      this.build.countSteps(2);
    }
  }

  private export(unit: Unit, name: string, site: Site): void {
    const entry = unit.definitions.entries.get(name);
    const { reporter } = this.build;
    if (entry?.value === undefined || typeof entry.value === 'string') {
      const message = `'${name}' is not exported, because it is not a definition of a number.`;
      const remedy = "Remove it here: other objects can use labels without '.export'.";
      if (!this.build.hasMissingSource) reporter.warning({ code: 'cannot-export', message, remedy, site });
      return;
    }
    entry.isExported = true;
    const first = this.shared.get(name);
    const label = this.units.length > 1 ? this.table.globals.get(name) : undefined;
    if (label && label.block.unit !== unit) reportDuplicate(unit, 'name', name, site, label);
    if (!first) this.shared.set(name, { value: entry.value, site });
    else if (first.value !== entry.value && typeof first.value === 'number') {
      reportDuplicate(unit, 'definition', name, site, first.site);
    }
  }
}
