// The analyses name lines of the running build. These functions move their results to the lines that the user sees.
import type { Diagnostic } from '../../base/diagnostic';
import { codeOf } from '../../base/line-layout';
import type { SourceLine } from '../../symbols/line-map';
import type { FileCoverage } from '../analysis/coverage-data';
import type { Profile } from '../profile/profile-messages';
import type { SourceView } from './source-map';

/** Leaves out what is on a deleted line, as it would be shown on another line's code. */
function onShownLines<T extends { line: number }>(items: T[], fileOf: (item: T) => string, view: SourceView): T[] {
  return items.flatMap((item) => {
    const { line, fate } = view.fromBuild({ file: fileOf(item), line: item.line });
    return fate === 'removed' ? [] : { ...item, line };
  });
}

export function shownCoverage(files: FileCoverage[], view: SourceView): FileCoverage[] {
  return files.map(({ file, lines, routines }) => ({
    file,
    lines: onShownLines(lines, () => file, view).sort((a, b) => a.line - b.line),
    routines: onShownLines(routines, () => file, view).sort((a, b) => a.line - b.line),
  }));
}

export function shownProfile(profile: Profile, view: SourceView): Profile {
  const routines = profile.routines.map((routine) => {
    const { file, line } = routine;
    return file === undefined || line === undefined
      ? routine
      : { ...routine, line: view.fromBuild({ file, line }).line };
  });
  return { ...profile, routines, lines: onShownLines(profile.lines, ({ file }) => file, view) };
}

/** Without spacing and comments, except one that silences a check. */
function meaningOf({ file }: SourceLine, text = ''): string {
  const code = /\.[ch]$/i.test(file) ? text.replace(/\/\/.*/, '') : codeOf(text);
  return code.replace(/\s+/g, '') + (/mode4-ignore.*/i.exec(text)?.[0] ?? '');
}

/** Leaves out a finding whose code has been changed, on its own line or on one that it points to. */
export function shownFindings<T extends Diagnostic>(
  findings: T[],
  view: Pick<SourceView, 'fromBuild' | 'built' | 'shown'>,
): T[] {
  const shown = <S extends SourceLine>(span: S): S => ({ ...span, line: view.fromBuild(span).line });
  function isChanged(span: SourceLine): boolean {
    const { line, fate } = view.fromBuild(span);
    if (fate !== 'rewritten') return fate === 'removed';
    const [before, after] = [view.built(span.file).lines[span.line - 1], view.shown(span.file).lines[line - 1]];
    return meaningOf(span, before) !== meaningOf(span, after);
  }
  return findings
    .filter((finding) => ![finding, ...(finding.notes ?? [])].some(({ span }) => isChanged(span)))
    .map((finding) => ({
      ...finding,
      span: shown(finding.span),
      ...(finding.notes && { notes: finding.notes.map((note) => ({ ...note, span: shown(note.span) })) }),
    }));
}
