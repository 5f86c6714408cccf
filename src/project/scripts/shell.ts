import { posix, sep } from '../../base/paths';
import { parseShell, shellWords, skipPiece, type Statement } from './shell-syntax';
import { ARGUMENT, Work, type Transcript } from './transcript';

const ASSIGNMENT = /^(\w+)(\+?)=(.*)$/s;
const DECLARATIONS = ['export', 'local', 'readonly', 'declare'];
/** Marks where an expansion splits into several words. */
const BREAK = '\u{e001}';

const slashed = (path: string): string => path.replaceAll(sep, '/');

const withoutSuffix = (name: string, suffix?: string): string =>
  suffix && name !== suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name;

/** Follows a shell script as if it had no arguments and every program in it succeeded. */
export class Shell {
  private variables = new Map<string, string[]>();
  private readonly functions = new Map<string, Statement>();
  private folders: string[] = [];
  private previousFolder: string;
  private output = '';

  constructor(
    private readonly transcript: Transcript,
    private readonly script: string,
    private folder: string,
    /** Those of the function being followed, or of a script that another has called. */
    private args?: string[],
  ) {
    this.previousFolder = folder;
  }

  follow(text: string): void {
    this.list(this.parse(text));
  }

  /** What the text would print. It runs in a subshell. */
  capture(text: string): string {
    return this.collect(() => this.inSubshell(() => this.list(this.parse(text)))).replace(/(?<!\n)\n+$/, '');
  }

  private parse(text: string): Statement[] {
    this.transcript.spend(text.length * Work.Item);
    return parseShell(text);
  }

  private collect(action: () => void): string {
    const outer = this.output;
    this.output = '';
    action();
    const inner = this.output;
    this.output = outer;
    return inner;
  }

  private inSubshell(action: () => boolean): boolean {
    const { folder, variables } = this;
    this.transcript.spend(variables.size * Work.Item);
    this.variables = new Map(variables);
    const succeeded = this.transcript.step(action);
    this.folder = folder;
    this.variables = variables;
    return succeeded;
  }

  private list(statements: Statement[]): boolean {
    let succeeded = true;
    for (const statement of statements) {
      if (statement.joiner === (succeeded ? '||' : '&&')) continue;
      const file = statement.redirections.find(({ operator }) => /^[1&]?>>?$/.test(operator));
      const run = (): boolean => (succeeded = this.transcript.step(() => this.statement(statement)));
      if (file) {
        const [folder, name] = [this.folder, this.text(file.target)];
        const [append, calls] = [file.operator.endsWith('>>'), this.transcript.otherCalls.length];
        const text = this.transcript.redirecting(name, append, () => this.collect(run));
        this.transcript.write(folder, name, text, append, this.transcript.otherCalls.length === calls);
      } else run();
    }
    return succeeded;
  }

  private statement(statement: Statement): boolean {
    switch (statement.kind) {
      case 'group':
        return statement.subshell ? this.inSubshell(() => this.list(statement.body)) : this.list(statement.body);
      case 'if':
        return this.list(this.list(statement.condition) ? statement.then : statement.otherwise);
      case 'for':
        for (const value of this.expand(statement.words)) {
          this.transcript.spend(Work.Step);
          this.variables.set(statement.name, [value]);
          this.list(statement.body);
        }
        return true;
      case 'function':
        this.functions.set(statement.name, statement.body);
        return true;
      case 'command': {
        const words = statement.words.slice(DECLARATIONS.includes(statement.words[0]) ? 1 : 0);
        while (this.assign(words[0] ?? '')) words.shift();
        const document = statement.redirections.find(({ operator }) => /^<<-?$/.test(operator));
        if (words[0] !== 'cat' || !document) return this.command(this.expand(words));
        this.output += this.substitute(document.target, true);
        return true;
      }
    }
  }

  private assign(word: string): boolean {
    const [, name, append, value] = ASSIGNMENT.exec(word) ?? [];
    if (!name) return false;
    const old = append ? (this.variables.get(name) ?? []) : [];
    const isList = value.startsWith('(');
    const values = isList
      ? [...old, ...this.expand(shellWords(value.slice(1, -1)))]
      : [old.join(' ') + this.text(value)];
    this.transcript.spend(this.transcript.step(() => values.join(' ')).length);
    this.variables.set(name, values);
    return true;
  }

  private command(words: string[]): boolean {
    this.transcript.spend(words.length * Work.Item);
    const [name, ...args] = words;
    const operands = args.filter((arg) => !/^-./.test(arg));
    const print = (text: string): boolean => {
      this.output = this.transcript.step(() => this.output + text);
      return true;
    };
    const body = this.functions.get(name);
    if (body) {
      const outer = this.args;
      this.args = args;
      this.list([body]);
      this.args = outer;
      return true;
    }
    switch (name) {
      case undefined:
        return true;
      case '!':
        return !this.transcript.step(() => this.command(args));
      case 'false':
        return false;
      case '[':
      case '[[':
      case 'test':
        return this.test(args.filter((arg) => !/^]]?$/.test(arg)).map((arg) => arg.replaceAll(ARGUMENT, '')));
      case 'cd':
      case 'pushd':
      case 'popd':
        return this.changeFolder(name, operands[0] ?? '.');
      case '.':
      case 'source':
        return this.list(parseShell(this.transcript.include(this.folder, operands[0] ?? '')));
      case 'echo':
        return print(`${unescaped(args.filter((arg) => !/^-[neE]+$/.test(arg)).join(' '))}\n`);
      case 'printf':
        this.transcript.spend(args.length * (args[0]?.length ?? 0));
        return print(formatted(args[0] ?? '', args.slice(1)));
      case 'ls':
        return print(operands.join('\n'));
      case 'pwd':
        return print(slashed(this.folder));
      case 'dirname':
        return print(posix.dirname(operands[0] ?? ''));
      case 'basename':
        return print(withoutSuffix(posix.basename(operands[0] ?? ''), operands[1]));
      case 'realpath':
      case 'readlink':
        return print(slashed(this.transcript.changeFolder(this.folder, operands[0] ?? '')));
      case 'which':
      case 'command':
        return print(operands[0] ?? '');
      case 'find':
        return print(this.found(args).join('\n'));
      default:
        if (name === 'cat' && this.transcript.effects && !this.transcript.isRedirected)
          return print(operands.map((file) => this.transcript.textOf(this.folder, file)).join(''));
        this.transcript.run(words, this.folder);
        return true;
    }
  }

  /** `find FOLDER… -name PATTERN`, perhaps with `-maxdepth`. */
  private found(args: string[]): string[] {
    const valueOf = (option: RegExp): string | undefined => args.find((_, at) => option.test(args[at - 1] ?? ''));
    const [pattern, levels] = [valueOf(/^-i?name$/), Number(valueOf(/^-maxdepth$/)) || undefined];
    if (pattern === undefined) return [];
    const starts = args.slice(
      0,
      args.findIndex((arg) => arg.startsWith('-')),
    );
    return (starts.length > 0 ? starts : ['.']).flatMap((start) =>
      this.transcript.search(this.folder, start, pattern, args.includes('-iname'), levels),
    );
  }

  private changeFolder(command: string, target: string): boolean {
    const from = this.folder;
    if (command === 'pushd') this.folders.push(from);
    if (command === 'popd') this.folder = this.folders.pop() ?? from;
    else this.folder = target === '-' ? this.previousFolder : this.transcript.changeFolder(from, target);
    this.previousFolder = from;
    return true;
  }

  private test(args: string[]): boolean {
    const negations = args.findIndex((arg) => arg !== '!');
    if (negations > 0) return this.test(args.slice(negations)) === (negations % 2 === 0);
    const [left = '', operator, right] = args;
    if (args.length === 3) {
      if (['=', '==', '-eq'].includes(operator)) return left === right;
      if (['!=', '-ne'].includes(operator)) return left !== right;
      return operator === '-gt' ? Number(left) > Number(right) : operator === '-lt' && Number(left) < Number(right);
    }
    if (left === '-z' || left === '-n') return !operator === (left === '-z');
    // A file that the script tests for is assumed to exist, since the script may have just made it.
    return left !== '';
  }

  private expand(words: string[]): string[] {
    return words.flatMap((word) => {
      const fields = this.substitute(word, false).split(BREAK);
      const kept = fields.filter((field) => field !== '' || (/["']/.test(word) && !word.includes('@')));
      const isPattern = /[*?]/.test(word.replace(/"[^"]*"|'[^']*'|\$\{[^}]*\}|\$\(.*\)|\$./g, ''));
      return isPattern ? kept.flatMap((field) => this.transcript.glob(this.folder, field)) : kept;
    });
  }

  private text(word: string): string {
    return this.substitute(word, false).replaceAll(BREAK, ' ');
  }

  private substitute(word: string, quoted: boolean): string {
    const name = /\$(\d|\w+|[@*#?])/y;
    let result = '';
    for (let at = 0, end; at < word.length; at = end) {
      name.lastIndex = at;
      const variable = name.exec(word)?.[1];
      end = variable ? name.lastIndex : skipPiece(word, at, quoted);
      const piece = word.slice(at, end);
      let value: string | undefined;
      if (variable) value = this.parameter(variable);
      else if (piece.length === 1) result += piece;
      else if (piece.startsWith('${')) value = this.parameter(piece.slice(2, -1));
      else if (piece.startsWith('$(')) value = this.capture(piece.slice(2, -1));
      else if (piece[0] === '`') value = this.capture(piece.slice(1, -1));
      else if (piece[0] === '"') result += this.substitute(piece.slice(1, -1), true);
      else if (piece[0] === "'") result += piece.slice(1, -1);
      // Makefiles written on Windows have backslashes in their paths.
      else result += /^\\[ "'$\\[\]]$/.test(piece) ? piece[1] : piece;
      this.transcript.spend(1 + (value ?? piece).length * 2);
      if (value !== undefined) result += quoted ? value : value.replace(/\s+/g, BREAK);
    }
    return this.transcript.step(() => result);
  }

  /** The inside of `${…}`. */
  private parameter(expression: string): string {
    const [, name = '', index, operator, operand] =
      /^(\w+|[@*#?])(?:\[(.*?)\])?(:?[-=]|%%?|##?)?(.*)$/s.exec(expression) ?? [];
    const values = this.valuesOf(name);
    const value =
      index === '@' || name === '@'
        ? values.join(BREAK)
        : index === '*'
          ? values.join(' ')
          : (values[Number(index) || 0] ?? '');
    if (!operator) return value;
    const other = this.transcript.step(() => this.text(operand));
    if (/[-=]/.test(operator)) return value === '' || value === ARGUMENT ? other : value;
    return trimmed(value, operator, other);
  }

  private valuesOf(name: string): string[] {
    if (name === '0' || name === 'BASH_SOURCE') return [slashed(this.script)];
    if (name === 'PWD') return [slashed(this.folder)];
    if (name === '?' || name === '#') return [String(name === '#' ? (this.args?.length ?? 0) : 0)];
    if (name === '@' || name === '*') return this.args ?? [];
    if (/^\d$/.test(name)) return [this.args ? (this.args[Number(name) - 1] ?? '') : name === '1' ? ARGUMENT : ''];
    return this.variables.get(name) ?? [this.transcript.effects?.variable(name) ?? []].flat();
  }
}

const unescaped = (text: string): string => text.replaceAll('\\n', '\n');

/** `printf` uses its format again while there are values left. */
function formatted(format: string, values: string[]): string {
  let [text, next] = ['', 0];
  do text += unescaped(format).replace(/%[sdb]/g, () => values[next++] ?? '');
  while (next < values.length && /%[sdb]/.test(format));
  return text;
}

/** `${name%.*}` and similar forms, for a pattern with at most a `*` at its inner end. */
function trimmed(value: string, operator: string, pattern: string): string {
  const literal = pattern.replaceAll('*', '');
  const fromEnd = operator.startsWith('%');
  if (!pattern.includes('*') && !(fromEnd ? value.endsWith(literal) : value.startsWith(literal))) return value;
  const longest = operator.length === 2 && pattern.includes('*');
  const at = fromEnd !== longest ? value.lastIndexOf(literal) : value.indexOf(literal);
  if (at < 0) return value;
  return fromEnd ? value.slice(0, at) : value.slice(at + literal.length);
}
