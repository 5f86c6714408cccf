// Why a breakpoint cannot be where it was put. Moving it to the next line with code would hide that.
import type { DebugInfo } from './debug-info';
import type { SourceLine } from './line-map';
import { fileNameOf } from './source-file';

/** For a file that has no lines, if its symbols are the reason. */
export function whyNoLines(path: string, { data }: DebugInfo): string | undefined {
  const name = fileNameOf(path).toLowerCase();
  const { missingLines = [] } = data;
  return (missingLines.find(({ file }) => file?.toLowerCase() === name) ?? missingLines.find(({ file }) => !file))
    ?.reason;
}

/** An instruction or a macro's call, after any label. */
const isStatement = (text: string): boolean =>
  /^\s*(?:[^\s:;]+:\s*|[-+]+\s+)?[a-z_]\w*(\s|;|$)/i.test(text) && !/^\s*\w+\s+\./.test(text);

/** For a line whose next code is not what the user means. `text` is that of its file. */
export function whyNotMoved({ file, line }: SourceLine, info: DebugInfo, text = ''): string | undefined {
  const found = info.lines.codeFrom(file, line)?.line;
  if (found === line) return undefined;
  const around = info.c?.functionAround(file, line)?.source;
  if (around && (found ?? Infinity) > around.lastLine) {
    return 'The compiler left no code of its own for this line. Choose an earlier one, or compile with --no-peep.';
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
