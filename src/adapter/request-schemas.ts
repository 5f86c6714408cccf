// The arguments of each request that has any. `launch` takes those of `parseLaunch`.
import { optional } from 'valibot';
import { choice, flag, integer, list, object, table, text, texts, type Values } from '../base/arguments';
import { MEMORY_SPACES } from '../debugger/memory';

const natural = integer();
const maybeText = optional(text);
const maybeFlag = optional(flag);
const maybeNatural = optional(natural);
const offset = optional(integer(-Infinity), 0);

const SOURCE = { path: maybeText, name: maybeText, sourceReference: optional(natural, 0) };
const LINE = { source: object(SOURCE), line: natural };
const CONDITIONS = { condition: maybeText, hitCondition: maybeText, logMessage: maybeText };
const STEP = { granularity: optional(choice(['statement', 'line', 'instruction'])) };
const FRAME = { frameId: maybeNatural };
const MEMORY = { memoryReference: text, offset };
const FRAME_RANGE = { firstFrame: optional(integer(-Infinity)), lastFrame: maybeNatural };
const ACCESS = { accessType: optional(choice(['read', 'write', 'readWrite']), 'write') };
const INSTRUCTION = { instructionReference: text, offset };

export const REQUEST_ARGUMENTS = {
  initialize: {
    linesStartAt1: optional(flag, true),
    columnsStartAt1: optional(flag, true),
    pathFormat: maybeText,
    supportsProgressReporting: maybeFlag,
    supportsInvalidatedEvent: maybeFlag,
    supportsMemoryEvent: maybeFlag,
    supportsVariableType: maybeFlag,
    supportsVariablePaging: maybeFlag,
    supportsMemoryReferences: maybeFlag,
  },
  restart: { arguments: optional(table, {}) },
  cancel: { progressId: maybeText },
  setBreakpoints: {
    source: LINE.source,
    breakpoints: optional(list(object({ ...CONDITIONS, line: natural }), 'objects')),
    lines: optional(list(natural, 'lines'), []),
    sourceModified: maybeFlag,
  },
  setFunctionBreakpoints: { breakpoints: optional(list(object({ ...CONDITIONS, name: text }), 'objects'), []) },
  setInstructionBreakpoints: { breakpoints: optional(list(object({ ...CONDITIONS, ...INSTRUCTION }), 'objects'), []) },
  setDataBreakpoints: {
    breakpoints: optional(list(object({ ...CONDITIONS, ...ACCESS, dataId: text }), 'objects'), []),
  },
  setExceptionBreakpoints: {
    filters: optional(texts, []),
    filterOptions: optional(list(object({ ...CONDITIONS, filterId: text }), 'objects'), []),
  },
  dataBreakpointInfo: {
    ...FRAME,
    name: text,
    variablesReference: maybeNatural,
    asAddress: maybeFlag,
    bytes: optional(integer(1)),
  },
  next: STEP,
  stepIn: STEP,
  stepOut: STEP,
  stepBack: STEP,
  gotoTargets: LINE,
  goto: { targetId: integer(1, 0x10000) },
  stackTrace: { startFrame: optional(natural, 0), levels: maybeNatural },
  source: { source: optional(LINE.source), sourceReference: optional(natural, 0) },
  scopes: FRAME,
  variables: {
    variablesReference: natural,
    filter: optional(choice(['indexed', 'named'])),
    start: optional(natural, 0),
    count: maybeNatural,
  },
  setVariable: { ...FRAME, variablesReference: natural, name: text, value: text },
  setExpression: { ...FRAME, expression: text, value: text },
  evaluate: { ...FRAME, expression: text, context: maybeText },
  completions: { ...FRAME, text, line: maybeNatural, column: maybeNatural },
  readMemory: { ...MEMORY, count: natural },
  writeMemory: { ...MEMORY, data: text, allowPartial: maybeFlag },
  disassemble: { ...MEMORY, instructionOffset: offset, instructionCount: integer(0, 0x10000) },
  'sms/shownLine': LINE,
  'sms/editorText': { source: LINE.source, text: maybeText },
  'sms/stepBack': { ...STEP, direction: optional(choice(['into', 'over', 'out']), 'over') },
  'sms/lastWrite': { range: text },
  'sms/goToFrame': { frame: natural },
  'sms/exportInput': { path: maybeText },
  'sms/startTrace': { path: text },
  'sms/values': { ...FRAME, names: optional(texts, []) },
  'sms/searchMemory': { space: optional(choice(MEMORY_SPACES), 'cpu'), query: text, narrow: optional(flag, false) },
  'sms/setButtons': { buttons: texts },
  'sms/screenshot': { border: optional(flag, false), path: maybeText },
  'sms/pixel': { x: natural, y: natural },
  'sms/profile': FRAME_RANGE,
  'sms/exportProfile': { ...FRAME_RANGE, path: text },
};

export type RequestName = keyof typeof REQUEST_ARGUMENTS;
export type ArgumentsOf<Name extends RequestName> = Values<(typeof REQUEST_ARGUMENTS)[Name]>;
export type ClientSource = Values<typeof SOURCE>;
export type Conditions = Values<typeof CONDITIONS>;
