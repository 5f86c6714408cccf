// What the schemas of messages, files and requests have in common. They are all valibot schemas.
import * as v from 'valibot';

export const integer = v.pipe(v.number(), v.safeInteger());

/** A whole number. */
export const between = (least: number, most: number, message?: v.ErrorMessage<Issue>): v.GenericSchema<number> =>
  v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));

export const natural = between(0, Number.MAX_SAFE_INTEGER);

type Issue = v.BaseIssue<unknown>;
