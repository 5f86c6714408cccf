// What lets one process skip a program that an earlier one has run: a record of what went in, and what came out.
import { decodeUtf8 } from '../../base/text';
import { ignoringErrors } from '../../host/file-system';
import type { Host } from '../../host/host';
import { checksumOf } from '../../host/output/own-files';

/** Stands for the contents of a file. That of a missing file is empty. */
export const digestOf = (host: Host, bytes: Uint8Array | undefined): string =>
  bytes ? `${bytes.length}:${checksumOf(host.codecs, bytes)}` : '';

/** Undefined if there is none, or if a killed process left half of one. */
export function readRecord<T>(host: Host, path: string): T | undefined {
  const bytes = host.scratch.read(path);
  return bytes && ignoringErrors(() => JSON.parse(decodeUtf8(bytes)) as T);
}

export const writeRecord = (host: Host, path: string, record: unknown): void =>
  host.scratch.write(path, JSON.stringify(record));
