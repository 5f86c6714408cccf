import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { FileMap } from '../host/file-map';
import type { Host } from '../host/host';
import { Spellings } from '../host/spellings';

export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** The URIs by which the editor knows files. One file can be open under several, such as through a link. */
export class ClientUris {
  /** The one that was edited last comes last. */
  private readonly open: FileMap<string[]>;
  /** The URI of each file and folder that the editor has named. Editors escape differently: `c:` or `c%3A`. */
  private readonly encoded = new Map<string, string>();
  private readonly spellings: Spellings;

  constructor(host: Host, findKey: (path: string) => string) {
    this.spellings = new Spellings(host);
    this.open = new FileMap([], findKey);
  }

  addRoot(uri: string): void {
    const folder = pathOf(uri);
    if (folder === undefined) return;
    this.spellings.addRoot(folder);
    this.noteEncoding(uri.replace(/\/$/, ''));
  }

  /** For a document that has been opened or edited. */
  use(path: string, uri: string): void {
    this.open.set(path, [...this.others(path, uri), uri]);
    if (this.encoded.get(path) !== uri) this.noteEncoding(uri);
    this.spellings.addFile(path);
  }

  /** Returns another URI under which the file is still open. */
  close(path: string, uri: string): string | undefined {
    const others = this.others(path, uri);
    if (others.length > 0) this.open.set(path, others);
    else this.open.delete(path);
    this.spellings.forgetFile(path);
    return others.at(-1);
  }

  uriOf(path: string): string {
    return this.allOf(path).at(-1)!;
  }

  /** Every URI under which a file is open, or else the one that the editor would open it by. */
  allOf(path: string): string[] {
    return this.open.get(path) ?? [this.encode(this.spellings.of(path))];
  }

  private noteEncoding(uri: string): void {
    for (let end = uri.length; end > 'file:///'.length; end = uri.lastIndexOf('/', end - 1)) {
      const path = pathOf(uri.slice(0, end));
      if (path !== undefined) this.encoded.set(path, uri.slice(0, end));
    }
  }

  private encode(path: string): string {
    const plain = pathToFileURL(path).href;
    for (let part = path; part !== dirname(part); part = dirname(part)) {
      const start = this.encoded.get(part);
      if (start !== undefined) return start + plain.slice(pathToFileURL(part).href.length);
    }
    return plain;
  }

  private others(path: string, uri: string): string[] {
    return this.open.get(path)?.filter((other) => other !== uri) ?? [];
  }
}
