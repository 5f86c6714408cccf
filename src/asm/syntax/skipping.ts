// Finds the ends of blocks that are skipped rather than assembled.
import { type Source, Token } from './source';

export interface BlockSyntax {
  /** Identifies this kind of search in a source's cache. */
  id: number;
  opens: ReadonlySet<string>;
  closes: ReadonlySet<string>;
  /** Directives that end the search only outside nested blocks. */
  divides?: ReadonlySet<string>;
}

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));
const CONDITIONS = words('.if .ifdef .ifndef .ifdefm .ifndefm .ifeq .ifneq .ifgr .ifgreq .ifle .ifleeq .ifexists');

export const BRANCH: BlockSyntax = { id: 0, opens: CONDITIONS, closes: words('.endif'), divides: words('.else .elif') };
export const CONDITIONAL: BlockSyntax = { id: 1, opens: CONDITIONS, closes: words('.endif') };
export const LOOP: BlockSyntax = { id: 2, opens: words('.rept .repeat .while'), closes: words('.endr') };
/** Macros do not nest, so a second `.macro` shows that the first was left open. */
export const MACRO: BlockSyntax = { id: 3, opens: new Set(), closes: words('.endm .macro') };
export const DISABLED: BlockSyntax = { id: 4, opens: words('.endasm'), closes: words('.asm') };
const SYNTAX_COUNT = 5;

/** The directive that ends the block in which `from` lies, or the end of the file. */
export function findBlockEnd(
  source: Source,
  from: number,
  syntax: BlockSyntax,
  budget?: { countSteps(steps: number): void },
): number {
  const key = from * SYNTAX_COUNT + syntax.id;
  const known = source.skips.get(key);
  if (known !== undefined) return known;
  const { kinds, values, lowerNames } = source;
  let at = from;
  for (let depth = 0; kinds[at] !== Token.EndOfFile; at++) {
    if (kinds[at] !== Token.Name) continue;
    const word = lowerNames[values[at]];
    if (word.charCodeAt(0) !== 46) continue;
    if (syntax.opens.has(word)) depth++;
    else if (syntax.closes.has(word) ? depth-- === 0 : depth === 0 && syntax.divides?.has(word)) break;
  }
  budget?.countSteps((at - from) >> 2);
  source.skips.set(key, at);
  return at;
}
