// `.struct`, `.enum` and `.dstruct`.
import { plural } from '../../base/format';
import type { Directives } from '../assembling/directive-table';
import type { Unit } from '../assembling/unit';
import { isAtName, readInRange, readInteger, readName } from '../expressions/readers';
import { FAILED } from '../expressions/value';
import { LIMITS } from '../limits';
import { suggest } from '../../base/suggestions';
import { Token } from '../syntax/source';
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

/** Opens a block of fields before its first line is read, so that an error there causes no further errors. */
export function openLayout(unit: Unit, closer: string, finish: (layout: Layout) => void): void {
  const layout = new Layout(unit);
  const close = (): void => {
    layout.finish();
    unit.build.recorder?.layouts.push(layout.members);
    finish(layout);
  };
  unit.open.beginBody(closer, Layout.EXPECTED, () => layout.statement(), close);
}

function defineSizes(unit: Unit, { name, size, padding, site }: Part, isExported: boolean): void {
  unit.definitions.assign(`_sizeof_${name}`, size, site);
  if (padding > 0) unit.definitions.assign(`_paddingof_${name}`, padding, site);
  if (!isExported) return;
  unit.definitions.exports.set(`_sizeof_${name}`, site);
  if (padding > 0) unit.definitions.exports.set(`_paddingof_${name}`, site);
}

/** Makes labels of a member and of all its parts, from `base` in the current block. */
export function labelMember(unit: Unit, member: Member, base: number, hasAliases: boolean): void {
  const name = unit.labels.declareName(member.name);
  const label = (part: Part): void => {
    const entry = unit.labels.add(part.name, part.offset, part.isMember ? member.site : part.site);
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
      if (part.isMember) unit.definitions.define(part.name, part.offset, part.site).isMember = true;
      defineSizes(unit, part, false);
    });
  });
  header.name = unit.scope.definitionPrefix + readName(unit, "the structure's name");
  if (unit.acceptWord('size')) header.size = readInRange(unit, "A structure's size", 0, LIMITS.romBytes);
}

function defineEnumeration(unit: Unit): void {
  const header: { start?: number; isDescending?: boolean; isExported?: boolean } = {};
  openLayout(unit, '.ende', ({ members }) => {
    const { start, isDescending, isExported = false } = header;
    const defineOne = (part: Part, member: Member): void => {
      const entry = unit.definitions.define(part.name, start === undefined ? FAILED : start + part.offset, member.site);
      entry.type = part.type;
      entry.isMember = part.isMember;
      if (isExported) unit.definitions.exports.set(part.name, member.site);
      defineSizes(unit, part, isExported);
    };
    for (const member of members) {
      const base = isDescending ? -2 * member.offset - (member.takesSpace ? member.size : 0) : 0;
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
function* leavesOf({ structure, count: length, size, name, takesSpace }: Member, offset: number): Generator<Field> {
  if (!takesSpace || size === 0) return;
  if (!structure) return yield { name, offset, size };
  for (let index = 0; index < length; index++) {
    for (const member of structure.members) yield* leavesOf(member, offset + (index * size) / length + member.offset);
  }
}

type Field = Pick<Part, 'name' | 'offset' | 'size'>;

function selectField(unit: Unit, { name, offset, size }: Field): void {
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
      const value = unit.parser.read();
      const field = fields.next().value as Field | undefined;
      if (!field) unit.fail('field-overflow', `'${name}' has no field left for this value.`, 'Remove it.', from);
      selectField(unit, field);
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
      unit.build.countSteps(10);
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
    selectField(
      unit,
      fields.get(name) ?? unit.fail('unknown-name', `'${instance.structure!.name}' has no field '${name}'.`, remedy),
    );
    unit.accept(Token.Colon);
    return true;
  };
  selectField(unit, { name: instance.structure!.name, offset: start, size: instance.size });
  const close = (): void => void (output.field = undefined);
  unit.open.beginBody('.endst', "a field's name", statement, close, true);
}

function placeInstance(unit: Unit): void {
  const { output, source } = unit;
  const from = unit.startOperand();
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
  } catch (error) {
    unit.build.skippedNames.add(name);
    // Skip its fields, or each would be reported too.
    unit.at = source.statementEnd(unit.at) - 1;
    if (unit.word === 'values') while (unit.kind !== Token.EndOfFile && (unit.word as string) !== '.endst') unit.at++;
    throw error;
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
    unit.fail(
      'unopened',
      "'.union' can be used only in a list of fields.",
      "Put it in a '.struct', '.enum' or '.ramsection'.",
    ),
};
