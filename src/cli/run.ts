import { resolve } from 'node:path';
import { attempt } from '../base/errors';
import { saveState } from '../core/save-state';
import type { Host } from '../host/host';
import type { Output } from '../host/output/outputs';
import type { PlannedOutput } from '../host/output/replace-rule';
import { pickConsoleOptions } from '../project/console-options';
import { loadInputFile } from '../project/play/input-file';
import { ProgramLoader } from '../project/loader';
import { seedNote } from '../project/machine-for';
import { HeadlessSession } from '../session/headless-session';
import { requestFor, type RunFlags } from './flags';
import { mayWrite, planned, write } from './outputs';
import { RunReport } from './run-report';
import { asLines, ExitStatus, fail, printError, report, shown, showToolOutput, warn } from './terminal';
import { MAX_WAV_SECONDS, WavRecorder } from '../project/captures/wav';

export async function run(host: Host, path: string | undefined, flags: RunFlags): Promise<void> {
  const isShared = outputsOf(flags).some((output) => output.path === '/dev/stdout');
  if (flags.json && isShared)
    return fail(ExitStatus.UsageError, '--json needs standard output for itself. Name a file for the other output.');
  const output = new RunReport(!!flags.json);
  await runProgram(host, path, flags, output);
  if (output.profile && !flags.json) {
    const { profileText } = await import('../debugger/profile/profile-summary');
    const text = profileText(output.profile, (file) => shown(host, file));
    if (isShared) printError(text);
    else output.addLines(text);
  }
  output.finish();
}

async function runProgram(host: Host, path: string | undefined, flags: RunFlags, output: RunReport): Promise<void> {
  const input = flags.input === undefined ? undefined : loadInputFile(host, resolve(flags.input));
  const request = {
    ...requestFor(path ?? '.', flags),
    bios: flags.bios && resolve(flags.bios),
    console: pickConsoleOptions(flags),
  };
  const scripted = flags.script
    ? (await import('./run-script')).ScriptedRun.load(host, flags.script, request, !!path)
    : undefined;
  if (flags.script && !scripted) return report(host, input?.diagnostics ?? []);
  const {
    program: built,
    diagnostics,
    printed,
  } = await new ProgramLoader(host).load(scripted?.request ?? request, showToolOutput);
  const program = built && (scripted?.withFiles(built) ?? built);
  // Standard output is for what the program prints as it runs.
  printError(asLines(printed));
  // A plain run uses no names or lines unless the program does, so symbols that are out of date are not reported.
  const analysed = flags.check || flags.profile || flags.coverage || flags.maxMissedFrames !== undefined;
  report(host, [
    ...(scripted?.placed(diagnostics) ?? diagnostics).filter(
      ({ code }) => analysed || scripted || !/-symbols$|^missing-source$/.test(code),
    ),
    ...(input?.diagnostics ?? []),
  ]);
  if (!program || (input && !input.script)) return;
  const inputs = [...(program.inputs ?? []), ...(flags.input ? [resolve(flags.input)] : [])];
  if (!mayWrite(host, outputsOf(flags), inputs)) return;
  const save = (kind: Output['kind'], file: string, data: Output['data']): void =>
    void write(host, [{ kind, path: resolve(file), data }], inputs);

  const session = new HeadlessSession(host, program, input?.script);
  const { machine } = session;
  if (flags.lcd && machine.config.model !== 'gg')
    warn('--lcd has no effect, as the console is not a Game Gear. Add --model gg.');
  const seconds = (flags.frames ?? 0) / machine.framesPerSecond;
  if (flags.wav && seconds > MAX_WAV_SECONDS)
    return fail(ExitStatus.UsageError, `--wav records at most ${MAX_WAV_SECONDS / 3600} hours. Run fewer frames.`);
  if (flags.sav && program.batteryRam)
    return fail(
      ExitStatus.UsageError,
      "The script names the cartridge save to start from. Leave out --sav, or its 'save' line.",
    );
  const savePath = flags.sav && resolve(flags.sav);
  if (savePath && failed(host, savePath, () => session.openSave(savePath))) return;
  const { loadState } = flags;
  if (loadState && failed(host, loadState, () => session.loadState(loadState))) return;
  const seed = seedNote(machine);
  if (seed) printError(`${seed}\n`);
  output.powerOn = seed && machine.powerOn;
  if (scripted && !scripted.start(session, program, inputs, output)) return;

  const sound = flags.wav ? new WavRecorder(seconds) : undefined;
  const finishAnalyses = analysed ? (await import('./analyses')).analyse(host, session.run, program, flags) : undefined;
  const finishClip = flags.gif ? (await import('./run-clip')).recordClip(host, session, flags, inputs) : undefined;
  const firstFrame = machine.frame;
  session.events.subscribe((event) => {
    if (event.kind === 'frame') sound?.add(event.samples);
    else if (event.kind === 'output')
      for (const { text } of event.lines) output.addMessage(text.replace(/\r\n?/g, '\n'));
    else if (event.kind === 'log') printError(event.text);
    else if (event.kind === 'notice') warn(event.text);
  });
  session.play(flags.frames, {
    picture: !!(flags.screenshot || flags.saveState),
    sound: !!sound,
    frames: !!finishClip,
  });

  output.frames = machine.frame - firstFrame;
  finishAnalyses?.(save, output);
  if (savePath) failed(host, savePath, () => session.save?.flush(machine));
  finishClip?.();
  if (flags.screenshot) {
    const { screenshotPng } = await import('../project/captures/screenshot');
    save('screenshot', flags.screenshot, screenshotPng(machine, flags.border, flags.lcd));
  }
  for (const { space, file } of flags.dump ?? []) save('dump', file, machine.memory(space));
  if (sound?.isFull) warn(`--wav has only the first ${MAX_WAV_SECONDS / 3600} hours.`);
  if (flags.wav && sound) save('sound', flags.wav, sound.file());
  if (flags.saveState) save('state', flags.saveState, saveState(machine));
}

/** The state that is loaded needs no guard as an input: only another state may replace a state. */
const outputsOf = (flags: RunFlags): PlannedOutput[] => [
  ...planned('save', flags.sav),
  ...planned('state', flags.saveState),
  ...planned('screenshot', flags.screenshot),
  ...planned('clip', flags.gif),
  ...planned('sound', flags.wav),
  ...planned('profile', flags.profile === true ? undefined : flags.profile),
  ...planned('coverage', flags.coverage),
  ...(flags.dump ?? []).flatMap(({ file }) => planned('dump', file)),
];

function failed(host: Host, file: string, action: () => void): boolean {
  const error = attempt(action);
  if (error) report(host, [error.diagnosticIn(file)]);
  return !!error;
}
