import { ProgramLoader } from '../project/loader';
import { requestFor, type BuildFlags } from './flags';
import { asLines, print, printError, report, shown } from './terminal';

export function build(path: string, flags: BuildFlags): void {
  const { program, diagnostics, printed, written, usage, inferred } = new ProgramLoader().build(
    requestFor(path, flags),
    flags.output,
  );
  // A ROM that goes down a pipe must have it to itself.
  const say = flags.output === '/dev/stdout' ? printError : print;
  say(asLines(printed));
  report(diagnostics);
  if (!program || !written) return;
  say(`Built ${shown(written.rom)} (${program.rom.length} bytes) from ${shown(program.entry)}`);
  say(inferred ? `, with ${inferred.options} as in ${shown(inferred.script)}.\n` : '.\n');
  if (flags.freeSpace) say(usage ?? '');
}
