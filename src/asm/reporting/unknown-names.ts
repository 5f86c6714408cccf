// Diagnostics for names that have no value.
import type { Build } from '../assembling/build';
import { isLocal } from '../assembling/lookup';
import { isLabel } from '../expressions/evaluator';
import { functionNames } from '../expressions/functions';
import { isAnonymous, type Reference } from '../expressions/value';
import { isMnemonic, REGISTER_CODES } from '../instructions/forms';
import type { Symbols } from '../linking/symbols';
import type { Site } from '../syntax/cursor';
import { Token } from '../syntax/source';
import { badOperands } from './unknown-statements';
import { allNearest, didYouMean, suggest } from '../../base/suggestions';

function* visibleNames({ table, shared }: Symbols, { scope: { unit, section } }: Reference): Iterable<string> {
  yield* section?.locals?.keys() ?? [];
  yield* unit.labels.locals.keys();
  yield* table.globals.keys();
  yield* shared.keys();
  for (const [name, { value }] of unit.definitions.entries) if (value !== undefined) yield name;
}

/** `Enemy.health` is an offset. Suggested where an address is needed, it would assemble but be wrong. */
function needsAddress({ source, at }: Reference): boolean {
  return source.kinds[at - 1] === Token.Open || ['call', 'jp', 'jr', 'djnz'].includes(source.wordAt(at - 1));
}

/** Keeps the correct prefix of a name, so `enemy.helth` only matches other fields of `enemy`. */
function namesLike(symbols: Symbols, reference: Reference): string[] {
  const { name, scope } = reference;
  const budget = scope.unit.build.suggestions;
  if (budget.comparisons <= 0) return [];
  const names = [...visibleNames(symbols, reference)];
  for (const { 0: separator, index } of [...name.matchAll(/[.@]|^_sizeof_/g)].reverse()) {
    const stem = name.slice(0, index + separator.length);
    const rests = names.flatMap((other) => (other.startsWith(stem) ? other.slice(stem.length) : []));
    if (rests.length > 0) return allNearest(name.slice(stem.length), rests, budget).map((rest) => stem + rest);
  }
  const isOffset = (other: string): boolean => scope.unit.structures.has(other.split('.', 1)[0]);
  return allNearest(name, needsAddress(reference) ? names.filter((other) => !isOffset(other)) : names, budget);
}

function remedyFor(symbols: Symbols, reference: Reference, isPassed: boolean): string {
  const { name, written, scope, source, at } = reference;
  const { unit } = scope;
  unit.build.countSteps((unit.labels.entries.length + unit.definitions.entries.size) >> 2);
  if (source.kinds[at + 1] === Token.Open && source.isAttached(at + 1)) {
    return suggest(name, functionNames(unit), "Define the function with '.function' before this line.");
  }
  if (isPassed && REGISTER_CODES.has(name.toLowerCase()))
    return `To pass a register to a macro, put it in quotes: "${name}".`;
  const hidden = unit.labels.entries.find((label) => label.name === name || label.name.endsWith(`.${name}`));
  if (hidden?.block.isDropped)
    return `It is in ${hidden.block.title}, which is empty and so dropped: add 'keep' to it.`;
  if (hidden && isLocal(name)) return `It is local to ${hidden.block.title}: remove its '_' to use it here.`;
  const child = written[0] === '@' ? unit.labels.entries.find((label) => label.name.endsWith(written)) : undefined;
  const alike = namesLike(symbols, reference);
  const meant = alike.length > 0 ? alike : [hidden?.name ?? child?.name ?? []].flat();
  if (meant.length > 0) return didYouMean(meant);
  return /^[\da-f]+h$/i.test(name)
    ? `A number starts with a digit: write 0${name}.`
    : 'Define it, or check its spelling.';
}

function wasSkipped({ skippedNames, hasMissingSource }: Build, { name, written }: Reference): boolean {
  const stem = name.replace(/^_sizeof_/, '');
  return hasMissingSource || [written, stem, stem.split('.')[0]].some((candidate) => skippedNames.has(candidate));
}

/** The mnemonic of the statement in which a site lies, if it has one. */
function instructionAround({ source, at }: Site): number | undefined {
  for (let start = at; start >= 0 && source.kinds[start] !== Token.End; start--) {
    if (start < at && isMnemonic(source.wordAt(start))) return start;
  }
  return undefined;
}

/** `use` is where the value was needed, which a definition or a macro can put far from the name. */
export function reportUnknownName(build: Build, symbols: Symbols, reference: Reference, use: Site): void {
  const { name, written, source, at, call } = reference;
  const { reporter } = build;
  build.countSteps(50);
  if (wasSkipped(build, reference)) return;
  const instruction = REGISTER_CODES.has(name.toLowerCase()) ? instructionAround(reference) : undefined;
  if (instruction !== undefined) {
    const [message, remedy] = badOperands(source, instruction);
    const site = { source, at: instruction, to: source.statementEnd(at), call };
    return reporter.error({ code: 'bad-operand', message, remedy, site });
  }
  if (isAnonymous(name)) {
    const isForward = name[0] === '+' || name.toLowerCase() === '_f';
    const message = `No '${name[0] === '_' ? '__' : name}' label ${isForward ? 'follows' : 'comes before'} this.`;
    const remedy = 'Add one; it must be in the same section.';
    return reporter.error({ code: 'unknown-name', message, remedy, site: reference });
  }
  const isElsewhere = use.source.path !== source.path || use.source.lineOf(use.at) !== source.lineOf(at);
  reporter.error({
    code: 'unknown-name',
    message: `'${written}' is not defined${written === name ? '' : ` under '${name.slice(0, name.lastIndexOf('@'))}'`}.`,
    remedy: () => remedyFor(symbols, reference, use.call !== call),
    site: reference,
    related: isElsewhere ? [{ message: 'Its value is needed here.', site: use }] : [],
  });
}

/** Names that a directive needed before they had a value: misspelt, or defined too late. */
export function reportNamesUsedTooEarly(build: Build, symbols: Symbols): void {
  for (const { reference, directive } of build.usedTooEarly) {
    const resolved = symbols.find(reference);
    if (resolved === undefined && !isAnonymous(reference.name)) {
      reportUnknownName(build, symbols, reference, reference);
      continue;
    }
    const isSize = reference.name.startsWith('_sizeof_');
    const definition = isLabel(resolved)
      ? resolved
      : reference.scope.unit.definitions.entries.get(reference.name)?.site;
    build.reporter.error({
      code: 'value-not-known',
      message: `'${directive}' needs the value of '${reference.written}' now, but it is known only later.`,
      remedy: isSize && !definition ? 'Subtract two labels that come before this line.' : 'Define it before this line.',
      site: reference,
      related: definition && [{ message: 'It is defined here.', site: definition }],
    });
  }
}
