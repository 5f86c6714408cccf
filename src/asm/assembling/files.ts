import { plural } from '../../base/format';
import { LIMITS } from '../limits';
import type { AssemblyRequest } from '../request';
import { tokenize } from '../syntax/lexer';
import type { Source } from '../syntax/source';
import { decodeSource, readable } from '../syntax/source-text';

interface CachedSource {
  bytes: Uint8Array;
  source: Source;
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

export function fileNameOf(path: string): string {
  return path.slice(folderOf(path).length);
}

/** A name from the source, as `FileAccess` wants it. */
export function normalised(written: string): string {
  return readable(written).replace(/[\\/]+/g, '/');
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** The files of one build. Each is looked for, read and split into tokens once. A failure is a clause that says why. */
export class Files {
  readonly sources = new Map<string, Source>();
  private readonly contents = new Map<string, Uint8Array | string>();
  private readonly found = new Map<string, string | undefined>();
  private readonly writtenNames = new Map<string, string>();
  private tokensLeft: number = LIMITS.tokens;

  constructor(private readonly request: AssemblyRequest) {}

  get paths(): string[] {
    return [...this.contents].flatMap(([path, bytes]) => (typeof bytes === 'string' ? [] : path));
  }

  /** How many times the file system has been asked for a name. */
  get searches(): number {
    return this.found.size;
  }

  /** How the source first named a file. */
  writtenName(path: string): string {
    return this.writtenNames.get(path) ?? fileNameOf(path);
  }

  find(folder: string, name: string): string | undefined {
    const key = `${folder}\n${name}`;
    if (this.found.has(key)) return this.found.get(key);
    const path = name === '' || name.includes('\0') ? undefined : this.request.files.find(folder, name);
    this.found.set(key, path);
    if (path !== undefined && !this.writtenNames.has(path)) this.writtenNames.set(path, name);
    return path;
  }

  bytes(path: string): Uint8Array | string {
    let bytes = this.contents.get(path);
    if (bytes === undefined) this.contents.set(path, (bytes = this.request.files.read(path)));
    return bytes;
  }

  source(path: string): Source | string {
    const known = this.sources.get(path);
    if (known) return known;
    const bytes = this.bytes(path);
    if (typeof bytes === 'string') return bytes;
    const source = this.cached(path, bytes) ?? this.tokenized(path, bytes);
    if (typeof source === 'string') {
      this.contents.set(path, source);
      return source;
    }
    this.tokensLeft -= source.kinds.length;
    this.sources.set(path, source);
    return source;
  }

  private cached(path: string, bytes: Uint8Array): Source | undefined {
    const entry = this.request.cache?.get(path) as CachedSource | undefined;
    return entry && sameBytes(entry.bytes, bytes) ? entry.source : undefined;
  }

  private tokenized(path: string, bytes: Uint8Array): Source | string {
    if (bytes.length > LIMITS.sourceFileBytes) return `it is larger than ${LIMITS.sourceFileBytes >> 20} MB`;
    const text = decodeSource(bytes);
    // A stray zero is harmless, as some editors pad with them; control codes all over are not text.
    const sample = text.slice(0, 4096).replace(/\0+$/, '');
    if (sample.replace(/[\t-\r -\xff]+/g, '').length > 8 + sample.length / 50) return 'it is not text';
    const source = tokenize(path, text, Math.max(this.tokensLeft, 0));
    if (!source) return `the source has more than ${plural(LIMITS.tokens, 'token')}`;
    this.request.cache?.set(path, { bytes, source } satisfies CachedSource);
    return source;
  }
}
