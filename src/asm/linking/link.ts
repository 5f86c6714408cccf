import type { Block } from '../assembling/block';
import type { Build } from '../assembling/build';
import { MemoryMap } from '../assembling/memory-map';
import type { Unit } from '../assembling/unit';
import { Operation, Reference } from '../expressions/value';
import { ramUsageLabels } from '../output/ram-usage';
import { wholeFile } from '../reporting/reporter';
import { reportNamesUsedTooEarly } from '../reporting/unknown-names';
import type { PlacedSection } from '../result';
import { HeaderWriter } from './header';
import { Image } from './image';
import { append, byPriority, discardUnused, dropEmptyAndDuplicate, findTargets } from './section-merging';
import type { LinkEntry, LinkFile } from './link-file';
import { overrideSections, placeLibrary } from './overrides';
import { Placer } from './placement';
import { Resolver } from './references';
import { isKept, isPlaced, Symbols } from './symbols';

const WORK_RAM = 0xc000;

export interface Linked {
  units: Unit[];
  image: Image;
  symbols: Symbols;
  resolver: Resolver;
  sections: PlacedSection[];
  bankHeaders: Block[];
  file: LinkFile;
}

/** The objects must have the same slots and banks, though one may have more banks than another. */
function commonMap(build: Build, units: Unit[]): MemoryMap {
  const objects = units.filter((unit) => !unit.isLibrary && unit.map.bankCount > 0);
  const { map, root } =
    objects.reduce((best, unit) => (unit.map.bankCount > best.map.bankCount ? unit : best), objects[0]) ?? {};
  if (!map && build.reporter.errorCount === 0) {
    const message = 'There is nothing to build: no memory map, and no code.';
    const remedy = "Start with '.memorymap'.";
    build.reporter.error({ code: 'no-memory-map', message, remedy, site: wholeFile(build.request.entry) });
  }
  for (const unit of objects) {
    const agrees =
      unit.map.bankSizes.every((size, bank) => size === map.bankSize(bank)) &&
      unit.map.slots.every(
        (slot, index) => slot!.address === map.slotAddress(index) && slot!.size === map.slotSize(index),
      );
    if (agrees || objects.some((object) => object.map.isGuessed)) continue;
    const message = `The slots or banks of this object differ from those of ${root.path}.`;
    const remedy = 'Put the maps in one file, and include it in every object.';
    build.reporter.error({ code: 'maps-differ', message, remedy, site: wholeFile(unit.root.path) });
  }
  return map ?? new MemoryMap();
}

function applyLinkFile(
  build: Build,
  units: Unit[],
  libraries: Map<Unit, LinkEntry>,
  file: LinkFile,
  map: MemoryMap,
): void {
  const placed = new Set<Block>();
  for (const [unit, entry] of libraries) build.reporter.attempt(() => placeLibrary(unit, entry, map));
  for (const entry of file.sections) build.reporter.attempt(() => overrideSections(units, entry, false, map));
  for (const entry of file.ramsections) {
    build.reporter.attempt(() => overrideSections(units, entry, true, map).forEach((section) => placed.add(section)));
  }
  for (const section of [...libraries.keys()].flatMap((unit) => unit.output.blocks)) {
    const needsPlace =
      section.isRam && section.length > 0 && section.appendTo === undefined && section.after === undefined;
    if (!needsPlace || placed.has(section)) continue;
    section.placementFailed = true;
    const remedy = `Add a line such as 'bank 0 slot 3 "${section.name}"' under [ramsections] in the link file.`;
    build.reporter.error({
      code: 'link-file',
      message: 'A RAM section of a library has no place.',
      remedy,
      site: section.site,
    });
  }
}

function describe(section: Block, map: MemoryMap): PlacedSection {
  const { name, offset, size, isRam } = section;
  const place = { bank: section.bank + section.base, slot: map.slotTitle(section.slot), address: section.addressAt(0) };
  return { name, ...place, offset, size, ...(!isRam && { romOffset: section.romOffsetAt(0) }) };
}

/** The linker keeps RAM banks apart, but the console has only one work RAM. */
function warnOfSharedRam(build: Build, placed: Block[]): void {
  const inWorkRam = placed.filter((section) => section.isRam && section.addressAt(0) >= WORK_RAM);
  for (const section of inWorkRam) {
    if (!section.hasInheritedBank || section.bank === 0 || !build.reporter.wantsWarnings) continue;
    build.countSteps(inWorkRam.length >> 2);
    const start = section.addressAt(0);
    const other = inWorkRam.find(
      (each) =>
        each.bank !== section.bank && each.addressAt(0) < start + section.size && each.addressAt(each.size) > start,
    );
    if (!other) continue;
    build.reporter.warning({
      code: 'shared-ram',
      message: `RAM section "${section.name}" overlaps "${other.name}", because it took bank ${section.bank} from the '.bank' before it.`,
      remedy: "Add 'bank 0' to it.",
      site: section.site,
      related: [{ message: 'The other is here.', site: other.site }],
    });
  }
}

function checkAssertions(build: Build, unit: Unit, resolver: Resolver): void {
  for (const { condition, isFatal, message, site, place } of unit.output.assertions) {
    if (place && !isKept(place.block)) continue;
    const value = resolver.valueAt(condition, 4, place);
    const problem = { code: 'assertion', message, remedy: 'Fix the code, or change the condition.', site };
    if (Number.isNaN(value)) resolver.report(site);
    else if (value === 0) build.reporter[isFatal ? 'error' : 'warning'](problem);
  }
}

/** Writes the sections in the order in which they were placed, so that a later one overwrites an earlier one. */
function writeSections(image: Image, blocks: Block[], order: Block[], fill: number): void {
  const parts = new Map(order.map((root) => [root, [] as Block[]]));
  for (const block of blocks) parts.get(block.root)?.push(block);
  for (const [root, list] of parts) {
    if (root.type === 'overwrite' && !root.span) image.rom.fill(fill, root.romOffsetAt(0), root.romOffsetAt(root.size));
    if (!root.isRam) for (const block of list) image.write(block);
  }
}

function rewriteReferences(image: Image, units: Unit[]): void {
  for (const kind of [Operation, Reference]) {
    for (const { output } of units) {
      for (const fixup of output.fixups) if (fixup.value instanceof kind && isPlaced(fixup)) image.rewrite(fixup);
    }
  }
}

export function link(build: Build, units: Unit[], libraries: Map<Unit, LinkEntry>, file: LinkFile): Linked {
  const map = commonMap(build, units);
  applyLinkFile(build, units, libraries, file, map);
  const all = units.flatMap((unit) => unit.output.blocks);
  dropEmptyAndDuplicate(all);
  const targets = findTargets(build, all);
  // A section is ranked by its own size, before anything is appended to it.
  const ranked = all.toSorted(byPriority);
  append(targets);

  const symbols = new Symbols(build, units);
  for (const [name, value] of file.definitions) symbols.shared.set(name, { value });
  symbols.collect();
  if (build.request.discardUnused) discardUnused(build, units, all, symbols);
  const blocks = all.filter(isKept);
  const fixed = blocks.filter((block) => block.type === 'fixed');
  const roots = ranked.filter(
    (block) => block.type !== 'fixed' && block.root === block && !block.isDropped && !block.isBankHeader,
  );

  const image = new Image(map, build);
  const placer = new Placer(build, image);
  const header = new HeaderWriter(build, image);
  for (const block of fixed) placer.placeFixed(block);
  header.reserve();
  placer.placeSections(roots, targets, true, file.ramsectionwriteorder);
  placer.placeSections(roots, targets, false, file.sectionwriteorder);
  warnOfSharedRam(build, placer.placed);
  const sections = placer.placed.map((section) => describe(section, map));
  for (const { name, address } of ramUsageLabels(sections)) symbols.shared.set(name, { value: address });
  symbols.placed(image);

  const resolver = new Resolver(build, map, symbols);
  reportNamesUsedTooEarly(build, symbols);
  for (const unit of units) {
    const { fixups } = unit.output;
    let index = 0;
    build.limitSite = () => fixups[index] ?? wholeFile(unit.root.path);
    for (; index < fixups.length; index++) if (isKept(fixups[index].block)) resolver.apply(fixups[index]);
    checkAssertions(build, unit, resolver);
  }
  for (const block of fixed) image.write(block);
  header.writeBeforeSections(resolver);
  writeSections(image, blocks, placer.placed, build.emptyFill ?? 0);
  if (image.banks.some((bank) => bank.hasOverlap)) rewriteReferences(image, units);
  header.writeLast();
  return { file, units, image, symbols, resolver, sections, bankHeaders: blocks.filter((block) => block.isBankHeader) };
}
