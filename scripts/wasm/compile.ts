// Compiles the little TypeScript that the Z80's handlers are written in: integers, `const`, `if`, and calls, which are
// all inlined. Anything else stops the build.
import ts from 'typescript';
import { constant, Op, OPERATORS, Type, unsigned, type Code, type Signature } from './binary';

/** An array in memory. */
export interface Table {
  base: number;
  width: 1 | 4;
}

/** What names mean. A name may have a dot in it, as `s.pc` has. */
export interface Environment {
  constants: Map<string, number>;
  /** The addresses of 32-bit variables. */
  variables: Map<string, number>;
  tables: Map<string, Table>;
  inlined: Map<string, ts.FunctionDeclaration>;
  /** Calls that stand for code of the function's own making. */
  intrinsics?: Map<string, (compiler: Compiler) => Code>;
  /** The module's functions, in its order. `NAME[index](...)` calls NAME with the index. */
  called: Signature[];
  /** Parameters and arguments that stand for no value, since their members are names of their own. */
  objects: string[];
}

/** The code that reads each local name. */
type Scope = Map<string, Code>;

export const parse = (source: string): ts.NodeArray<ts.Statement> =>
  ts.createSourceFile('', source, ts.ScriptTarget.Latest, true).statements;

const unknown = (node: ts.Node): Error => new Error(`Cannot compile '${node.getText()}' to WebAssembly.`);

/** Compiles the statements of one function. */
export class Compiler {
  /** How many locals the function needs, its parameters included. */
  locals: number;
  private used: number;

  constructor(
    private readonly names: Environment,
    parameters: number,
    /** Variables that this function keeps in locals, with their numbers. */
    private readonly cached = new Map<string, number>(),
  ) {
    this.locals = this.used = parameters + cached.size;
  }

  /** Leaves the value of a final `return` on the stack. */
  block(statements: readonly ts.Statement[], outer: Scope = new Map()): Code {
    const { used } = this;
    const scope = new Map(outer);
    const code = statements.map((statement) => this.statement(statement, scope));
    this.used = used;
    return code;
  }

  /** Copies the cached variables from memory. */
  get reload(): Code {
    return [...this.cached].map(([name, local]) => [this.loadWord(name), Op.SetLocal, local]);
  }

  /** Copies them back. */
  get flush(): Code {
    return [...this.cached].map(([name, local]) => this.storeWord(name, [Op.GetLocal, local]));
  }

  private statement(node: ts.Statement, scope: Scope): Code {
    if (ts.isBlock(node)) return this.block(node.statements, scope);
    if (ts.isEmptyStatement(node)) return [];
    if (ts.isVariableStatement(node))
      return node.declarationList.declarations.map(({ name, initializer }) =>
        this.declare(name.getText(), this.value(initializer!, scope), scope),
      );
    if (ts.isIfStatement(node)) {
      const otherwise = node.elseStatement ? [Op.Else, this.statement(node.elseStatement, scope)] : [];
      const test = this.value(node.expression, scope);
      return [test, Op.If, Type.None, this.statement(node.thenStatement, scope), otherwise, Op.End];
    }
    if (ts.isReturnStatement(node) && ts.isFunctionDeclaration(node.parent.parent))
      return this.value(node.expression!, scope);
    if (!ts.isExpressionStatement(node)) throw unknown(node);
    if (!ts.isCallExpression(node.expression)) return [this.value(node.expression, scope), Op.Drop];
    const { code, returns } = this.call(node.expression, scope);
    return returns ? [code, Op.Drop] : code;
  }

  private newLocal(): Code {
    this.locals = Math.max(this.locals, ++this.used);
    return unsigned(this.used - 1);
  }

  private declare(name: string, value: Code, scope: Scope): Code {
    const local = this.newLocal();
    scope.set(name, [Op.GetLocal, local]);
    return [value, Op.SetLocal, local];
  }

  private value(node: ts.Expression, scope: Scope): Code {
    const of = (inner: ts.Expression): Code => this.value(inner, scope);
    if (ts.isParenthesizedExpression(node)) return of(node.expression);
    if (ts.isNumericLiteral(node)) return constant(Number(node.text));
    if (ts.isCallExpression(node)) return this.call(node, scope).code;
    if (ts.isBinaryExpression(node)) return this.binary(node, scope);
    if (ts.isConditionalExpression(node))
      return [of(node.condition), Op.If, Type.Integer, of(node.whenTrue), Op.Else, of(node.whenFalse), Op.End];
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.TildeToken)
      return [of(node.operand), constant(-1), OPERATORS['^']!];
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken)
      return [constant(0), of(node.operand), OPERATORS['-']!];
    if (ts.isElementAccessExpression(node)) {
      const { index, base, width } = this.element(node, scope);
      return [index, width === 1 ? Op.LoadByte : Op.LoadWord, 0, unsigned(base)];
    }
    const name = node.getText();
    if (scope.has(name)) return scope.get(name)!;
    if (this.names.constants.has(name)) return constant(this.names.constants.get(name)!);
    if (this.cached.has(name)) return [Op.GetLocal, this.cached.get(name)!];
    if (this.names.variables.has(name)) return this.loadWord(name);
    throw unknown(node);
  }

  private binary(node: ts.BinaryExpression, scope: Scope): Code {
    const operator = node.operatorToken.getText();
    if (operator === '=') return this.assign(node.left, this.value(node.right, scope), scope);
    const [left, right] = [this.value(node.left, scope), this.value(node.right, scope)];
    // This is right only as a condition, which is how it is used.
    if (operator === '||') return [left, Op.If, Type.Integer, constant(1), Op.Else, right, Op.End];
    if (OPERATORS[operator]) return [left, right, OPERATORS[operator]];
    const compound =
      operator.endsWith('=') && operator.length === 2 && !/[<!=]/.test(operator[0]) && OPERATORS[operator[0]];
    if (!compound) throw unknown(node);
    return this.assign(node.left, [left, right, compound], scope);
  }

  private assign(target: ts.Expression, value: Code, scope: Scope): Code {
    const name = target.getText();
    if (this.cached.has(name)) return [value, Op.TeeLocal, this.cached.get(name)!];
    const local = this.newLocal();
    const kept = [value, Op.TeeLocal, local];
    if (this.names.variables.has(name)) return [this.storeWord(name, kept), Op.GetLocal, local];
    if (!ts.isElementAccessExpression(target)) throw unknown(target);
    const { index, base, width } = this.element(target, scope);
    return [index, kept, width === 1 ? Op.StoreByte : Op.StoreWord, 0, unsigned(base), Op.GetLocal, local];
  }

  private element(node: ts.ElementAccessExpression, scope: Scope): Table & { index: Code } {
    const table = this.names.tables.get(node.expression.getText());
    if (!table) throw unknown(node);
    const index = this.value(node.argumentExpression, scope);
    return { ...table, index: table.width === 1 ? index : [index, constant(2), OPERATORS['<<']!] };
  }

  private call(node: ts.CallExpression, scope: Scope): { code: Code; returns: boolean } {
    const { called, inlined, objects } = this.names;
    const callee = node.expression;
    const isIndexed = ts.isElementAccessExpression(callee);
    const name = (isIndexed ? callee.expression : callee).getText();
    const given = isIndexed ? [callee.argumentExpression] : node.arguments;
    const values = given.filter((each) => !objects.includes(each.getText()));
    const intrinsic = this.names.intrinsics?.get(name);
    if (intrinsic) return { code: intrinsic(this), returns: false };
    const index = called.findIndex((each) => each.name === name);
    if (index >= 0) {
      const code = [values.map((each) => this.value(each, scope)), this.flush, Op.Call, index, this.reload];
      return { code, returns: called[index].returns };
    }
    const declaration = inlined.get(name);
    if (!declaration) throw unknown(node);
    const parameters = declaration.parameters
      .map((each) => each.name.getText())
      .filter((each) => !objects.includes(each));
    const inner: Scope = new Map();
    const passed = values.map((each, at) => this.declare(parameters[at], this.value(each, scope), inner));
    const { statements } = declaration.body!;
    return { code: [passed, this.block(statements, inner)], returns: statements.some(ts.isReturnStatement) };
  }

  private loadWord(name: string): Code {
    return [constant(0), Op.LoadWord, 2, unsigned(this.names.variables.get(name)!)];
  }

  private storeWord(name: string, value: Code): Code {
    return [constant(0), value, Op.StoreWord, 2, unsigned(this.names.variables.get(name)!)];
  }
}
