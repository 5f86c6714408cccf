import { equalBytes } from '../../src/base/equal';
import { latin1 } from '../../src/base/text';
import type { PageData } from '../../src/project/web/page-data';
import { fromBase64 } from './packing';

/** Version 1 of the format: the bytes of a .sav file, in Base64. */
const KEY_PREFIX = 'mode4:save:1';

const REFUSED =
  'This browser does not let the page store saves. To keep your progress, download the save from the menu.';
const DAMAGED = 'The stored save is damaged, so the game starts without it.';
const OTHER_TAB = 'The game has saved in another tab. Restart to go on from that save; saving here replaces it.';

/** The cartridge save in the browser's storage. The storage is local because that can be written as a page closes. */
export class SaveStore {
  /** False while the browser refuses. */
  isStoring = true;
  private readonly key: string;
  /** The newest save, stored or not. */
  private latest?: Uint8Array;

  constructor(
    { cartridge, saveId }: PageData,
    private readonly notify: (text: string) => void,
  ) {
    this.key = `${KEY_PREFIX}:${cartridge}:${saveId}`;
    // Some browsers read, but refuse to write.
    this.withStorage((storage) => {
      storage.setItem(KEY_PREFIX, '');
      storage.removeItem(KEY_PREFIX);
    });
    window.addEventListener('storage', ({ key, newValue }) => key === this.key && newValue && notify(OTHER_TAB));
  }

  load(): Uint8Array | undefined {
    // What could not be stored is newer than what was.
    if (!this.isStoring && this.latest) return this.latest;
    try {
      const text = localStorage.getItem(this.key);
      if (text !== null) this.latest = this.decode(text);
    } catch {
      // The constructor has said so.
    }
    return this.latest;
  }

  /** Stores the cartridge's RAM, if the game has changed it. */
  update(bytes: Uint8Array | undefined): void {
    if (!bytes || equalBytes(bytes, this.latest)) return;
    this.latest = bytes.slice();
    this.withStorage((storage) => storage.setItem(this.key, btoa(latin1(bytes))));
  }

  private decode(text: string): Uint8Array | undefined {
    try {
      return fromBase64(text);
    } catch {
      this.withStorage((storage) => storage.setItem(`${this.key}:damaged`, text));
      return void this.notify(DAMAGED);
    }
  }

  private withStorage(action: (storage: Storage) => void): void {
    try {
      action(localStorage);
      this.isStoring = true;
    } catch {
      if (this.isStoring) this.notify(REFUSED);
      this.isStoring = false;
    }
  }
}
