import type { Structure } from '../directives/layout';
import { ExpressionParser } from '../expressions/parser';
import type { Scope } from '../expressions/value';
import type { Problem } from '../reporting/reporter';
import { Cursor } from '../syntax/cursor';
import { type Source, Token } from '../syntax/source';
import type { Build } from './build';
import { CallStack, type Macro } from './call-stack';
import { Definitions } from './definitions';
import type { DirectiveTable } from './directive-table';
import { FileSearch } from './file-search';
import { Labels } from './labels';
import { inNamespace } from './lookup';
import { MemoryMap } from './memory-map';
import { OpenConstructs } from './open-constructs';
import { Output } from './output';

const BANK_SIZE = 0x4000;

/** One root file being assembled into an object or a library: the reading position, and the parts that hold its state. */
export class Unit extends Cursor {
  readonly map = new MemoryMap();
  readonly output = new Output(this);
  readonly definitions = new Definitions(this);
  readonly labels = new Labels(this);
  readonly calls = new CallStack(this);
  readonly open = new OpenConstructs(this);
  readonly search: FileSearch;
  readonly parser: ExpressionParser;
  readonly macros = new Map<string, Macro>();
  readonly structures = new Map<string, Structure>();
  readonly globalScope: Scope = {
    unit: this,
    section: undefined,
    namespace: '',
    definitionPrefix: '',
    childDepth: 0,
    localIsolation: undefined,
    anonymousIsolation: undefined,
  };
  scope = this.globalScope;

  constructor(
    readonly build: Build,
    readonly directives: DirectiveTable,
    readonly root: Source,
    includeDirs: string[],
    readonly isLibrary: boolean,
  ) {
    super(root);
    this.search = new FileSearch(this, includeDirs);
    this.parser = new ExpressionParser(this);
  }

  /** Reports an error from the token `from` up to the cursor, and continues. */
  error(code: string, message: string, remedy: Problem['remedy'], from = this.statementAt): void {
    this.build.countSteps(50);
    this.build.reporter.error({ code, message, remedy, site: this.site(from) });
  }

  warn(code: string, message: string, remedy: Problem['remedy'], from = this.statementAt): void {
    this.build.countSteps(10);
    this.build.reporter.warning({ code, message, remedy, site: this.site(from) });
  }

  /** Records that the tokens from `from` to `to` are skipped because of an error. */
  markSkipped(from: number, to: number): void {
    const { source, build } = this;
    build.countSteps(to - from);
    for (let at = from; at < to; at++) {
      if (source.kinds[at] !== Token.Name) continue;
      (source.wordAt(at - 1) === '.macro' ? build.skippedMacros : build.skippedNames).add(source.textOf(at));
      if (source.wordAt(at) === '.include') build.hasMissingSource = true;
    }
  }

  macroOf(name: string): Macro | undefined {
    return inNamespace(this.macros, name, this.scope.namespace);
  }

  /** Reports a missing memory map or bank map, once, and continues with a large default map. */
  requireMap(needsBanks = true): void {
    const { map } = this;
    if (this.isLibrary || (map.slots.length > 0 && (map.bankCount > 0 || !needsBanks))) return;
    if (!this.build.hasMissingSource && !map.isGuessed) {
      const [missing, example] =
        map.slots.length === 0
          ? ['.memorymap', "'.memorymap', 'defaultslot 0', 'slot 0 $0000 $8000', 'slot 1 $c000 $2000' and '.endme'"]
          : ['.rombankmap', "'.rombanksize $4000' and '.rombanks 2'"];
      const remedy = `Start the program with lines such as ${example}; or, if this file is included by another, build that one.`;
      this.error('no-memory-map', `Nothing can be placed before there is a '${missing}'.`, remedy);
    }
    map.isGuessed = true;
    if (map.slots.length === 0)
      map.slots = [0, 1, 2, 3].map((slot) => ({ address: slot * BANK_SIZE, size: BANK_SIZE }));
    if (map.bankCount === 0) map.setBanks(new Array<number>(64).fill(BANK_SIZE));
  }
}
