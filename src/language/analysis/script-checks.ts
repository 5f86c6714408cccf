// Checks play scripts as they are typed, against the programs that they play, and knows those programs' names.
import type { Diagnostic } from '../../base/diagnostic';
import type { Context } from '../../debugger/expression/term';
import { completions } from '../../debugger/inspect/evaluate';
import { compileScript } from '../../debugger/script/compile-script';
import type { EditorBuild } from '../../project/loader';
import { machineFor } from '../../project/machine-for';
import { withScriptSettings, withTargetErrorsPlaced } from '../../project/play/scripted-program';
import type { ProgramRequest } from '../../project/program';
import type { ProjectContext } from '../../project/project-context';
import { DebugInfo } from '../../symbols/debug-info';
import { scriptIn } from './gameplay';
import type { ScriptNames } from './service';

export class ScriptChecks {
  /** By the script's path: its program when that last built, so that names are still offered while it does not. */
  private readonly contexts = new Map<string, Context>();

  /** `request.program` is the script. A program that does not build has its own diagnostics, and none are added here. */
  async check(
    project: ProjectContext,
    request: ProgramRequest,
    build: (request: ProgramRequest) => Promise<EditorBuild>,
  ): Promise<{ diagnostics: Diagnostic[]; inputs: string[] }> {
    const { partial, diagnostics } = scriptIn(project, request.program);
    const script = partial!;
    const inputs: string[] = [];
    for (const target of script.targets.length > 0 ? script.targets.toReversed() : [undefined]) {
      const built = await build(withScriptSettings({ ...request, target }, script));
      inputs.push(...built.inputs);
      diagnostics.push(
        ...withTargetErrorsPlaced(built.diagnostics, script, target).filter(
          ({ span }) => span.file === request.program,
        ),
      );
      if (!built.program || built.diagnostics.some(({ severity }) => severity === 'error')) continue;
      const context = { machine: machineFor(built.program), info: new DebugInfo(built.program.debug) };
      this.contexts.set(request.program, context);
      diagnostics.push(...compileScript(script.commands, context).diagnostics);
    }
    return { diagnostics, inputs };
  }

  /** The names that could finish an expression. */
  namesFor(path: string, expression: string, onlyCode: boolean): ScriptNames {
    const context = this.contexts.get(path);
    if (!context) return { names: [], typed: 0 };
    const { info } = context;
    const kindOf = (name: string): ScriptNames['names'][number]['kind'] => {
      const [place] = info.placesNamed(name);
      if (place)
        return place.space !== 'rom' ? 'variable' : info.lines.at(place.offset)?.kind === 'data' ? 'data' : 'code';
      return info.constants.has(name) ? 'constant' : 'other';
    };
    const { names, typed } = completions(expression, context, (name) => !onlyCode || kindOf(name) === 'code');
    return { names: names.map((name) => ({ name, kind: kindOf(name) })), typed };
  }

  forget(path: string): void {
    this.contexts.delete(path);
  }
}
