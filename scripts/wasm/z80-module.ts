// The Z80's handlers as a WebAssembly module: a function for each dispatch table, `run` and `runWatched`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { Observed } from '../../src/core/bus-observer';
import { Page } from '../../src/core/memory-map';
import { ARENA, REGISTER_FIELDS, WATCH_FIELDS } from '../../src/core/z80/arena';
import { encodeModule, Op, Type, unsigned, vector, type Code, type WasmFunction } from './binary';
import { Compiler, parse, type Environment, type Table } from './compile';
import { WATCHED_STEP } from './watched-run';

/** `Bus`, for memory that lies in the arena. */
const BUS = `
  function read(address) {
    const index = readPages[address >> ${Page.Shift}] | (address & ${Page.Mask});
    if (firstReads) if (words[firstReads + index] > frame) words[firstReads + index] = frame;
    return bytes[index];
  }
  function write(address, value) {
    store(writePages[address >> ${Page.Shift}], address, value);
  }
  function store(page, address, value) {
    const index = page | (address & ${Page.Mask});
    if (page === ${Page.Watched}) bus.writeWatched(address, value);
    else { bytes[index] = value; written[index] = 1; }
  }
  function observedRead(address) {
    return observed[address] & ${Observed.Read} ? bus.readWatched(address) : read(address);
  }
  function observedWrite(address, value) {
    const page = observed[address] & ${Observed.Write} ? ${Page.Watched} : writePages[address >> ${Page.Shift}];
    store(page, address, value);
  }`;

const IMPORTS = [
  { name: 'readWatched', parameters: 1, returns: true },
  { name: 'writeWatched', parameters: 2, returns: false },
  { name: 'input', parameters: 1, returns: true },
  { name: 'output', parameters: 2, returns: false },
];

/** Every instruction changes these, so `run` keeps them in the processor's registers. */
const CACHED = ['s.pc', 's.clock', 's.refresh'];

const sourceOf = (name: string): readonly ts.Statement[] =>
  parse(readFileSync(join(__dirname, '../../src/core/z80', name), 'utf8'));

function environment(tableNames: string[], isObserved: boolean): Environment {
  const statements = [...sourceOf('alu.ts'), ...sourceOf('access.ts'), ...parse(BUS + WATCHED_STEP)];
  const functions = new Map(statements.filter(ts.isFunctionDeclaration).map((each) => [each.name!.text, each]));
  const members = sourceOf('state.ts')
    .filter(ts.isEnumDeclaration)
    .flatMap(({ name, members }) =>
      members.map(
        (each, at) => [`${name.text}.${each.name.getText()}`, Number(each.initializer?.getText() ?? at)] as const,
      ),
    );
  return {
    constants: new Map(members),
    variables: new Map([
      ...REGISTER_FIELDS.map((field, at) => [`s.${field}`, ARENA.Registers + 4 * at] as const),
      ...WATCH_FIELDS.map((field, at) => [field, ARENA.Watch + 4 * at] as const),
      ['traps', ARENA.Traps],
      ['firstReads', ARENA.ReadLog],
      ['hasStops', ARENA.HasStops],
      ['frame', ARENA.ReadLog + 4],
    ]),
    tables: new Map<string, Table>([
      ['RESULT_FLAGS', { base: ARENA.ResultFlags, width: 1 }],
      ['words', { base: 0, width: 4 }],
      ['memory', { base: 0, width: 1 }],
      ['effects', { base: ARENA.Effects, width: 1 }],
      ['calls', { base: ARENA.Watch + 4 * WATCH_FIELDS.length, width: 4 }],
      ['observed', { base: ARENA.Observed, width: 1 }],
      ['stops', { base: ARENA.Stops, width: 1 }],
      ['bytes', { base: ARENA.Bytes, width: 1 }],
      ['written', { base: ARENA.Written, width: 1 }],
      ['readPages', { base: ARENA.ReadPages, width: 4 }],
      ['writePages', { base: ARENA.WritePages, width: 4 }],
    ]),
    inlined: new Map([
      ...functions,
      ['bus.fetch', functions.get('read')!],
      ['bus.read', functions.get(isObserved ? 'observedRead' : 'read')!],
      ['bus.write', functions.get(isObserved ? 'observedWrite' : 'write')!],
    ]),
    called: [
      ...IMPORTS.map((each) => ({ ...each, name: `bus.${each.name}` })),
      ...tableNames.map((name) => ({ name, parameters: 1, returns: false })),
    ],
    objects: ['s', 'bus'],
  };
}

/** A `switch` on `opcode`. Each case ends with a branch to the block or loop around it. */
function dispatch(compiler: Compiler, opcode: Code, handlers: string[]): Code {
  const cases = [...new Set(handlers)];
  const targets = handlers.map((each) => unsigned(cases.indexOf(each)));
  return [
    cases.map(() => [Op.Block, Type.None]),
    [opcode, Op.BranchTable, vector(targets), 0],
    cases.map((each, at) => [Op.End, compiler.block(parse(each)), Op.Branch, unsigned(cases.length - 1 - at)]),
  ];
}

const cachingCompiler = (names: Environment): Compiler =>
  new Compiler(names, 0, new Map(CACHED.map((name, at) => [name, at])));

function valueOf(compiler: Compiler, expression: string): Code {
  const [{ body }] = parse(`function f() { return ${expression}; }`).filter(ts.isFunctionDeclaration);
  return compiler.block(body!.statements);
}

const nextInstruction = (compiler: Compiler, handlers: string[]): Code =>
  dispatch(compiler, valueOf(compiler, 'fetchOpcode(s, bus)'), handlers);

function runFunction(names: Environment, handlers: string[]): WasmFunction {
  const compiler = cachingCompiler(names);
  const leave = [
    valueOf(compiler, 's.clock >= s.deadline || (hasStops ? stops[s.pc] : 0)'),
    Op.If,
    Type.None,
    compiler.flush,
    Op.Return,
    Op.End,
  ];
  const body = [compiler.reload, Op.Loop, Type.None, leave, nextInstruction(compiler, handlers), Op.End];
  return { name: 'run', parameters: 0, returns: false, locals: compiler.locals, body };
}

function runWatchedFunction(names: Environment, handlers: string[]): WasmFunction {
  const execute = (inner: Compiler): Code => [Op.Block, Type.None, nextInstruction(inner, handlers), Op.End];
  const compiler = cachingCompiler({ ...names, intrinsics: new Map([['execute', execute]]) });
  const loop = [Op.Loop, Type.None, valueOf(compiler, 'watchedStep()'), Op.BranchIf, 0, Op.End];
  const body = [compiler.reload, loop, compiler.flush];
  return { name: 'runWatched', parameters: 0, returns: false, locals: compiler.locals, body };
}

/** `tables` has the statements of each opcode, by the name of its table. */
export function z80Module(tables: Map<string, string[]>): Uint8Array {
  const [plain, observed] = [false, true].map((isObserved) => environment([...tables.keys()], isObserved));
  const functions = [...tables].map(([name, handlers]): WasmFunction => {
    const compiler = new Compiler(observed, 1);
    const body = dispatch(compiler, [Op.GetLocal, 0], handlers);
    return { name, parameters: 1, returns: false, locals: compiler.locals, body };
  });
  const unprefixed = tables.get('UNPREFIXED')!;
  const runs = [runFunction(plain, unprefixed), runWatchedFunction(observed, unprefixed)];
  return encodeModule('console', IMPORTS, [...functions, ...runs]);
}
