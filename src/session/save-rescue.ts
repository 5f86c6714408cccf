// A session writes its cartridge save only at intervals. The unwritten part is kept in memory that it shares
// with the extension host, which writes that if the session's worker dies.
import { attempt, UserError } from '../base/errors';
import { basename } from '../base/paths';
import { decodeUtf8, encodeUtf8 } from '../base/text';
import type { Host } from '../host/host';
import { hasChangedOnDisk, MAX_SAVE_SIZE, writeProgress } from '../project/saves/battery-save';

export interface UnwrittenSave {
  path: string;
  bytes: Uint8Array;
  /** The checksum of the file that may be replaced without a backup, if any may. */
  mayReplace?: string;
}

const MAX_PATH_SIZE = 32 << 10;
const SIZES_SIZE = 8;
const HEADER_SIZE = SIZES_SIZE + 8;

export class SaveRescue {
  /** The size of the save (0 if there is none), and that of the path. */
  private readonly sizes: Int32Array;
  private readonly checksum: Uint8Array;
  private readonly bytes: Uint8Array;
  private readonly path: Uint8Array;

  constructor(readonly memory = new SharedArrayBuffer(HEADER_SIZE + MAX_SAVE_SIZE + MAX_PATH_SIZE)) {
    this.sizes = new Int32Array(memory, 0, 2);
    this.checksum = new Uint8Array(memory, SIZES_SIZE, HEADER_SIZE - SIZES_SIZE);
    this.bytes = new Uint8Array(memory, HEADER_SIZE, MAX_SAVE_SIZE);
    this.path = new Uint8Array(memory, HEADER_SIZE + MAX_SAVE_SIZE);
  }

  /** A thread is never stopped within one `set`, so the bytes are always those of one moment. */
  keep(save: UnwrittenSave | undefined): void {
    if (save) {
      const path = encodeUtf8(save.path);
      this.path.set(path);
      this.sizes[1] = path.length;
      this.checksum.fill(0).set(encodeUtf8(save.mayReplace ?? ''));
      this.bytes.set(save.bytes);
    }
    this.sizes[0] = save?.bytes.length ?? 0;
  }

  /** Returns a warning for the user, if there is one. */
  write(host: Host): string | undefined {
    const [size, pathSize] = this.sizes;
    if (size === 0) return undefined;
    const [path, data] = [decodeUtf8(this.path.slice(0, pathSize)), this.bytes.slice(0, size)];
    const backUp = hasChangedOnDisk(host, path, decodeUtf8(this.checksum.slice()));
    const backup = attempt(() => writeProgress(host, { kind: 'save', path, data, backUp }));
    if (backup instanceof UserError) return backup.message;
    return backup && `What ${basename(path)} held before this game is kept as ${basename(backup.copy)}.`;
  }
}
