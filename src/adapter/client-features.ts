import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { plainText } from '../base/format';
import type { ArgumentsOf } from './request-schemas';

type Features = Partial<ArgumentsOf<'initialize'>>;

/** Events that are sent only to a client that says it supports them. */
const OPTIONAL_EVENTS: Record<string, keyof Features | undefined> = {
  progressStart: 'supportsProgressReporting',
  progressUpdate: 'supportsProgressReporting',
  progressEnd: 'supportsProgressReporting',
  invalidated: 'supportsInvalidatedEvent',
  memory: 'supportsMemoryEvent',
};

/** Fields that are left out when a client says false. One that says nothing gets them: scripts rely on that. */
const OPTIONAL_FIELDS: Record<string, string[]> = {
  supportsVariableType: ['type'],
  supportsVariablePaging: ['indexedVariables', 'namedVariables'],
  supportsMemoryReferences: ['memoryReference', 'instructionPointerReference'],
};

/** The responses that have those fields, and the list in each that holds them. With no list, the body does. */
const RESPONSE_LISTS = new Map([
  ['variables', 'variables'],
  ['scopes', 'scopes'],
  ['stackTrace', 'stackFrames'],
  ['evaluate', undefined],
  ['setVariable', undefined],
  ['setExpression', undefined],
]);

/** Adapts responses and events to what the client said in `initialize`. `Sources` does so for lines and paths. */
export class ClientFeatures {
  private readonly unwantedFields: string[];

  constructor(private readonly features: Features = {}) {
    this.unwantedFields = Object.entries(OPTIONAL_FIELDS).flatMap(([flag, fields]) =>
      features[flag as keyof Features] === false ? fields : [],
    );
  }

  /** Undefined for an event that the client does not support. */
  adaptEvent(event: Dap.Event): Dap.Event | undefined {
    const needed = OPTIONAL_EVENTS[event.event];
    if (needed && !this.features[needed]) return undefined;
    // We do not offer ANSI styling, so no client may be sent an escape code from a program or a file.
    if (event.event === 'output') return { ...event, body: { ...event.body, output: plainText(event.body.output) } };
    return event;
  }

  adaptResponse(response: Dap.Response): Dap.Response {
    const { command, success, body } = response;
    if (!success || this.unwantedFields.length === 0 || !RESPONSE_LISTS.has(command)) return response;
    const strip = (item: object): object =>
      Object.fromEntries(Object.entries(item).filter(([field]) => !this.unwantedFields.includes(field)));
    const list = RESPONSE_LISTS.get(command);
    return { ...response, body: list ? { ...body, [list]: body[list].map(strip) } : strip(body) };
  }
}
