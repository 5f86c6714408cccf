import { resolve } from 'node:path';
import { attempt } from '../base/errors';
import type { Machine } from '../core/machine';
import { saveState } from '../core/save-state';
import { frameRunnerWithMessages } from '../debugger/program-messages';
import type { Host } from '../host/host';
import type { Output } from '../host/output/outputs';
import type { PlannedOutput } from '../host/output/replace-rule';
import { loadInputFile, type InputScript } from '../project/input-file';
import { ProgramLoader } from '../project/loader';
import { machineFor } from '../project/machine-for';
import type { Program } from '../project/program';
import { BatterySave } from '../project/saves';
import { loadStateFrom } from '../project/state-files';
import { requestFor, type RunFlags } from './flags';
import { mayWrite, planned, warn, write } from './outputs';
import { asLines, ExitStatus, print, printError, report } from './terminal';
import { MAX_WAV_SECONDS, WavRecorder } from '../project/wav';

export async function run(host: Host, path: string, flags: RunFlags): Promise<void> {
  const input = flags.input === undefined ? undefined : loadInputFile(host, resolve(flags.input));
  const { model, region, japanese, mapper, controller, fm } = flags;
  const { program, diagnostics, printed } = await new ProgramLoader(host).load({
    ...requestFor(path, flags),
    bios: flags.bios && resolve(flags.bios),
    console: { model, region, japanese, mapper, controller, fm },
  });
  // Standard output is for what the program says as it runs.
  printError(asLines(printed));
  // A plain run uses no names or lines unless the program does, so symbols that are out of date are not worth a word.
  const analysed = flags.check || flags.profile || flags.coverage;
  report(host, [
    ...diagnostics.filter(({ code }) => analysed || !/-symbols$|^missing-source$/.test(code)),
    ...(input?.diagnostics ?? []),
  ]);
  if (!program || (input && !input.script)) return;
  const inputs = [...(program.inputs ?? []), ...(flags.input ? [resolve(flags.input)] : [])];
  if (!mayWrite(host, outputsOf(flags), inputs)) return;
  const save = (kind: Output['kind'], file: string, data: Output['data']): void =>
    void write(host, [{ kind, path: resolve(file), data }], inputs);

  const machine = machineFor(program);
  const seconds = flags.frames / machine.framesPerSecond;
  if (flags.wav && seconds > MAX_WAV_SECONDS) {
    printError(`mode4: error: --wav records at most ${MAX_WAV_SECONDS / 3600} hours. Run fewer frames.\n`);
    process.exitCode = ExitStatus.WrongCall;
    return;
  }
  const battery = flags.sav ? new BatterySave(host, program.romPath, resolve(flags.sav), warn) : undefined;
  if (battery && failed(host, battery.path, () => battery.load(machine))) return;
  const { loadState } = flags;
  if (loadState && failed(host, loadState, () => loadStateFrom(host, machine, loadState))) return;
  if (loadState) battery?.noteJump(machine, battery.holdsProgress);

  const sound = flags.wav ? new WavRecorder(seconds) : undefined;
  const analyses = analysed ? (await import('./analyses')).analyse(host, machine, program, flags) : undefined;
  play(machine, program, flags, { input: input?.script, sound, step: analyses?.step });

  analyses?.finish(save);
  if (battery) failed(host, battery.path, () => battery.flush(machine));
  if (flags.screenshot) {
    const { screenshotPng } = await import('../project/screenshot');
    save('screenshot', flags.screenshot, screenshotPng(machine, flags.border));
  }
  for (const { space, file } of flags.dump ?? []) save('dump', file, machine.memory(space));
  if (flags.wav && sound) save('sound', flags.wav, sound.file());
  if (flags.saveState) save('state', flags.saveState, saveState(machine));
}

interface Extras {
  input?: InputScript;
  sound?: WavRecorder;
  step?: () => void;
}

function play(machine: Machine, program: Program, flags: RunFlags, { input, sound, step }: Extras): void {
  let messages = '';
  const runFrame = frameRunnerWithMessages(machine, program.debug, (text) => (messages += text), step, printError);
  // A program may end the run on any frame, so each is drawn if one is wanted.
  machine.output = !!(flags.screenshot || sound || flags.saveState);
  for (let frame = 0, going = true; going && frame < flags.frames; frame++) {
    machine.setButtons(input?.buttonsAt(machine.frame) ?? 0);
    going = runFrame();
    sound?.add(machine.takeSamples());
    if (messages) print(messages.replace(/\r\n?/g, '\n'));
    messages = '';
  }
}

/** The state that is loaded needs no guard as an input: only another state may replace a state. */
const outputsOf = (flags: RunFlags): PlannedOutput[] => [
  ...planned('save', flags.sav),
  ...planned('state', flags.saveState),
  ...planned('screenshot', flags.screenshot),
  ...planned('sound', flags.wav),
  ...planned('profile', flags.profile),
  ...planned('coverage', flags.coverage),
  ...(flags.dump ?? []).flatMap(({ file }) => planned('dump', file)),
];

function failed(host: Host, file: string, action: () => void): boolean {
  const error = attempt(action);
  if (error) report(host, [error.diagnosticIn(file)]);
  return !!error;
}
