import { addTo, lastAtOrBefore } from '../base/lists';
import type { DataType } from './debug-data';

export type Storage =
  /** `cpu` is RAM, or else whatever the CPU sees at the address, for data whose bank is not known. */
  | { kind: 'static'; space: 'cpu' | 'rom' | 'sram'; offset: number; address: number }
  /** From the function's return address. */
  | { kind: 'stack'; offset: number }
  /** Low byte first. None if the compiler has optimised away the variable. */
  | { kind: 'registers'; names: string[] };

export interface CVariable {
  name: string;
  type: DataType;
  storage: Storage;
  /** For a static, the module or the function that it belongs to. */
  owner?: string;
  /** For a local of an inner block, the ROM offsets at which it is in scope, the last excluded. */
  scope?: { from: number; to: number };
}

export interface CFunction {
  name: string;
  module: string;
  romOffset: number;
  size: number;
  /** The ROM offset of its first statement, or of its entry if a loop comes back to that statement. */
  bodyOffset: number;
  /** How far below the return address IX points, if the function uses it as a frame pointer. */
  framePointer?: number;
  source?: { file: string; firstLine: number; lastLine: number };
  /** Parameters and statics too. */
  locals: CVariable[];
}

/** The debug information that only C has, as plain data. */
export interface CData {
  functions: CFunction[];
  /** Globals, and the statics of files and of functions. */
  statics: CVariable[];
  /** Structures and unions, by their tags and by the names that typedefs give them. */
  types: Map<string, DataType>;
}

/** Finds C's functions and variables by the rules of scope. */
export class CProgram {
  private readonly functions: CFunction[];
  private readonly staticsByName = new Map<string, CVariable[]>();
  private readonly functionStatics: Set<CVariable>;

  constructor(readonly data: CData) {
    this.functions = data.functions.toSorted((a, b) => a.romOffset - b.romOffset);
    this.functionStatics = new Set(this.functions.flatMap(({ locals }) => locals));
    for (const variable of data.statics) {
      addTo(this.staticsByName, variable.name, variable);
      addTo(this.staticsByName, `${variable.owner ?? ''}::${variable.name}`, variable);
    }
  }

  functionAt(romOffset: number): CFunction | undefined {
    const found = this.functions[lastAtOrBefore(this.functions, romOffset, (each) => each.romOffset)];
    return found && romOffset < found.romOffset + found.size ? found : undefined;
  }

  functionAround(file: string, line: number): CFunction | undefined {
    return this.functions.find(
      ({ source }) => source?.file === file && source.firstLine <= line && line <= source.lastLine,
    );
  }

  /** The locals in scope at a ROM offset, without any that an inner one hides. */
  localsAt(romOffset: number): CVariable[] {
    const inScope = (this.functionAt(romOffset)?.locals ?? []).filter(
      ({ scope }) => !scope || (scope.from <= romOffset && romOffset < scope.to),
    );
    const reach = ({ scope }: CVariable): number => (scope ? scope.to - scope.from : Infinity);
    return inScope.filter((each) => !inScope.some((other) => other.name === each.name && reach(other) < reach(each)));
  }

  /** The variable that a name refers to at a ROM offset. */
  variableNamed(name: string, romOffset: number): CVariable | undefined {
    const local = this.localsAt(romOffset).find((each) => each.name === name);
    const statics = this.staticsNamed(name);
    const module = this.functionAt(romOffset)?.module;
    return (
      local ??
      statics.find((each) => module !== undefined && each.owner === module && !this.functionStatics.has(each)) ??
      statics.find(({ owner }) => owner === undefined)
    );
  }

  /** `name` may be `owner::name`, or `::name` for a global. */
  staticsNamed(name: string): readonly CVariable[] {
    return this.staticsByName.get(name) ?? [];
  }

  isOfFunction(variable: CVariable): boolean {
    return this.functionStatics.has(variable);
  }

  /** A name that identifies a static everywhere, unless a local hides it. */
  fullName(variable: CVariable): string {
    const { name, owner } = variable;
    const isPlain = !owner || (this.staticsNamed(name).length === 1 && !this.functionStatics.has(variable));
    return isPlain ? name : `${owner}::${name}`;
  }
}
