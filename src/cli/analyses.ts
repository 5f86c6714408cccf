import { pathToFileURL } from 'node:url';
import { formatFinding } from '../base/diagnostic';
import { AnalysedRun } from '../debugger/analysis/analysed-run';
import { Coverage } from '../debugger/analysis/coverage';
import { toLcov } from '../debugger/analysis/lcov';
import { Checker } from '../debugger/checks/checker';
import { withCount } from '../debugger/checks/findings';
import type { HeadlessRun } from '../debugger/headless-run';
import { toCpuProfile } from '../debugger/profile/cpuprofile';
import { Profiler } from '../debugger/profile/profiler';
import type { Host } from '../host/host';
import type { Program } from '../project/program';
import { DebugInfo } from '../symbols/debug-info';
import type { RunFlags } from './flags';
import { ExitStatus, printError, shown, warn } from './terminal';

type WriteFile = (kind: 'coverage' | 'profile', file: string, text: string) => void;

/** Starts `--check`, `--coverage` and `--profile`. Call the result after the run, to report and write the files. */
export function analyse(
  host: Host,
  target: HeadlessRun,
  program: Program,
  flags: RunFlags,
): (write: WriteFile) => void {
  const info = new DebugInfo(program.debug);
  const run = new AnalysedRun(target.loop);
  const vramSpacing = flags.vramSpacing ?? program.checks?.vramSpacing;
  const options = { ...program.checks, vramSpacing, romPath: program.romPath, textOf: host.files.tryReadText };
  const checker = flags.check && run.add(new Checker(run, info, options));
  const coverage = flags.coverage && { file: flags.coverage, of: run.add(new Coverage(target.machine, info)) };
  const profile = flags.profile && { file: flags.profile, of: run.add(new Profiler(run, info)) };
  target.observers.push(...run.observers);
  const urlOf = (file: string): string => pathToFileURL(file).href;
  return (write) => {
    if (coverage) write('coverage', coverage.file, toLcov(coverage.of.files()));
    if (coverage && info.lines.code.length === 0)
      warn('This program has no source lines, so its coverage is empty. Run its source.');
    if (profile) write('profile', profile.file, toCpuProfile(profile.of.profile, urlOf));
    for (const finding of checker ? checker.findings.all : []) {
      printError(`${formatFinding(withCount(finding), (path) => shown(host, path))}\n`);
      process.exitCode = ExitStatus.Fault;
    }
  };
}
