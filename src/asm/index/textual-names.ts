// Names that the assembler did not read, which are matched to symbols by their spelling.
import { ELEMENT_SIZES, RUN_SIZES } from '../directives/layout';
import { isAnonymous, type Scope } from '../expressions/value';
import { isMnemonic, REGISTER_CODES } from '../instructions/forms';
import { type Source, Token } from '../syntax/source';
import type { SymbolCatalogue, SymbolInfo } from './catalogue';
import { namesInExpression, type TextRange } from './debug-expressions';
import type { NameResolver, NamePart } from './name-resolver';
import type { WrittenStatement } from './unassembled';
import type { TextLocation } from './positions';
import { withoutSuffix } from './recorder';
import { Kind } from './source-index';

export interface TextualName {
  location: TextLocation;
  written: string;
  /** Empty if no symbol has the name. */
  parts: NamePart[];
  /** Its token, if it is the whole of one. */
  at?: number;
}

/** The context that is needed to resolve a name. */
export type NameContext = Pick<WrittenStatement, 'source' | 'scope' | 'parent' | 'macro'>;

const DEFINERS = new Map([
  ...['.define', '.def', '.equ'].map((word): [string, Kind] => [word, Kind.Constant]),
  ['.macro', Kind.Macro],
]);
const TAKES_QUOTED_NAME = /^\.((re|un)?def(ine)?|equ|ifn?def|export)$/;
const SUBSTITUTES_TEXT = /^\.((ram)?section|include|incbin|incdir)$/;
/** The debugger's names for the CPU's state, which it looks up before any label. */
const CPU_NAME = /^(pc|im|iff[12]|wz|[zcsphn]f)$/;
const NAME_IN_TEXT = /[$\\]\w+|%[.\d]*[xXdi]\s*\{|\d\w*|([A-Za-z_@][\w.@]*)/g;

const qualified = (written: string, parent: string): string => (/^@[^@]/.test(written) ? parent + written : written);

/** The text between each outermost pair of braces. */
function bracedRanges(text: string, isWrapped: boolean): TextRange[] {
  const ranges: TextRange[] = [];
  let [depth, from] = [isWrapped ? -1 : 0, 0];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (brace === '{' && depth++ === 0) from = index + 1;
    else if (brace === '}' && --depth === 0) ranges.push({ from, to: index });
  }
  return ranges;
}

export class TextualNames {
  private labelsByName: Map<string, SymbolInfo | undefined> | undefined;

  constructor(
    private readonly catalogue: SymbolCatalogue,
    private readonly resolver: NameResolver,
  ) {}

  /** Adds a label or a definition that no assembled source has, so that it can be found from where it is used. */
  define({ source, start, scope, parent, instanceAt }: WrittenStatement): void {
    if (instanceAt !== undefined) return;
    const { resolver, catalogue } = this;
    const first = source.wordAt(start);
    const hasColon = source.kinds[start + 1] === Token.Colon;
    const type = first[0] === '.' ? '' : source.wordAt(start + (hasColon ? 2 : 1));
    const isInstance = type === 'instanceof' || ELEMENT_SIZES.has(type) || RUN_SIZES.has(type);
    const isLabel = first !== '' && (hasColon || isInstance) && !isAnonymous(first);
    const labelKind = isInstance ? Kind.Variable : Kind.Code;
    const kind = isLabel ? labelKind : first === '.dstruct' ? Kind.Data : DEFINERS.get(first);
    const at = isLabel ? start : start + 1;
    if (kind === undefined || source.kinds[at] !== Token.Name || source.wordAt(at) === 'instanceof') return;
    const name = qualified(source.textOf(at), parent);
    const known = resolver.macroOf(name, scope) ?? resolver.partsOf(name, scope).at(-1)?.symbol;
    if (known && known !== catalogue.unassembled.get(name)) return;
    const symbol = catalogue.addUnassembled(kind, name, { source, at, call: undefined });
    if (name.lastIndexOf('@') > 0) symbol.parent ??= resolver.partsOf(parent, scope).at(-1)?.symbol;
    if (!isInstance && first !== '.dstruct') return;
    for (let later = at + 1; source.kinds[later] > Token.EndOfFile; later++) {
      symbol.type ??= scope.unit.structures.get(source.textOf(later))?.type;
    }
  }

  /** The names in a statement that was not assembled. */
  inStatement(statement: WrittenStatement): TextualName[] {
    const { source, start, scope, instanceAt } = statement;
    const names: TextualName[] = [];
    for (let at = start; source.kinds[at] > Token.EndOfFile; at++) {
      const word = source.wordAt(at);
      if (word === '') {
        names.push(...this.inToken(statement, at));
        continue;
      }
      const [written, location] = [source.textOf(at), { source, offset: source.offsets[at] }];
      const field =
        at === start && instanceAt !== undefined && (this.fieldOf(source, instanceAt, written, scope) ?? []);
      const isMacroCall = at === start && !!this.resolver.macroOf(written, scope);
      if (field && !isMacroCall) names.push({ location, written, parts: field, at });
      else if (isMacroCall || (word[0] !== '.' && !REGISTER_CODES.has(word) && !isMnemonic(word)))
        names.push({ location, written, parts: this.partsOf(written, statement), at });
    }
    return names;
  }

  /** The names in an expression of the debugger's. */
  inExpression(context: NameContext, { from, to }: TextRange): TextualName[] {
    const { source, parent } = context;
    return namesInExpression(source.text.slice(from, to), from).flatMap(({ name, written, offset, mayBeChild }) => {
      if (REGISTER_CODES.has(name.toLowerCase()) || CPU_NAME.test(name.toLowerCase())) return [];
      let parts = this.partsOf(name, context);
      if (parts.length === 0 && mayBeChild) parts = this.partsOf(`${parent}@${name}`, context);
      const local = parts.length === 0 ? this.onlyLabelNamed(name) : undefined;
      if (local) parts = [{ symbol: local, fromEnd: 0 }];
      const isWritten = ({ symbol, fromEnd }: NamePart): boolean =>
        fromEnd === 0 || fromEnd + symbol.name.length <= written.length;
      return { location: { source, offset }, written, parts: parts.filter(isWritten) };
    });
  }

  /** The fields that `written` leads through in the structure of a `.struct` or a `.dstruct`. */
  fieldOf(source: Source, instanceAt: number, written: string, scope: Scope): NamePart[] | undefined {
    for (let at = source.statementEnd(instanceAt) - 1; at > instanceAt; at--) {
      const structure = this.resolver.structureOf(source.textOf(at), scope);
      if (structure) return this.resolver.fieldsOf(structure, `.${written}`) ?? [];
    }
    return undefined;
  }

  /** Names inside a token: between braces, in a quoted name, or in an operand that a macro is given in quotes. */
  private inToken(statement: WrittenStatement, at: number): TextualName[] {
    const { source, start, scope } = statement;
    const kind = source.kinds[at];
    if (kind !== Token.Template && kind !== Token.Text && kind !== Token.BracedText) return [];
    const [text, offset] = [source.textOf(at), source.offsets[at]];
    const isOperand = /^"\(.*\)"$/.test(text) && !!this.resolver.macroOf(source.textOf(start), scope);
    const isName = at === start + 1 && TAKES_QUOTED_NAME.test(source.wordAt(start));
    if (kind === Token.Text && !isOperand && !isName && !SUBSTITUTES_TEXT.test(source.wordAt(start))) return [];
    const ranges =
      kind === Token.Text && (isOperand || isName)
        ? [{ from: 0, to: text.length }]
        : bracedRanges(text, kind === Token.BracedText);
    const names = ranges.flatMap(({ from, to }) =>
      [...text.slice(from, to).matchAll(NAME_IN_TEXT)].flatMap(({ 1: written, index }) => {
        if (!written || REGISTER_CODES.has(written.toLowerCase())) return [];
        return {
          location: { source, offset: offset + from + index },
          written,
          parts: this.partsOf(written, statement),
        };
      }),
    );
    // The name after substitution is not known.
    return kind === Token.Template ? [...names, { location: { source, offset }, written: text, parts: [] }] : names;
  }

  private partsOf(written: string, { scope, parent, macro }: NameContext): NamePart[] {
    const parameter = macro && this.catalogue.of.get(macro)?.members?.get(withoutSuffix(written));
    if (parameter) return [{ symbol: parameter, fromEnd: written.length - parameter.name.length }];
    const symbol = this.resolver.macroOf(written, scope);
    return symbol ? [{ symbol, fromEnd: 0 }] : this.resolver.partsOf(qualified(written, parent), scope);
  }

  /** The debugger also sees the local labels of other sections. */
  private onlyLabelNamed(name: string): SymbolInfo | undefined {
    if (!this.labelsByName) {
      const labels = (this.labelsByName = new Map());
      for (const symbol of this.catalogue.symbols) {
        if (symbol.kind <= Kind.Variable) labels.set(symbol.fullName, labels.has(symbol.fullName) ? undefined : symbol);
      }
    }
    return this.labelsByName.get(name);
  }
}
