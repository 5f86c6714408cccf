// The files of `screenshot` and `expect-screen`.
import { decodePicture } from '../../assets/pictures/decode';
import { screenOf } from '../../assets/pictures/screen';
import type { Diagnostic } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import { dirname, resolveWritten } from '../../base/paths';
import type { MachineConfig } from '../../core/config';
import type { Machine } from '../../core/machine';
import type { Failure } from '../../debugger/failure';
import { isPictureCommand, type Command, type PictureCommand } from '../../debugger/script/commands';
import { BAD_SCRIPT } from '../../debugger/script/compile-script';
import type { Host } from '../../host/host';
import { describeBackup } from '../../host/output/backups';
import { pngOf } from '../captures/screenshot';
import { withTargetName } from '../targets';
import { checkScreenshot, type Screenshot } from '../testing/expected-screen';

export interface PictureOptions {
  target?: string;
  /** The files that the program was made from, which no screenshot may replace. */
  inputs: readonly string[];
}

type Console = Pick<MachineConfig, 'model' | 'region'>;

/** A command's file, with `{model}`, `{region}` and `{target}` filled in. */
function pictureFileOf(
  host: Host,
  { file }: PictureCommand,
  { model, region }: Console,
  target?: string,
): { name: string; path: string } {
  const name = withTargetName(file.text, target).replaceAll('{model}', model).replaceAll('{region}', region);
  const folder = dirname(file.span.file);
  return { name, path: host.files.find(folder, name) ?? resolveWritten(folder, name) };
}

export class ScriptPictures {
  constructor(
    private readonly host: Host,
    private readonly options: PictureOptions,
  ) {}

  /** The screenshots that could not be written, found before anything runs. */
  check(commands: readonly Command[], console: Console): Diagnostic[] {
    const { host, options } = this;
    return commands.filter(isPictureCommand).flatMap((command) => {
      if (command.kind !== 'screenshot') return [];
      const { name, path } = pictureFileOf(host, command, console, options.target);
      const error = attempt(() => host.outputs.check([{ kind: 'screenshot', path }], options.inputs));
      if (!(error instanceof UserError)) return [];
      return { ...error.diagnostic, code: BAD_SCRIPT, message: cannotWrite(name, error), span: command.file.span };
    });
  }

  /** Writes or compares the picture. `warn` is told of a file that was moved out of the way. */
  perform(command: PictureCommand, machine: Machine, warn: (text: string) => void): Failure | undefined {
    const { host, options } = this;
    if (command.kind === 'expect-screen')
      return checkScreenshot(this.expected(command, machine.config), screenOf(machine));
    const { name, path } = pictureFileOf(host, command, machine.config, options.target);
    const data = pngOf(screenOf(machine));
    const backups = attempt(() => host.outputs.write([{ kind: 'screenshot', path, data }], options.inputs));
    if (backups instanceof UserError)
      return { kind: 'script', message: cannotWrite(name, backups), span: command.span };
    for (const backup of backups) warn(describeBackup(backup));
    return undefined;
  }

  pathOf(command: PictureCommand, console: Console): string {
    return pictureFileOf(this.host, command, console, this.options.target).path;
  }

  /** The pictures that it compares with, other than those that it writes itself. */
  expectedPaths(commands: readonly Command[], console: Console): string[] {
    const pathsOf = (kind: Command['kind']): string[] =>
      commands.flatMap((command) =>
        isPictureCommand(command) && command.kind === kind ? this.pathOf(command, console) : [],
      );
    const written = new Set(pathsOf('screenshot'));
    return pathsOf('expect-screen').filter((path) => !written.has(path));
  }

  /** It is read when it is needed, since an earlier line may have written it. */
  expected(command: PictureCommand, console: Console): Screenshot {
    const { name, path } = pictureFileOf(this.host, command, console, this.options.target);
    return { name, path, span: command.span, expected: attempt(() => decodePicture(this.host.files.read(path))) };
  }
}

const cannotWrite = (name: string, error: UserError): string => `Cannot write ${name}: ${error.reason}.`;
