// Finds the symbol for each part of a name such as `_sizeof_enemies.2.x` or `Main@loop`.
import type { LabelEntry } from '../assembling/block';
import type { DefinitionEntry } from '../assembling/definitions';
import { inNamespace } from '../assembling/lookup';
import type { Scope } from '../expressions/value';
import { isPlaced } from '../linking/symbols';
import { unlessOverLimit } from '../reporting/reporter';
import { type SymbolCatalogue, SIZE_PREFIX, type SymbolInfo } from './catalogue';
import type { Recorder } from './recorder';

export interface NamePart {
  symbol: SymbolInfo;
  /** How many characters of the name come after it. */
  fromEnd: number;
}

export class NameResolver {
  constructor(
    private readonly recorder: Recorder,
    private readonly catalogue: SymbolCatalogue,
  ) {}

  /** In the order in which they are written. */
  partsOf(name: string, scope: Scope): NamePart[] {
    const stem = name.replace(SIZE_PREFIX, '');
    for (let end = stem.length; end > 0; end = stem.lastIndexOf('.', end - 1)) {
      const root = stem.slice(0, end);
      const symbol = this.symbolOf(root, scope);
      if (!symbol) continue;
      const fields = this.fieldsOf(symbol, stem.slice(end));
      if (!fields) continue;
      const parts = [{ symbol, fromEnd: stem.length - end }, ...fields];
      for (let at = root.lastIndexOf('@'); at > 0; at = root.lastIndexOf('@', at - 1)) {
        const parent = this.symbolOf(root.slice(0, at), scope);
        if (parent) parts.unshift({ symbol: parent, fromEnd: stem.length - at });
      }
      return parts;
    }
    return [];
  }

  /** `path` is empty or starts with a dot. Undefined if it does not lead through the symbol's fields. */
  fieldsOf(root: SymbolInfo, path: string): NamePart[] | undefined {
    const parts: NamePart[] = [];
    for (let symbol = root; (path !== '' && !/^\.([bwl]|length(_utf8)?)$/i.test(path)) || this.fieldAt(symbol, path);) {
      const field = this.fieldAt(symbol, path);
      const skipped = field ? field.name.length + 1 : symbol.type ? /^\.\d+/.exec(path)?.[0].length : undefined;
      if (skipped === undefined) return undefined;
      path = path.slice(skipped);
      if (field) parts.push({ symbol: (symbol = field), fromEnd: path.length });
    }
    return parts;
  }

  /** The address of a label that is a part of another. */
  addressOf(name: string, scope: Scope): number {
    const label = this.labelOf(name, scope);
    return label?.isMember && this.recorder.linked && isPlaced(label) ? label.block.addressAt(label.offset) : NaN;
  }

  structureOf(name: string, { unit, namespace }: Scope): SymbolInfo | undefined {
    return this.symbolFor(inNamespace(unit.structures, name, namespace));
  }

  macroOf(name: string, { unit, namespace }: Scope): SymbolInfo | undefined {
    return this.symbolFor(inNamespace(unit.macros, name, namespace));
  }

  definitionOf(name: string, scope: Scope): SymbolInfo | undefined {
    return this.symbolFor(this.entryOf(name, scope));
  }

  private fieldAt(symbol: SymbolInfo, path: string): SymbolInfo | undefined {
    const fields = path === '' ? undefined : this.catalogue.structureOf(symbol)?.members;
    if (!fields) return undefined;
    // A field's own name may have dots in it.
    for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) {
      const field = fields.get(path.slice(1, end));
      if (field) return field;
    }
    return undefined;
  }

  private symbolFor(declaration: object | undefined): SymbolInfo | undefined {
    return declaration && this.catalogue.of.get(declaration);
  }

  private entryOf(name: string, { unit, namespace }: Scope): DefinitionEntry | undefined {
    return inNamespace(unit.definitions.entries, name, namespace);
  }

  private labelOf(name: string, scope: Scope): LabelEntry | undefined {
    const find = (): LabelEntry | undefined =>
      this.recorder.linked?.symbols.table.find({ name, scope }) ?? scope.unit.labels.find({ name, scope });
    return scope.localIsolation ? unlessOverLimit(find) : find();
  }

  /** Searches in the linker's order, and then among names that have no value. */
  private symbolOf(name: string, scope: Scope): SymbolInfo | undefined {
    const entry = this.entryOf(name, scope);
    const symbol =
      (entry?.value === undefined ? undefined : this.symbolFor(entry)) ??
      this.symbolFor(this.labelOf(name, scope)) ??
      this.symbolFor(entry) ??
      this.structureOf(name, scope) ??
      this.symbolFor(scope.unit.parser.functions.get(name));
    const { linked, units } = this.recorder;
    if (symbol || !linked?.symbols.shared.has(name)) return symbol ?? this.catalogue.unassembled.get(name);
    const exporter = [...units].find((unit) => unit.definitions.exports.has(name));
    return this.symbolFor(exporter?.definitions.entries.get(name));
  }
}
