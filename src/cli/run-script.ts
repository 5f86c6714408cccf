// The part of `mode4 run` that only `--script` needs.
import { resolve } from 'node:path';
import { hasErrors, type Diagnostic } from '../base/diagnostic';
import { diagnosticOf } from '../debugger/failure';
import { Playback } from '../debugger/script/playback';
import type { Host } from '../host/host';
import { loadPlayScript, type PlayScript } from '../project/play/play-script';
import { ScriptPictures } from '../project/play/script-pictures';
import { withScriptFiles, withScriptSettings, withTargetErrorsPlaced } from '../project/play/scripted-program';
import type { Program, ProgramRequest } from '../project/program';
import type { HeadlessSession } from '../session/headless-session';
import { DebugInfo } from '../symbols/debug-info';
import type { RunReport } from './run-report';
import { report, warn } from './terminal';

export class ScriptedRun {
  readonly request: ProgramRequest;

  private constructor(
    private readonly host: Host,
    private readonly script: PlayScript,
    request: ProgramRequest,
  ) {
    this.request = withScriptSettings(request, script);
  }

  /** Undefined if it has mistakes, which are reported. */
  static load(host: Host, path: string, request: ProgramRequest, namesProgram: boolean): ScriptedRun | undefined {
    const { script, diagnostics } = loadPlayScript(host, resolve(path));
    report(host, diagnostics);
    const program = (!namesProgram && script?.program) || request.program;
    return script && new ScriptedRun(host, script, { ...request, program });
  }

  placed(diagnostics: Diagnostic[]): Diagnostic[] {
    return withTargetErrorsPlaced(diagnostics, this.script, this.request.target);
  }

  withFiles(program: Program): Program {
    return withScriptFiles(program, this.script);
  }

  /** Gives the script the console. False if it does not fit the program, which is reported. */
  start({ machine, run }: HeadlessSession, program: Program, inputs: string[], output: RunReport): boolean {
    const { host, script, request } = this;
    const pictures = new ScriptPictures(host, { target: request.target, inputs });
    const context = { machine, info: new DebugInfo(program.debug), stack: run.loop.stack };
    const playback = new Playback(script.commands, context, {
      picture: (command) => pictures.perform(command, machine, warn),
      print: (line) => output.addLines(`${line}\n`),
      onEnd: ({ failure }) => failure && report(host, [diagnosticOf(failure)]),
    });
    const diagnostics = [...playback.diagnostics, ...pictures.check(script.commands, machine.config)];
    report(host, diagnostics);
    run.play(playback);
    return !hasErrors(diagnostics);
  }
}
