import { dirname, resolve } from 'node:path';
import { createProject } from '../project/new-project';
import { print, reportFault, shown } from './terminal';

export function newProject(folder: string): void {
  const made = createProject(folder, dirname(__dirname));
  if ('error' in made) return reportFault(resolve(folder), made.error);
  print(`Made ${shown(made.entry)}. Open its folder in VS Code and press F5, or run 'mode4 build' in that folder.\n`);
  if (made.note) print(`${made.note}\n`);
}
