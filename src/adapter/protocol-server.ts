import { Event, Response } from '@vscode/debugadapter';
import { ProtocolServer } from '@vscode/debugadapter/lib/protocol';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { errorMessage, UserError } from '../base/errors';
import { BUILD_FAILED, SESSION_CLOSED } from '../session/builder';
import { ClientFeatures } from './client-features';
import type { Handlers, Handler } from './requests/handlers';
import { parseArguments } from '../base/arguments';
import { REQUEST_ARGUMENTS, type RequestName } from './request-schemas';

/** A handler's answer that takes long. Other requests are answered meanwhile. */
export class Deferred {
  constructor(readonly body: Promise<object>) {}
}

/** These are answered even while a build blocks the others. */
const URGENT = ['disconnect', 'terminate', 'cancel'];
/** The editor shows an error of these requests inline, so it needs no dialog. */
const ERRORS_SHOWN_INLINE = ['evaluate', 'completions', 'variables', 'scopes', 'source', 'disassemble', 'readMemory'];

/** Answers requests from a table, one at a time and in order. No request, however wrong, ends the session. */
export class RequestServer extends ProtocolServer {
  handlers: Handlers = {};
  client = new ClientFeatures();
  private queue = Promise.resolve();
  private afterResponse?: Event[];

  /** VS Code shows build errors in Problems, so it needs no dialog for them. */
  constructor(private readonly showsBuildErrors = false) {
    super();
    // Such as a message that is not JSON. There is no request to answer, and the next may be fine.
    this.on('error', (event: Dap.Event) =>
      this.send('output', { category: 'stderr', output: `${String(event.body ?? 'Unreadable message.')}\n` }),
    );
  }

  send(event: string, body?: object): void {
    this.sendEvent(new Event(event, body));
  }

  /** Sends an event now, or after the response if a request is being answered. */
  notify(event: string, body?: object): void {
    if (this.afterResponse) this.afterResponse.push(new Event(event, body));
    else this.send(event, body);
  }

  override sendEvent(event: Dap.Event): void {
    const adapted = this.client.adaptEvent(event);
    if (adapted) super.sendEvent(adapted);
  }

  override sendResponse(response: Dap.Response): void {
    super.sendResponse(this.client.adaptResponse(response));
  }

  /** Settles once every request that has arrived is answered. */
  get idle(): Promise<void> {
    return this.queue;
  }

  protected override dispatchRequest(request: Dap.Request): void {
    const urgent = URGENT.includes(request.command) && this.afterResponse !== undefined;
    if (urgent) void this.answer(request);
    else this.queue = this.queue.then(() => this.answer(request));
  }

  private async answer(request: Dap.Request): Promise<void> {
    const outer = this.afterResponse;
    const events: Event[] = (this.afterResponse = []);
    const response = await this.responseTo(request, () => {
      const { command, arguments: given } = request;
      if (!Object.hasOwn(this.handlers, command)) throw new UserError(`Mode 4 has no request '${String(command)}'.`);
      const args = parseArguments(REQUEST_ARGUMENTS[command as RequestName] ?? {}, given);
      return this.handlers[command]((command === 'launch' ? given : args) as never);
    });
    this.afterResponse = outer;
    const { body } = response;
    if (body instanceof Deferred)
      void this.responseTo(request, () => body.body).then((answer) => this.sendResponse(answer));
    else this.sendResponse(response);
    for (const event of events) this.sendEvent(event);
  }

  private async responseTo(request: Dap.Request, work: () => ReturnType<Handler<never>>): Promise<Dap.Response> {
    const response: Dap.Response = new Response(request);
    try {
      return { ...response, body: (await work()) ?? undefined };
    } catch (error) {
      const message = errorMessage(error);
      const command = String(request.command);
      const code = error instanceof UserError && error.diagnostic.code;
      const isShown = code === SESSION_CLOSED || (code === BUILD_FAILED && this.showsBuildErrors);
      const showUser = !isShown && !ERRORS_SHOWN_INLINE.includes(command) && !command.startsWith('sms/');
      // Clients expand {names} in a format, and users' text must stay as it is.
      const details = message.includes('{')
        ? { format: '{_message}', variables: { _message: message } }
        : { format: message };
      return { ...response, success: false, message, body: { error: { id: 1, showUser, ...details } } };
    }
  }
}
