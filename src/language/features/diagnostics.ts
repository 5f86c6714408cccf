// Problems, and the dimming of what is inactive or unused.
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag, type Range } from 'vscode-languageserver';
import { Kind, rowsIn } from '../../asm/index/source-index';
import { isTestName } from '../../asm/testing/marks';
import { fullText, type Diagnostic as Problem, type Span } from '../../base/diagnostic';
import { FileMap } from '../../host/file-map';
import { isRomLabel, type Symbol } from '../model';
import { rangeOf } from '../text';
import { type OpenFiles, View } from '../view';
import type { Workspace } from '../workspace';

const SOURCE = 'Mode 4';
const NMI_HANDLER = 0x66;
const MAX_DIMMED = 500;

export const rangeOfSpan = ({ line, column, endColumn }: Span): Range =>
  rangeOf(Math.max(line - 1, 0), Math.max(column - 1, 0), Math.max(endColumn - column, 0));

export function toProtocol({ severity, code, message, remedy, span, notes }: Problem, files: OpenFiles): Diagnostic {
  // The include chain is left out, since the user has the file open.
  const related = notes?.filter((note) => !note.message.startsWith('Included from')) ?? [];
  return {
    range: rangeOfSpan(span),
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: SOURCE,
    message: fullText({ message, remedy }),
    ...(related.length > 0 && {
      relatedInformation: related.map((note) => ({
        message: note.message,
        location: { uri: files.uriOf(note.span.file), range: rangeOfSpan(note.span) },
      })),
    }),
  };
}

function dimmed(range: Range, code: string, message: string): Diagnostic {
  return { range, code, message, source: SOURCE, severity: DiagnosticSeverity.Hint, tags: [DiagnosticTag.Unnecessary] };
}

/** The CPU jumps to the restart and NMI addresses without a label, and the test runner calls tests. */
function isImplicitEntryPoint({ kind, value, bank, name }: Symbol): boolean {
  const isVector = typeof value === 'number' && bank === 0 && ((value & ~0x38) === 0 || value === NMI_HANDLER);
  return (kind === Kind.Code && isVector) || isTestName(name);
}

function dimmedIn({ model, file, text, lineMap }: View, diagnostics: Diagnostic[]): Diagnostic[] {
  const hints: Diagnostic[] = [];
  for (const row of rowsIn(model.index.inactive, file)) {
    const [first, last] = [lineMap.forward(row.line), lineMap.forward(row.lastLine)];
    // After an error in a condition, its active branch is unknown.
    if (first === undefined || last === undefined || diagnostics.some(({ range }) => range.start.line === first - 1))
      continue;
    hints.push(dimmed(text.linesRange(first, last), 'inactive', 'This is not assembled.'));
  }
  const symbols = model.definedIn(file);
  const usedParents = new Set(
    symbols.flatMap(({ uses, parent, kind }) => (uses > 0 && kind === Kind.Data ? parent : [])),
  );
  for (const symbol of symbols) {
    if (hints.length >= MAX_DIMMED) break;
    const isLabel = isRomLabel(symbol) || symbol.kind === Kind.Variable;
    if (
      !isLabel ||
      symbol.isUnassembled ||
      symbol.uses > 0 ||
      usedParents.has(symbol.id) ||
      isImplicitEntryPoint(symbol)
    )
      continue;
    const line = lineMap.forward(symbol.line);
    if (line === undefined) continue;
    hints.push(dimmed(rangeOf(line, symbol.column, symbol.length), 'unused-label', `'${symbol.name}' is never used.`));
  }
  return hints;
}

/** By path. Every open file has a list, and a diagnostic that two programs share appears once. */
export function diagnosticsOf(workspace: Workspace, files: OpenFiles): FileMap<Diagnostic[]> {
  const { fileKey } = workspace;
  const lists = new FileMap<Diagnostic[]>(
    [...workspace.texts.keys()].map((path) => [path, []]),
    fileKey,
  );
  const seen = new Set<string>();
  for (const { diagnostics, target } of workspace.programs.values()) {
    for (const problem of diagnostics) {
      const { file } = problem.span;
      if (target.isFragment && fileKey(file) !== fileKey(target.request.program)) continue;
      // A program that was built earlier has since been deleted.
      if (problem.code === 'missing-program') continue;
      const key = JSON.stringify([{ ...problem.span, file: fileKey(file) }, problem.message]);
      if (seen.has(key)) continue;
      seen.add(key);
      if (!lists.has(file)) lists.set(file, []);
      lists.get(file)!.push(toProtocol(problem, files));
    }
  }
  for (const path of workspace.texts.keys()) {
    const { model, target } = workspace.programOf(path) ?? {};
    const file = model?.fileNumber(path);
    if (!model || file === undefined || target?.isFragment) continue;
    const list = lists.get(path)!;
    list.push(...dimmedIn(new View(model, file, files), list));
  }
  return lists;
}
