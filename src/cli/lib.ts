import { fileError } from '../base/diagnostic';
import type { Host } from '../host/host';
import { print, report } from './terminal';

export function printLibraryFolder(host: Host): void {
  const folder = host.environment.libraryFolder;
  if (folder) return print(`${folder}\n`);
  report(host, [
    fileError(__dirname, 'file', { message: 'The folder of Z80 routines is missing. Install Mode 4 again.' }),
  ]);
}
