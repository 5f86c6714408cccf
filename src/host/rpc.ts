// Typed calls across a message port, in both directions.
import { createBirpc } from 'birpc';
import { UserError } from '../base/errors';
import { throwIfCancelled } from './processes';

/** A worker or a `MessagePort`. */
export interface Port {
  postMessage(message: unknown, transfer?: MessagePort[]): void;
  on(event: 'message' | 'close', listener: (message: unknown) => void): unknown;
}

export type MessagePort = InstanceType<typeof MessageChannel>['port1'];

type ArgumentsOf<F> = F extends (...args: infer A) => unknown ? A : never;
type ResultOf<F> = F extends (...args: never[]) => infer R ? Awaited<R> : never;

/**
 * The methods of the other side. Values are copied, and a `MessagePort` is moved. A `UserError` that is thrown or
 * returned arrives whole. An argument of `call` may be a callback or an `AbortSignal`, which works until the call is
 * answered.
 */
export interface Remote<Api> {
  call<K extends keyof Api & string>(method: K, ...args: ArgumentsOf<Api[K]>): Promise<ResultOf<Api[K]>>;
  /** Gets no answer. What the method throws is an uncaught error on the other side. */
  notify<K extends keyof Api & string>(method: K, ...args: ArgumentsOf<Api[K]>): void;
}

/** The other side went away before it answered. */
export class ConnectionClosed extends Error {}

/** birpc's format: method, arguments, id, result, error. */
interface Message {
  m?: string;
  a?: unknown[];
  i?: string;
  r?: unknown;
  e?: unknown;
}

/** What a structured clone would lose or refuse. */
interface Encoded {
  $userError?: Pick<UserError, 'diagnostic' | 'reason'>;
  $callback?: string;
  $signal?: string;
}

type Method = (...args: unknown[]) => unknown;

export const portsIn = (values: unknown[]): MessagePort[] => values.filter((value) => value instanceof MessagePort);

/** Serves `methods` to the other side of a port, and calls that side's `Api`. */
export class Rpc<Api = object> implements Remote<Api> {
  private readonly birpc;
  private readonly callbacks = new Map<string, Method>();
  /** For the signals that the other side has sent. */
  private readonly controllers = new Map<string, AbortController>();
  private callbackCount = 0;
  private closedBy?: Error;

  constructor(
    port: Port,
    private readonly methods: object = {},
  ) {
    this.birpc = createBirpc<Record<string, Method>, object, false>(methods, {
      bind: 'functions',
      proxify: false,
      timeout: -1,
      post: (message: Message) => port.postMessage(message, portsIn(message.a ?? [message.r])),
      on: (listener) => void port.on('message', (message) => this.receive(message as Message, listener)),
      serialize: (message: Message) => mapValues(message, encode),
      // A result that cannot be copied fails its call, and not the whole worker.
      onGeneralError: (_, answeredMethod) => answeredMethod !== undefined,
    });
    port.on('close', () => this.close(new ConnectionClosed('its port was closed')));
  }

  get isClosed(): boolean {
    return this.closedBy !== undefined;
  }

  readonly call: Remote<Api>['call'] = async (method, ...args) => {
    if (this.closedBy) throw this.closedBy;
    const releases: (() => void)[] = [];
    const sent = args.map((arg: unknown) => {
      if (arg instanceof AbortSignal) return this.addSignal(arg, releases);
      return typeof arg === 'function' ? this.addCallback(arg as Method, releases) : arg;
    });
    try {
      return (await this.birpc.$call(method as string, ...sent)) as never;
    } finally {
      for (const release of releases) release();
    }
  };

  readonly notify: Remote<Api>['notify'] = (method, ...args) => {
    if (!this.closedBy) void this.birpc.$callEvent(method as string, ...args);
  };

  /** Unanswered calls, and all later ones, fail with `error`. */
  close(error: Error): void {
    this.birpc.$close((this.closedBy ??= error));
    for (const controller of this.controllers.values()) controller.abort();
  }

  private addCallback(callback: Method, releases: (() => void)[]): Encoded {
    const name = `#${++this.callbackCount}`;
    this.callbacks.set(name, callback);
    releases.push(() => this.callbacks.delete(name));
    return { $callback: name };
  }

  /** The other side's signal is also aborted once the call is answered, so that it can forget it. */
  private addSignal(signal: AbortSignal, releases: (() => void)[]): Encoded {
    throwIfCancelled(signal);
    const name = `!${++this.callbackCount}`;
    const abort = (): void => void (this.closedBy ?? this.birpc.$callEvent(name));
    signal.addEventListener('abort', abort);
    releases.push(() => signal.removeEventListener('abort', abort), abort);
    return { $signal: name };
  }

  private receive(encoded: Message, birpcListener: (message: Message) => void): void {
    const message = mapValues(encoded, (value) => this.decode(value));
    const { m: name = '', a: args = [], i: id } = message;
    // Notifications are run here, because birpc would hide what they throw.
    if (id !== undefined) birpcListener(message);
    else if (name.startsWith('#')) this.callbacks.get(name)?.(...args);
    else if (name.startsWith('!')) {
      this.controllers.get(name)?.abort();
      this.controllers.delete(name);
    } else (this.methods as Record<string, Method>)[name](...args);
  }

  private decode(value: unknown): unknown {
    const { $userError, $callback, $signal } = (value ?? {}) as Encoded;
    if ($signal) return this.controllers.set($signal, new AbortController()).get($signal)!.signal;
    if ($userError) return new UserError($userError.diagnostic.message, { ...$userError.diagnostic, ...$userError });
    return $callback ? (...args: unknown[]) => void this.birpc.$callEvent($callback, ...args) : value;
  }
}

function encode(value: unknown): unknown {
  if (value instanceof UserError) return { $userError: { diagnostic: value.diagnostic, reason: value.reason } };
  return value instanceof DOMException ? new Error(value.message) : value;
}

function mapValues(message: Message, convert: (value: unknown) => unknown): Message {
  return { ...message, a: message.a?.map(convert), r: convert(message.r), e: convert(message.e) };
}
