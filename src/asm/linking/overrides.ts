// Applies what a link file says about libraries and sections.
import { plural } from '../../base/format';
import { type Block, SECTION_TYPES } from '../assembling/block';
import type { MemoryMap } from '../assembling/memory-map';
import type { Unit } from '../assembling/unit';
import { parseBankList } from '../directives/sections';
import { valueOfText } from '../expressions/literals';
import { suggest } from '../../base/suggestions';
import { failAt, type LinkEntry, numberIn } from './link-file';

function applyOptions(section: Block, { options, span }: LinkEntry, map: MemoryMap): void {
  const number = (keyword: string, index = 0): number | undefined => {
    const word = options.get(keyword)?.[index];
    const value = word === undefined ? undefined : Math.trunc(numberIn(word, span));
    if (value === undefined || (value >= 0 && value <= 0x1000000) || keyword === 'priority') return value;
    return failAt(span, `'${keyword}' cannot be ${value}.`, 'Check the number.');
  };
  const list = (keyword: string): Block['span'] => {
    const [text] = options.get(keyword) ?? [];
    if (text === undefined) return undefined;
    const entries = parseBankList(text);
    if (entries?.every(({ bank }) => bank < map.bankCount)) return entries;
    return failAt(span, `'${text}' is not a list of this ROM's banks.`, 'Write it like 2/5-7.');
  };
  const [slot] = options.get('slot') ?? [];
  if (slot !== undefined) {
    const key = valueOfText(slot);
    section.slot =
      map.findSlot(slot) ?? map.findSlot(key) ?? failAt(span, `There is no slot ${slot}.`, map.slotRemedy(key));
  }
  section.span = list('span') ?? section.span;
  section.banks = list('banks')?.map(({ bank }) => bank) ?? section.banks;
  section.bank = section.span?.[0].bank ?? number('bank') ?? section.bank;
  if (!section.isRam && section.bank >= map.bankCount) {
    failAt(span, `There is no bank ${section.bank}.`, `The ROM has ${plural(map.bankCount, 'bank')}, numbered from 0.`);
  }
  const address = number('orga');
  const org = address === undefined ? number('org') : address - map.slotAddress(section.span?.[0].slot ?? section.slot);
  if (org !== undefined && org < 0) failAt(span, 'This address is below its slot.', 'Choose the slot that holds it.');
  section.org = org ?? section.org;
  section.type = SECTION_TYPES.find((type) => options.has(type)) ?? (org === undefined ? section.type : 'semifree');
  section.base = number('base') ?? section.base;
  section.priority = number('priority') ?? section.priority;
  section.alignment = number('align') || section.alignment;
  section.alignmentOffset = number('offset') ?? section.alignmentOffset;
  section.declaredSize = number('size') ?? section.declaredSize;
  section.bitWindow = number('bitwindow') ?? section.bitWindow;
  if (options.has('window')) section.window = { from: number('window')!, to: number('window', 1)! };
  section.appendTo = options.get('appendto')?.[0] ?? section.appendTo;
  section.after = options.get('after')?.[0] ?? section.after;
  section.hasInheritedBank &&= !options.has('bank');
  section.keep ||= options.has('keep');
}

function rebase(unit: Unit, entry: LinkEntry, isAffected: (block: Block) => boolean): void {
  if (!entry.options.has('base')) return;
  for (const label of unit.labels.entries) if (isAffected(label.block)) label.base = label.block.base;
}

/** A library's ROM sections take the bank and slot of its line. Its RAM sections need lines of their own. */
export function placeLibrary(unit: Unit, entry: LinkEntry, map: MemoryMap): void {
  const { blocks } = unit.output;
  for (const block of blocks) block.placementFailed = true;
  if (!entry.options.has('bank') || !entry.options.has('slot')) {
    failAt(entry.span, `Library '${entry.name}' has no place.`, "Put 'bank 0 slot 0', or the like, before its name.");
  }
  for (const block of blocks) {
    if (!block.isRam) applyOptions(block, entry, map);
    block.placementFailed = false;
    block.org = 0;
  }
  rebase(unit, entry, (block) => !block.isRam);
}

/** Returns the sections that the line names. */
export function overrideSections(units: Unit[], entry: LinkEntry, isRam: boolean, map: MemoryMap): Block[] {
  const sections = units
    .flatMap((unit) => unit.output.sections.get(entry.name) ?? [])
    .filter((section) => section.isRam === isRam);
  if (sections.length === 0 && units.some((unit) => !unit.build.hasMissingSource)) {
    const remedy = suggest(
      entry.name,
      units.flatMap((unit) => [...unit.output.sections.keys()]),
      'Check the name.',
    );
    failAt(entry.span, `There is no ${isRam ? 'RAM section' : 'section'} "${entry.name}".`, remedy);
  }
  for (const section of sections) {
    applyOptions(section, entry, map);
    rebase(section.unit, entry, (block) => block === section);
  }
  return sections;
}
