import type { Structure } from '../directives/layout';
import type { DataState } from '../directives/tables';
import { LIMITS } from '../limits';
import { EarlyEvaluator } from '../expressions/early';
import type { UserFunction } from '../expressions/functions';
import { MersenneTwister } from '../expressions/random';
import { forEachReference, type Numeric, type Pending, type Scope, type Value } from '../expressions/value';
import type { Problem } from '../reporting/reporter';
import type { DataType } from '../result';
import { Cursor, type Site } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import type { Block, LabelEntry, Place } from './block';
import type { Build } from './build';
import type { Frame, Inclusion, Invocation, Macro } from './calls';
import { folderOf, normalised } from './files';
import { LabelTable } from './lookup';
import { MemoryMap } from './memory-map';
import { Output } from './output';

export interface DefinitionEntry {
  /** Absent while the name is not defined. */
  value: Value | undefined;
  /** Absent for one from the request, and for a macro's named argument. */
  site: Site | undefined;
  type: DataType | undefined;
  isMember: boolean;
  isExported: boolean;
}

/** A directive that spans lines with a syntax of its own, such as `.enum`. */
export interface Body {
  readonly site: Site;
  readonly closer: string;
  /** Whether data directives belong inside. */
  readonly takesData?: boolean;
  /** Assembles the statement at the cursor, if it is one of its own. */
  statement(): boolean;
  /** What the current statement should have been. */
  readonly expected: string;
  close(): void;
}

export interface Loop {
  readonly site: Site;
  /** The `.endr`. */
  readonly end: number;
  readonly conditionDepth: number;
  /** How many passes it makes; infinite for `.while`. */
  readonly count: number;
  /** Goes back to the start of the body, unless the loop is over. */
  again(): boolean;
  finish(): void;
}

export interface Assertion {
  condition: Pending;
  isFatal: boolean;
  message: string;
  site: Site;
  place: Place | undefined;
}

const BANK_SIZE = 0x4000;

/** One source file being assembled into an object or a library, with all that its directives have declared. */
export class Unit extends Cursor {
  readonly map = new MemoryMap();
  readonly output = new Output(this);
  readonly early: EarlyEvaluator;
  scope: Scope = {
    unit: this,
    section: undefined,
    namespace: '',
    localIsolation: undefined,
    anonymousIsolation: undefined,
  };

  readonly definitions = new Map<string, DefinitionEntry>();
  readonly macros = new Map<string, Macro>();
  readonly functions = new Map<string, UserFunction>();
  readonly structures = new Map<string, Structure>();
  readonly sections = new Map<string, Block>();
  readonly exports = new Map<string, Site>();
  /** Definitions that are spelt like a register, until that has been pointed out. */
  readonly registerNames = new Set<string>();
  /** What `.include ... isolated` puts in front of definitions. */
  definitionPrefix = '';

  /** Every label, in source order. */
  readonly entries: LabelEntry[] = [];
  readonly labels = new LabelTable();
  /** Local labels outside sections. */
  readonly locals = new Map<string, LabelEntry>();
  /** From `.sym` and, without a name, `.breakpoint`. */
  readonly marks: LabelEntry[] = [];
  /** The latest label at each depth of `@`. */
  parents: string[] = [];
  /** How much deeper a `childlabels` macro puts its labels. */
  childDepth = 0;
  readonly assertions: Assertion[] = [];
  /** Calculations outside any bytes, which keep the sections that they name from being discarded. */
  readonly mentions: { value: Pending; section: Block | undefined }[] = [];

  inclusion: Inclusion;
  readonly frames: Frame[] = [];
  readonly conditions: Site[] = [];
  readonly loops: Loop[] = [];
  invocation: Invocation | undefined = undefined;
  body: Body | undefined = undefined;
  includeDepth = 0;
  filterDepth = 0;
  /** Ends the open section. */
  leaveSection: (() => void) | undefined = undefined;

  isInCondition = false;
  expressionDepth = 0;
  /** The arguments of the `.function` being evaluated. */
  parameters: Map<string, Value> | undefined = undefined;

  /** From `.incdir`, with its slash; or empty. */
  includeFolder = '';
  latestFolder: string | undefined = undefined;

  readonly openFiles = new Map<string, { bytes: Uint8Array; position: number }>();
  readonly measures: { name: string; site: Site; length: number }[] = [];
  readonly data: DataState = { arrays: new Map(), stringMaps: new Map(), bits: 0, bitCount: 0, columns: [], column: 0 };
  characterMap = Uint8Array.from({ length: 256 }, (_, code) => code);
  random: MersenneTwister;
  enumeration: { next: number; step: number; isExported: boolean } | undefined = undefined;
  nextPriority = 0xffff;
  isMapGuessed = false;

  constructor(
    readonly build: Build,
    readonly root: Source,
    readonly includeDirs: string[],
    readonly isLibrary: boolean,
  ) {
    super(root);
    this.inclusion = { source: root, namespace: '', isIsolated: false, pasted: new Map() };
    this.early = new EarlyEvaluator(this);
    this.random = new MersenneTwister(build.request.date.getTime() / 1000);
  }

  /** Reports a mistake from the token `from` up to the cursor, and goes on. */
  error(code: string, message: string, remedy: Problem['remedy'], from = this.statementAt): void {
    this.build.spend(50);
    this.build.reporter.error({ code, message, remedy, site: this.site(from) });
  }

  warn(code: string, message: string, remedy: Problem['remedy'], from = this.statementAt): void {
    this.build.spend(10);
    this.build.reporter.warning({ code, message, remedy, site: this.site(from) });
  }

  /** Notes that the tokens from `from` to `to` go unassembled because of a mistake. */
  excuse(from: number, to: number): void {
    const { kinds, names, lowerNames, values } = this.source;
    this.build.spend(to - from);
    for (let at = from; at < to; at++) {
      if (kinds[at] !== Token.Name) continue;
      const isMacro = kinds[at - 1] === Token.Name && lowerNames[values[at - 1]] === '.macro';
      (isMacro ? this.build.excusedMacros : this.build.excused).add(names[values[at]]);
      if (lowerNames[values[at]] === '.include') this.build.isIncomplete = true;
    }
  }

  definitionOf(name: string, namespace = this.scope.namespace): Value | undefined {
    const own = namespace === '' ? undefined : this.definitions.get(namespace + name)?.value;
    return own ?? this.definitions.get(name)?.value;
  }

  isDefined(name: string): boolean {
    return this.definitionOf(name) !== undefined || (this.invocation !== undefined && name === 'NARGS');
  }

  /** The entry for a name, which has no value yet if it is new. */
  definitionEntry(name: string): DefinitionEntry {
    let entry = this.definitions.get(name);
    if (!entry) {
      this.build.record(3 + (name.length >> 5));
      entry = { value: undefined, site: undefined, type: undefined, isMember: false, isExported: false };
      this.definitions.set(name, entry);
    }
    return entry;
  }

  macroOf(name: string): Macro | undefined {
    const { namespace } = this.scope;
    return (namespace === '' ? undefined : this.macros.get(namespace + name)) ?? this.macros.get(name);
  }

  /** A calculation that is kept under a name: finished at once if its labels are already known. */
  settle(value: Pending): Numeric {
    const settled = 'operator' in value && value.operator !== 'definition' ? this.early.simplify(value) : value;
    if (typeof settled !== 'number' && this.build.request.discardUnused) {
      forEachReference(settled, () => this.build.record(1));
      this.mentions.push({ value: settled, section: this.scope.section });
    }
    return settled;
  }

  /** Where WLA-DX looks, then beside the current file, then beside the root file. */
  searchFolders(): string[] {
    const folders = [this.build.request.workingDirectory, folderOf(this.source.path), folderOf(this.root.path)];
    return [...this.includeDirs, ...folders];
  }

  findFile(written: string, firstFolder?: string): string | undefined {
    const { files } = this.build;
    const name = normalised(written);
    this.build.spend(20 + name.length);
    const { searches } = files;
    let path = firstFolder === undefined ? undefined : files.find(firstFolder, name);
    for (const [index, folder] of this.searchFolders().entries()) {
      const obeysIncdir = this.includeFolder !== '' && index >= this.includeDirs.length;
      if (obeysIncdir) path ??= files.find(folder, this.includeFolder + name);
      path ??= files.find(folder, name);
    }
    this.build.spend((files.searches - searches) * LIMITS.stepsPerSearch);
    return path;
  }

  /** Reports a missing memory map or bank map, once, and goes on with a roomy one. */
  requireMap(needsBanks = true): void {
    const { map } = this;
    if (this.isLibrary || (map.slots.length > 0 && (map.bankCount > 0 || !needsBanks))) return;
    if (!this.build.isIncomplete && !this.isMapGuessed) {
      const [missing, example] =
        map.slots.length === 0
          ? ['.memorymap', "'.memorymap', 'defaultslot 0', 'slot 0 $0000 $8000', 'slot 1 $c000 $2000' and '.endme'"]
          : ['.rombankmap', "'.rombanksize $4000' and '.rombanks 2'"];
      const remedy = `Start the program with lines such as ${example}; or, if this file is included by another, build that one.`;
      this.error('no-memory-map', `Nothing can be placed before there is a '${missing}'.`, remedy);
    }
    this.isMapGuessed = true;
    if (map.slots.length === 0)
      map.slots = [0, 1, 2, 3].map((slot) => ({ address: slot * BANK_SIZE, size: BANK_SIZE }));
    if (map.bankCount === 0) map.setBanks(new Array<number>(64).fill(BANK_SIZE));
  }
}
