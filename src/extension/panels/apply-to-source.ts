// Apply to Source: writes what was edited in a game's inspectors to the files that it came from.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { equalBytes } from '../../base/equal';
import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { decodeText, encodeUtf8 } from '../../base/text';
import type { Host } from '../../host/host';
import type { Supervisor } from '../../host/supervisor';
import type { FileChange, SourcePlan } from '../../project/source-edits/plan';
import { uriOf } from '../editor-paths';
import { escapeMarkup } from '../escape-markup';
import { log, showError, showInfo } from '../log';
import { mayWrite } from '../trust';
import type { BuildWorker } from '../workers/build-worker';
import type { SessionLink } from './session-link';

/** A notification has room for this many. The output channel has them all. */
const MAX_SENTENCES = 3;

const linesOf = (text: string): string[] => text.split(/\r\n?|\n/);

const changedMeanwhile = (path: string): UserError =>
  new UserError(`${basename(path)} has been changed since, so no file was written.`);

/** The least that turns one line into another, so that the cursor and the marks on it stay. */
function editOfLine(line: number, before: string, after: string): vscode.TextEdit {
  let [start, kept] = [0, 0];
  while (start < before.length && before[start] === after[start]) start++;
  while (kept < Math.min(before.length, after.length) - start && before.at(-1 - kept) === after.at(-1 - kept)) kept++;
  const range = new vscode.Range(line, start, line, before.length - kept);
  return vscode.TextEdit.replace(range, after.slice(start, after.length - kept));
}

export class SourceApplier {
  /** What each use changed, oldest first. */
  private readonly applied: FileChange[][] = [];
  private isBusy = false;

  constructor(
    private readonly host: Host,
    private readonly builder: Supervisor<BuildWorker>,
  ) {}

  async apply(link: SessionLink): Promise<void> {
    if (this.isBusy || !mayWrite('the source')) return;
    this.isBusy = true;
    const options = { location: vscode.ProgressLocation.Window, title: 'Applying to source' };
    try {
      await vscode.window.withProgress(options, () => this.planAndWrite(link));
    } catch (error) {
      if (!link.ended) showError(error as Error);
    } finally {
      this.isBusy = false;
    }
  }

  async undo(files = this.applied.at(-1)): Promise<void> {
    if (!files || !this.applied.includes(files))
      return showInfo('Apply to Source has changed nothing that could be undone.');
    try {
      await this.write(files.map((file) => ({ ...file, before: file.after, after: file.before })));
      this.applied.splice(this.applied.indexOf(files), 1);
    } catch (error) {
      showError(error as Error);
    }
  }

  private async planAndWrite(link: SessionLink): Promise<void> {
    const request = await link.session.call('sourceEditRequest');
    if (request.changes.length === 0) {
      return showInfo(
        request.hasLostEdits
          ? 'There is nothing to apply: the game has written over your edits. Pause it, and edit again.'
          : 'There is nothing to apply. Change a colour, a tile or a map cell first.',
      );
    }
    const edited = vscode.workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && uri.scheme === 'file');
    const unsaved = new Map(edited.map((document) => [document.uri.fsPath, encodeUtf8(document.getText())]));
    const plan = await this.builder.call('planSourceEdit', request, unsaved);
    const left = await this.write(plan.files);
    if (plan.files.length > 0) this.applied.push(plan.files);
    void this.report(plan, left);
    if (plan.refused.length === 0) await link.session.call('noteVideoEditsApplied');
  }

  private async report({ files, applied, refused }: SourcePlan, unsaved: string[]): Promise<void> {
    const sentences = [...refused, ...applied.map((text) => `Applied to source. ${text}`)];
    for (const sentence of sentences) log().info(sentence);
    const shown = [...refused, ...applied].slice(0, MAX_SENTENCES);
    const more = sentences.length - shown.length;
    const text = [
      ...(applied.length > 0 ? [`Applied ${plural(applied.length, 'change')} to the source.`] : []),
      ...shown,
      ...(more > 0 ? [`The output has ${more} more.`] : []),
      ...unsaved.map((path) => `${basename(path)} has other unsaved changes: save it to reload the game.`),
    ].join(' ');
    const show = refused.length > 0 ? vscode.window.showWarningMessage : vscode.window.showInformationMessage;
    const choice = await show(
      escapeMarkup(text),
      ...(files.length > 0 ? ['Undo'] : []),
      // Without a button, VS Code shows only the first line, and would cut off the reason.
      ...(more > 0 || refused.length > 0 ? ['Show Output'] : []),
    );
    if (choice === 'Undo') await this.undo(files);
    else if (choice) log().show(true);
  }

  /** The editor for a text file, unless saving it from there would change more: its encoding, or mixed line ends. */
  private async documentFor({ path, isText, before }: FileChange): Promise<vscode.TextDocument | undefined> {
    if (!isText) return undefined;
    const document = await vscode.workspace.openTextDocument(uriOf(this.host, path)).then(undefined, () => undefined);
    const stored = new TextDecoder().decode(before);
    if (!document?.isDirty) return document?.getText() === stored ? document : undefined;
    if (linesOf(document.getText()).join('\n') !== decodeText(before)) throw changedMeanwhile(path);
    return document;
  }

  /** Text goes through the editor, where Undo takes it back too. Returns the files that are left unsaved. */
  private async write(files: FileChange[]): Promise<string[]> {
    const documents = await Promise.all(files.map((file) => this.documentFor(file)));
    const stale = files.find(
      ({ path, before }, at) => !documents[at]?.isDirty && !equalBytes(before, this.host.files.tryRead(path)),
    );
    if (stale) throw changedMeanwhile(stale.path);

    const wasDirty = documents.map((document) => document?.isDirty);
    const edit = new vscode.WorkspaceEdit();
    files.forEach(({ after }, at) => {
      const document = documents[at];
      if (!document) return;
      const [old, lines] = [linesOf(document.getText()), linesOf(decodeText(after))];
      const whole = [vscode.TextEdit.replace(new vscode.Range(0, 0, old.length, 0), decodeText(after))];
      const changed = old.flatMap((line, number) =>
        line === lines[number] ? [] : editOfLine(number, line, lines[number] ?? ''),
      );
      edit.set(document.uri, old.length === lines.length ? changed : whole);
    });
    if (edit.size > 0 && !(await vscode.workspace.applyEdit(edit)))
      throw changedMeanwhile(files[documents.findIndex(Boolean)].path);
    this.host.outputs.editSources(files.flatMap(({ path, after }, at) => (documents[at] ? [] : { path, data: after })));
    await Promise.all(documents.map((document, at) => !wasDirty[at] && document?.save()));
    return files.filter((_, at) => wasDirty[at]).map(({ path }) => path);
  }
}
