// Compiling a bundle is a large part of its start, so V8's bytecode is kept from one run to the next.
// This runs before there is a Host. The cache only saves time, so a failure to read or write it is ignored.
import { isAscii } from 'node:buffer';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { cacheFolder } from './cache-folder';

/** Each project runs other parts of a command, so its first run in each of this many folders adds to the cache. */
const MAX_FOLDERS = 8;

interface Cache {
  bytecode: Buffer;
  /** Checksums of the folders in which it was made. */
  folders: number[];
}

/** V8 checks its own version and flags, but of the source only the length, and it trusts the bytecode to be whole. */
function headerFor(source: Buffer, { bytecode, folders }: Cache): string {
  const header = JSON.stringify([
    folders,
    source.length,
    crc32(source),
    process.version,
    process.arch,
    crc32(bytecode),
  ]);
  // V8 copies bytecode that does not start at a multiple of 8.
  return header + ' '.repeat(7 - (header.length % 8));
}

function readCache(path: string, source: Buffer): Cache | undefined {
  const stored = readFileSync(path);
  const end = stored.indexOf('\n');
  const header = stored.toString('utf8', 0, end);
  const cache = { bytecode: stored.subarray(end + 1), folders: [...JSON.parse(header)[0]] };
  return header === headerFor(source, cache) ? cache : undefined;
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
  const cache = ignoringErrors(() => readCache(path, source));
  // Latin-1 takes no decoding.
  const code = source.toString(isAscii(source) ? 'latin1' : 'utf8');
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${code}\n})`;
  const script = new Script(wrapped, { filename: bundle, cachedData: cache?.bytecode });
  const folders = cache && !script.cachedDataRejected ? cache.folders : [];
  const folder = (saveAfterMs === undefined && ignoringErrors(() => crc32(process.cwd()))) || 0;
  if (folders.length < MAX_FOLDERS && !folders.includes(folder)) {
    const save = (): void => {
      const bytecode = script.createCachedData();
      writeCache(path, headerFor(source, { bytecode, folders: [...folders, folder] }), bytecode);
    };
    if (saveAfterMs === undefined) process.once('exit', (status) => status === 0 && ignoringErrors(save));
    else setTimeout(() => ignoringErrors(save), saveAfterMs).unref();
  }
  const module = { exports: {} };
  script.runInThisContext()(module.exports, require, module, bundle, dirname(bundle));
  return module.exports;
}
