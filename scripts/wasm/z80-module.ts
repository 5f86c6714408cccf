// The Z80's handlers as a WebAssembly module: a function for each dispatch table, and `run`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { Page } from '../../src/core/memory-map';
import { ARENA, REGISTER_FIELDS } from '../../src/core/z80/arena';
import { encodeModule, Op, Type, unsigned, vector, type Code, type WasmFunction } from './binary';
import { Compiler, parse, type Environment, type Table } from './compile';

/** `Bus`, for memory that lies in the arena. */
const BUS = `
  function read(address) {
    const index = readPages[address >> ${Page.Shift}] | (address & ${Page.Mask});
    if (firstReads) if (words[firstReads + index] > frame) words[firstReads + index] = frame;
    return bytes[index];
  }
  function write(address, value) {
    const page = writePages[address >> ${Page.Shift}];
    const index = page | (address & ${Page.Mask});
    if (page === ${Page.Watched}) bus.writeWatched(address, value);
    else { bytes[index] = value; written[index] = 1; }
  }`;

const IMPORTS = [
  { name: 'writeWatched', parameters: 2, returns: false },
  { name: 'input', parameters: 1, returns: true },
  { name: 'output', parameters: 2, returns: false },
];

/** Every instruction changes these, so `run` keeps them in the processor's registers. */
const CACHED = ['s.pc', 's.clock', 's.refresh'];

const sourceOf = (name: string): readonly ts.Statement[] =>
  parse(readFileSync(join(__dirname, '../../src/core/z80', name), 'utf8'));

function environment(tableNames: string[]): Environment {
  const declarations = [...sourceOf('alu.ts'), ...sourceOf('access.ts')].filter(ts.isFunctionDeclaration);
  const [read, write] = parse(BUS).filter(ts.isFunctionDeclaration);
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
      ['firstReads', ARENA.ReadLog],
      ['hasStops', ARENA.HasStops],
      ['frame', ARENA.ReadLog + 4],
    ]),
    tables: new Map<string, Table>([
      ['RESULT_FLAGS', { base: ARENA.ResultFlags, width: 1 }],
      ['words', { base: 0, width: 4 }],
      ['stops', { base: ARENA.Stops, width: 1 }],
      ['bytes', { base: ARENA.Bytes, width: 1 }],
      ['written', { base: ARENA.Written, width: 1 }],
      ['readPages', { base: ARENA.ReadPages, width: 4 }],
      ['writePages', { base: ARENA.WritePages, width: 4 }],
    ]),
    inlined: new Map([
      ...declarations.map((each) => [each.name!.text, each] as const),
      ['bus.fetch', read],
      ['bus.read', read],
      ['bus.write', write],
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

function runFunction(names: Environment, handlers: string[]): WasmFunction {
  const compiler = new Compiler(names, 0, new Map(CACHED.map((name, at) => [name, at])));
  const valueOf = (expression: string): Code => {
    const [{ body }] = parse(`function f() { return ${expression}; }`).filter(ts.isFunctionDeclaration);
    return compiler.block(body!.statements);
  };
  const leave = [
    valueOf('s.clock >= s.deadline || (hasStops ? stops[s.pc] : 0)'),
    Op.If,
    Type.None,
    compiler.flush,
    Op.Return,
    Op.End,
  ];
  const next = dispatch(compiler, valueOf('fetchOpcode(s, bus)'), handlers);
  const body = [compiler.reload, Op.Loop, Type.None, leave, next, Op.End];
  return { name: 'run', parameters: 0, returns: false, locals: compiler.locals, body };
}

/** `tables` has the statements of each opcode, by the name of its table. */
export function z80Module(tables: Map<string, string[]>): Uint8Array {
  const names = environment([...tables.keys()]);
  const functions = [...tables].map(([name, handlers]): WasmFunction => {
    const compiler = new Compiler(names, 1);
    const body = dispatch(compiler, [Op.GetLocal, 0], handlers);
    return { name, parameters: 1, returns: false, locals: compiler.locals, body };
  });
  return encodeModule('console', IMPORTS, [...functions, runFunction(names, tables.get('UNPREFIXED')!)]);
}
