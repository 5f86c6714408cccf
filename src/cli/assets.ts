import { plural } from '../base/format';
import type { Host } from '../host/host';
import { writeAssets } from '../project/assets/write-assets';
import { withControl } from '../project/build/build-program';
import { ProgramLoader } from '../project/loader';
import { requestFor, type SourceFlags } from './flags';
import { printWritten } from './outputs';
import { print, report, showToolOutput } from './terminal';

export async function assets(host: Host, path: string, flags: SourceFlags): Promise<void> {
  const request = requestFor(path, flags);
  const { diagnostics, outputs } = await writeAssets(
    new ProgramLoader(host).context(request),
    withControl(request, showToolOutput),
  );
  report(host, diagnostics);
  if (!outputs) return;
  const changed = outputs.filter(({ isChanged }) => isChanged);
  for (const { path, size } of changed) printWritten(host, path, size);
  const unchanged = outputs.length - changed.length;
  if (unchanged > 0) print(`${plural(unchanged, 'file')} ${unchanged === 1 ? 'is' : 'are'} up to date.\n`);
  if (outputs.length === 0) print('The project has no assets with outputs.\n');
}
