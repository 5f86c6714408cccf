import { plural } from '../../base/format';
import { linesOf, section } from './answer';
import type { Tool } from './workspace';

export const build: Tool<'build'> = async (args, { workspace, signal }) => {
  const { request } = workspace.launchOptions(args);
  const { program, written, diagnostics, printed, usage } = await workspace.loader.build(request, undefined, {
    signal,
  });
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const verdict =
    program && written
      ? `Built ${workspace.shorten(written.rom)} (${plural(program.rom.length, 'byte')}) from ${workspace.shorten(program.entry)}.`
      : `The build failed with ${plural(errors, 'error')}.`;
  const lines = [
    verdict,
    ...workspace.diagnosticLines(diagnostics),
    ...section('Printed by the build', linesOf(printed), 20),
    ...(args.freeSpace ? linesOf(usage ?? '') : []),
  ];
  return { text: lines.join('\n'), isError: !written };
};
