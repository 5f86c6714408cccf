import type { Build } from '../assembling/build';
import { folderOf, normalised } from '../assembling/files';
import { attempt, type Linked } from '../linking/link';
import { failAt, type LinkEntry } from '../linking/link-file';

function readAll(build: Build, entries: LinkEntry[]): Uint8Array[] {
  const { files, request } = build;
  const contents: Uint8Array[] = [];
  for (const { name, span } of entries) {
    attempt(build, () => {
      const path =
        files.find(request.workingDirectory, normalised(name)) ?? files.find(folderOf(request.entry), normalised(name));
      const bytes = path === undefined ? 'there is no such file' : files.bytes(path);
      if (typeof bytes === 'string') failAt(span, `Cannot read "${name}": ${bytes}.`, 'Check the name.');
      build.produce(bytes.length);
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
