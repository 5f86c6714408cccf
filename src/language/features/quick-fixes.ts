// Edits that carry out a diagnostic's remedy. Each is tried on the assembler before it is offered.
import type { Range, TextEdit } from 'vscode-languageserver';
import { isMnemonic } from '../../asm/instructions/forms';
import type { Diagnostic } from '../../base/diagnostic';
import type { Host } from '../../host/host';
import { rangeOf, type Text } from '../text';
import { rangeOfSpan } from './diagnostics';

interface Fix extends TextEdit {
  title: string;
}

export interface QuickFix extends Fix {
  diagnostic: Diagnostic;
  /** It is the only fix for its diagnostic. */
  isPreferred: boolean;
}

/** A fix that leaves one of these errors on its line has misread the line. */
const MISPARSE_CODES = ['syntax', 'bad-operand', 'unknown-directive', 'unknown-instruction'];
/** Each fix costs one assembly, and a selection may hold a hundred diagnostics. */
const MAX_FIXES_TRIED = 6;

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

/** `@loop` for `Main@loop`, where a child label was written. Instructions and directives keep the user's capitals. */
function spelling(meant: string, name: string, code: string): string {
  if (code !== 'unknown-name') return isMnemonic(meant) || meant[0] === '.' ? inCaseOf(name, meant) : meant;
  const child = name[0] === '@' && meant.lastIndexOf('@') > 0 ? meant.slice(meant.lastIndexOf('@') + 1) : undefined;
  return child && `@${child}` !== name ? name.replace(/[^@]+$/, child) : meant;
}

function fixesFor({ code, message, remedy = '', span }: Diagnostic, text: Text): Fix[] {
  const { start, end } = rangeOfSpan(span);
  const line = text.line(start.line);
  const written = line.slice(start.character, end.character);
  const replace = (from: number, length: number, newText: string, title = `Change to '${newText}'`): Fix => ({
    title,
    range: rangeOf(start.line, start.character + from, length),
    newText,
  });
  if (code === 'jr-out-of-range') return [longJump(line, start.line, start.character) ?? []].flat();
  if (code === 'single-equals') return [replace(0, 1, '==')];
  const [name] = /^[^\s:,()"\\{]*/.exec(written)!;
  // A name that a macro puts together or that its argument supplies is not written here.
  const isWritten = name !== '' && !/[\\{]/.test(written[name.length] ?? '') && message.includes(name);
  const [, choices = ''] = /Did you mean ('.+?')\?/.exec(remedy) ?? [];
  const meant = [...choices.matchAll(/'(.+?)'(?=,| or |$)/g)].map(([, each]) => spelling(each, name, code));
  if (meant.length > 0) return isWritten ? meant.map((each) => replace(0, name.length, each)) : [];
  const [, number] = /[Ww]rite (?:it as )?([%0]\w+)\.$/.exec(remedy) ?? [];
  if (number) return isWritten ? [replace(0, name.length, number)] : [];
  const [gap] = /^\s+(?=\w)|/.exec(line.slice(start.character + name.length))!;
  const [, directive] = /^Write '.+: (\.\w+)'\.$/.exec(remedy) ?? [];
  if (directive && isWritten && gap)
    return [replace(name.length, gap.length, `:${gap}.`, `Change to '${name}: ${directive}'`)];
  if (code === 'accidental-label' && isWritten) {
    const [, mnemonic] = /check the '(\w+)'/.exec(remedy) ?? [];
    const instruction = mnemonic ? [replace(0, name.length, inCaseOf(name, mnemonic))] : [];
    return [...instruction, replace(name.length, 0, ':', `Make it a label: '${name}:'`)];
  }
  const index = code === 'bad-operand' ? /\(\s*i[xy](?=\s*\))/i.exec(written) : null;
  return index ? [replace(index.index + index[0].length, 0, '+0', "Add the offset '+0'")] : [];
}

function applied({ lines }: Text, { range: { start, end }, newText }: TextEdit): string {
  const line = lines[start.line];
  return lines.with(start.line, line.slice(0, start.character) + newText + line.slice(end.character)).join('\n');
}

/** Whether a fix removes its diagnostic and leaves a valid line. `before` and `after` are all the diagnostics. */
function helps({ code, span }: Diagnostic, before: Diagnostic[], after: Diagnostic[]): boolean {
  const count = (diagnostics: Diagnostic[], codes: string[]): number =>
    diagnostics.filter(
      (each) => each.span.file === span.file && each.span.line === span.line && codes.includes(each.code),
    ).length;
  const others = MISPARSE_CODES.filter((each) => each !== code);
  const remains = after.some(
    (each) =>
      each.code === code &&
      each.span.file === span.file &&
      each.span.line === span.line &&
      each.span.column === span.column,
  );
  return !remains && count(after, others) <= count(before, others);
}

/** `diagnosticsWith` assembles the program with another text for the file. */
export async function quickFixes(
  host: Host,
  diagnostics: Diagnostic[],
  { path, text }: { path: string; text: Text },
  range: Range,
  diagnosticsWith: (text: string) => Promise<Diagnostic[]>,
): Promise<QuickFix[]> {
  const isHere = ({ span }: Diagnostic): boolean =>
    span.line - 1 >= range.start.line && span.line - 1 <= range.end.line && host.files.isSame(span.file, path);
  const candidates = diagnostics
    .filter(isHere)
    .flatMap((diagnostic) => fixesFor(diagnostic, text).map((fix) => ({ ...fix, diagnostic })));
  const fixes: typeof candidates = [];
  for (const fix of candidates.slice(0, MAX_FIXES_TRIED)) {
    if (helps(fix.diagnostic, diagnostics, await diagnosticsWith(applied(text, fix)))) fixes.push(fix);
  }
  const lineEnd = /\r\n/.test(text.whole) ? '\r\n' : '\n';
  return fixes.map((fix) => ({
    ...fix,
    newText: fix.newText.replace('\n', lineEnd),
    isPreferred: fixes.every((other) => other === fix || other.diagnostic !== fix.diagnostic),
  }));
}
