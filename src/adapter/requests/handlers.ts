import type { BreakpointSet } from '../../debugger/breakpoints/breakpoint-set';
import type { Arguments } from '../arguments';
import type { Player } from '../player';
import type { Sources } from '../sources';

/** Each takes a request's arguments and gives its response's body, or throws a `UserError`. */
export type Handlers = Record<string, (args: Arguments) => object | void | Promise<object | void>>;

/** What handlers need of their session. */
export interface SessionParts {
  /** Throws if no program has been launched. */
  readonly player: Player;
  readonly launched: boolean;
  readonly sources: Sources;
  readonly breakpoints: BreakpointSet;
  /** Sent once the response has been. */
  notify(event: string, body?: object): void;
  /** The user has changed the state, so the client's views of it are stale. */
  invalidate(): void;
}
