import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { BuildReport, BuildWorker } from '../workers/build-worker';
import { hasErrors } from '../../base/diagnostic';
import { orUndefined } from '../../base/errors';
import { decodeText } from '../../base/text';
import { FileKeyCache, FileMap } from '../../host/file-map';
import type { Host } from '../../host/host';
import type { Supervisor } from '../../host/supervisor';
import { isCancellation } from '../../host/processes';
import type { BuildControl } from '../../project/build/build-control';
import { looksLikeWla } from '../../project/detect/dialect';
import { SAMPLE_SIZE } from '../../project/detect/processor';
import type { ProgramRequest } from '../../project/program';
import type { PageDestination } from '../../project/web/export-page';
import { withBuildProgress } from './build-progress';
import { escapeMarkup } from '../escape-markup';
import { log, showWarning } from '../log';
import type { Problems } from './problems';
import type { Programs } from './programs';
import { isSegaDocument } from './project-detection';
import { isSourcePath } from '../source-text';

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

  /** Undefined if the user cancels it. */
  check(request: ProgramRequest, control?: BuildControl): Promise<BuildReport | undefined> {
    return this.build(request, control, (...args) => this.builder.call('check', request, ...args));
  }

  async write(request: ProgramRequest, output?: string, control?: BuildControl): Promise<BuildReport | undefined> {
    const report = await this.build(request, control, (...args) =>
      this.builder.call('build', request, output, ...args),
    );
    if (!report) return undefined;
    // This is a notification because the next build clears Problems.
    const copies = report.diagnostics.filter(({ code }) => code === 'kept-copy').map(({ message }) => message);
    if (copies.length > 0) showWarning(copies.join(' '));
    return report;
  }

  exportPage(request: ProgramRequest, destination: PageDestination): Promise<BuildReport | undefined> {
    return this.build(request, {}, (...args) => this.builder.call('exportPage', request, destination, ...args));
  }

  /** Builds the active file's program in advance, so that the first F5 is quick. */
  async warmUp(document: vscode.TextDocument | undefined): Promise<void> {
    const entry = document && (await this.wlaEntryOf(document));
    if (entry !== undefined) await this.builder.call('check', { ...this.programs.requestFor(entry), isPassive: true });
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

  private async build(
    request: ProgramRequest,
    control: BuildControl = {},
    start: (signal: AbortSignal, onEvent: BuildControl['onEvent']) => Promise<BuildReport>,
  ): Promise<BuildReport | undefined> {
    const name = basename(request.program) + (request.target ? ` for ${request.target}` : '');
    const startTime = performance.now();
    const report = await withBuildProgress(`Building ${escapeMarkup(name)}`, control, start).catch((error: unknown) => {
      if (!isCancellation(error)) throw error;
      log().info(`Cancelled the build of ${request.program}.`);
    });
    if (!report) return undefined;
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
