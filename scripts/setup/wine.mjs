// Node for Windows, which other systems run under Wine.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { findConda, installFromCondaForge, isComplete, markComplete } from './conda.mjs';
import {
  cacheFolder,
  findProgram,
  installWithApt,
  isWindows,
  programFromSetting,
  SetupError,
  succeeds,
} from './system.mjs';

const NODE_PACKAGE = 'nodejs=22';

const findWine = () => programFromSetting('MODE4_WINE') ?? findProgram('wine', 'wine64');

let triedToInstall = false;

/** Why the Windows tests cannot run on this machine, even after trying to install Wine. Undefined if they can. */
export function whyNoWindows() {
  if (isWindows) return undefined;
  if (process.arch !== 'x64' && !process.env.MODE4_WINE) return 'Wine needs an x64 processor to run Node for Windows.';
  if (!findWine() && !triedToInstall && findProgram('apt-get')) {
    triedToInstall = true;
    console.log('Installing Wine...');
    installWithApt(['wine', 'wine64']);
  }
  if (!findWine()) return 'Wine could not be installed. Put it on PATH, or set MODE4_WINE to its path.';
  if (isComplete(nodeFolder()) || findConda()) return undefined;
  return 'Installing Node for Windows needs a conda program. Put micromamba, mamba or conda on PATH.';
}

const nodeFolder = () => join(cacheFolder(), 'windows-node');

/** Installs what is missing, and returns how to start Node for Windows. `pathOf` gives a path as that sees it. */
export function installWindowsNode() {
  if (isWindows) return { program: process.execPath, args: [], env: process.env, pathOf: (path) => path };
  const obstacle = whyNoWindows();
  if (obstacle) throw new SetupError(obstacle);
  if (!isComplete(nodeFolder())) {
    console.log(`Installing Node for Windows into ${nodeFolder()}...`);
    if (!installFromCondaForge(nodeFolder(), NODE_PACKAGE, '--platform', 'win-64')) {
      throw new SetupError('Node for Windows could not be installed from conda-forge. Check the connection.');
    }
  }

  const [wine, prefix] = [findWine(), join(cacheFolder(), 'wine')];
  // With no display and no Mono, Gecko or menu builder, Wine opens no window and downloads nothing.
  const inherited = Object.entries(process.env).filter(([name]) => !/^((WAYLAND_)?DISPLAY|NODE_OPTIONS)$/.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    WINEPREFIX: prefix,
    WINEARCH: 'win64',
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    LC_ALL: 'C.UTF-8',
  };
  if (!isComplete(prefix)) {
    console.log(`Setting up Wine in ${prefix}...`);
    rmSync(prefix, { recursive: true, force: true });
    const run = (...args) => succeeds(wine, args, { env, stdio: 'ignore' });
    // Node refuses to start on the Windows 7 that Wine is at first.
    if (!run('wineboot', '--init') || !run('winecfg', '-v', 'win10')) {
      throw new SetupError(`Wine could not set up ${prefix}. Check that '${wine} wineboot' works.`);
    }
    markComplete(prefix);
  }
  const pathOf = (path) => `Z:${path.replaceAll('/', '\\')}`;
  return { program: wine, args: [join(nodeFolder(), 'node.exe')], env, pathOf };
}
