// Edits that carry out a diagnostic's remedy.
import { type CodeAction, CodeActionKind, type Range, type TextEdit } from 'vscode-languageserver';
import type { Diagnostic } from '../../asm/diagnostic';
import { isSameFile } from '../../project/files/identity';
import { rangeOf, type Text } from '../text';
import type { OpenFiles } from '../view';
import { rangeOfSpan, toProtocol } from './diagnostics';

interface Fix extends TextEdit {
  title: string;
}

const inCaseOf = (model: string, word: string): string => (model === model.toUpperCase() ? word.toUpperCase() : word);

function longJump(line: string, number: number, column: number): Fix | undefined {
  const jump = [...line.slice(0, column).matchAll(/\b(jr|djnz)\b\s*/gi)].at(-1);
  if (!jump) return undefined;
  const { 0: whole, 1: mnemonic, index } = jump;
  if (mnemonic.length === 2) {
    return { title: "Change 'jr' to 'jp'", range: rangeOf(number, index, 2), newText: inCaseOf(mnemonic, 'jp') };
  }
  const indent = line.slice(0, index).replace(/\S/g, ' ') || ' ';
  return {
    title: "Change 'djnz' to 'dec b' and 'jp nz', which also sets the flags",
    range: rangeOf(number, index, whole.length),
    newText: inCaseOf(mnemonic, `dec b\n${indent}jp nz, `),
  };
}

function fixFor({ code, remedy = '', span }: Diagnostic, text: Text): Fix | undefined {
  const { start, end } = rangeOfSpan(span);
  const line = text.line(start.line);
  const written = line.slice(start.character, end.character);
  const replace = (from: number, length: number, newText: string, title = `Change to '${newText}'`): Fix => ({
    title,
    range: rangeOf(start.line, start.character + from, length),
    newText,
  });
  if (code === 'jr-out-of-range') return longJump(line, start.line, start.character);
  if (code === 'single-equals') return replace(0, 1, '==');
  const [, meant] = /Did you mean '(.+?)'\?/.exec(remedy) ?? /[Ww]rite (?:it as )?([%0]\w+)\.$/.exec(remedy) ?? [];
  // A name that a macro's argument supplies is not written here.
  const [name] = /^[^\s:,()"\\{]*/.exec(written)!;
  if (meant && name && written[name.length] !== '\\') {
    const child = name[0] === '@' && meant.lastIndexOf('@') > 0 ? meant.slice(meant.lastIndexOf('@')) : undefined;
    const isSibling = child && code === 'unknown-name' && child !== name;
    return replace(0, name.length, isSibling ? name.replace(/[^@]+$/, child.slice(1)) : meant);
  }
  if (code === 'accidental-label' && name) return replace(name.length, 0, ':', `Make it a label: '${name}:'`);
  const index = code === 'bad-operand' ? /\(\s*i[xy](?=\s*\))/i.exec(written) : null;
  return index ? replace(index.index + index[0].length, 0, '+0', "Add the offset '+0'") : undefined;
}

export function quickFixes(faults: Diagnostic[], path: string, range: Range, files: OpenFiles): CodeAction[] {
  const text = files.textOf(path);
  return faults.flatMap((fault) => {
    const { file, line } = fault.span;
    const isHere = line - 1 >= range.start.line && line - 1 <= range.end.line && isSameFile(file, path);
    const fix = text && isHere ? fixFor(fault, text) : undefined;
    if (!fix) return [];
    const { title, ...edit } = fix;
    return {
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [toProtocol(fault, files)],
      isPreferred: true,
      edit: { changes: { [files.uriOf(path)]: [edit] } },
    };
  });
}
