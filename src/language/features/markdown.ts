// Users' text stays text in a hover.
import { type MarkupContent, MarkupKind } from 'vscode-languageserver';

export const markdown = (value: string): MarkupContent => ({ kind: MarkupKind.Markdown, value });

export const escaped = (text: string): string => text.replace(/[\\`*_[\]<>&|~#!]|(?<=\$)\(/g, '\\$&');

export function fenced(code: string, language = 'wla-z80'): string {
  const longest = Math.max(2, ...[...code.matchAll(/`+/g)].map(([run]) => run.length));
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${code}\n${fence}`;
}

/** Keeps its line ends and its indents. */
export function comment(text: string): string {
  const lines = text.split('\n').map((line) => escaped(line).replace(/^[-+=]|(?<=^\d+)[.)]/, '\\$&'));
  return lines.map((line) => line.replace(/^[ \t]+/, (indent) => '\u00a0'.repeat(indent.length))).join('  \n');
}
