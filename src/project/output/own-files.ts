// How Mode 4 knows a ROM, a dump or converted art that it wrote, although the bytes have no signature.
import { homedir } from 'node:os';
import { join } from 'node:path';
import * as zlib from 'node:zlib';
import { crc32 } from '../../core/crc32';
import { fileKey } from '../files/identity';
import { withoutExtension } from '../files/paths';
import { readFile } from '../files/read-file';
import { WriteError, writeTogether } from '../atomic-write';
import type { PlannedOutput } from './replace-rule';

/** Node has its own CRC from 20.15 on. */
export const checksumOf = (bytes: Uint8Array): string => (zlib.crc32 ?? crc32)(bytes).toString(16).padStart(8, '0');

const MAX_SYMBOLS_SIZE = 256 << 20;

/** The checksum of the ROM that a symbol file describes, and whether Mode 4 wrote the file. */
export function romNamedBy(symbolsPath: string): { checksum: string; isOwn: boolean } | undefined {
  const bytes = readFile(symbolsPath, MAX_SYMBOLS_SIZE);
  const at = typeof bytes === 'string' ? -1 : bytes.indexOf('[rom checksum]');
  if (typeof bytes === 'string' || at < 0) return undefined;
  const checksum = /\]\s+([0-9a-f]{8})/.exec(bytes.toString('latin1', at, at + 32))?.[1];
  return checksum ? { checksum, isOwn: bytes.subarray(0, 32).includes('; Written by Mode 4') } : undefined;
}

/** What the symbol files beside a ROM say about who built it. */
export function builderOf(romPath: string, rom: Uint8Array): 'mode4' | 'wlalink' | undefined {
  const checksum = checksumOf(rom);
  for (const path of [`${romPath}.sym`, `${withoutExtension(romPath)}.sym`]) {
    const named = romNamedBy(path);
    if (named?.checksum === checksum) return named.isOwn ? 'mode4' : 'wlalink';
  }
  return undefined;
}

// The record is a cache in the user's own folder, spread over 256 small files, so that projects stay clean and it
// cannot grow for ever. A lost entry costs one needless backup.
const ENTRIES_PER_FILE = 64;

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? join('Library', 'Caches') : '.cache';
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), usual), 'mode4', 'outputs-1');
}

function lookUp({ path, kind }: PlannedOutput, bytes: Uint8Array): { file: string; entries: string[]; entry: string } {
  const place = checksumOf(Buffer.from(fileKey(path)));
  const file = join(cacheFolder(), place.slice(0, 2));
  const stored = readFile(file, 1 << 16);
  const entries = typeof stored === 'string' ? [] : stored.toString().split('\n');
  return { file, entries, entry: `${place} ${kind} ${bytes.length} ${checksumOf(bytes)}` };
}

export function isRecorded(output: PlannedOutput, bytes: Uint8Array): boolean {
  const { entries, entry } = lookUp(output, bytes);
  return entries.includes(entry);
}

export function record(output: PlannedOutput, bytes: Uint8Array): void {
  const { file, entries, entry } = lookUp(output, bytes);
  if (entries.includes(entry)) return;
  const others = entries.filter((other) => other.slice(0, 8) !== entry.slice(0, 8));
  try {
    writeTogether([{ path: file, data: [...others, entry].slice(-ENTRIES_PER_FILE).join('\n'), reproducible: true }]);
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
  }
}
