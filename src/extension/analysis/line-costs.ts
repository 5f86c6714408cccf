import * as vscode from 'vscode';
import { framesIn, percent, whole } from '../../views/profile-messages';
import type { LineCost, Profile } from '../../debugger/profile/profile-messages';
import { FileKeyCache } from '../../host/file-map';
import type { Host } from '../../host/host';

/** The shares of the time from which a line is marked more strongly. */
const HEATS = [0, 0.01, 0.1];
function styleOf(heat: number): vscode.TextEditorDecorationType {
  const colour = new vscode.ThemeColor(['editorCodeLens.foreground', 'charts.yellow', 'charts.red'][heat]);
  return vscode.window.createTextEditorDecorationType({
    after: { color: colour, margin: '0 0 0 1.5em', fontWeight: heat === 2 ? 'bold' : undefined },
    ...(heat > 0 && { overviewRulerColor: colour, overviewRulerLane: vscode.OverviewRulerLane.Left }),
  });
}

function labelOf({ total, idle }: LineCost, profile: Profile): string {
  const frames = framesIn(profile);
  const share = (part: number): string => percent(part, profile.cycles);
  if (idle > total) return `${share(idle)} waiting`;
  const each = total / frames;
  return `${share(total)} · ${each < 1 ? `${whole(total)}T in total` : `${whole(each)}T${frames > 1 ? ' a frame' : ''}`}`;
}

/** Shows each line's cost at the end of the line. */
export class LineCosts implements vscode.Disposable {
  private styles?: vscode.TextEditorDecorationType[];
  private profile?: Profile;
  private readonly subscription = vscode.window.onDidChangeVisibleTextEditors(() => this.show(this.profile));

  constructor(private readonly host: Host) {}

  show(profile: Profile | undefined): void {
    this.profile = profile;
    if (!profile && !this.styles) return;
    const styles = (this.styles ??= HEATS.map((_, heat) => styleOf(heat)));
    const { keyOf } = new FileKeyCache(this.host.files.keyOf);
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const marks = HEATS.map((): vscode.DecorationOptions[] => []);
      for (const cost of profile?.lines ?? []) {
        if (!profile || cost.line > document.lineCount || keyOf(cost.file) !== keyOf(document.uri.fsPath)) continue;
        const { end } = document.lineAt(cost.line - 1).range;
        const renderOptions = { after: { contentText: labelOf(cost, profile) } };
        const heat = HEATS.findLastIndex((least) => cost.total / profile.cycles >= least);
        marks[heat].push({ range: new vscode.Range(end, end), renderOptions });
      }
      styles.forEach((style, heat) => editor.setDecorations(style, marks[heat]));
    }
  }

  dispose(): void {
    this.subscription.dispose();
    for (const style of this.styles ?? []) style.dispose();
  }
}
