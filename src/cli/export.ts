import { resolve } from 'node:path';
import type { Host } from '../host/host';
import { ProgramLoader } from '../project/loader';
import { exportPage } from '../project/web/export-page';
import { pickConsoleOptions } from '../project/console-options';
import type { ConsoleOptions } from '../core/config';
import { requestFor, type SourceFlags } from './flags';
import { mayWrite, planned } from './outputs';
import { asLines, print, report, shown, showToolOutput } from './terminal';

export interface ExportFlags extends SourceFlags, ConsoleOptions {
  /** True if no file is named. */
  web: string | true;
}

export async function exportGame(host: Host, path: string, flags: ExportFlags): Promise<void> {
  if (flags.web !== true && !mayWrite(host, planned('web page', flags.web), [])) return;
  const request = { ...requestFor(path, flags), console: pickConsoleOptions(flags) };
  const destination = flags.web === true ? ({ extension: 'html' } as const) : { path: resolve(flags.web) };
  const { diagnostics, printed, page } = await exportPage(
    new ProgramLoader(host),
    request,
    destination,
    showToolOutput,
  );
  print(asLines(printed));
  report(host, diagnostics);
  if (page) print(`Exported ${shown(host, page.path)} (${page.size} bytes).\n`);
}
