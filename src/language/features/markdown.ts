// Users' text stays text in a hover.
import { type MarkupContent, MarkupKind } from 'vscode-languageserver';

export const markdown = (value: string): MarkupContent => ({ kind: MarkupKind.Markdown, value });

export const escaped = (text: string): string => text.replace(/[\\`*_[\]<>&|~#!]|(?<=\$)\(/g, '\\$&');

export function fenced(code: string): string {
  const longest = Math.max(2, ...[...code.matchAll(/`+/g)].map(([run]) => run.length));
  const fence = '`'.repeat(longest + 1);
  return `${fence}wla-z80\n${code}\n${fence}`;
}

/** For a client that shows no Markdown. It undoes what is written here, and leaves pictures out. */
export function plainText(text: string): string {
  const markup = /^(`{3,}).*\n([^]*?)\n\1$|\\([^\w\s]|_)|!\[[^\]]*\]\([^)]*\)|<img [^>]*>|\*\*|`| {2}$/gm;
  return text
    .replace(/(?<![!\\])\[((?:\\.|[^\]\\])*)\]\(\w+:[^)]*\)/g, '$1')
    .replace(markup, (_, _fence, code?: string, sign?: string) => code ?? sign ?? '')
    .replaceAll('\u00a0', ' ')
    .replace(/\n\s*(---\s*)?\n/g, '\n\n')
    .trim();
}

/** Keeps its line ends and its indents. */
export function comment(text: string): string {
  const lines = text.split('\n').map((line) => escaped(line).replace(/^[-+=]|(?<=^\d+)[.)]/, '\\$&'));
  return lines.map((line) => line.replace(/^[ \t]+/, (indent) => '\u00a0'.repeat(indent.length))).join('  \n');
}
