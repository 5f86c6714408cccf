// code-server is VS Code's own workbench and extension host, served to a browser.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findConda, installFromCondaForge, isComplete } from './conda.mjs';
import { cacheFolder, findProgram, isWindows, programFromSetting, SetupError } from './system.mjs';

const PACKAGE = 'code-server>=4.114';
const START_SECONDS = 120;
const PORT_REFUSED = /listen (EADDRINUSE|EACCES)/;
const REMEDY = 'install code-server yourself, on PATH or named in MODE4_CODE_SERVER.';

/** Keeps the welcome page, the chat and the tips out of the way of the code. */
const QUIET_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.tips.enabled': false,
  'chat.disableAIFeatures': true,
  'extensions.ignoreRecommendations': true,
  'git.openRepositoryInParentFolders': 'never',
  'telemetry.telemetryLevel': 'off',
  'security.workspace.trust.enabled': false,
};

/** Finds code-server, installing it from conda-forge if need be, and returns how to start it. */
export function installCodeServer() {
  const prefix = join(cacheFolder(), 'code-server');
  const own = programFromSetting('MODE4_CODE_SERVER') ?? (isComplete(prefix) ? undefined : findProgram('code-server'));
  if (own) return { program: own, args: [], path: process.env.PATH };

  if (!isComplete(prefix)) {
    if (isWindows) throw new SetupError('code-server does not run on Windows. Use desktop VS Code, or work in WSL.');
    if (!findConda()) {
      throw new SetupError(
        'code-server was not found, and no conda program was found to install it. Put micromamba, mamba or conda on PATH and try ' +
          `again. Or ${REMEDY}`,
      );
    }
    console.log(`Installing code-server into ${prefix}...`);
    if (!installFromCondaForge(prefix, PACKAGE)) {
      throw new SetupError(`code-server could not be installed from conda-forge. Check the connection, or ${REMEDY}`);
    }
  }
  // The package's launcher splits arguments at spaces, so it is bypassed. Debugging needs the package's own Node.
  return {
    program: join(prefix, 'bin', 'node'),
    args: [join(prefix, 'share', 'code-server', 'out', 'node', 'entry.js')],
    path: join(prefix, 'bin') + delimiter + process.env.PATH,
    builtIn: join(prefix, 'share', 'code-server', 'lib', 'vscode', 'extensions'),
  };
}

/** One code-server with its settings, extensions and password in a folder of its own. */
export class CodeServer {
  #launcher = installCodeServer();
  #child;
  #options = [];

  /** `settings` are for a new profile. An existing profile keeps its own. */
  constructor(profile, settings = {}) {
    this.profile = profile;
    this.configFile = join(profile, 'config.yaml');
    this.settingsFile = join(profile, 'User', 'settings.json');
    mkdirSync(join(profile, 'User'), { recursive: true, mode: 0o700 });
    if (!existsSync(this.settingsFile)) {
      writeFileSync(this.settingsFile, JSON.stringify({ ...QUIET_SETTINGS, ...settings }, null, 2));
    }
  }

  /** Leaves out all other built-in extensions, so that a window loads sooner. A code-server of the user's own keeps all. */
  keepOnlyBuiltIn(names) {
    const { builtIn } = this.#launcher;
    if (!builtIn) return;
    const folder = join(this.profile, 'built-in');
    mkdirSync(folder);
    for (const name of names) symlinkSync(join(builtIn, name), join(folder, name));
    this.#options.push('--builtin-extensions-dir', folder);
  }

  #command(args) {
    const { program, path } = this.#launcher;
    // These would override the password and the address, or hand the call to an editor that is already running.
    const inherited = /^(VSCODE_|CODE_SERVER_|(HASHED_)?PASSWORD$|PORT$|NODE_OPTIONS$)/;
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
    const folders = ['--user-data-dir', this.profile, '--extensions-dir', join(this.profile, 'extensions')];
    return [
      program,
      [...this.#launcher.args, ...folders, '--config', this.configFile, ...this.#options, ...args],
      // The compile cache saves each window's extension host from compiling VS Code again.
      { ...env, PATH: path, EXTENSIONS_GALLERY: '{}', NODE_COMPILE_CACHE: join(this.profile, 'compile-cache') },
    ];
  }

  installExtensions(...vsixFiles) {
    const [program, args, env] = this.#command([
      ...vsixFiles.flatMap((file) => ['--install-extension', file]),
      '--force',
    ]);
    const { status, stdout, stderr } = spawnSync(program, args, { env, encoding: 'utf8' });
    if (status !== 0) throw new SetupError(`code-server did not install the extension:\n${stdout}${stderr}`);
  }

  /**
   * Listens on the loopback address only, and resolves to its URL. It takes any free port if `port` is 0 or is taken.
   * The bare URL opens `folder`.
   */
  async start({ auth, port = 0, folder }) {
    try {
      return await this.#listen(auth, port, folder);
    } catch (error) {
      // A port that is found free may be taken before the server has started.
      if (port === 0 || !PORT_REFUSED.test(error.message)) throw error;
      await this.stop();
      return this.#listen(auth, 0, folder);
    }
  }

  #listen(auth, port, folder) {
    const quiet = ['--disable-telemetry', '--disable-update-check', '--disable-proxy'];
    const listen = ['--auth', auth, '--bind-addr', `127.0.0.1:${port}`];
    const [program, args, env] = this.#command([...listen, ...quiet, ...(folder ? [folder] : [])]);
    // In a process group of its own, so that its children can be ended with it.
    const child = spawn(program, args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    this.#child = child;
    this.exited = new Promise((resolve) => child.on('exit', resolve).on('error', resolve));
    process.on('exit', this.#kill);
    for (const signal of SIGNALS) process.on(signal, exitOnSignal);

    return new Promise((resolve, reject) => {
      let log = '';
      const fail = (what) => reject(new SetupError(`code-server ${what}. It said:\n${log}`));
      const timer = setTimeout(() => fail(`did not start within ${START_SECONDS} s`), START_SECONDS * 1000).unref();
      const read = (data) => {
        log = (log + data).slice(-4000);
        if (PORT_REFUSED.test(log)) fail(`could not use port ${port}`);
        const url = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log)?.[1];
        if (!url) return;
        clearTimeout(timer);
        resolve(url);
      };
      child.stdout.on('data', read);
      child.stderr.on('data', read);
      this.exited.then(() => fail('stopped'));
    });
  }

  #kill = () => {
    try {
      process.kill(-this.#child.pid, 'SIGKILL');
    } catch {
      // It has already exited.
    }
  };

  async stop() {
    if (!this.#child) return;
    this.#kill();
    process.off('exit', this.#kill);
    for (const signal of SIGNALS) process.off(signal, exitOnSignal);
    await this.exited;
  }
}

// Node runs no exit handler when a signal ends it, and a detached child does not get the terminal's Ctrl+C.
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const exitOnSignal = () => process.exit(130);

/**
 * The address that opens a folder. `payload` maps workbench options, such as `openFile`, to absolute paths.
 */
export function workbenchUrl(url, folder, payload = {}) {
  const remote = (path) => `vscode-remote://${new URL(url).host}${path.split('/').map(encodeURIComponent).join('/')}`;
  const pairs = Object.entries(payload).map(([name, path]) => [name, remote(path)]);
  const query = pairs.length > 0 ? `&payload=${encodeURIComponent(JSON.stringify(pairs))}` : '';
  return `${url}/?folder=${encodeURIComponent(folder).replaceAll('%2F', '/')}${query}`;
}
