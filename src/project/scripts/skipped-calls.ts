// Says which of a script's calls Mode 4 did not carry out, and what became of their outputs.
import type { Diagnostic } from '../../base/diagnostic';
import { listOf } from '../../base/format';
import { basename, dirname, fileNameOf } from '../../base/paths';
import type { BuildGraph } from '../build/build-graph';
import { PROJECT_FILE } from '../project-file';
import type { ScriptFiles } from './script-files';
import type { SkippedCall } from './script-run';
import { filesOfCall, isOlder, runEntryFor } from './stale-files';

const MAX_WARNINGS = 20;
/** Programs that only show or play what has been built. */
const VIEWER = /emulicious|fusion|meka|blastem|mednafen|retroarch|kega|osmose|gearsystem|mame|ares\b/i;

/** `node tool/convert.js` is known by its script. */
function toolOf([program, ...args]: string[]): string {
  const script = /^(node|python[\d.]*|py|java|ruby|perl|lua|php)(\.exe)?$/i.test(fileNameOf(program));
  return fileNameOf((script && args.find((arg) => !arg.startsWith('-'))) || program);
}

/** `folder` is that of mode4.json. A call whose outputs an entry there makes is left out. */
export function skippedCallWarnings(
  graph: BuildGraph,
  files: ScriptFiles,
  skipped: SkippedCall[],
  folder: string,
): Diagnostic[] {
  const { disk } = graph;
  const warnings = new Map<string, Diagnostic>();
  for (const each of skipped) {
    const { call, rule, job, lacks } = each;
    const tool = toolOf(call.words);
    if (VIEWER.test(tool) || warnings.size === MAX_WARNINGS) continue;
    const guessed = filesOfCall(disk, call);
    const target = rule?.target.includes('.') ? [files.pathOf(rule.folder, rule.target)] : undefined;
    const outputs = job?.outputs ?? target ?? guessed.outputs;
    const sources = [...new Set([...(job?.inputs ?? []), ...guessed.sources])].filter(
      (path) => !outputs.includes(path),
    );
    if (outputs.length > 0 && outputs.every((path) => graph.makes(path))) continue;
    graph.addInputs([...sources, ...outputs].filter((path) => !graph.makes(path) && !files.isMade(path)));

    const names = (paths: string[]): string =>
      listOf(
        paths.map((path) => basename(path)),
        'and',
      );
    // The script may go on to move an output.
    const isUsed = (path: string): boolean =>
      [...files.inputs].some((input) => input !== path && basename(input) === basename(path));
    const missing = outputs.filter((path) => !files.find(dirname(path), basename(path)) && !isUsed(path));
    const newer = sources.filter((source) => outputs.some((path) => isOlder(disk, path, source)));
    const [exists, is] = (missing.length || outputs.length) > 1 ? ['exist', 'are'] : ['exists', 'is'];
    let state = `${names(outputs)} ${exists}, and ${is} used as before`;
    if (outputs.length === 0) state = 'It is not known what it makes';
    else if (missing.length > 0) state = `${names(missing)} ${is} missing`;
    else if (newer.length > 0) state = `${names(outputs)} ${exists}, but ${is} older than ${names(newer)}`;
    const cause = lacks ? `Mode 4 does not know ${lacks}, so it did not run ${tool}.` : `Mode 4 does not run ${tool}.`;
    const entry = runEntryFor({ outputs, sources, call }, folder, disk) ?? 'a "run" entry';
    const remedy = `To have it run, add ${entry} to the "assets" of ${PROJECT_FILE}.`;
    // A loop over files that are all well gets one warning.
    const key = missing.length + newer.length > 0 ? `${cause} ${state}` : cause;
    if (!warnings.has(key))
      warnings.set(key, {
        severity: 'warning',
        code: 'unknown-tool',
        message: `${cause} ${state}.`,
        remedy,
        span: each.span,
      });
  }
  return [...warnings.values()];
}
