import { UserError } from '../../base/errors';
import type { Build } from '../assembling/build';
import { folderOf, normalisePath } from '../assembling/files';
import type { Linked } from '../linking/link';
import { failAt, type LinkEntry } from '../linking/link-file';

function readAll(build: Build, entries: LinkEntry[]): Uint8Array[] {
  const { files, request } = build;
  const contents: Uint8Array[] = [];
  for (const { name, span } of entries) {
    build.reporter.attempt(() => {
      const path =
        files.find(request.workingDirectory, normalisePath(name)) ??
        files.find(folderOf(request.entry), normalisePath(name));
      const fail = (reason: string): never => failAt(span, `Cannot read "${name}": ${reason}.`, 'Check the name.');
      const bytes = path === undefined ? fail('there is no such file') : files.bytes(path);
      if (bytes instanceof UserError) return fail(bytes.reason);
      build.countBytes(bytes.length);
      contents.push(bytes);
    });
  }
  return contents;
}

/** The bytes of the output file: the ROM, with whatever goes before it, after it and before each bank. */
export function romFileOf(build: Build, { image, bankHeaders, file }: Linked): Uint8Array {
  const { rom, map } = image;
  const { from, to } = build.request.programFile ? image.usedRange() : { from: 0, to: rom.length };
  const parts = readAll(build, file.header);
  let written = from;
  for (const { bank, unit, start, length } of bankHeaders.toSorted((a, b) => a.bank - b.bank)) {
    const boundary = Math.min(Math.max(map.bankStart(bank), from), to);
    parts.push(rom.subarray(written, boundary), unit.output.bytes.subarray(start, start + length));
    written = boundary;
  }
  parts.push(rom.subarray(written, to), ...readAll(build, file.footer));
  const result = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (result.set(part, at), at + part.length), 0);
  return result;
}
