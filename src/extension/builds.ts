import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { BuildReport } from '../adapter/build-service';
import type { ProgramRequest } from '../project/program';
import { asText } from './as-text';
import type { Builder } from './builder';
import type { Problems } from './problems';
import { searchRootOf, type Programs } from './programs';
import { isSourcePath, looksLikeWla } from './source-text';

/** Builds programs for the editor, and keeps their problems current as files are saved. */
export class Builds implements vscode.Disposable {
  /** Each program that has been built, with what it was last built with and from. */
  private readonly known = new Map<string, { request: ProgramRequest; inputs: string[] }>();
  private readonly subscription = vscode.workspace.onDidSaveTextDocument((document) => void this.saved(document));

  constructor(
    private readonly builder: Builder,
    private readonly programs: Programs,
    private readonly problems: Problems,
  ) {}

  requestFor(entry: string): ProgramRequest {
    return { program: entry, searchRoot: searchRootOf(entry) };
  }

  check(request: ProgramRequest): Promise<BuildReport> {
    return this.shown(request, this.builder.call('check', request));
  }

  write(request: ProgramRequest, output?: string): Promise<BuildReport> {
    return this.shown(request, this.builder.call('build', request, output));
  }

  /** The root of a file in WLA-DX's dialect. Other assemblers use the same extensions, and their files are left alone. */
  async wlaEntryOf(document: vscode.TextDocument): Promise<string | undefined> {
    const path = document.uri.fsPath;
    if (document.uri.scheme !== 'file' || !(isSourcePath(path) || document.languageId === 'wla-z80')) return undefined;
    const entry = await this.programs.knownEntryFor(path);
    if (entry === undefined || this.known.has(entry) || looksLikeWla(document.getText())) return entry;
    const root = await vscode.workspace.fs.readFile(vscode.Uri.file(entry)).then(undefined, () => new Uint8Array());
    return looksLikeWla(Buffer.from(root).toString('latin1')) ? entry : undefined;
  }

  dispose(): void {
    this.subscription.dispose();
  }

  private async saved(document: vscode.TextDocument): Promise<void> {
    const isSaved = (path: string): boolean => vscode.Uri.file(path).fsPath === document.uri.fsPath;
    const isSettings = basename(document.uri.fsPath) === 'mode4.json';
    const affected = [...this.known.values()]
      .filter(({ inputs }) => isSettings || inputs.some(isSaved))
      .map(({ request }) => request);
    const entry = affected.length > 0 ? undefined : await this.wlaEntryOf(document);
    if (entry !== undefined) affected.push(this.known.get(entry)?.request ?? this.requestFor(entry));
    for (const request of affected) await this.check(request);
  }

  private async shown(request: ProgramRequest, building: Promise<BuildReport>): Promise<BuildReport> {
    const title = `Building ${asText(basename(request.program))}`;
    const report = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Window, title },
      () => building,
    );
    for (const input of report.inputs) this.known.delete(input);
    this.known.set(report.entry, { request, inputs: report.inputs });
    this.problems.show(report.entry, report.diagnostics, report.inputs);
    return report;
  }
}

export const failed = ({ diagnostics }: Pick<BuildReport, 'diagnostics'>): boolean =>
  diagnostics.some(({ severity }) => severity === 'error');
