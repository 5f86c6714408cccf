// What the setup scripts need from the machine. Everything in this folder uses only Node's built-ins,
// because it runs before the dependencies are installed.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';

/** An error that the user can fix. Its message has the cause and the remedy. */
export class SetupError extends Error {}

export const isWindows = process.platform === 'win32';

/** Outside the checkout, so that clones share what is installed there. */
export function cacheFolder() {
  const base = process.env.XDG_CACHE_HOME || (isWindows && process.env.LOCALAPPDATA) || join(homedir(), '.cache');
  return process.env.MODE4_CACHE || join(base, 'mode4');
}

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The first of these programs that exists. Each is an absolute path, or a name to look for on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const endings = isWindows ? ['.exe', '.cmd'] : [''];
  const places = (name) => folders.flatMap((folder) => endings.map((ending) => join(folder, name + ending)));
  return names.flatMap((name) => (isAbsolute(name) ? [name] : places(name))).find(isProgram);
}

/** The program that an environment variable names, if it is set. */
export function programFromSetting(variable) {
  const name = process.env[variable];
  if (!name) return undefined;
  const program = findProgram(name);
  if (!program) throw new SetupError(`${variable} is '${name}', which is not a program. Correct it, or unset it.`);
  return program;
}

/** Runs a program to its end, showing its output, and says whether it succeeded. */
export function succeeds(program, args, options = {}) {
  // Windows starts a batch file only through the shell.
  const shell = program.endsWith('.cmd');
  const quote = (text) => (shell ? `"${text}"` : text);
  return spawnSync(quote(program), args.map(quote), { stdio: 'inherit', shell, ...options }).status === 0;
}

/** Runs a script's body. A SetupError is shown as its message, without a stack trace. */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(`error: ${error.message}`);
    process.exitCode = 1;
  }
}

/** Installs Debian packages. False if it did not try: nobody is asked for a password, so it takes root. */
export function installWithApt(packages) {
  const apt = findProgram('apt-get');
  if (!apt || process.getuid?.() !== 0) return false;
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  succeeds(apt, ['update', '-qq'], { env });
  succeeds(apt, ['install', '-y', '-qq', '--no-install-recommends', ...packages], { env });
  return true;
}
