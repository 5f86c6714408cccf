import { addSdscStrings } from '../directives/headers';
import type { Value } from '../expressions/value';
import type { ObjectOptions } from '../request';
import type { Site } from '../syntax/cursor';
import { tokenize } from '../syntax/lexer';
import { type Source, Token } from '../syntax/source';
import { toByteString } from '../syntax/source-text';
import type { Build } from './build';
import { assembleUntil, closeUnterminatedBody } from './statements';
import { enterFiles } from './calls';
import { Unit } from './unit';

/** Text that is one number, in any notation, is that number. */
export function valueOfText(written: string): number | string {
  const text = toByteString(/^[\da-f]+h$/i.test(written) ? `0${written}` : written);
  const { kinds, values, names } = tokenize('', ` ${text}`, text.length + 2)!;
  const at = kinds[0] === Token.Minus ? 1 : 0;
  const isNumber = (kinds[at] === Token.Integer || kinds[at] === Token.Real) && kinds.length === at + 3;
  if (!isNumber) return /^".*"$/.test(text) ? text.slice(1, -1) : text;
  return (at === 0 ? 1 : -1) * (kinds[at] === Token.Real ? Number(names[values[at]]) : values[at]);
}

function initialValue(given: string | number | null): Value {
  return typeof given === 'string' ? valueOfText(given) : (given ?? 0);
}

/** The loop most likely to be the endless one, or else the current statement. */
function culpritIn(unit: Unit): Site {
  const longest = unit.loops.reduce((best, loop) => (loop.count >= best.count ? loop : best), unit.loops[0]);
  return longest && longest.count > 1000
    ? longest.site
    : { source: unit.source, at: unit.statementAt, call: unit.call };
}

function reportOpenBlocks(unit: Unit): void {
  const open = (site: Site, what: string, closer: string): void => {
    const remedy = `End it with '${closer}'.`;
    unit.build.reporter.error({ code: 'unterminated', message: `${what} is never closed.`, remedy, site });
  };
  if (unit.body) closeUnterminatedBody(unit);
  for (const site of unit.conditions) open(site, `This '${site.source.textOf(site.at)}'`, '.endif');
  for (const { site, name } of unit.measures) open(site, `Block "${name}"`, '.endb');
  const { section } = unit.scope;
  if (section) open(section.site, `Section "${section.name}"`, '.ends');
  unit.leaveSection?.();
}

/** Assembles one root file and all that it includes. */
export function assembleUnit(build: Build, root: Source, isLibrary: boolean, own: ObjectOptions = {}): Unit {
  const { defines, includeDirs = [] } = build.request;
  const unit = new Unit(build, root, [...includeDirs, ...(own.includeDirs ?? [])], isLibrary);
  for (const [name, given] of Object.entries({ ...own.defines, ...defines })) {
    unit.definitionEntry(toByteString(name)).value = initialValue(given);
  }
  build.culprit = () => culpritIn(unit);
  enterFiles(unit, [unit.inclusion]);
  unit.call = undefined;
  assembleUntil(unit, 0);
  reportOpenBlocks(unit);
  addSdscStrings(unit);
  unit.output.closeBlock();
  return unit;
}
