import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { BuildReport } from '../session/build-service';
import { orUndefined } from '../base/errors';
import { decodeText } from '../base/text';
import { FileKeyCache, FileMap } from '../host/file-map';
import type { Host } from '../host/host';
import type { Supervisor } from '../host/supervisor';
import { looksLikeWla } from '../project/detect/dialect';
import { SAMPLE_SIZE } from '../project/detect/processor';
import type { ProgramRequest } from '../project/program';
import { asText } from './as-text';
import { log } from './log';
import type { Problems } from './problems';
import { searchRootOf, type Programs } from './programs';
import { mayBeOurs } from './relevance';
import { isSourcePath } from './source-text';
import type { BuildWorker } from './workers/build-worker';

/** How many of the programs that were built last the language server keeps assembled. */
const PROGRAMS_FOLLOWED = 3;

/** Builds programs for the editor. */
export class Builds implements vscode.Disposable {
  /** Each program that has been built, with what it was last built with. The latest comes last. */
  private readonly known: FileMap<ProgramRequest>;
  private readonly built = new vscode.EventEmitter<void>();
  readonly onDidBuild = this.built.event;

  constructor(
    private readonly host: Host,
    private readonly builder: Supervisor<BuildWorker>,
    private readonly programs: Programs,
    private readonly problems: Problems,
  ) {
    this.known = new FileMap([], new FileKeyCache(host.files.keyOf).keyOf);
  }

  get requests(): ProgramRequest[] {
    return [...this.known.values()].slice(-PROGRAMS_FOLLOWED);
  }

  requestFor(entry: string): ProgramRequest {
    return { program: entry, searchRoot: searchRootOf(this.host, entry) };
  }

  check(request: ProgramRequest): Promise<BuildReport> {
    return this.shown(request, this.builder.call('check', request));
  }

  async write(request: ProgramRequest, output?: string): Promise<BuildReport> {
    const report = await this.shown(request, this.builder.call('build', request, output));
    // The next build clears Problems, so that is no place to leave this.
    const copies = report.diagnostics.filter(({ code }) => code === 'kept-copy').map(({ message }) => message);
    if (copies.length > 0) void vscode.window.showWarningMessage(asText(copies.join(' ')));
    return report;
  }

  /** Builds the program in front before anyone asks, so that the first F5 finds it done. */
  async warmUp(document: vscode.TextDocument | undefined): Promise<void> {
    const entry = document && (await this.wlaEntryOf(document));
    if (entry !== undefined) await this.builder.call('check', this.requestFor(entry));
  }

  /** The root of a file in WLA-DX's dialect. Other assemblers use the same extensions, and their files are left alone. */
  async wlaEntryOf(document: vscode.TextDocument): Promise<string | undefined> {
    const path = document.uri.fsPath;
    if (document.uri.scheme !== 'file' || !(isSourcePath(path) || document.languageId === 'wla-z80')) return undefined;
    if (!(await mayBeOurs(this.host, document))) return undefined;
    const entry = await this.programs.knownEntryFor(path);
    if (entry === undefined || this.known.has(entry) || looksLikeWla(document.getText())) return entry;
    if (await this.builder.call('isWlaProgram', entry)) return entry;
    const root = orUndefined(() => this.host.files.readStart(entry, SAMPLE_SIZE));
    return root && looksLikeWla(decodeText(root)) ? entry : undefined;
  }

  dispose(): void {
    this.built.dispose();
  }

  private async shown(request: ProgramRequest, building: Promise<BuildReport>): Promise<BuildReport> {
    const title = `Building ${asText(basename(request.program))}`;
    const began = performance.now();
    const report = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title },
      () => building,
    );
    const outcome = failed(report) ? 'Failed to build' : 'Built';
    const written = report.written ? `, into ${report.written.rom}` : '';
    log().info(`${outcome} ${report.entry} in ${Math.round(performance.now() - began)} ms${written}.`);
    for (const input of [report.entry, ...report.inputs]) this.known.delete(input);
    this.known.set(report.entry, { ...request, program: report.entry });
    this.problems.show(report.entry, report.diagnostics, report.inputs);
    this.built.fire();
    return report;
  }
}

export const failed = ({ diagnostics }: Pick<BuildReport, 'diagnostics'>): boolean =>
  diagnostics.some(({ severity }) => severity === 'error');
