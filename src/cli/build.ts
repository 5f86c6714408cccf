import type { Host } from '../host/host';
import { ProgramLoader } from '../project/loader';
import { requestFor, type BuildFlags } from './flags';
import { asLines, print, printError, report, shown, showToolOutput } from './terminal';

export async function build(host: Host, path: string, flags: BuildFlags): Promise<void> {
  const { program, diagnostics, printed, written, usage, inferred } = await new ProgramLoader(host).build(
    requestFor(path, flags),
    flags.output,
    showToolOutput,
  );
  // Messages must not be mixed into a ROM on standard output.
  const say = flags.output === '/dev/stdout' ? printError : print;
  say(asLines(printed));
  report(host, diagnostics);
  if (!program || !written) return;
  say(`Built ${shown(host, written.rom)} (${program.rom.length} bytes) from ${shown(host, program.entry)}`);
  say(inferred ? `, with ${inferred.options} as in ${shown(host, inferred.script)}.\n` : '.\n');
  if (flags.freeSpace) say(usage ?? '');
}
