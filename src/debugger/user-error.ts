/** A fault in what the user asked for. Its message is written for them; any other error is our bug. */
export class UserError extends Error {}

/** Undefined in place of a `UserError`. */
export function unlessRefused<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
