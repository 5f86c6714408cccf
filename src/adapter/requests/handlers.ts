import type { Session } from '../../session/session';
import type { Arguments } from '../arguments';
import type { EventForwarder } from '../event-forwarder';
import type { RequestServer } from '../protocol-server';
import type { ShownMemory } from '../shown-memory';
import type { Sources } from '../sources';

/** Each takes a request's arguments and gives its response's body, or throws a `UserError`. */
export type Handlers = Record<string, (args: Arguments) => object | void | Promise<object | void>>;

export interface AdapterOptions {
  /** The client has left, and everything is saved. */
  onDisconnect(): void;
  /** Our own extension shows build errors in their files, and redraws a stop whose line has moved. */
  inVsCode?: boolean;
  maxLinesPerSecond?: number;
}

/** A session, and what is known of the client that debugs it. */
export interface Connection {
  readonly session: Session;
  readonly server: RequestServer;
  readonly sources: Sources;
  readonly shownMemory: ShownMemory;
}

export interface RequestContext extends Connection {
  readonly forwarder: EventForwarder;
}
