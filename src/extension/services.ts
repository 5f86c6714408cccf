import type * as vscode from 'vscode';
import type { Host } from '../host/host';
import type { Supervisor } from '../host/supervisor';
import type { Builds } from './project/builds';
import type { LineNotes } from './line-notes';
import type { Panels } from './panels/panels';
import type { Problems } from './project/problems';
import type { Programs } from './project/programs';
import type { BuildWorker } from './workers/build-worker';

/** What `activate` makes once, and the extension's features share. */
export interface Services {
  host: Host;
  context: vscode.ExtensionContext;
  builder: Supervisor<BuildWorker>;
  problems: Problems;
  notes: LineNotes;
  panels: Panels;
  programs: Programs;
  builds: Builds;
}
