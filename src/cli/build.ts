import { ProgramLoader } from '../project/loader';
import { requestFor, type BuildFlags } from './flags';
import { asLines, print, report, shown } from './terminal';

export function build(path: string, flags: BuildFlags): void {
  const { program, diagnostics, printed, written, usage, inferred } = new ProgramLoader().build(
    requestFor(path, flags),
    flags.output,
  );
  print(asLines(printed));
  report(diagnostics);
  if (!program || !written) return;
  print(`Built ${shown(written.rom)} (${program.rom.length} bytes) from ${shown(program.entry)}`);
  print(inferred ? `, with ${inferred.options} as in ${shown(inferred.script)}.\n` : '.\n');
  if (flags.freeSpace) print(usage ?? '');
}
