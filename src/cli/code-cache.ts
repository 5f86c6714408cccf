// Compiling the command's JavaScript costs as much as assembling a small game, so `npm run build` keeps V8's bytecode.
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/**
 * The cache is a copy of the bundle and then its bytecode, since V8 would take that of any source of equal length. It
 * would also take that of another system, as in a checkout that Windows shares with WSL, and run it wrongly.
 */
export const cachePathOf = (bundle: string): string => `${bundle}.${process.platform}-${process.arch}.cache`;

function bytecodeFor(source: Buffer, cachePath: string): Buffer | undefined {
  const cache = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
  return cache?.subarray(0, source.length).equals(source) ? cache.subarray(source.length) : undefined;
}

/**
 * Runs a CommonJS bundle. V8 ignores bytecode from another of its versions, and compiles as usual.
 * Returns what saves the bytecode of all that has run so far.
 */
export function runBundle(path: string, beforeRunning?: () => void): () => void {
  const source = readFileSync(path);
  const cachePath = cachePathOf(path);
  const script = new Script(`(function (require, __dirname) {${source}\n})`, {
    filename: path,
    cachedData: bytecodeFor(source, cachePath),
  });
  beforeRunning?.();
  script.runInThisContext()(createRequire(path), dirname(path));
  return () => {
    const temporary = `${cachePath}.${process.pid}`;
    writeFileSync(temporary, Buffer.concat([source, script.createCachedData()]));
    renameSync(temporary, cachePath);
  };
}
