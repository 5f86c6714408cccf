// Falls back on the ROM that a project's own script has built, when this machine or Mode 4 lacks what the script needs.
import type { Diagnostic } from '../../../base/diagnostic';
import { basename, dirname } from '../../../base/paths';
import type { Build, BuildRequest } from '../../build/build-program';
import type { ProjectContext } from '../../project-context';
import { loadRom } from '../../rom/load-rom';
import type { ResolvedProgram } from '../../search/resolve-program';
import { hasRomOfOtherBuild, romsOfCSource } from './c-projects';
import { NOT_BUILT } from './compiler';
import { NO_KIT, OLD_KIT } from './kit-source';
import { scriptedPrograms } from './script-search';

const NO_COMPILER = ['no-sdcc', 'cannot-run', NOT_BUILT];
const OTHER_NEEDS = [NO_KIT, OLD_KIT, 'missing-file', 'script-not-followed'];

/** A ROM that came with a clone has no .ihx beside it, and must not hide what the user can fix. */
export async function builtRomInstead(
  context: ProjectContext,
  resolved: ResolvedProgram,
  request: BuildRequest,
  failed: Build,
): Promise<Build | undefined> {
  const codes = failed.diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code);
  if (!codes.every((code) => [...NO_COMPILER, ...OTHER_NEEDS].includes(code))) return undefined;
  const [scripted] = scriptedPrograms(context, resolved.entry, false);
  const [rom] = scripted ? romsOfCSource(context, resolved.entry) : [];
  if (rom === undefined) return undefined;
  const isLocal = [dirname(rom), scripted.root].some((folder) => hasRomOfOtherBuild(context.disk, folder));
  if (!isLocal && codes.some((code) => OTHER_NEEDS.includes(code))) return undefined;
  const build = await loadRom(context, { ...resolved, kind: 'rom', entry: rom }, request);
  const warnings = failed.diagnostics.map((each): Diagnostic => {
    const message = `${each.message} So Mode 4 uses ${basename(rom)} as it was last built.`;
    return each.severity === 'error' ? { ...each, severity: 'warning', message } : each;
  });
  return build.program && { ...build, diagnostics: [...warnings, ...build.diagnostics] };
}
