import { posix, sep } from '../../base/paths';
import { ARGUMENT, Work, type Transcript } from './transcript';

const WORD = /(?:"[^"]*"?|[^\s"])+/g;
const unquoted = (word: string): string => word.replaceAll('"', '');
const wordsOf = (text: string): string[] => (text.match(WORD) ?? []).map(unquoted);

/** Follows a Windows batch file as if every program in it succeeded. */
export class Batch {
  private readonly variables = new Map<string, string>();
  private readonly folders: string[] = [];
  private lines: string[] = [];
  /** The target label of a `goto`. */
  private jump: string | undefined;

  constructor(
    private readonly transcript: Transcript,
    private script: string,
    private folder: string,
    private args = [ARGUMENT],
  ) {}

  follow(text: string): void {
    this.lines = logicalLines(text.replaceAll('^\n', ''));
    this.runFrom(0);
  }

  private labelAt(name: string): number {
    this.transcript.spend(this.lines.length * Work.Item);
    return this.lines.findIndex(
      (line) => line[0] === ':' && line.toLowerCase().split(/\s/, 1)[0] === `:${name.replace(/^:/, '').toLowerCase()}`,
    );
  }

  private runFrom(start: number): void {
    for (let at = start; at < this.lines.length; at++) {
      this.statements(this.lines[at]);
      if (this.jump === undefined) continue;
      const target = this.labelAt(this.jump);
      this.jump = undefined;
      // A backward jump only repeats a prompt or the build.
      if (target <= at) return;
      at = target;
    }
  }

  private statements(text: string): void {
    this.transcript.spend(Work.Step + text.length * Work.Item);
    for (const { joiner, statement } of splitStatements(text)) {
      if (this.jump === undefined && joiner !== '||') this.transcript.step(() => this.statement(statement));
    }
  }

  private statement(written: string): void {
    const text = written.replace(/^[\s@]+/, '').trimEnd();
    if (text.startsWith(':')) return;
    if (/^if\s/i.test(text)) return this.conditional(text);
    if (/^for\s/i.test(text)) return this.loop(text);
    const end = text.startsWith('(') ? closingBracket(text) : -1;
    const { command, file, append } = withoutRedirections(this.expand(text.slice(end + 1)));
    if (end > 0) {
      const body = text.slice(1, end);
      if (file === undefined) return this.statements(body);
      if (!append) this.transcript.write(this.folder, file, '', false);
      for (const { statement } of splitStatements(body))
        this.statements(`>>"${file}" ${statement.replace(/^\s*@/, '')}`);
      return;
    }

    const [, keyword = '', rest = ''] =
      /^\s*(echo|set|cd|chdir|pushd|popd|goto|exit|call)\b(?![-\w])[.:]?\s*(.*)$/is.exec(command) ?? [];
    const [first = '', ...others] = wordsOf(rest);
    switch (keyword.toLowerCase()) {
      case 'echo':
        if (file !== undefined) this.transcript.write(this.folder, file, `${rest.replace(/\^(.)/g, '$1')}\n`, append);
        return;
      case 'set': {
        const [, name, value] = /^([^=]+)=(.*)$/s.exec(rest.replace(/^"(.*)"\s*$/s, '$1')) ?? [];
        if (name) this.variables.set(name.toLowerCase(), value);
        return;
      }
      case 'pushd':
        this.folders.push(this.folder);
        return this.changeFolder(rest);
      case 'cd':
      case 'chdir':
        return this.changeFolder(command.replace(/^\s*(chdir|cd)/i, ''));
      case 'popd':
        this.folder = this.folders.pop() ?? this.folder;
        return;
      case 'goto':
      case 'exit':
        this.jump = first;
        return;
      default:
        if (first.startsWith(':')) this.callLabel(first, others);
        // `call` expands its command a second time.
        else if (keyword && /^set$/i.test(first)) this.statement(rest.replaceAll('%%', '%'));
        else if (keyword && /\.(bat|cmd)$/i.test(first)) this.callScript(first, others);
        else this.transcript.redirecting(file, append, () => this.transcript.run(wordsOf(command), this.folder));
    }
  }

  private changeFolder(written: string): void {
    this.folder = this.transcript.changeFolder(
      this.folder,
      unquoted(written)
        .replace(/^\s*\/d\s/i, '')
        .trim(),
    );
  }

  private callLabel(label: string, args: string[]): void {
    const outer = this.args;
    this.args = args;
    if (this.labelAt(label) >= 0) this.runFrom(this.labelAt(label));
    this.args = outer;
  }

  private callScript(name: string, args: string[]): void {
    const outer = { lines: this.lines, args: this.args, script: this.script };
    this.args = args;
    this.script = this.transcript.disk.find(this.folder, name) ?? this.script;
    this.follow(this.transcript.include(this.folder, name));
    ({ lines: this.lines, args: this.args, script: this.script } = outer);
  }

  private conditional(text: string): void {
    const operand = '(?:"[^"]*"|[^\\s"=])+';
    const test = `(?:(exist|defined|errorlevel)\\s+(${operand})|(${operand})(?:\\s*==\\s*|\\s+(\\w{3})\\s+)(${operand}))`;
    const match = new RegExp(`^if\\s+(?:/i\\s+)?(not\\s+)?${test}\\s*(.*)$`, 'is').exec(text);
    if (!match) return;
    const [, not, keyword, subject, left, comparison = 'equ', right, branches] = match;
    const value = (written: string): string => unquoted(this.expand(written)).toLowerCase();
    let holds: boolean;
    if (!keyword)
      holds = /equ|leq|geq/i.test(comparison) === (value(left) === value(right)) && !/gtr|lss/i.test(comparison);
    else if (/errorlevel/i.test(keyword)) holds = Number(subject) <= 0;
    // A file that the script tests for is assumed to exist, since the script may have just made it.
    else holds = /exist/i.test(keyword) || !!this.variables.get(value(subject));

    const end = branches.startsWith('(') ? closingBracket(branches) + 1 : branches.length;
    this.statements(holds !== !!not ? branches.slice(0, end) : branches.slice(end).replace(/^\s*else\b/i, ''));
  }

  private loop(text: string): void {
    const [, isDeep, top = '.', name, items, body] =
      /^for\s+(?:\/d\s+|(\/r)\s+(?:("[^"]*"|[^\s"]+)\s+)??)?%%(\w)\s+in\s*\(([^)]*)\)\s*do\s*(.*)$/is.exec(text) ?? [];
    if (!name) return;
    const values = wordsOf(this.expand(items).replaceAll(',', ' '));
    const matches = (item: string): string[] =>
      isDeep
        ? this.transcript.search(this.folder, unquoted(this.expand(top)), item, true)
        : this.transcript.glob(this.folder, item, true);
    for (const value of values.flatMap((item) => (item.includes('*') ? matches(item) : item))) {
      const reference = new RegExp(`%%(?:~([fdpnx]*))?${name}`, 'g');
      this.statements(body.replace(reference, (_, parts = '') => this.partsOf(value, parts)));
    }
  }

  private expand(text: string): string {
    return this.transcript.step(() =>
      text.replace(
        /%%|%(?:~([fdpnx]*))?(\d)|%([^%\s]+)%|!(\w+(?::[^!\s]*)?)!/gi,
        (whole, parts = '', digit, name, delayed) => {
          if (digit)
            return this.partsOf(digit === '0' ? this.script : (this.args[digit - 1] ?? ''), parts.toLowerCase());
          const [, written, from, to] = /^([^:]*)(?::([^=]+)=(.*))?/s.exec(name ?? delayed ?? '')!;
          const key = written.toLowerCase();
          if (!key) return whole;
          const builtIn = key === 'cd' ? this.folder : key === 'errorlevel' ? '0' : undefined;
          const value = this.variables.get(key) ?? builtIn ?? this.transcript.effects?.variable(written) ?? '';
          this.transcript.spend(value.length * Work.Item);
          if (from) this.transcript.spend(value.length * to.length);
          return from ? value.replaceAll(from, () => to) : value;
        },
      ),
    );
  }

  /** `%~dp0` and similar forms: drive, path, name, extension. */
  private partsOf(value: string, parts: string): string {
    if (parts === '' || parts.includes('f')) return value;
    const path = value.replaceAll('\\', '/');
    const [dir, ext] = [posix.dirname(path), posix.extname(path)];
    const name = posix.basename(path).slice(0, -ext.length || undefined);
    const folder = parts.includes('p') ? this.transcript.changeFolder(this.folder, dir) + sep : '';
    return folder + (parts.includes('n') ? name : '') + (parts.includes('x') ? ext : '');
  }
}

/** Drops comments, and keeps a bracketed block together with the line that opens it. */
function logicalLines(text: string): string[] {
  const lines: string[] = [];
  let depth = 0;
  for (const line of text.split('\n').map((written) => written.trim())) {
    if (/^@?(rem\b|::)/i.test(line)) continue;
    if (depth > 0) lines[lines.length - 1] += `\n${line}`;
    else lines.push(line);
    if (line.startsWith(')')) depth = Math.max(0, depth - 1);
    if (/(^|\s|\))\($/.test(line) && !/^@?echo/i.test(line)) depth++;
  }
  return lines;
}

function closingBracket(text: string): number {
  let depth = 0;
  for (const { 0: sign, index } of text.matchAll(/"[^"\n]*"|\^.|[()]/g)) {
    if (sign === '(') depth++;
    else if (sign === ')' && --depth === 0) return index;
  }
  return text.length;
}

/** At line ends, `&`, `&&` and `||` outside quotes and brackets. An `if` or `for` takes the rest of its line. */
function splitStatements(text: string): { joiner: string; statement: string }[] {
  const statements: { joiner: string; statement: string }[] = [];
  let [start, joiner, depth] = [0, '', 0];
  for (const { 0: sign, index } of text.matchAll(/"[^"\n]*"|\^.|>&|&&?|\|\||[()\n]/g)) {
    if (sign === '(' || sign === ')') depth = Math.max(0, depth + (sign === '(' ? 1 : -1));
    if (depth > 0 || !/^[&|\n]/.test(sign)) continue;
    const statement = text.slice(start, index);
    if (sign !== '\n' && /^[\s@]*(if|for)\s/i.test(statement)) continue;
    statements.push({ joiner, statement });
    [start, joiner] = [index + sign.length, sign];
  }
  return [...statements, { joiner, statement: text.slice(start) }];
}

function withoutRedirections(text: string): { command: string; file?: string; append: boolean } {
  let file: string | undefined;
  let append = false;
  const command = text.replace(
    /"[^"]*"|\^.|(\s2)?(>>?)\s*((?:"[^"]*"|[^\s"<>])+)/g,
    (whole, errors, operator, target) => {
      if (operator && !errors) [file, append] = [unquoted(target), operator === '>>'];
      return operator ? '' : whole;
    },
  );
  return { command, file, append };
}
