import { equalBytes } from '../base/equal';
import { orUndefined } from '../base/errors';
import { decodeText } from '../base/text';
import { FileMap } from '../host/file-map';
import type { FileStats } from '../host/file-system';
import { checkSize, MAX_FILE_SIZE } from '../host/files';
import { FolderCache } from '../host/folder-cache';
import type { Host } from '../host/host';

/** The coarsest file times in use (FAT). A file read sooner than this after it changed may change again unnoticed. */
const CLOCK_TICK_MS = 2000;

interface Contents {
  stats: FileStats;
  bytes: Uint8Array;
  settled: boolean;
}

const sameVersion = (a: FileStats, b: FileStats): boolean =>
  a.size === b.size && a.mtimeMs === b.mtimeMs && a.ctimeMs === b.ctimeMs && a.inode === b.inode;

/**
 * The files as one build sees them: each folder is listed and each file is read at most once. A file that is as the
 * previous build saw it has the very same bytes object.
 */
export class Disk extends FolderCache {
  private readonly contents = new Map<string, Contents>();
  private readonly unsaved: FileMap<Uint8Array>;
  private readonly earlier: Map<string, Contents> | undefined;

  /** `unsaved` has what an editor holds in place of some files. */
  constructor(
    readonly host: Host,
    previous?: Disk,
    unsaved: Iterable<readonly [string, Uint8Array]> = [],
  ) {
    super(host.files, host.trust);
    this.earlier = previous?.contents;
    this.unsaved = new FileMap(unsaved, this.keyOf);
  }

  isUnsaved(path: string): boolean {
    return this.unsaved.has(path);
  }

  /** As `Files.read`. */
  read(path: string, limit = MAX_FILE_SIZE): Uint8Array {
    const unsaved = this.unsaved.get(path);
    if (unsaved) return unsaved;
    const { files, clock } = this.host;
    const known = this.contents.get(path);
    const stats = known?.stats ?? files.stat(path);
    checkSize(path, stats.size, limit);
    if (known) return known.bytes;

    let contents = this.earlier?.get(path);
    if (!contents?.settled || !sameVersion(contents.stats, stats)) {
      const settled = clock.date() - stats.ctimeMs > CLOCK_TICK_MS;
      const bytes = files.readStart(path, stats.size, stats);
      contents = { stats, settled, bytes: contents && equalBytes(contents.bytes, bytes) ? contents.bytes : bytes };
    }
    this.contents.set(path, contents);
    return contents.bytes;
  }

  tryRead(path: string, limit?: number): Uint8Array | undefined {
    return orUndefined(() => this.read(path, limit));
  }

  tryReadText(path: string, limit?: number): string | undefined {
    const bytes = this.tryRead(path, limit);
    return bytes && decodeText(bytes);
  }
}
