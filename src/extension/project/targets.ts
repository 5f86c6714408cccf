import * as vscode from 'vscode';
import { orUndefined } from '../../base/errors';
import { isRecord } from '../../base/schema';
import type { Host } from '../../host/host';
import { settingsIn } from '../../project/edit-project-file';
import { PROJECT_FILE } from '../../project/project-file-name';
import { nearestProjectFile } from '../../project/project-folders';
import { TARGET_NAME, type ChosenTargets } from '../../project/targets';
import { uriOf } from '../editor-paths';
import { escapeMarkup } from '../escape-markup';

const CHOSEN_KEY = 'chosenTargets';
const MAX_SIZE = 1 << 20;
export const NO_TARGET = 'Default build';

/** `DEBUG=1, model: gg` */
function summaryOf(settings: unknown): string {
  const describe = ([key, value]: [string, unknown]): string[] => {
    if (key === 'defines' && isRecord(value))
      return Object.entries(value).map(([name, given]) => (given === null ? name : `${name}=${String(given)}`));
    return [typeof value === 'object' ? key : `${key}: ${String(value)}`];
  };
  return isRecord(settings) ? Object.entries(settings).flatMap(describe).join(', ') : '';
}

/** The target that the user has chosen for each mode4.json. Builds, F5, tests and the language server follow it. */
export class Targets {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChoose = this.changed.event;

  constructor(
    private readonly host: Host,
    private readonly workspaceState: vscode.Memento,
  ) {}

  get choices(): ChosenTargets {
    return this.workspaceState.get<ChosenTargets>(CHOSEN_KEY, {});
  }

  /** For a file or folder. A target that has been removed or renamed no longer counts. */
  chosenFor(path: string): string | undefined {
    const project = Object.keys(this.choices).length > 0 ? nearestProjectFile(this.host, path) : undefined;
    const name = project && this.choices[this.host.files.keyOf(project)];
    // While the file has a syntax error the choice stands, and the build reports the error.
    return name && (this.targetsIn(project)?.has(name) ?? true) ? name : undefined;
  }

  /** The settings of each. Undefined if the file is not valid JSON. */
  targetsIn(project: string): Map<string, unknown> | undefined {
    const settings = orUndefined(() => settingsIn(this.host.files.tryReadText(project, MAX_SIZE) ?? ''));
    const targets = isRecord(settings?.targets) ? Object.entries(settings.targets) : [];
    return settings && new Map(targets.filter(([name]) => TARGET_NAME.test(name)));
  }

  /** Without a name, the top level applies. */
  async choose(project: string, name: string | undefined): Promise<void> {
    const key = this.host.files.keyOf(project);
    const others = Object.entries(this.choices).filter(([other]) => other !== key);
    await this.workspaceState.update(CHOSEN_KEY, Object.fromEntries(name ? [...others, [key, name]] : others));
    this.changed.fire();
  }

  async ask(project: string): Promise<void> {
    const current = this.chosenFor(project);
    const item = (name: string | undefined, summary: string): vscode.QuickPickItem & { name?: string } => ({
      name,
      label: name ?? NO_TARGET,
      description: escapeMarkup(summary),
      iconPath: new vscode.ThemeIcon(name === current ? 'check' : 'blank'),
    });
    const targets = [...(this.targetsIn(project) ?? [])].map(([name, settings]) => item(name, summaryOf(settings)));
    const picked = await vscode.window.showQuickPick(
      [...targets, item(undefined, `the top level of ${PROJECT_FILE}`)],
      {
        title: `Target for ${vscode.workspace.asRelativePath(uriOf(this.host, project))}`,
        placeHolder: 'Select the target to build, run, test and edit',
        matchOnDescription: true,
      },
    );
    if (picked) await this.choose(project, picked.name);
  }
}
