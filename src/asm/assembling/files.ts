import { equalBytes } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { getOrCreate } from '../../base/lists';
import { fileNameOf } from '../../base/paths';
import { LIMITS } from '../limits';
import type { AssemblyRequest } from '../request';
import { tokenize } from '../syntax/lexer';
import type { Source } from '../syntax/source';
import { decodeSource, readable } from '../syntax/source-text';

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** Converts a path from the source to the form that `FileAccess` takes. */
export function normalisePath(written: string): string {
  return readable(written).replace(/[\\/]+/g, '/');
}

/** Some editors pad a file with zeros, which is harmless. Many control codes mean that it is not text. */
function isText(text: string): boolean {
  const start = text.slice(0, 4096);
  if (!/[^\t-\r -\xff]/.test(start)) return true;
  const sample = start.replace(/\0+$/, '');
  return sample.replace(/[\t-\r -\xff]+/g, '').length <= 8 + sample.length / 50;
}

/** The files of one build. Each is found, read and tokenised once. */
export class Files {
  readonly sources = new Map<string, Source>();
  private readonly contents = new Map<string, Uint8Array | UserError>();
  private readonly found = new Map<string, string | undefined>();
  private readonly writtenNames = new Map<string, string>();
  private tokensLeft: number = LIMITS.tokens;

  constructor(private readonly request: AssemblyRequest) {}

  get paths(): string[] {
    return [...this.contents].flatMap(([path, bytes]) => (bytes instanceof UserError ? [] : path));
  }

  /** How many times the file system has been asked for a name. */
  get searches(): number {
    return this.found.size;
  }

  /** The name by which the source first referred to a file. */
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

  bytes(path: string): Uint8Array | UserError {
    return getOrCreate(this.contents, path, () => attempt(() => this.request.files.read(path)));
  }

  source(path: string): Source | UserError {
    const known = this.sources.get(path);
    if (known) return known;
    const bytes = this.bytes(path);
    if (bytes instanceof UserError) return bytes;
    const source = this.cached(path, bytes) ?? this.tokenized(path, bytes);
    if (source instanceof UserError) {
      this.contents.set(path, source);
      return source;
    }
    this.tokensLeft -= source.kinds.length;
    this.sources.set(path, source);
    return source;
  }

  private cached(path: string, bytes: Uint8Array): Source | undefined {
    const entry = this.request.cache?.get(path);
    return entry && (entry.bytes === bytes || equalBytes(entry.bytes, bytes)) ? entry.source : undefined;
  }

  private tokenized(path: string, bytes: Uint8Array): Source | UserError {
    const unreadable = (reason: string): UserError => new UserError(`Cannot read ${path}: ${reason}.`, { reason });
    if (bytes.length > LIMITS.sourceFileBytes)
      return unreadable(`it is larger than ${LIMITS.sourceFileBytes >> 20} MB`);
    const text = decodeSource(bytes);
    if (!isText(text)) return unreadable('it is not text');
    const source = tokenize(path, text, Math.max(this.tokensLeft, 0));
    if (!source) return unreadable(`the source has more than ${plural(LIMITS.tokens, 'token')}`);
    this.request.cache?.set(path, { bytes, source });
    return source;
  }
}
