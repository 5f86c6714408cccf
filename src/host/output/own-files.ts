// How Mode 4 recognises a ROM, a dump or converted art that it wrote, although the bytes have no signature.
import { attempt } from '../../base/errors';
import { join, withoutExtension } from '../../base/paths';
import { encodeUtf8, lastIndexOfText, latin1 } from '../../base/text';
import type { Files } from '../files';
import type { Codecs, Platform } from '../host';
import type { AtomicWriter } from './atomic-writer';
import type { PlannedOutput } from './replace-rule';

export const checksumOf = (codecs: Codecs, bytes: Uint8Array): string =>
  codecs.crc32(bytes).toString(16).padStart(8, '0');

const MAX_SYMBOLS_SIZE = 256 << 20;

/** The checksum of the ROM that a symbol file describes, and whether Mode 4 wrote the file. */
export function romNamedBy(files: Files, symbolsPath: string): { checksum: string; isOwn: boolean } | undefined {
  const bytes = files.tryRead(symbolsPath, MAX_SYMBOLS_SIZE);
  const at = bytes ? lastIndexOfText(bytes, '[rom checksum]') : -1;
  if (!bytes || at < 0) return undefined;
  const checksum = /\]\s+([0-9a-f]{8})/.exec(latin1(bytes.subarray(at, at + 32)))?.[1];
  return checksum ? { checksum, isOwn: latin1(bytes.subarray(0, 32)).includes('; Written by Mode 4') } : undefined;
}

const ENTRIES_PER_FILE = 64;

/**
 * The record is a cache in the user's own folder, spread over 256 small files, so that projects stay clean and it
 * cannot grow for ever. A lost entry costs one needless backup.
 */
export class OwnFiles {
  /** The text of the files that could not be written, as when the host is confined to a folder. */
  private readonly unwritten = new Map<string, string>();

  constructor(
    private readonly platform: Platform,
    private readonly files: Files,
    private readonly writer: AtomicWriter,
  ) {}

  /** What the symbol files beside a ROM say about who built it. */
  builderOf(romPath: string, rom: Uint8Array): 'mode4' | 'wlalink' | undefined {
    const checksum = checksumOf(this.platform.codecs, rom);
    for (const path of [`${romPath}.sym`, `${withoutExtension(romPath)}.sym`]) {
      const named = romNamedBy(this.files, path);
      if (named?.checksum === checksum) return named.isOwn ? 'mode4' : 'wlalink';
    }
    return undefined;
  }

  isRecorded(output: PlannedOutput, bytes: Uint8Array): boolean {
    const { entries, entry } = this.lookUp(output, bytes);
    return entries.includes(entry);
  }

  record(output: PlannedOutput, bytes: Uint8Array): void {
    const { file, entries, entry } = this.lookUp(output, bytes);
    if (entries.includes(entry)) return;
    const others = entries.filter((other) => other.slice(0, 8) !== entry.slice(0, 8));
    const data = [...others, entry].slice(-ENTRIES_PER_FILE).join('\n');
    if (attempt(() => this.writer.writeAll([{ path: file, data, reproducible: true }]))) this.unwritten.set(file, data);
    else this.unwritten.delete(file);
  }

  private lookUp({ path, kind }: PlannedOutput, bytes: Uint8Array): { file: string; entries: string[]; entry: string } {
    const { codecs, environment } = this.platform;
    const pathHash = checksumOf(codecs, encodeUtf8(this.files.keyOf(path)));
    const file = join(environment.cacheFolder, 'outputs-1', pathHash.slice(0, 2));
    const entries = (this.unwritten.get(file) ?? this.files.tryReadText(file, 1 << 16))?.split('\n') ?? [];
    return { file, entries, entry: `${pathHash} ${kind} ${bytes.length} ${checksumOf(codecs, bytes)}` };
  }
}
