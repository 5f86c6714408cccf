// Compiling the bundle is a large part of a short command's time, so V8's bytecode is kept from one run to the next.
// This runs before there is a Host. The cache only saves time, so a failure to read or write it is ignored.
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheFolder } from '../host/node/cache-folder';

/** V8 checks its own version and flags, but of the source only the length, and it trusts the bytecode to be whole. */
function headerFor(bundle: string, bytecode: Buffer): string {
  const { size, mtimeMs, ctimeMs, ino } = statSync(bundle);
  return JSON.stringify([bundle, size, mtimeMs, ctimeMs, ino, process.version, process.arch, crc32(bytecode)]);
}

function readCache(path: string, bundle: string): Buffer | undefined {
  const stored = readFileSync(path);
  const end = stored.indexOf('\n');
  const bytecode = stored.subarray(end + 1);
  return stored.toString('utf8', 0, end) === headerFor(bundle, bytecode) ? bytecode : undefined;
}

function writeCache(path: string, header: string, bytecode: Buffer): void {
  const temporary = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    writeFileSync(temporary, Buffer.concat([Buffer.from(`${header}\n`), bytecode]));
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function ignoringErrors<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** As `require`. Bytecode exists only for the functions that have run, so each command has a cache of its own. */
export function requireCached(bundle: string, command: string): unknown {
  const require = createRequire(bundle);
  const path = ignoringErrors(() => join(cacheFolder(), 'bytecode', command));
  // Node has `crc32` from 20.15 on.
  if (!path || typeof crc32 !== 'function') return require(bundle);
  const { ctimeMs } = statSync(bundle);
  const cachedData = ignoringErrors(() => readCache(path, bundle));
  const source = `(function (exports, require, __filename, __dirname) {${readFileSync(bundle, 'utf8')}\n})`;
  const script = new Script(source, { filename: bundle, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    const save = (): void => {
      const bytecode = script.createCachedData();
      if (statSync(bundle).ctimeMs === ctimeMs) writeCache(path, headerFor(bundle, bytecode), bytecode);
    };
    process.once('exit', (status) => status === 0 && ignoringErrors(save));
  }
  const exports = {};
  script.runInThisContext()(exports, require, bundle, dirname(bundle));
  return exports;
}
