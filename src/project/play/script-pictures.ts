// The files of `screenshot` and `expect-screen`.
import { decodePicture } from '../../assets/pictures/decode';
import { screenOf } from '../../assets/pictures/screen';
import type { Diagnostic } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import type { Machine } from '../../core/machine';
import type { Failure } from '../../debugger/failure';
import { isPictureCommand, type Command, type PictureCommand } from '../../debugger/script/commands';
import { BAD_SCRIPT } from '../../debugger/script/compile-script';
import type { Host } from '../../host/host';
import { describeBackup } from '../../host/output/backups';
import { pngOf } from '../captures/screenshot';
import { checkScreenshot, type Screenshot } from '../testing/expected-screen';
import { screenshotFile, type NamedConsole } from '../testing/screenshot-names';

export interface PictureOptions {
  target?: string;
  /** The files that the program was made from, which no screenshot may replace. */
  inputs: readonly string[];
}

export class ScriptPictures {
  constructor(
    private readonly host: Host,
    private readonly options: PictureOptions,
  ) {}

  /** The screenshots that could not be written, found before anything runs. */
  check(commands: readonly Command[], console: NamedConsole): Diagnostic[] {
    const { host, options } = this;
    return commands.filter(isPictureCommand).flatMap((command) => {
      if (command.kind !== 'screenshot') return [];
      const { name, path } = this.fileOf(command, console);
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
    const { name, path } = this.fileOf(command, machine.config);
    const data = pngOf(screenOf(machine));
    const backups = attempt(() => host.outputs.write([{ kind: 'screenshot', path, data }], options.inputs));
    if (backups instanceof UserError)
      return { kind: 'script', message: cannotWrite(name, backups), span: command.span };
    for (const backup of backups) warn(describeBackup(backup));
    return undefined;
  }

  pathOf(command: PictureCommand, console: NamedConsole): string {
    return this.fileOf(command, console).path;
  }

  /** The pictures that it compares with, other than those that it writes itself. */
  expectedPaths(commands: readonly Command[], console: NamedConsole): string[] {
    const pathsOf = (kind: Command['kind']): string[] =>
      commands.flatMap((command) =>
        isPictureCommand(command) && command.kind === kind ? this.pathOf(command, console) : [],
      );
    const written = new Set(pathsOf('screenshot'));
    return pathsOf('expect-screen').filter((path) => !written.has(path));
  }

  /** It is read when it is needed, since an earlier line may have written it. */
  expected(command: PictureCommand, console: NamedConsole): Screenshot {
    const { name, path } = this.fileOf(command, console);
    return { name, path, span: command.span, expected: attempt(() => decodePicture(this.host.files.read(path))) };
  }

  private fileOf({ file }: PictureCommand, console: NamedConsole): { name: string; path: string } {
    return screenshotFile(this.host, file.span.file, file.text, console, this.options.target);
  }
}

const cannotWrite = (name: string, error: UserError): string => `Cannot write ${name}: ${error.reason}.`;
