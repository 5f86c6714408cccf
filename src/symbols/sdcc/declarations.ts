// What a .cdb leaves out, read from the source: the line of a table, the type of a constant that is defined before a
// function, and the names that typedefs give. It is not a C parser; what it does not recognise stays untyped.
import { fileNameOf } from '../../base/paths';
import type { DataType, SourceFile } from '../debug-data';
import { arrayOf, FUNCTION, isUntagged, pointerTo, typeFromWords, type TypeTable } from './types';
import type { SourceLine } from '../line-map';

/** The definition of a variable that has an initialiser. */
export interface Declaration extends SourceLine {
  /** `room` is how many bytes there are up to the next symbol; with `exact`, the variable fills them. */
  typeIn(room: number, exact: boolean): DataType | undefined;
}

const MAX_HEADERS = 100;
/** The words before a name or a typedef's are no longer than this. */
const MAX_PREFIX_LENGTH = 200;

/** With comments and directives blanked, and strings filled with letters, so that every place keeps its line. */
function codeOf({ lines }: SourceFile): string {
  return lines
    .join('\n')
    .replace(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|\/\*[^]*?\*\/|^[ \t]*#.*/gm, (part) => {
      return part[0] === '"'
        ? `"${part.slice(1, -1).replace(/\\?./g, 'x')}"`
        : part[0] === "'"
          ? '0'
          : part.replace(/./g, ' ');
    });
}

/** Just past the brace that closes the one at `open`, and how many values lie between them. */
function braced(code: string, open: number): { end: number; values: number } {
  let [depth, values, last] = [0, 0, ''];
  for (let at = open; at < code.length; at++) {
    const character = code[at];
    if (character === '{' || character === '(') depth++;
    else if (character === ',' && depth === 1) values++;
    else if ((character === '}' || character === ')') && --depth === 0) {
      return { end: at + 1, values: last === ',' ? values : values + 1 };
    }
    if (character > ' ') last = character;
  }
  return { end: code.length, values };
}

/** One module's source with the headers that it includes. */
export class Declarations {
  /** By tag, as in `struct Actor`, and by typedef. */
  readonly types = new Map<string, DataType>();
  private readonly files: { path: string; code: string }[];

  constructor(
    source: SourceFile | undefined,
    find: (name: string) => SourceFile | undefined,
    structs: ReturnType<TypeTable['structsOf']>,
  ) {
    const files = new Set(source ? [source] : []);
    for (const { lines } of files) {
      for (const line of lines) {
        const name = /^\s*#\s*include\s*"([^"]+)"/.exec(line)?.[1];
        const header = name && files.size < MAX_HEADERS ? find(fileNameOf(name)) : undefined;
        if (header) files.add(header);
      }
    }
    this.files = [...files].map((file) => ({ path: file.path, code: codeOf(file) }));
    for (const { tag, type } of structs) if (!isUntagged(tag)) this.types.set(type.name, type);
    for (const { code } of this.files.toReversed()) this.readTypedefs(code, structs);
  }

  /** For a function's static, `fromLine` is where the function begins. */
  find(name: string, fromLine = 1): Declaration | undefined {
    const pattern = new RegExp(String.raw`\b${name}\s*((?:\[[^\]]*\]\s*)*)(\)\s*\([^()]*\)\s*)?=(?!=)\s*`, 'g');
    for (const { path, code } of this.files) {
      for (const { 0: whole, 1: brackets, 2: parameters, index } of code.matchAll(pattern)) {
        const words = /[^;{}]*$/.exec(code.slice(Math.max(0, index - MAX_PREFIX_LENGTH), index))![0];
        const line = code.slice(0, index).split('\n').length;
        if (line < fromLine || !/^\s*\w/.test(words) || (!parameters && words.includes('('))) continue;
        const element = parameters ? pointerTo(FUNCTION) : typeFromWords(words, (each) => this.types.get(each));
        const counts = [...brackets.matchAll(/\[([^\]]*)\]/g)].map(([, count]) => Number(count));
        const typeIn = (room: number, exact: boolean): DataType | undefined => {
          if (!element || counts.length === 0) return element;
          // A size given by a macro is not known, so such an array is treated as having one dimension.
          const [first, ...inner] = counts.slice(1).every((count) => count > 0) ? counts : [NaN];
          const row = inner.reduceRight<DataType>(arrayOf, element);
          const value = index + whole.length;
          const isList = code[value] === '{';
          const { end, values } = isList
            ? braced(code, value)
            : { end: value, values: code.indexOf('"', value + 1) - value };
          // A macro or an #include may stand for any number of values.
          const isCounted = !exact || !/\b[A-Z_]|^\W+$/i.test(code.slice(value, end));
          const count = first > 0 ? first : isCounted ? Math.max(values, 1) : Infinity;
          return arrayOf(row, Math.min(count, Math.floor(room / row.size)));
        };
        return { file: path, line, typeIn };
      }
    }
    return undefined;
  }

  /** A structure with no tag is known by the names of its fields. */
  private readTypedefs(code: string, structs: ReturnType<TypeTable['structsOf']>): void {
    for (const { 0: whole, 1: words, 2: end, index } of code.matchAll(
      new RegExp(String.raw`\btypedef\s([\w\s*]{1,${MAX_PREFIX_LENGTH}})([;{])`, 'g'),
    )) {
      if (end === ';') {
        const name = /\w+(?=\s*$)/.exec(words);
        const type = name && typeFromWords(words.slice(0, name.index), (each) => this.types.get(each));
        if (type) this.types.set(name[0], type);
        continue;
      }
      const open = index + whole.length - 1;
      const close = braced(code, open).end;
      const name = /^\s*(\w+)\s*;/.exec(code.slice(close, close + MAX_PREFIX_LENGTH))?.[1];
      const tagged = this.types.get(words.trim().replace(/\s+/, ' '));
      const body = code.slice(open + 1, close - 1).replace(/\{[^{}]*\}/g, ' ');
      const fields = body.match(/\w+(?=(?:\s*\[[^\]]*\])*\s*(?::\s*\w+\s*|\)\s*\([^()]*\)\s*)?[,;])/g)?.join();
      const untagged = structs.find(
        ({ tag, type }) =>
          isUntagged(tag) && !this.isNamed(type) && type.fields.map((each) => each.name).join() === fields,
      );
      const type = tagged ?? untagged?.type;
      if (!name || !type) continue;
      if (type === untagged?.type) untagged.type.name = name;
      this.types.set(name, type);
    }
  }

  private isNamed(type: DataType): boolean {
    return [...this.types.values()].includes(type);
  }
}
