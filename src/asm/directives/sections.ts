import { plural } from '../../base/format';
import { type Block, SECTION_TYPES, type SpanEntry } from '../assembling/block';
import type { Directives } from '../assembling/directive-table';
import type { Unit } from '../assembling/unit';
import { readInRange, readInteger, readTextOrName } from '../expressions/readers';
import { LIMITS } from '../limits';
import { Token } from '../syntax/source';
import { readAbsoluteOrigin, readBank, readSlot } from './banks';
import { labelMember, openLayout } from './structures';

const LAST_RAM_BANK = 255;

function rangeOf(text: string): number[] {
  const [first, last = first] = text.split('-').map((part) => Number(part.replace('$', '0x')));
  const length = Math.abs(last - first) + 1;
  return length <= 0x4000 ? Array.from({ length }, (_, index) => first + index * Math.sign(last - first)) : [];
}

/** A list such as `2/5-7:1`: banks or ranges of them, each with an optional slot or range of slots. */
export function parseBankList(text: string): SpanEntry[] | undefined {
  const entries: SpanEntry[] = [];
  for (const item of text.replace(/\s/g, '').split('/')) {
    if (!/^(\$?\w+(-\$?\w+)?)(:\$?\w+(-\$?\w+)?)?$/.test(item) || entries.length > 0x4000) return undefined;
    const [banks, slots] = item.split(':').map(rangeOf);
    if (banks.length === 0 || (slots && slots.length !== 1 && slots.length !== banks.length)) return undefined;
    entries.push(...banks.map((bank, index) => ({ bank, slot: slots && (slots[index] ?? slots[0]) })));
  }
  return entries;
}

function readBankList(unit: Unit): SpanEntry[] {
  const { source, at: from } = unit;
  let text = '';
  if (unit.kind === Token.Text || typeof unit.definitions.lookUp(source.textOf(from)) === 'string') {
    text = readTextOrName(unit, 'a list of banks');
  } else {
    const isSeparator = (): boolean => [Token.Slash, Token.Minus, Token.Colon].includes(unit.kind);
    for (let isDone = unit.atEnd; !isDone; isDone = !isSeparator() || !(text += source.textOf(unit.at++))) {
      const value = unit.kind === Token.Argument ? unit.calls.argument(source.values[unit.at]) : undefined;
      const defined = value ?? unit.definitions.lookUp(source.textOf(unit.at));
      text += typeof defined === 'number' || typeof defined === 'string' ? defined : source.textOf(unit.at);
      if (!unit.atEnd) unit.at++;
    }
  }
  const entries = parseBankList(text);
  const isKnown = ({ bank, slot }: SpanEntry): boolean =>
    unit.isLibrary || (bank < unit.map.bankCount && (slot === undefined || unit.map.slots[slot] !== undefined));
  unit.build.countRecords(entries?.length ?? 0);
  if (entries?.every(isKnown)) return entries;
  const remedy = `Write it like 2/5-7, with banks from 0 to ${unit.map.bankCount - 1}.`;
  return unit.fail('unknown-bank', `'${text}' is not a list of this ROM's banks.`, remedy, from);
}

/** The name of another section, which is in the current namespace unless it starts with `*:`. */
function readTarget(unit: Unit): string {
  const name = readTextOrName(unit, "a section's name");
  return name.startsWith('*:') ? name.slice(2) : unit.scope.namespace + name;
}

/** The next value for `autopriority`, which counts down. */
interface AutoPriority {
  next: number;
}

type Option = (unit: Unit, section: Block, priority: AutoPriority) => unknown;

const OPTIONS = new Map<string, Option>(
  Object.entries({
    ...Object.fromEntries(SECTION_TYPES.map((type): [string, Option] => [type, (_, section) => (section.type = type)])),
    bank: (unit, section) => {
      section.hasInheritedBank = false;
      section.bank = section.isRam ? readInRange(unit, 'A RAM bank', 0, LAST_RAM_BANK) : readBank(unit);
    },
    slot: (unit, section) => (section.slot = readSlot(unit)),
    base: (unit, section) => (section.base = readInRange(unit, 'A base', 0, 0xffff)),
    org: (unit, section) => (section.org = readInRange(unit, "'org'", 0, LIMITS.romBytes)),
    size: (unit, section) => (section.declaredSize = readInRange(unit, "A section's size", 0, LIMITS.romBytes)),
    align: (unit, section) => (section.alignment = readInRange(unit, 'An alignment', 1, LIMITS.romBytes)),
    offset: (unit, section) => (section.alignmentOffset = readInRange(unit, 'An offset', 0, LIMITS.romBytes)),
    priority: (unit, section) => (section.priority = readInteger(unit)),
    autopriority: (_, section, priority) => (section.priority = priority.next--),
    window: (unit, section) => (section.window = { from: readInteger(unit), to: readInteger(unit) }),
    bitwindow: (unit, section) => (section.bitWindow = readInRange(unit, 'A bit window', 0, 30)),
    banks: (unit, section) => (section.banks = readBankList(unit).map(({ bank }) => bank)),
    span: (unit, section) => (section.span = readBankList(unit)),
    appendto: (unit, section) => (section.appendTo = readTarget(unit)),
    after: (unit, section) => (section.after = readTarget(unit)),
    namespace: (unit, section) => (section.namespace = `${readTextOrName(unit, 'a namespace')}.`),
    keep: (_, section) => (section.keep = true),
  } satisfies Record<string, Option>),
);

/** Reads the options that follow the name. Returns whether `returnorg` is among them. */
function readOptions(unit: Unit, section: Block, priority: AutoPriority): boolean {
  let returnsOrg = false;
  let addressAt: number | undefined;
  while (unit.hasMore() && unit.word[0] !== '.') {
    const option = OPTIONS.get(unit.word);
    if (unit.acceptWord('returnorg')) returnsOrg = true;
    else if (unit.acceptWord('orga')) {
      addressAt = unit.at;
      readInteger(unit);
    } else if (option) {
      unit.at++;
      option(unit, section, priority);
    } else if (section.isRam && unit.source.kinds[unit.at + 1] > Token.EndOfFile) break;
    else unit.expected("a section's type or option", `The types are ${SECTION_TYPES.join(', ')}.`);
  }
  if (addressAt !== undefined) {
    // The slot that the address lies in may come after it.
    const end = unit.at;
    unit.at = addressAt;
    section.org = readAbsoluteOrigin(unit, section.span?.[0].slot ?? section.slot);
    unit.at = end;
  }
  return returnsOrg;
}

function register(unit: Unit, section: Block): void {
  const first = unit.output.sections.get(section.name);
  if (section.isBankHeader) return;
  if (!first) return void unit.output.sections.set(section.name, section);
  if (first.namespace !== section.namespace) return;
  unit.build.reporter.error({
    code: 'duplicate-section',
    message: `There is already a section "${section.name}".`,
    remedy: "Rename one; to add to a section, use 'appendto'.",
    site: section.site,
    related: [{ message: 'The first is here.', site: first.site }],
  });
}

function openSection(unit: Unit, isRam: boolean, priority: AutoPriority): void {
  const { output, map } = unit;
  const outer = unit.scope.section;
  if (outer) {
    const message = `Section "${outer.name}" is not closed before the next.`;
    unit.build.reporter.error({ code: 'unterminated', message, remedy: "End it with '.ends'.", site: outer.site });
    unit.open.closeSection!();
  }
  unit.requireMap(!isRam);
  const section = output.startBlock('free');
  const { org, base } = output;
  let returnsOrg = false;
  section.isRam = section.hasInheritedBank = isRam;
  section.slot = (isRam ? map.defaultRamSlot : map.defaultSectionSlot) ?? output.slot;
  unit.scope = { ...unit.scope, section };
  const leave = (): void => {
    output.closeBlock();
    if (returnsOrg) output.org = org;
    output.base = base;
    unit.scope = { ...unit.scope, section: undefined };
    unit.open.closeSection = undefined;
    if (section.length <= (section.declaredSize ?? Infinity)) return;
    const message = `Section "${section.name}" has ${plural(section.length, 'byte')}, but its size is ${section.declaredSize}.`;
    unit.build.reporter.error({ code: 'section-too-large', message, remedy: "Raise its 'size'.", site: section.site });
  };
  unit.open.closeSection = leave;
  if (isRam) {
    openLayout(unit, '.ends', ({ members, size }) => {
      for (const member of members) if (member.name) labelMember(unit, member, 0, false);
      section.length = size;
      leave();
    });
  }
  section.placementFailed = true;
  const name = (section.name = readTextOrName(unit, "the section's name"));
  section.site = unit.site();
  returnsOrg = readOptions(unit, section, priority);
  section.placementFailed = false;
  if (section.namespace === '' && !section.isBankHeader) section.name = unit.scope.namespace + name;
  section.keep ||= name[0] === '!';
  section.bank = section.span?.[0].bank ?? section.bank;
  section.place(map, section.hasFixedAddress ? section.org : 0);
  output.base = section.base;
  register(unit, section);
  if (section.type === 'semisuperfree' && !section.banks && !section.span) {
    unit.error(
      'no-banks',
      "A 'semisuperfree' section needs the banks that it may go in.",
      "Add them, as in 'banks 2-5'.",
    );
  }
}

export const sectionDirectives = (priority: AutoPriority = { next: 0xffff }): Directives => ({
  section: (unit) => openSection(unit, false, priority),
  ramsection: (unit) => openSection(unit, true, priority),
  ends: (unit) => (unit.open.closeSection ?? unit.failWithout('.section'))(),
});
