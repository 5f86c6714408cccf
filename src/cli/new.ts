import { dirname } from 'node:path';
import { attempt, UserError } from '../base/errors';
import type { Host } from '../host/host';
import { createProject } from '../project/new-project';
import type { TemplateName } from '../project/templates';
import { print, report, shown } from './terminal';

export function newProject(host: Host, folder: string, template?: TemplateName): void {
  const made = attempt(() => createProject(host, folder, dirname(__dirname), template));
  if (made instanceof UserError) return report(host, [made.diagnosticIn(folder)]);
  print(
    `Made ${shown(host, made.entry)}. Open its folder in VS Code and press F5, or run 'mode4 build' in that folder.\n`,
  );
  if (made.note) print(`${made.note}\n`);
}
