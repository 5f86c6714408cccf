import * as vscode from 'vscode';
import { framesIn, percent, whole } from '../../views/profile-messages';
import type { LineCost, Profile } from '../../debugger/profile/profile-messages';
import { FileKeyCache } from '../../host/file-map';
import type { Host } from '../../host/host';
import type { LineNotes } from '../line-notes';

/** The shares of the time from which a line is marked more strongly. */
const HEATS = [0, 0.01, 0.1];
function styleOf(heat: number): vscode.DecorationRenderOptions {
  const colour = new vscode.ThemeColor(['editorCodeLens.foreground', 'charts.yellow', 'charts.red'][heat]);
  return {
    after: { color: colour, fontWeight: heat === 2 ? 'bold' : undefined },
    ...(heat > 0 && { overviewRulerColor: colour, overviewRulerLane: vscode.OverviewRulerLane.Left }),
  };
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
  private readonly subscription = vscode.Disposable.from(
    vscode.window.onDidChangeVisibleTextEditors(() => this.show(this.profile)),
    // When a file is recognised as ours, VS Code closes and opens its document, which drops its notes.
    vscode.workspace.onDidOpenTextDocument(() => this.show(this.profile)),
  );

  constructor(
    private readonly host: Host,
    private readonly notes: LineNotes,
  ) {}

  show(profile: Profile | undefined): void {
    this.profile = profile;
    if (!profile) return this.notes.clear('costs');
    const styles = (this.styles ??= HEATS.map((_, heat) => this.notes.createStyle(styleOf(heat))));
    const { keyOf } = new FileKeyCache(this.host.files.keyOf);
    for (const { document } of vscode.window.visibleTextEditors) {
      const costs = profile.lines.filter(({ file }) => keyOf(file) === keyOf(document.uri.fsPath));
      const notes = costs.map((cost) => {
        const heat = HEATS.findLastIndex((least) => cost.total / profile.cycles >= least);
        return { line: cost.line - 1, text: labelOf(cost, profile), style: styles[heat] };
      });
      this.notes.set('costs', document, notes);
    }
  }

  dispose(): void {
    this.subscription.dispose();
  }
}
