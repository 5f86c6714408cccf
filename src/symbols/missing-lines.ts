// Why a breakpoint cannot be where it was put. Moving it to the next line with code would hide that.
import { fileNameOf } from '../base/paths';
import type { DebugInfo } from './debug-info';
import type { SourceLine } from './line-map';

/** Why a file has no lines, if its symbols are the reason. */
export function whyNoLines(path: string, { data }: DebugInfo): string | undefined {
  const name = fileNameOf(path).toLowerCase();
  const { missingLines = [] } = data;
  return (missingLines.find(({ file }) => file?.toLowerCase() === name) ?? missingLines.find(({ file }) => !file))
    ?.reason;
}

/** An instruction or a macro's call, after any label. */
const isStatement = (text: string): boolean =>
  /^\s*(?:[^\s:;]+:\s*|[-+]+\s+)?[a-z_]\w*(\s|;|$)/i.test(text) && !/^\s*\w+\s+\./.test(text);

/** Why a breakpoint must not move to the next line with code, if it must not. `text` is the text of its file. */
export function whyNotMoved({ file, line }: SourceLine, info: DebugInfo, text = ''): string | undefined {
  const found = info.lines.codeFrom(file, line)?.line;
  if (found === line) return undefined;
  const enclosing = info.c?.functionAround(file, line)?.source;
  if (enclosing && (found ?? Infinity) > enclosing.lastLine) {
    return 'The compiler made no separate code for this line. Choose an earlier one, or compile with --no-peep.';
  }
  if (
    info.data.hasGaps &&
    text
      .split('\n')
      .slice(line - 1, found === undefined ? undefined : found - 1)
      .some(isStatement)
  ) {
    return 'The symbol file has no address for this line: WLA-DX maps only code in sections, and none in macros. Debug the source instead of the ROM.';
  }
  return undefined;
}
