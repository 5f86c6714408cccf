/** A fault in what the user asked for. Its message is written for them; any other error is our bug. */
export class UserError extends Error {}
