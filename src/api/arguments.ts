// A caller in JavaScript has no types to stop it, so each argument is checked.
import * as v from 'valibot';
import { choice, give, integer, list, object, parseArguments, text } from '../base/arguments';
import { UserError } from '../base/errors';
import { resolve } from '../base/paths';
import type { BreakpointSpec } from '../debugger/breakpoints/breakpoint';
import { MAX_FRAMES } from '../debugger/script/commands';

export const CANCELLABLE = { signal: v.optional(v.instance(AbortSignal, give('an AbortSignal'))) };
export const WITHIN = { within: v.optional(integer(1, MAX_FRAMES)) };
export const DIRECTION = { direction: v.optional(choice(['over', 'into', 'out']), 'over') };
export const ADDRESS = { address: v.union([integer(0, 0xffff), text], give('a number up to 0xFFFF, or a string')) };

const isByteList = (value: unknown): boolean =>
  (Array.isArray(value) || ArrayBuffer.isView(value)) &&
  'length' in value &&
  Array.from(value).every((byte) => Number.isInteger(byte) && byte >= 0 && byte <= 0xff);

export const byteList = v.custom<ArrayLike<number>>(isByteList, give('a list of numbers from 0 to 255'));

const maybeText = v.optional(text);
const BreakpointSchema = v.pipe(
  v.unknown(),
  v.transform((given): unknown => (typeof given === 'string' ? { at: given } : given)),
  object({
    at: maybeText,
    file: maybeText,
    line: v.optional(integer(1)),
    condition: maybeText,
    hitCondition: maybeText,
  }),
);

/** A relative `file` is from the current folder. */
export function parseBreakpoints(given: unknown): BreakpointSpec[] {
  const { breakpoints } = parseArguments(
    { breakpoints: list(BreakpointSchema, 'breakpoints') },
    { breakpoints: given },
  );
  return breakpoints.map(({ at, file, line, ...conditions }) => {
    if (at !== undefined) return { target: { kind: 'text', text: at }, ...conditions };
    if (file && line) return { target: { kind: 'line', file: resolve(file), line }, ...conditions };
    throw new UserError('A breakpoint has no place.', { remedy: 'Give "at", or else "file" and "line".' });
  });
}
