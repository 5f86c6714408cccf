import { pathToFileURL } from 'node:url';
import { fileError, formatFinding } from '../base/diagnostic';
import { plural } from '../base/format';
import { AnalysedRun } from '../debugger/analysis/analysed-run';
import { Coverage } from '../debugger/analysis/coverage';
import { toLcov } from '../debugger/analysis/lcov';
import { Checker } from '../debugger/checks/checker';
import { withCount } from '../debugger/checks/findings';
import type { HeadlessRun } from '../debugger/headless-run';
import { toCpuProfile } from '../debugger/profile/cpuprofile';
import { describeMissed, summarise } from '../debugger/profile/profile-summary';
import { Profiler } from '../debugger/profile/profiler';
import type { Host } from '../host/host';
import type { Program } from '../project/program';
import { DebugInfo } from '../symbols/debug-info';
import type { RunFlags } from './flags';
import type { RunReport } from './run-report';
import { ExitStatus, printError, report, shown, warn } from './terminal';

type WriteFile = (kind: 'coverage' | 'profile', file: string, text: string) => void;

/** Starts `--check`, `--coverage` and `--profile`. Call the result after the run, to report and write the files. */
export function analyse(
  host: Host,
  target: HeadlessRun,
  program: Program,
  flags: RunFlags,
): (write: WriteFile, output: RunReport) => void {
  const info = new DebugInfo(program.debug);
  const run = new AnalysedRun(target.loop);
  const vramSpacing = flags.vramSpacing ?? program.checks?.vramSpacing;
  const options = { ...program.checks, vramSpacing, romPath: program.romPath, textOf: host.files.tryReadText };
  const checker = flags.check && run.add(new Checker(run, info, options));
  const coverage = flags.coverage && { file: flags.coverage, of: run.add(new Coverage(target.machine, info)) };
  const { maxMissedFrames = Infinity } = flags;
  const profiler = flags.profile || maxMissedFrames < Infinity ? run.add(new Profiler(run, info)) : undefined;
  if (checker) target.onEdit = (edit) => checker.edited(edit);
  target.observers.push(...run.observers);
  const urlOf = (file: string): string => pathToFileURL(file).href;
  return (write, output) => {
    if (coverage) write('coverage', coverage.file, toLcov(coverage.of.files()));
    if (coverage && info.lines.code.length === 0)
      warn('This program has no source lines, so its coverage is empty. Run its source.');
    const profile = profiler?.profile;
    if (profile && typeof flags.profile === 'string') write('profile', flags.profile, toCpuProfile(profile, urlOf));
    if (profile && flags.profile) output.profile = summarise(profile);
    if (profile && profile.missedFrames > maxMissedFrames) {
      const message = `The game missed ${plural(profile.missedFrames, 'frame')} (${describeMissed(profile)}), and --max-missed-frames allows ${maxMissedFrames}.`;
      const remedy = flags.profile
        ? 'Make its costliest routines faster.'
        : 'Add --profile to see where the time goes.';
      report(host, [fileError(program.entry, 'missed-frames', { message, remedy })]);
    }
    output.findings = checker ? checker.findings.all.map(withCount) : [];
    for (const finding of output.findings) {
      printError(`${formatFinding(finding, (path) => shown(host, path))}\n`);
      process.exitCode = ExitStatus.Fault;
    }
  };
}
