import type { BreakpointSet } from '../../debugger/breakpoints/breakpoint-set';
import type { Host } from '../../host/host';
import type { LoadResult, ProgramRequest } from '../../project/program';
import type { Arguments } from '../arguments';
import type { Player } from '../../session/player';
import type { ShownMemory } from '../shown-memory';
import type { Sources } from '../sources';

/** Each takes a request's arguments and gives its response's body, or throws a `UserError`. */
export type Handlers = Record<string, (args: Arguments) => object | void | Promise<object | void>>;

/** What a session needs from the process or the worker that it runs in. */
export interface SessionEmbedder {
  load(request: ProgramRequest, reloading: boolean): LoadResult | Promise<LoadResult>;
  /** The first launch has succeeded. */
  launched?(player: Player): void;
  /** A build has taken over, whose code and data come from these files. */
  adopted?(files: string[]): void;
  /** The player is no more. */
  closed?(): void;
  /** The client has left, and everything is saved. */
  ended(): void;
  /** Our own editor shows build errors in their files, redraws a stop whose line has moved, and reloads on saving. */
  inEditor?: boolean;
  maxLinesPerSecond?: number;
  /** Whether the client has left so much unread that the program should wait for it. */
  isCongested?(): boolean;
}

/** What handlers need of their session. */
export interface SessionParts {
  readonly host: Host;
  /** Throws if no program has been launched. */
  readonly player: Player;
  readonly launched: boolean;
  readonly sources: Sources;
  readonly shownMemory: ShownMemory;
  readonly breakpoints: BreakpointSet;
  send(event: string, body?: object): void;
  /** Sent once the response has been. */
  notify(event: string, body?: object): void;
  /** The user has changed the state, so the client's views of it are stale. */
  invalidate(): void;
}
