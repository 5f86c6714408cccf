import { posix } from '../../base/paths';
import { Shell } from './shell';
import { Work, type Transcript } from './transcript';

export const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);

/** What `%` stands for when `name` fits `pattern`. */
export function stemIn(pattern: string, name: string): string | undefined {
  const [prefix, suffix] = pattern.split('%');
  if (suffix === undefined) return pattern === name ? '' : undefined;
  const fits = name.length >= prefix.length + suffix.length && name.startsWith(prefix) && name.endsWith(suffix);
  return fits ? name.slice(prefix.length, name.length - suffix.length) : undefined;
}

export const withStem = (pattern: string, stem: string): string => pattern.replace('%', () => stem);

const eachWord = (text: string, change: (word: string) => string): string => words(text).map(change).join(' ');

function filter(patterns: string, text: string, keepsMatches: boolean): string {
  const names = new Set(words(patterns));
  const wild = [...names].filter((pattern) => pattern.includes('%'));
  const fits = (word: string): boolean => names.has(word) || wild.some((p) => stemIn(p, word) !== undefined);
  return eachWord(text, (word) => (fits(word) === keepsMatches ? word : ''));
}

/** The work of a function that goes over its other arguments for each piece of its last, known before it is done. */
function workOf(name: string, [first, second, third]: string[]): number {
  if (name === 'subst') return first ? third.split(first).length * second.length : 0;
  if (name === 'patsubst') return words(third).length * (first.length + second.length);
  if (name.startsWith('add')) return words(second).length * first.length;
  return name.startsWith('filter') ? words(second).length * first.split('%').length * Work.Item : 0;
}

const patsubst = (from: string, to: string, text: string): string =>
  eachWord(text, (word) => {
    const stem = stemIn(from.trim(), word);
    return stem === undefined ? word : withStem(to.trim(), stem);
  });

const joined = (starts: string[], ends: string[]): string =>
  [...starts.map((start, at) => start + (ends[at] ?? '')), ...ends.slice(starts.length)].join(' ');

const TEXT_FUNCTIONS = new Map<string, (first: string, second: string, third: string) => string>([
  ['patsubst', patsubst],
  ['subst', (from, to, text) => (from ? text.split(from).join(to) : text)],
  ['addprefix', (prefix, text) => eachWord(text, (word) => prefix.trim() + word)],
  ['addsuffix', (suffix, text) => eachWord(text, (word) => word + suffix.trim())],
  ['dir', (text) => eachWord(text, (word) => `${posix.dirname(word)}/`)],
  ['notdir', (text) => eachWord(text, (word) => posix.basename(word))],
  ['basename', (text) => eachWord(text, (word) => word.replace(/\.[^./]*$/, ''))],
  ['suffix', (text) => words(eachWord(text, (word) => /\.[^./]*$/.exec(word)?.[0] ?? '')).join(' ')],
  ['join', (starts, ends) => joined(words(starts), words(ends))],
  ['words', (text) => String(words(text).length)],
  [
    'wordlist',
    (from, to, text) =>
      words(text)
        .slice(Number(from) - 1, Number(to))
        .join(' '),
  ],
  ['filter', (patterns, text) => filter(patterns, text, true)],
  ['filter-out', (patterns, text) => filter(patterns, text, false)],
  ['findstring', (part, text) => (text.includes(part) ? part : '')],
  ['firstword', (text) => words(text)[0] ?? ''],
  ['lastword', (text) => words(text).at(-1) ?? ''],
  ['word', (index, text) => words(text)[Number(index) - 1] ?? ''],
  ['sort', (text) => [...new Set(words(text))].sort().join(' ')],
  ['strip', (text) => words(text).join(' ')],
  ['or', (first, second, third) => first.trim() || second.trim() || third.trim()],
  ['if', (condition, then, otherwise) => (condition.trim() ? then : otherwise)],
]);

/** Splits at each of `separator` that is outside brackets. */
export function splitOutside(text: string, separator: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    if ('({'.includes(character)) depth++;
    else if (')}'.includes(character)) depth--;
    if (character === separator && depth <= 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts;
}

/** A Makefile's variables, held unexpanded, and its functions. */
export class MakeVariables {
  private readonly values = new Map<string, string>();

  constructor(
    private readonly transcript: Transcript,
    private readonly folder: string,
    private readonly outer?: MakeVariables,
  ) {}

  /** A scope in which assignments hide these without changing them. */
  inner(): MakeVariables {
    return new MakeVariables(this.transcript, this.folder, this);
  }

  raw(name: string): string | undefined {
    return this.values.get(name) ?? (this.outer ? this.outer.raw(name) : this.transcript.effects?.variable(name));
  }

  setLiteral(name: string, value: string): void {
    this.values.set(name, value.split('$').join('$$'));
  }

  assign(name: string, operator: string, value: string): void {
    const old = this.raw(name);
    if (operator.startsWith(':')) this.setLiteral(name, this.expand(value));
    else if (operator === '+=') this.values.set(name, old ? `${old} ${value}` : value);
    else if (operator === '=' || old === undefined) this.values.set(name, value);
  }

  expand(text: string): string {
    let result = '';
    let at = 0;
    for (let dollar; (dollar = text.indexOf('$', at)) >= 0;) {
      const opener = text[dollar + 1] ?? '';
      const closer = opener === '(' ? ')' : opener === '{' ? '}' : undefined;
      let end = dollar + 2;
      for (let depth = 1; closer && depth > 0 && end < text.length; end++) {
        depth += text[end] === opener ? 1 : text[end] === closer ? -1 : 0;
      }
      const inside = closer ? text.slice(dollar + 2, end - 1) : opener;
      const before = result + text.slice(at, dollar);
      result = this.transcript.step(() => before + (opener === '$' ? '$' : this.reference(inside)));
      at = end;
    }
    this.transcript.spend(text.length + result.length);
    return result + text.slice(at);
  }

  private reference(inside: string): string {
    const [, name, args] = /^([a-z-]+)\s+(.*)$/s.exec(inside) ?? [];
    if (name) return this.call(name, splitOutside(args, ','));
    const [, variable, from, to] = /^([^:]*)(?::([^=]*)=(.*))?$/s.exec(this.expand(inside)) ?? [];
    const value = this.expand(this.raw(variable) ?? '');
    if (from === undefined) return value;
    this.transcript.spend(workOf('patsubst', [from, to, value]));
    return from.includes('%') ? patsubst(from, to, value) : patsubst(`%${from}`, `%${to}`, value);
  }

  private call(name: string, args: string[]): string {
    const arg = (index: number): string => this.expand(args[index] ?? '');
    const scope = this.inner();
    switch (name) {
      case 'wildcard':
        return eachWord(arg(0), (pattern) => this.transcript.glob(this.folder, pattern).join(' '));
      case 'file':
        return arg(0).startsWith('<') ? this.transcript.textOf(this.folder, arg(0).slice(1).trim()).trimEnd() : '';
      case 'abspath':
      case 'realpath':
        return eachWord(arg(0), (path) => this.transcript.changeFolder(this.folder, path));
      case 'shell':
        return new Shell(this.transcript, '', this.folder).capture(this.expand(args.join(','))).replaceAll('\n', ' ');
      case 'foreach':
        return eachWord(arg(1), (word) => {
          this.transcript.spend(Work.Step);
          scope.setLiteral(arg(0).trim(), word);
          return scope.expand(args.slice(2).join(','));
        });
      case 'call':
        args.forEach((_, index) => scope.setLiteral(String(index), arg(index)));
        return scope.expand(this.raw(arg(0).trim()) ?? '');
      default: {
        const apply = TEXT_FUNCTIONS.get(name);
        if (!apply) return '';
        const [first, second, third] = [0, 1, 2].map(arg);
        this.transcript.spend(workOf(name, [first, second, third]));
        return apply(first, second, third);
      }
    }
  }
}
