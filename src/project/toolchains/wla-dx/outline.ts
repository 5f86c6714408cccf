import { decodeText } from '../../../base/text';

/** In the order of preference for `X.*`. A file with any other extension is found by being included. */
export const SOURCE_EXTENSIONS = ['.asm', '.s', '.z80', '.wla', '.a80', '.src', '.inc', '.i'];

interface Reference {
  kind: 'source' | 'data' | 'incdir';
  name: string;
}

/** What a source file says about other files, in any branch of its conditionals. Far cheaper than assembling it. */
export interface Outline {
  references: Reference[];
  /** It has a memory map. */
  mapsMemory: boolean;
  /** It has an `.org` or a section, without which nothing reaches the ROM. */
  placesBytes: boolean;
  /** It includes a file whose name is known only while assembling. */
  computesNames: boolean;
}

const DIRECTIVE = /\b(?:inc(?:lude|bin|dir)|background|stringmaptable|fopen|memorymap|orga?|section)\b/gi;
const outlines = new WeakMap<Uint8Array, Outline>();

export function outlineOf(bytes: Uint8Array): Outline {
  let outline = outlines.get(bytes);
  if (!outline) outlines.set(bytes, (outline = scan(withoutBlockComments(decodeText(bytes)))));
  return outline;
}

function withoutBlockComments(text: string): string {
  if (text.includes('/*'))
    text = text.replace(/;.*|"[^"\n]*"|\/\*[^]*?(?:\*\/|$)/g, (part) => (part[0] === '/' ? ' ' : part));
  return /\.endasm/i.test(text) ? text.replace(/^[ \t]*\.endasm\b[^]*?(?:^[ \t]*\.asm\b|(?![^]))/gim, '') : text;
}

function scan(text: string): Outline {
  const outline: Outline = { references: [], mapsMemory: false, placesBytes: false, computesNames: false };
  for (const { 0: word, index } of text.matchAll(DIRECTIVE)) {
    const before = text
      .slice(Math.max(0, index - 200), index)
      .split('\n')
      .at(-1)!;
    const dotted = /(^|[\s:])\.$/.test(before);
    if (/^\*|[;"]/.test(before) || !(dotted || /^(\S+:)?\s*$/.test(before))) continue;
    const directive = word.toLowerCase();
    if (directive === 'memorymap') outline.mapsMemory ||= dotted;
    else if (directive.startsWith('org') || directive === 'section') outline.placesBytes ||= dotted;
    else {
      const operands = text.slice(index + word.length, index + 500).split('\n', 1)[0];
      const name = (directive === 'stringmaptable' ? /"([^"]*)"/ : /^\s*"([^"]*)"/).exec(operands)?.[1];
      const kind = directive === 'include' ? 'source' : directive === 'incdir' ? 'incdir' : 'data';
      // `{name}` and a macro's `\1` are filled in while assembling.
      if (name !== undefined && !/\{|\\[1-9@.](?![\w-])/.test(name.replaceAll('\\..\\', '/')))
        outline.references.push({ kind, name });
      else if (dotted && kind !== 'data') outline.computesNames = true;
    }
  }
  return outline;
}
