// The field syntax that `.struct`, `.enum` and `.ramsection` share.
import { plural } from '../../base/format';
import { inNamespace } from '../assembling/lookup';
import type { Unit } from '../assembling/unit';
import { mod } from '../expressions/arithmetic';
import { isAtName, readInRange, readInteger, readName, failWithUnknown } from '../expressions/readers';
import { LIMITS } from '../limits';
import type { DataType } from '../result';
import type { Site } from '../syntax/cursor';
import { Token } from '../syntax/source';

export interface Member {
  /** Empty for bytes that are only skipped. */
  name: string;
  offset: number;
  /** Its total size. With a dotted type such as `.db`, it still takes no space. */
  size: number;
  takesSpace: boolean;
  type: DataType;
  /** For an instance, or a named branch of a union. */
  structure?: Structure;
  /** How many instances there are, and the number of the first. */
  count: number;
  firstIndex: number;
  site: Site;
}

export interface Structure {
  name: string;
  members: Member[];
  /** With and without padding. */
  size: number;
  usedSize: number;
  hasUnion: boolean;
  /** How many levels of instances it has in it. */
  depth: number;
  type: DataType;
}

/** A name that a member defines: its own, an element's or a field's. */
export interface Part {
  name: string;
  offset: number;
  size: number;
  padding: number;
  type: DataType;
  isMember: boolean;
  site: Site;
}

const sizes = (...groups: string[]): Map<string, number> =>
  new Map(groups.flatMap((names, index) => names.split(' ').map((name): [string, number] => [name, index + 1])));
export const ELEMENT_SIZES = sizes('db byt byte', 'dw word addr', 'dl long faraddr', 'dd');
export const RUN_SIZES = sizes('ds dsb', 'dsw', 'dsl', 'dsd');
const NUMBER_TYPES = [0, 1, 2, 3, 4].map((size): DataType => ({ kind: 'number', size }));
const MAX_DEPTH = 64;

function arrayOf(element: DataType, length: number): DataType {
  return { kind: 'array', element, count: length, size: element.size * length };
}

export function readStructure(unit: Unit): Structure {
  const from = unit.startOperand();
  const name = readName(unit, "a structure's name");
  const structure = inNamespace(unit.structures, name, unit.scope.namespace);
  return structure ?? failWithUnknown(unit, 'structure', name, unit.structures, from);
}

/** Reads the value after `size`. */
export function readPaddedSize(unit: Unit, structure: Structure): number {
  return readInRange(unit, `The size of '${structure.name}'`, structure.usedSize, LIMITS.romBytes);
}

export function instanceOf(structure: Structure, name: string, site: Site, size = structure.size): Member {
  const type = size === structure.size ? structure.type : { ...structure.type, size };
  return { name, offset: 0, size, takesSpace: true, type, structure, count: 1, firstIndex: 1, site };
}

export function structureOf(
  name: string,
  members: Member[],
  usedSize: number,
  size: number,
  hasUnion: boolean,
): Structure {
  const fields = members.flatMap((member) =>
    member.name ? { name: member.name, offset: member.offset, type: member.type } : [],
  );
  const depth = members.reduce((deepest, member) => Math.max(deepest, member.structure?.depth ?? 0), 0) + 1;
  hasUnion ||= members.some((member) => member.structure?.hasUnion);
  return { name, members, size, usedSize, hasUnion, depth, type: { kind: 'struct', name, fields, size } };
}

/** With `hasAliases`, the fields of an array's first element are also named without its number. */
export function forEachPart(
  member: Member,
  name: string,
  base: number,
  visit: (part: Part) => void,
  hasAliases = false,
  isMember = false,
): void {
  const { structure, type, size, site } = member;
  const offset = base + member.offset;
  const isArray = member.count > 1;
  const padding = structure ? size / member.count - structure.usedSize : 0;
  const visitFields = (prefix: string, start: number): void => {
    for (const field of structure?.members ?? []) {
      if (field.name) forEachPart(field, `${prefix}.${field.name}`, start, visit, hasAliases, true);
    }
  };
  visit({ name, offset, size, padding: isArray ? 0 : padding, type, isMember, site });
  if (!isArray || hasAliases) visitFields(name, offset);
  if (!isArray || type.kind !== 'array') return;
  for (let index = 0; index < member.count; index++) {
    const { element } = type;
    const part = { name: `${name}.${member.firstIndex + index}`, offset: offset + index * element.size };
    visit({ ...part, size: element.size, padding, type: element, isMember: true, site });
    visitFields(part.name, part.offset);
  }
}

interface OpenUnion {
  site: Site;
  start: number;
  end: number;
  /** The current branch: its name, and where its members start in the list. */
  branch: string;
  branchSite: Site;
  firstMember: number;
}

/** Collects the fields of one block. */
export class Layout {
  static readonly EXPECTED = "a name and a type, as in 'score dw'";
  readonly members: Member[] = [];
  size = 0;
  hasUnion = false;
  private readonly unions: OpenUnion[] = [];

  constructor(private readonly unit: Unit) {}

  /** Reads the statement at the cursor, if it is one of a layout. */
  statement(): boolean {
    const { unit } = this;
    if (unit.acceptWord('.union')) this.openUnion();
    else if (this.unions.length > 0 && unit.acceptWord('.nextu')) this.openBranch(this.closeBranch());
    else if (this.unions.length > 0 && unit.acceptWord('.endu')) this.closeUnion();
    else if (unit.acceptWord('.align')) this.size += mod(-this.size, readInRange(unit, 'An alignment', 1, 0x10000));
    else return this.readField();
    return true;
  }

  finish(): void {
    for (let union = this.unions.at(-1); union; union = this.unions.at(-1)) {
      this.unit.open.reportUnclosed(union.site, '.endu', "This '.union'");
      this.closeUnion();
    }
  }

  private readField(): boolean {
    const { unit } = this;
    const { source, at: from, word } = unit;
    if (word === 'instanceof' || word === '.instanceof') return this.readInstance('', unit.site(from));
    if (!isAtName(unit) || (word.length > 1 && word[0] === '.' && source.kinds[from + 1] !== Token.Colon)) return false;
    unit.at++;
    const hasColon = unit.accept(Token.Colon);
    unit.skipLineEnds();
    const typeAt = unit.at;
    const takesSpace = unit.word[0] !== '.';
    const typeName = unit.word.slice(takesSpace ? 0 : 1);
    const run = RUN_SIZES.get(typeName);
    const element = run ?? ELEMENT_SIZES.get(typeName);
    unit.at = from;
    if (element === undefined && typeName !== 'instanceof' && !hasColon) return false;
    const written = readName(unit);
    const site = unit.site(from);
    const name = written === '.' ? '' : written;
    try {
      if (element === undefined && typeName !== 'instanceof') {
        unit.at++;
        unit.expected("a type such as 'db', 'dw' or 'dsb 4'", "For a name that takes no space, use '.db'.");
      }
      unit.at = typeAt;
      if (element === undefined) return this.readInstance(name, site);
      unit.at++;
      const length = run ? readInRange(unit, 'The count', 0, LIMITS.romBytes) : 1;
      const type = run ? arrayOf(NUMBER_TYPES[run], length) : NUMBER_TYPES[element];
      this.add({ name, offset: 0, size: type.size, takesSpace, type, count: 1, firstIndex: 1, site });
      return true;
    } catch (error) {
      unit.build.skippedNames.add(name);
      throw error;
    }
  }

  /** The cursor is at `instanceof`. Without a name, the structure's fields become this layout's own. */
  private readInstance(name: string, site: Site): true {
    const { unit } = this;
    const takesSpace = unit.word[0] !== '.';
    const isNameless = site.at === unit.at++;
    const structure = readStructure(unit);
    if (structure.depth >= MAX_DEPTH) {
      unit.fail('too-deep', `Structures are nested more than ${MAX_DEPTH} deep.`, 'Flatten them.');
    }
    let [size, length, firstIndex] = [structure.size, 1, 1];
    while (unit.hasMore()) {
      if (unit.acceptWord('size')) size = readPaddedSize(unit, structure);
      else if (unit.acceptWord('startfrom')) firstIndex = readInteger(unit);
      else {
        unit.acceptWord('count');
        length = readInRange(unit, 'The number of instances', 1, LIMITS.records);
      }
    }
    const one = instanceOf(structure, name, site, size);
    if (!isNameless) {
      const type = length > 1 ? arrayOf(one.type, length) : one.type;
      this.add({ ...one, size: type.size, takesSpace, type, count: length, firstIndex });
      return true;
    }
    unit.build.countRecords(structure.members.length * 2);
    for (const member of structure.members) this.members.push({ ...member, offset: this.size + member.offset });
    this.hasUnion ||= structure.hasUnion;
    if (takesSpace) this.size += size * length;
    return true;
  }

  private add(member: Member): void {
    if (member.size + this.size > LIMITS.romBytes) {
      this.unit.fail(
        'out-of-range',
        `This makes the block ${plural(member.size + this.size, 'byte')} long.`,
        'Check the count.',
      );
    }
    this.unit.build.countRecords(2);
    member.offset = this.size;
    this.members.push(member);
    if (member.takesSpace) this.size += member.size;
  }

  private openUnion(): void {
    const site = this.unit.site();
    if (this.unions.length >= MAX_DEPTH)
      this.unit.fail('too-deep', `Unions nest more than ${MAX_DEPTH} deep.`, 'Close some.');
    const union = { site, start: this.size, end: this.size, branch: '', branchSite: site, firstMember: 0 };
    this.hasUnion = true;
    this.unions.push(union);
    this.openBranch(union);
  }

  private openBranch(union: OpenUnion): void {
    const { unit } = this;
    this.size = union.start;
    union.firstMember = this.members.length;
    union.branch = '';
    if (!unit.atEnd) union.branch = readName(unit);
    union.branchSite = unit.site();
  }

  /** A named branch becomes one member, with the branch's fields as its own. */
  private closeBranch(): OpenUnion {
    const union = this.unions.at(-1)!;
    const { start, branch } = union;
    union.end = Math.max(union.end, this.size);
    if (branch === '') return union;
    const fields = this.members
      .splice(union.firstMember)
      .map((member) => ({ ...member, offset: member.offset - start }));
    const structure = structureOf(branch, fields, this.size - start, this.size - start, false);
    this.members.push({ ...instanceOf(structure, branch, union.branchSite), offset: start });
    return union;
  }

  private closeUnion(): void {
    this.size = this.closeBranch().end;
    this.unions.pop();
  }
}
