import { type Diagnostic } from '../../base/diagnostic';
import { deepEqual } from '../../base/equal';
import { formatWithOptionalFile, UserError } from '../../base/errors';
import { hex, plural, quoted } from '../../base/format';
import { resolveWritten } from '../../base/paths';
import type { ProgramPlace } from '../../debugger/video/video-messages';
import type { Host } from '../../host/host';
import { stampsOf, type Stamps } from '../../project/build/stamps';
import { ProgramLoader } from '../../project/loader';
import { parseLaunch, type LaunchOptions } from '../../session/launch-options';
import { UnattendedSession } from '../../session/unattended/unattended-session';
import type { ArgumentsOf, ToolName } from '../catalogue';
import type { Answer } from './answer';

interface Call {
  workspace: Workspace;
  signal: AbortSignal;
  /** For work that reads no messages, and so never sees `signal` change. */
  isCancelled(): boolean;
}

export type Tool<Name extends ToolName> = (args: ArgumentsOf<Name>, call: Call) => Answer | Promise<Answer>;

type ProgramArguments = Pick<ArgumentsOf<'play'>, 'program' | 'target' | 'defines' | 'model' | 'region'>;

const MAX_DIAGNOSTICS = 12;

/** The server's folder, and the game that was last played in it. */
export class Workspace {
  readonly loader: ProgramLoader;
  private played?: { session: UnattendedSession; stamps: Stamps };

  constructor(
    readonly host: Host,
    readonly folder: string,
  ) {
    this.loader = new ProgramLoader(host);
  }

  get session(): UnattendedSession {
    if (this.played) return this.played.session;
    throw new UserError('No game has been played.', { remedy: 'Call play first.' });
  }

  /** Whether a file of the game has changed since it was built. */
  get isStale(): boolean {
    const stamps = this.played?.stamps ?? {};
    return !deepEqual(stampsOf(this.host, Object.keys(stamps)), stamps);
  }

  /** The host would refuse a path outside the folder too, but would often call it missing. */
  resolve(given: string): string {
    const path = resolveWritten(this.folder, given);
    const { trust } = this.host;
    if (trust.mayRead(path)) return path;
    throw new UserError(`Cannot use ${quoted(given)}: ${trust.outsideReason}.`);
  }

  readonly shorten = (path: string): string => this.host.files.shortPath(path, this.folder);

  launchOptions({ program = '.', target, defines, model, region }: ProgramArguments): LaunchOptions {
    return parseLaunch({ program: this.resolve(program), searchRoot: this.folder, target, defines, model, region });
  }

  /** If the build fails, the earlier game stays. */
  async launch(options: LaunchOptions, signal: AbortSignal): Promise<UnattendedSession> {
    const session = new UnattendedSession(this.loader, this.shorten);
    try {
      await session.launch(options, signal);
    } catch (error) {
      session.close();
      throw error;
    }
    this.played?.session.close();
    this.played = { session, stamps: stampsOf(this.host, session.game.emulator.program.inputs ?? []) };
    return session;
  }

  /** `main.asm:92 in MovePlayer` */
  describePlace({ file, line, name, address }: ProgramPlace): string {
    const place = file ? `${this.shorten(file)}:${line}` : hex(address, 4);
    return name && name !== place ? `${place} in ${name}` : place;
  }

  /** Errors come first. */
  diagnosticLines(diagnostics: Diagnostic[], format = formatWithOptionalFile): string[] {
    const sorted = diagnostics.toSorted((a, b) => a.severity.localeCompare(b.severity));
    const more = sorted.length - MAX_DIAGNOSTICS;
    const lines = sorted.slice(0, MAX_DIAGNOSTICS).map((diagnostic) => format(diagnostic, this.shorten));
    return more > 0 ? [...lines, `(${plural(more, 'more message')} left out)`] : lines;
  }
}
