// Completion and hovers for the words of a play script. Those of the program's names come from its build.
import {
  type CompletionItem,
  CompletionItemKind,
  type CompletionList,
  type Hover,
  type Position,
} from 'vscode-languageserver';
import { BUTTONS } from '../../core/buttons';
import { COMMANDS, consoleKeywords, SETTINGS, type Keyword } from '../../project/play/keywords';
import { wholeLine, withoutComment } from '../../project/play/written';
import type { ScriptNames } from '../analysis/service';
import { rangeOf, type Text } from '../text';
import { markdown } from './markdown';

const KINDS: Record<ScriptNames['names'][number]['kind'], CompletionItemKind> = {
  code: CompletionItemKind.Function,
  data: CompletionItemKind.Value,
  variable: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  other: CompletionItemKind.Keyword,
};

const settings = (): Map<string, Keyword> => new Map([...Object.entries<Keyword>(SETTINGS), ...consoleKeywords()]);
const commands = (): Map<string, Keyword> => new Map(Object.entries<Keyword>(COMMANDS));
const firstWordOf = (line: string): string => /^\s*([\w-]*)/.exec(line)![1];

export function scriptHover(text: Text, { line, character }: Position): Hover | null {
  const word = firstWordOf(text.line(line));
  const column = text.line(line).indexOf(word);
  const keyword = commands().get(word.toLowerCase()) ?? settings().get(word.toLowerCase());
  if (!keyword || character < column || character > column + word.length) return null;
  const contents = markdown(`\`\`\`mode4-play\n${keyword.example}\n\`\`\`\n\n${keyword.description}`);
  return { contents, range: rangeOf(line, column, word.length) };
}

export async function scriptCompletions(
  text: Text,
  { line, character }: Position,
  namesFor: (expression: string, onlyCode: boolean) => Promise<ScriptNames>,
): Promise<CompletionList> {
  const before = text.line(line).slice(0, character);
  const typed = /[\w.-]*$/.exec(before.slice(-100))![0];
  const item = (label: string, kind: CompletionItemKind, replaced = typed.length): CompletionItem => ({
    label,
    kind,
    textEdit: { range: rangeOf(line, character - replaced, replaced), newText: label },
  });
  const listOf = (items: CompletionItem[], isIncomplete = false): CompletionList => ({ items, isIncomplete });
  const isInComment = withoutComment(wholeLine(before, '', line)).text !== before.trim();
  if (isInComment) return listOf([]);

  if (before.trimStart() === typed) {
    const isAtTop = text.lines
      .slice(0, line)
      .every((earlier) => !Object.hasOwn(COMMANDS, firstWordOf(earlier).toLowerCase()));
    const keywords = [...commands(), ...(isAtTop ? settings() : [])];
    return listOf(
      keywords.map(([name, { example, description }]) => ({
        ...item(name, Object.hasOwn(COMMANDS, name) ? CompletionItemKind.Keyword : CompletionItemKind.Property),
        detail: example,
        documentation: markdown(description),
      })),
    );
  }
  const keyword = firstWordOf(before).toLowerCase();
  const rest = before.trimStart().slice(keyword.length).trimStart();
  if (!['until', 'set', 'assert', 'print'].includes(keyword)) {
    const choices = keyword === 'hold' || keyword === 'press' ? Object.keys(BUTTONS) : settings().get(keyword)?.choices;
    return listOf((choices ?? []).map((choice) => item(choice, CompletionItemKind.EnumMember)));
  }
  if (/\bwithin\s+\w*$/i.test(rest) || /^[\d$]/.test(/[\w$]*$/.exec(rest.slice(-100))![0])) return listOf([]);
  const isAt = keyword === 'until' && /^at\s/i.test(rest);
  const expression = isAt ? rest.slice('at'.length).trimStart() : rest;
  // After a whole operand and a space, only an operator or `within` can come.
  if (/[\w)\]']\s+[a-z]*$/i.test(expression))
    return listOf(keyword === 'until' ? [item('within', CompletionItemKind.Keyword)] : []);
  const { names, typed: length } = await namesFor(expression, isAt);
  const items = names.map(({ name, kind }) => ({
    ...item(name, KINDS[kind], length),
    sortText: `${Number(kind === 'other')}${name}`,
  }));
  if (keyword === 'until' && rest === typed) items.push({ ...item('at', CompletionItemKind.Keyword), sortText: '0' });
  // The names are those that begin with what is typed, so the editor must ask again.
  return listOf(items, true);
}
