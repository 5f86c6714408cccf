// `.struct`, `.enum` and `.dstruct`.
import { plural } from '../../base/format';
import { addLabel, adoptName } from '../assembling/labels';
import type { Unit } from '../assembling/unit';
import { readValue } from '../expressions/parser';
import { isAtName, readInRange, readInteger, readName } from '../expressions/readers';
import { FAILED } from '../expressions/value';
import { LIMITS } from '../limits';
import { suggest } from '../reporting/wording';
import { Token } from '../syntax/source';
import { assign, define } from './definitions';
import type { Directives } from './directives';
import {
  forEachPart,
  instanceOf,
  Layout,
  type Member,
  type Part,
  readPaddedSize,
  readStructure,
  structureOf,
} from './layout';

/** Opens a block of fields. It is open before its first line is read, so that a mistake there has no sequel. */
export function openLayout(unit: Unit, closer: string, finish: (layout: Layout) => void): void {
  const layout = new Layout(unit);
  const close = (): void => {
    layout.finish();
    unit.build.recorder?.layouts.push(layout.members);
    finish(layout);
  };
  unit.body = { site: unit.site(), closer, expected: Layout.EXPECTED, statement: () => layout.statement(), close };
}

function defineSizes(unit: Unit, { name, size, padding, site }: Part, isExported: boolean): void {
  assign(unit, `_sizeof_${name}`, size, site);
  if (padding > 0) assign(unit, `_paddingof_${name}`, padding, site);
  if (!isExported) return;
  unit.exports.set(`_sizeof_${name}`, site);
  if (padding > 0) unit.exports.set(`_paddingof_${name}`, site);
}

/** Makes labels of a member and of all its parts, from `base` in the current block. */
export function labelMember(unit: Unit, member: Member, base: number, hasAliases: boolean): void {
  const name = adoptName(unit, member.name);
  const label = (part: Part): void => {
    const entry = addLabel(unit, part.name, part.offset, part.isMember ? member.site : part.site);
    entry.size = part.size;
    entry.type = part.type;
    entry.isMember = part.isMember;
    defineSizes(unit, part, false);
  };
  forEachPart(member, name, base, label, hasAliases);
}

function defineStructure(unit: Unit): void {
  const header: { name?: string; size?: number } = {};
  const from = unit.at;
  const site = { ...unit.site(from), to: from + 1 };
  openLayout(unit, '.endst', ({ members, size: usedSize, hasUnion }) => {
    const { name, size = usedSize } = header;
    if (name === undefined) return;
    const report = (code: string, message: string, remedy: string): void =>
      unit.build.reporter.error({ code, message, remedy, site });
    if (size < usedSize)
      report('out-of-range', `The fields of '${name}' take ${plural(usedSize, 'byte')}.`, "Raise its 'size'.");
    if (unit.structures.has(name))
      return report('duplicate-structure', `Structure '${name}' is already defined.`, 'Rename one.');
    const structure = structureOf(name, members, usedSize, Math.max(size, usedSize), hasUnion);
    unit.structures.set(name, structure);
    forEachPart(instanceOf(structure, name, site), name, 0, (part) => {
      if (part.isMember) define(unit, part.name, part.offset, part.site).isMember = true;
      defineSizes(unit, part, false);
    });
  });
  header.name = unit.definitionPrefix + readName(unit, "the structure's name");
  if (unit.acceptWord('size')) header.size = readInRange(unit, "A structure's size", 0, LIMITS.romBytes);
}

function defineEnumeration(unit: Unit): void {
  const header: { start?: number; isDescending?: boolean; isExported?: boolean } = {};
  openLayout(unit, '.ende', ({ members }) => {
    const { start, isDescending, isExported = false } = header;
    const defineOne = (part: Part, member: Member): void => {
      const entry = define(unit, part.name, start === undefined ? FAILED : start + part.offset, member.site);
      entry.type = part.type;
      entry.isMember = part.isMember;
      if (isExported) unit.exports.set(part.name, member.site);
      defineSizes(unit, part, isExported);
    };
    for (const member of members) {
      const base = isDescending ? -2 * member.offset - (member.takesRoom ? member.size : 0) : 0;
      if (member.name) forEachPart(member, member.name, base, (part) => defineOne(part, member));
    }
  });
  header.start = readInteger(unit);
  for (unit.hasMore(); ['asc', 'desc', 'export'].includes(unit.word); unit.at++, unit.hasMore()) {
    if (unit.word === 'export') header.isExported = true;
    else header.isDescending = unit.word === 'desc';
  }
}

/** The fields that hold values, in order. */
function* leavesOf({ structure, count: length, size, name, takesRoom }: Member, offset: number): Generator<Field> {
  if (!takesRoom || size === 0) return;
  if (!structure) return yield { name, offset, size };
  for (let index = 0; index < length; index++) {
    for (const member of structure.members) yield* leavesOf(member, offset + (index * size) / length + member.offset);
  }
}

type Field = Pick<Part, 'name' | 'offset' | 'size'>;

function aimAt(unit: Unit, { name, offset, size }: Field): void {
  unit.output.field = { name, size, next: offset, end: offset + size };
}

function fillInOrder(unit: Unit, instance: Member, start: number): void {
  const { output } = unit;
  const { name, hasUnion } = instance.structure!;
  const fields = leavesOf(instance, start);
  try {
    while (unit.hasMore()) {
      if (hasUnion)
        unit.fail('syntax', `'${name}' has a union, so its fields have no order.`, "Name them after 'values'.");
      const from = unit.at;
      const value = readValue(unit);
      const field = fields.next().value as Field | undefined;
      if (!field) unit.fail('field-overflow', `'${name}' has no field left for this value.`, 'Remove it.', from);
      aimAt(unit, field);
      if (typeof value !== 'string') output.value(value, field.size > 4 ? 2 : field.size, from);
      else {
        const message = `This string is cut to the ${plural(field.size, 'byte')} of '${field.name}'.`;
        if (value.length > field.size) unit.warn('field-overflow', message, 'Shorten it, or enlarge the field.', from);
        output.text(value.slice(0, field.size));
      }
    }
  } finally {
    output.field = undefined;
  }
}

function fillByName(unit: Unit, instance: Member, start: number): void {
  const { output } = unit;
  const fields = new Map<string, Field>();
  forEachPart(
    instance,
    '',
    start,
    (part) => {
      unit.build.spend(10);
      fields.set(part.name.slice(1), { ...part, name: part.name.slice(1) });
    },
    true,
  );
  const statement = (): boolean => {
    const { source, at: from } = unit;
    const isNamed = source.kinds[from + 1] === Token.Colon || fields.has(source.textOf(from));
    if (!isAtName(unit) || !isNamed) return false;
    const name = readName(unit);
    const remedy = (): string => suggest(name, fields.keys(), 'Check its spelling.');
    aimAt(
      unit,
      fields.get(name) ?? unit.fail('unknown-name', `'${instance.structure!.name}' has no field '${name}'.`, remedy),
    );
    unit.accept(Token.Colon);
    return true;
  };
  aimAt(unit, { name: instance.structure!.name, offset: start, size: instance.size });
  const close = (): void => void (output.field = undefined);
  unit.body = { site: unit.site(), closer: '.endst', takesData: true, expected: "a field's name", statement, close };
}

function placeInstance(unit: Unit): void {
  const { output, source } = unit;
  unit.hasMore();
  const from = unit.at;
  const name = unit.word === 'instanceof' ? '' : readName(unit, "the instance's name");
  const site = unit.site(from);
  if (unit.hasMore()) unit.acceptWord('instanceof');
  let instance: Member;
  let hasLabels = name !== '';
  try {
    const structure = readStructure(unit);
    instance = instanceOf(structure, name, site);
    while (unit.hasMore()) {
      if (unit.acceptWord('size')) instance = instanceOf(structure, name, site, readPaddedSize(unit, structure));
      else if (unit.acceptWord('nolabels')) hasLabels = false;
      else break;
    }
  } catch (fault) {
    unit.build.excused.add(name);
    // Its fields would all be reported as well.
    unit.at = source.statementEnd(unit.at) - 1;
    if (unit.word === 'values') while (unit.kind !== Token.EndOfFile && (unit.word as string) !== '.endst') unit.at++;
    throw fault;
  }
  if (hasLabels) labelMember(unit, instance, output.offset, true);
  else if (name !== '') forEachPart(instance, name, 0, (part) => defineSizes(unit, part, false), true);
  output.fill(instance.size, unit.build.emptyFill ?? 0);
  const start = output.length - instance.size;
  if (unit.acceptWord('values')) return fillByName(unit, instance, start);
  unit.acceptWord('data');
  fillInOrder(unit, instance, start);
}

export const STRUCTURE_DIRECTIVES: Directives = {
  struct: defineStructure,
  enum: defineEnumeration,
  dstruct: placeInstance,
  union: (unit) =>
    unit.fail('unopened', "'.union' belongs among fields.", "Put it in a '.struct', '.enum' or '.ramsection'."),
};
