// Compiling a bundle is a large part of its start, so V8's bytecode is kept from one run to the next.
// This runs before there is a Host. The cache only saves time, so a failure to read or write it is ignored.
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheFolder } from './cache-folder';

/** V8 checks its own version and flags, but of the source only the length, and it trusts the bytecode to be whole. */
function headerFor(source: Buffer, bytecode: Buffer): string {
  return JSON.stringify([source.length, crc32(source), process.version, process.arch, crc32(bytecode)]);
}

function readCache(path: string, source: Buffer): Buffer | undefined {
  const stored = readFileSync(path);
  const end = stored.indexOf('\n');
  const bytecode = stored.subarray(end + 1);
  return stored.toString('utf8', 0, end) === headerFor(source, bytecode) ? bytecode : undefined;
}

function writeCache(path: string, header: string, bytecode: Buffer): void {
  const temporary = `${path}.${process.pid}.${Math.random()}`;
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

/**
 * As `require`. Bytecode exists only for the functions that have run, so each use of a bundle has a cache of its own
 * `name`. That is written at the exit, or after `saveAfterMs` for code that is ended without one.
 */
export function requireCached(bundle: string, name: string, saveAfterMs?: number): unknown {
  const require = createRequire(bundle);
  const path = ignoringErrors(() => join(cacheFolder(), 'bytecode', name));
  // Node has `crc32` from 20.15 on.
  if (!path || typeof crc32 !== 'function') return require(bundle);
  const source = readFileSync(bundle);
  const cachedData = ignoringErrors(() => readCache(path, source));
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source.toString()}\n})`;
  const script = new Script(wrapped, { filename: bundle, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    const save = (): void => {
      const bytecode = script.createCachedData();
      writeCache(path, headerFor(source, bytecode), bytecode);
    };
    if (saveAfterMs === undefined) process.once('exit', (status) => status === 0 && ignoringErrors(save));
    else setTimeout(() => ignoringErrors(save), saveAfterMs).unref();
  }
  const module = { exports: {} };
  script.runInThisContext()(module.exports, require, module, bundle, dirname(bundle));
  return module.exports;
}
