// Finds the user's SDCC.
import { UserError } from '../../../base/errors';
import { basename, dirname, join, resolve } from '../../../base/paths';
import type { Host } from '../../../host/host';
import type { BuildControl } from '../../build/build-control';
import { readRecord, writeRecord } from '../../build/run-record';
import { stampsOf } from '../../build/stamps';

export interface Sdcc {
  compiler: string;
  assembler: string;
  /** Such as `4.2.0 #13081`. */
  version: string;
  /** Its own folders, for the Z80. */
  includeDirs: string[];
  libraryDirs: string[];
}

/** The code of the error for a build that nobody asked for, and that would have to run SDCC. */
export const NOT_BUILT = 'not-built';

export const notBuiltError = (): UserError =>
  new UserError('This program has not been compiled since it last changed.', {
    code: NOT_BUILT,
    remedy: 'Build or run it.',
  });

const DOWNLOAD = 'download it from https://sdcc.sourceforge.net';
const OTHER_PLACE = 'If it is in another place, name it in the setting mode4.sdcc or in MODE4_SDCC.';

const LINUX_COMMANDS: [system: RegExp, command: string][] = [
  [/\b(debian|ubuntu)\b/, 'sudo apt install sdcc'],
  [/\b(fedora|rhel)\b/, 'sudo dnf install sdcc'],
  [/\barch\b/, 'sudo pacman -S sdcc'],
  [/\bsuse\b/, 'sudo zypper install sdcc'],
  [/\balpine\b/, 'sudo apk add sdcc'],
];

/** A Linux system that has an old SDCC has no newer one to install. */
function howToInstall({ environment, files }: Host, isTooOld: boolean): string {
  if (environment.platform === 'win32') return `To install it, ${DOWNLOAD} and run its setup program.`;
  if (environment.platform === 'darwin') return `Run 'brew ${isTooOld ? 'upgrade' : 'install'} sdcc', or ${DOWNLOAD}.`;
  const system =
    files
      .tryReadText('/etc/os-release')
      ?.match(/^ID(_LIKE)?=.*/gm)
      ?.join() ?? '';
  const command = isTooOld ? undefined : LINUX_COMMANDS.find(([pattern]) => pattern.test(system))?.[1];
  return command ? `Run '${command}'.` : `To install it, ${DOWNLOAD} and unpack it as ~/sdcc.`;
}

function usualFolders({ environment }: Host): string[] {
  const own = [join(environment.homeFolder, 'sdcc', 'bin')];
  if (environment.platform !== 'win32')
    return [...own, '/usr/local/bin', '/opt/homebrew/bin', '/opt/local/bin', '/opt/sdcc/bin', '/usr/libexec/sdcc'];
  const parents = ['ProgramFiles', 'ProgramFiles(x86)', 'SystemDrive'].flatMap(
    (name) => environment.variable(name) ?? [],
  );
  return [...own, ...parents.map((parent) => join(`${parent}\\`, 'SDCC', 'bin'))];
}

function candidatesFor(host: Host, named: string | undefined): string[] {
  const { processes, environment } = host;
  const home = environment.homeFolder;
  if (!named) {
    const usual = usualFolders(host).map((folder) => processes.find('sdcc', home, [folder]));
    return [...new Set([processes.find('sdcc', home), ...usual])].flatMap((path) => path ?? []);
  }
  const path = resolve(named.replace(/^~(?=[\\/])/, () => home));
  const found =
    processes.find(/[\\/]/.test(named) ? path : named, home) ?? processes.find('sdcc', home, [path, join(path, 'bin')]);
  if (found) return [found];
  const remedy = "Correct the setting mode4.sdcc or the variable MODE4_SDCC, which name SDCC's program or its folder.";
  throw new UserError(`There is no SDCC at ${named}.`, { code: 'no-sdcc', remedy });
}

/** The answer is kept until the compiler's file changes. */
async function describe(host: Host, compiler: string, control: BuildControl | undefined): Promise<Sdcc | undefined> {
  const recordPath = join(host.scratch.folderFor(compiler, 'version'), 'version.json');
  const stamp = `${compiler} ${stampsOf(host, [compiler])[compiler]}`;
  const known = readRecord<{ stamp: string; sdcc: Sdcc }>(host, recordPath);
  if (known?.stamp === stamp && host.files.exists(compiler)) return known.sdcc;
  if (!control) throw notBuiltError();

  const folder = dirname(compiler);
  const ask = async (...args: string[]): Promise<string> =>
    (await host.processes.run({ program: compiler, args, cwd: folder, signal: control.signal })).output.replaceAll(
      '\r',
      '',
    );
  const [banner, searched] = await Promise.all([ask('--version'), ask('-mz80', '--print-search-dirs')]);
  const version = /^SDCC\b.*?\b(\d+\.\d+\.\d+(?: #\d+)?)/m.exec(banner)?.[1];
  if (!version) return undefined;
  const foldersUnder = (heading: string): string[] => {
    const lines =
      searched
        .split(`${heading}:\n`)[1]
        ?.split(/^\w+:$/m)[0]
        .split('\n') ?? [];
    return [...new Set(lines.filter(Boolean).map((line) => resolve(folder, line)))];
  };
  // Fedora puts `sdcc-` before the name of each program.
  const name = basename(compiler).startsWith('sdcc-sdcc') ? 'sdcc-sdasz80' : 'sdasz80';
  const assembler = host.processes.find(name, folder, [folder, ...foldersUnder('programs')]) ?? name;
  const sdcc = {
    compiler,
    assembler,
    version,
    includeDirs: foldersUnder('includedir'),
    libraryDirs: foldersUnder('libdir'),
  };
  writeRecord(host, recordPath, { stamp, sdcc });
  return sdcc;
}

/** From 4.2 on, arguments are passed in registers, as devkitSMS needs. */
function isRecent({ version }: Sdcc): boolean {
  const [major, minor] = version.split('.').map(Number);
  return major > 4 || (major === 4 && minor >= 2);
}

/** `named` is the user's setting. Throws a `UserError` that says how to install SDCC. */
export async function findSdcc(host: Host, named: string | undefined, control?: BuildControl): Promise<Sdcc> {
  const { refusal } = host.processes;
  if (refusal && !control) throw notBuiltError();
  if (refusal) throw new UserError(`Cannot run SDCC: ${refusal.reason}.`, { code: 'cannot-run', ...refusal });
  let problem = 'This program is in C, and the compiler SDCC is not installed.';
  let isTooOld = false;
  for (const path of candidatesFor(host, named || host.environment.variable('MODE4_SDCC'))) {
    const sdcc = await describe(host, path, control);
    if (sdcc && isRecent(sdcc)) return sdcc;
    isTooOld = !!sdcc;
    problem = sdcc
      ? `${path} is SDCC ${sdcc.version}, but 4.2 or later is needed.`
      : `${path} is not SDCC, or does not work.`;
  }
  throw new UserError(problem, { code: 'no-sdcc', remedy: `${howToInstall(host, isTooOld)} ${OTHER_PLACE}` });
}
