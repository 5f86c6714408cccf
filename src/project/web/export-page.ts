import { fileWarning, type Diagnostic, type ErrorText } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import { quoted } from '../../base/format';
import { describeBackup } from '../../host/output/backups';
import type { BuildControl } from '../build/build-control';
import { capturePath } from '../captures/capture-paths';
import type { CheckResult, ProgramLoader } from '../loader';
import type { ProgramRequest } from '../program';
import { aboutGame } from './about';
import { pageOf, saveIdOfPage, zipOf } from './page';

export interface ExportResult extends CheckResult {
  page?: { path: string; size: number };
}

/** A file, or the extension of one in the captures folder. */
export type PageDestination = { path: string } | { extension: 'html' | 'zip' };

const BIOS_LEFT_OUT: ErrorText = {
  message: 'The page holds no BIOS, so the game starts in the state that one leaves.',
  remedy: 'Export a target that has no "bios" to test just what the page runs.',
};

const unnamed = (title: string): ErrorText => ({
  message: `The game has no title, so the page calls it ${quoted(title)} and keeps players' saves under that name.`,
  remedy: 'Set "title" in mode4.json, or add an SDSC tag.',
});

const savesMoved = (before: string): ErrorText => ({
  message: "The page that was replaced kept players' saves under another name, so the new page will not find them.",
  remedy: `If that one was published, set "saveId": ${JSON.stringify(before)} in mode4.json, and export again.`,
});

/** Builds a program in memory, and writes a page that plays it. User errors become diagnostics. */
export async function exportPage(
  loader: ProgramLoader,
  request: ProgramRequest,
  destination: PageDestination,
  control?: BuildControl,
): Promise<ExportResult> {
  const { host } = loader;
  const result = await loader.check(request, control);
  const { program, inputs } = result;
  if (!program) return result;
  const project = loader.context(request).projectOf(program.entry);
  const about = aboutGame(program, project?.about);
  const path = 'path' in destination ? destination.path : capturePath(program.romPath, `.${destination.extension}`);
  const earlierSaveId = saveIdOfPage(host, path) ?? about.saveId;

  const written = attempt(() => {
    const page = pageOf(host, program, about);
    const data = /\.zip$/i.test(path) ? zipOf(page) : page;
    return { size: data.length, backups: host.outputs.write([{ kind: 'web page', path, data }], inputs) };
  });
  if (written instanceof UserError)
    return { ...result, diagnostics: [...result.diagnostics, written.diagnosticIn(path)] };

  const diagnostics: Diagnostic[] = [...result.diagnostics];
  const warn = (code: string, text: ErrorText, file = project?.path ?? program.entry): void =>
    void diagnostics.push(fileWarning(file, code, text));
  if (!about.isNamed) warn('page-untitled', unnamed(about.title));
  if (earlierSaveId !== about.saveId) warn('page-saves-moved', savesMoved(earlierSaveId));
  if (project?.bios !== undefined) warn('page-without-bios', BIOS_LEFT_OUT);
  for (const backup of written.backups) warn('kept-copy', { message: describeBackup(backup) }, path);
  return { ...result, diagnostics, page: { path, size: written.size } };
}
