import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { BuildReport, BuildWorker } from './workers/build-worker';
import { hasErrors } from '../base/diagnostic';
import { orUndefined } from '../base/errors';
import { decodeText } from '../base/text';
import { FileKeyCache, FileMap } from '../host/file-map';
import type { Host } from '../host/host';
import type { Supervisor } from '../host/supervisor';
import { looksLikeWla } from '../project/detect/dialect';
import { SAMPLE_SIZE } from '../project/detect/processor';
import type { ProgramRequest } from '../project/program';
import { escapeMarkup } from './escape-markup';
import { log, showWarning } from './log';
import type { Problems } from './problems';
import { requestFor, type Programs } from './programs';
import { isSegaDocument } from './project-detection';
import { isSourcePath } from './source-text';

/** How many of the programs that were built last the language server keeps assembled. */
const MAX_LIVE_PROGRAMS = 3;

/** Builds programs for the editor. */
export class Builds {
  /** Each program that has been built, with its last request. The latest comes last. */
  private readonly lastRequests: FileMap<ProgramRequest>;
  private readonly built = new vscode.EventEmitter<void>();
  readonly onDidBuild = this.built.event;

  constructor(
    private readonly host: Host,
    private readonly builder: Supervisor<BuildWorker>,
    private readonly programs: Programs,
    private readonly problems: Problems,
  ) {
    this.lastRequests = new FileMap([], new FileKeyCache(host.files.keyOf).keyOf);
  }

  get requests(): ProgramRequest[] {
    return [...this.lastRequests.values()].slice(-MAX_LIVE_PROGRAMS);
  }

  check(request: ProgramRequest): Promise<BuildReport> {
    return this.showProgress(request, this.builder.call('check', request));
  }

  async write(request: ProgramRequest, output?: string): Promise<BuildReport> {
    const report = await this.showProgress(request, this.builder.call('build', request, output));
    // This is a notification because the next build clears Problems.
    const copies = report.diagnostics.filter(({ code }) => code === 'kept-copy').map(({ message }) => message);
    if (copies.length > 0) showWarning(copies.join(' '));
    return report;
  }

  /** Builds the active file's program in advance, so that the first F5 is quick. */
  async warmUp(document: vscode.TextDocument | undefined): Promise<void> {
    const entry = document && (await this.wlaEntryOf(document));
    if (entry !== undefined) await this.builder.call('check', requestFor(this.host, entry));
  }

  /** The root of a file in WLA-DX's dialect. Other assemblers use the same extensions, and their files are left alone. */
  async wlaEntryOf(document: vscode.TextDocument): Promise<string | undefined> {
    const path = document.uri.fsPath;
    if (document.uri.scheme !== 'file' || !(isSourcePath(path) || document.languageId === 'wla-z80')) return undefined;
    if (!(await isSegaDocument(this.host, document))) return undefined;
    const entry = await this.programs.knownEntryFor(path);
    if (entry === undefined || this.lastRequests.has(entry) || looksLikeWla(document.getText())) return entry;
    if (await this.builder.call('isWlaProgram', entry)) return entry;
    const root = orUndefined(() => this.host.files.readStart(entry, SAMPLE_SIZE));
    return root && looksLikeWla(decodeText(root)) ? entry : undefined;
  }

  private async showProgress(request: ProgramRequest, building: Promise<BuildReport>): Promise<BuildReport> {
    const title = `Building ${escapeMarkup(basename(request.program))}`;
    const startTime = performance.now();
    const report = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title },
      () => building,
    );
    const outcome = hasErrors(report.diagnostics) ? 'Failed to build' : 'Built';
    const written = report.written ? `, into ${report.written.rom}` : '';
    log().info(`${outcome} ${report.entry} in ${Math.round(performance.now() - startTime)} ms${written}.`);
    for (const input of [report.entry, ...report.inputs]) this.lastRequests.delete(input);
    this.lastRequests.set(report.entry, { ...request, program: report.entry });
    this.problems.show(report.entry, report.diagnostics, report.inputs);
    this.built.fire();
    return report;
  }
}
