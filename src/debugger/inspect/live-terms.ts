// Live values are read in any place of the program, so they know no local. A variable's bare name means its contents.
import { orUndefined, UserError } from '../../base/errors';
import type { Place } from '../../symbols/debug-info';
import { compile } from '../expression/compile';
import { findPlace, findVariable, numberSizeOf, uniqueNameOf } from '../expression/names';
import { withWarning, type Context, type Term } from '../expression/term';
import { checkShown } from '../expression/warnings';
import { memoryOf, readNumber } from '../memory';
import { evaluate } from './evaluate';
import type { Item } from './item';
import { variableItem } from './variables';

/** The names in an expression, without members. */
export const NAMES = /(?<![\w.$%']|->|::)[A-Za-z_]\w*(?![\w(]|::|@@)/g;

const variableOf = ({ place }: Term): Place | undefined => (place?.space !== 'rom' || place.type ? place : undefined);

/** Throws unless the text gives a single number. */
export function compileLive(text: string, context: Context): Term {
  const term = compile(text, context);
  const place = variableOf(term);
  const size = place && numberSizeOf(place);
  if (place && size)
    return { value: () => readNumber(context.machine, memoryOf(place), size), size, assign: term.assign };
  if (!place && term.text === undefined && (term.type?.kind ?? 'number') === 'number') return term;
  throw new UserError(`'${text}' is not a single number. Choose one of its members or elements.`);
}

export function liveItem(text: string, context: Context): Item & { warning?: string } {
  const { result: term, warning } = withWarning(context, (warned) => {
    const compiled = compile(text, warned);
    if (!compiled.place) checkShown(compiled, warned);
    return compiled;
  });
  const place = variableOf(term);
  const item = place ? variableItem(context, place) : evaluate(text, context);
  return { ...item, name: text, value: item.value.replace(/ {2}Warning: .*/s, ''), warning };
}

/** Rewrites an expression from the source at `context.near`, so that it means the same anywhere. */
export function withGlobalNames(text: string, context: Context): string {
  const { machine, info, near = -1 } = context;
  const place = info.c?.variableNamed(text, near) ? undefined : findPlace(text, context);
  if (place && !info.c) return uniqueNameOf(place, context);
  return text.replace(NAMES, (name) => {
    const variable = info.c?.variableNamed(name, near);
    if (!variable || variable === findVariable(name, { machine, info })) return name;
    if (variable.storage.kind === 'static') return info.c!.fullName(variable);
    throw new UserError(`'${name}' exists only while its function runs. Make it static to see it live.`);
  });
}

/** Whether the text is a variable or a part of one, rather than a register, a constant or code. */
export function isVariable(text: string, context: Context): boolean {
  const term = orUndefined(() => compile(text, context));
  return !!term && (!!term.object || (!!term.place && term.place.space !== 'rom'));
}
