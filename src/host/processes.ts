import { UserError } from '../base/errors';
import { extname, isAbsolute, resolve } from '../base/paths';
import { codeOf, ignoringErrors, reasonOf, type FileStats } from './file-system';
import type { Platform } from './host';
import type { Trust } from './trust';

export interface ProcessRequest {
  /** A path, or a name to look for on PATH. */
  program: string;
  /** Each reaches the program as it is. No shell sees them. */
  args: string[];
  cwd: string;
  /** Added to the environment of this process. */
  env?: Record<string, string>;
  /** Ends the program, and all that it has started. */
  signal?: AbortSignal;
  /** Gets standard output and standard error as they come. */
  onOutput?(text: string): void;
}

export interface ProcessResult {
  /** Absent if a signal ended the program. */
  exitCode?: number;
  signal?: string;
  /** Standard output and standard error, in the order in which they came. Of a very long text, only the end. */
  output: string;
}

/** What a platform provides. It rejects with an error that has a POSIX `code` if the program cannot be started. */
export type Spawn = (request: ProcessRequest) => Promise<ProcessResult>;

const CANCELLED = 'cancelled';

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new UserError('The build was cancelled.', { code: CANCELLED });
}

export const isCancellation = (error: unknown): boolean =>
  error instanceof UserError && error.diagnostic.code === CANCELLED;

const runError = (program: string, reason: string, remedy?: string): UserError =>
  new UserError(`Cannot run ${program}: ${reason}.`, { code: 'cannot-run', remedy, reason });

/** Runs other programs, without a shell, and only in a trusted workspace. */
export class Processes {
  constructor(
    private readonly platform: Platform,
    private readonly trust: Trust,
  ) {}

  /** Why no program may run, as a clause, and what to do. */
  get refusal(): { reason: string; remedy: string } | undefined {
    if (this.trust.isRestricted) return { reason: 'the workspace is not trusted', remedy: 'Trust it first.' };
    if (this.trust.mayRunPrograms) return undefined;
    return { reason: "this server may not run a project's commands", remedy: 'Start it as mode4 mcp --allow-run.' };
  }

  /**
   * The file that a program's name means: a path from `cwd`, or a plain name in one of `folders`. Unlike in a Windows
   * shell, a plain name never means a file in `cwd`.
   */
  find(program: string, cwd: string, folders = this.searchPath): string | undefined {
    if (this.refusal) return undefined;
    const { environment } = this.platform;
    const isWindows = environment.platform === 'win32';
    const paths = /[\\/]/.test(program)
      ? [resolve(cwd, program.replaceAll('\\', '/'))]
      : folders.map((folder) => resolve(folder, program));
    const extensions = isWindows ? (environment.variable('PATHEXT') ?? '.COM;.EXE;.BAT;.CMD').split(';') : [];
    // npm installs `tool` for other shells beside `tool.cmd`, so the bare name comes last.
    const endings = extname(program) ? ['', ...extensions] : [...extensions, ''];
    const candidates = paths.flatMap((path) => endings.map((ending) => path + ending.toLowerCase()));
    const existing = candidates.filter(
      (path) => this.statOf(path)?.kind === 'file' || (isWindows && this.isAlias(path)),
    );
    return existing.find((path) => isWindows || this.statOf(path)!.permissions & 0o111) ?? existing[0];
  }

  /** Throws a `UserError` if the program cannot be started, or is cancelled. An exit code is for the caller to judge. */
  async run(request: ProcessRequest): Promise<ProcessResult> {
    const { program, cwd, signal } = request;
    const { refusal } = this;
    if (refusal) throw runError(program, refusal.reason, refusal.remedy);
    throwIfCancelled(signal);
    const path = this.find(program, cwd);
    if (!path) {
      if (/[\\/]/.test(program)) throw runError(program, 'it does not exist', 'Check its path.');
      throw runError(program, 'it is not on PATH', 'Install it, or write its path.');
    }
    const result = await this.platform.spawn({ ...request, program: path }).catch((error: unknown) => {
      if (codeOf(error) !== 'EACCES') throw runError(program, reasonOf(error));
      throw runError(program, 'it is not executable', 'Make it executable, or name the program that runs it first.');
    });
    throwIfCancelled(signal);
    return result;
  }

  /** A program from the Microsoft Store, such as Python, is on PATH as a kind of link that cannot be followed. */
  private isAlias(path: string): boolean {
    return /WindowsApps.*\.exe$/i.test(path) && !!ignoringErrors(() => this.platform.fileSystem.entryId(path));
  }

  /** A confined host that may run programs finds them outside its folder too. */
  private statOf(path: string): FileStats | undefined {
    return ignoringErrors(() => this.platform.fileSystem.stat(path));
  }

  /** A relative folder on PATH would let a project supply any program, so it is left out. */
  private get searchPath(): string[] {
    const { environment } = this.platform;
    const folders = (environment.variable('PATH') ?? '').split(environment.platform === 'win32' ? ';' : ':');
    return folders.map((folder) => folder.replace(/^"(.*)"$/, '$1')).filter((folder) => isAbsolute(folder));
  }
}
