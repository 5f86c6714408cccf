import { createDirectives } from '../directives/directives';
import { addSdscStrings } from '../directives/headers';
import { valueOfText } from '../expressions/literals';
import type { ObjectOptions } from '../request';
import type { Site } from '../syntax/cursor';
import type { Source } from '../syntax/source';
import { toByteString } from '../syntax/source-text';
import type { Build } from './build';
import { assembleUntil } from './statements';
import { Unit } from './unit';

/** Where to report a limit: the loop that is most likely endless, or else the current statement. */
function limitSiteIn(unit: Unit): Site {
  const longest = unit.open.loops.reduce((best, loop) => (loop.count >= best.count ? loop : best), unit.open.loops[0]);
  return longest && longest.count > 1000
    ? longest.site
    : { source: unit.source, at: unit.statementAt, call: unit.call };
}

/** Assembles one root file and all that it includes. */
export function assembleUnit(build: Build, root: Source, isLibrary: boolean, own: ObjectOptions = {}): Unit {
  const { defines, includeDirs = [] } = build.request;
  const unit = new Unit(build, createDirectives(), root, [...includeDirs, ...(own.includeDirs ?? [])], isLibrary);
  for (const [name, given] of Object.entries({ ...own.defines, ...defines })) {
    unit.definitions.entryFor(toByteString(name)).value = typeof given === 'string' ? valueOfText(given) : (given ?? 0);
  }
  build.limitSite = () => limitSiteIn(unit);
  unit.calls.enterFiles([unit.calls.inclusion]);
  unit.call = undefined;
  assembleUntil(unit, 0);
  unit.open.finish();
  addSdscStrings(unit);
  unit.output.closeBlock();
  return unit;
}
