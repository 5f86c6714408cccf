import { resolve } from 'node:path';
import { hasErrors } from '../base/diagnostic';
import type { Host } from '../host/host';
import { ProjectContext } from '../project/project-context';
import { print, report } from './terminal';

/** For scripts, which cannot parse a mode4.json that has comments. */
export function printTargets(host: Host, folder: string): void {
  const { targets = [], diagnostics = [] } = new ProjectContext(host, {}).projectFileFor(resolve(folder)) ?? {};
  if (hasErrors(diagnostics)) return report(host, diagnostics);
  print(targets.map((name) => `${name}\n`).join(''));
}
