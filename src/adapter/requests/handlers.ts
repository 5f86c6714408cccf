import type { Session } from '../../session/session';
import type { EventForwarder } from '../event-forwarder';
import type { RequestServer } from '../protocol-server';
import type { ShownMemory } from '../shown-memory';
import type { Sources } from '../sources';
import type { ArgumentsOf, RequestName } from '../request-schemas';

/** Takes a request's checked arguments and gives its response's body, or throws a `UserError`. */
export type Handler<Args> = (args: Args) => object | void | Promise<object | void>;
export type Handlers = { [Name in RequestName]?: Handler<ArgumentsOf<Name>> } & Record<string, Handler<never>>;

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
