// SDCC works on copies of the sources. It cannot take spaces in many of its paths, the copies' #include lines can be
// corrected for letter case and backslashes, and generated files need not be written among the user's.
import { orUndefined } from '../../../base/errors';
import { getOrCreate } from '../../../base/lists';
import { basename, dirname, isInsideByName, posix, writtenPath } from '../../../base/paths';
import { decodeText, encodeUtf8, latin1 } from '../../../base/text';
import type { Host } from '../../../host/host';
import { checksumOf } from '../../../host/output/own-files';
import { digestOf } from '../../build/run-record';
import type { StepFiles } from '../../build/step';
import type { ModuleStep } from './plan';

export interface SourceCopy {
  /** Of the original. */
  path: string;
  /** Relative to the folder of copies, with `/`. */
  name: string;
  original: Uint8Array;
  /** Stands for the contents of the copy. */
  digest: string;
  contents(): Uint8Array;
}

interface Reference {
  /** Of the name, with its quotes or brackets. */
  offset: number;
  length: number;
  name: string;
  /** `local` is "name", `system` is <name>, and the assembler's directives are from its working folder. */
  search: 'local' | 'system' | 'assembler';
  isBinary: boolean;
}

interface ScannedText {
  /** One character for each byte, so that strings in any code page stay as they are. */
  text: string;
  references: Reference[];
  /** It has `#include MACRO`. */
  computesNames: boolean;
}

const REFERENCE =
  /^([ \t]*(?:#[ \t]*(include|embed)|(?:\w+::?[ \t]*)?\.(include|incbin))[ \t]*)("[^"\n]+"|<[^>\n]+>)/gm;
const QUOTED_SOURCE_NAME = /"([^"\n]+\.(?:h|c|inc))"/gi;
const SAFE_PATH = /^(?!-)[\w.+/-]+$/;

const bytesOfText = (text: string): Uint8Array => new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));

/** A file that has not changed has the same bytes object from one build to the next. */
const scans = new WeakMap<Uint8Array, ScannedText>();

function scan(bytes: Uint8Array): ScannedText {
  return getOrCreate(scans, bytes, () => {
    const isUtf16 = bytes.subarray(0, 4).includes(0) || bytes[0] >= 0xfe;
    const text = latin1(isUtf16 ? encodeUtf8(decodeText(bytes)) : bytes)
      // eslint-disable-next-line no-control-regex -- DOS editors end a file with Ctrl+Z.
      .replace(/^(\xef\xbb\xbf)+|\x1a$/g, '')
      .replace(/\r\n?/g, '\n');
    const references = Array.from(text.matchAll(REFERENCE), (match): Reference => {
      const [, before, ofC, ofAssembler, written] = match;
      return {
        offset: match.index + before.length,
        length: written.length,
        name: decodeText(bytesOfText(written.slice(1, -1))),
        search: ofAssembler ? 'assembler' : written.startsWith('<') ? 'system' : 'local',
        isBinary: (ofC ?? ofAssembler) !== 'include',
      };
    });
    return { text, references, computesNames: /^[ \t]*#[ \t]*include[ \t]+[A-Za-z_]/m.test(text) };
  });
}

/** The names that a file includes, as they are written. Conditions are not looked at. */
export const includedNames = (bytes: Uint8Array): string[] => scan(bytes).references.map(({ name }) => name);

/** As SDCC spells a file's name in its symbols. */
export const safeName = (name: string): string => name.replace(/^-|[^\w.+-]/g, '_');

interface Entry {
  copy: SourceCopy;
  /** The files that it includes. */
  needs: { path: string; isBinary: boolean }[];
  scanned?: ScannedText;
}

/** The copies for the modules that find their includes in the same folders. */
export class SourceCopies {
  private readonly entries = new Map<string, Entry | undefined>();

  /** `root` is the project's folder, and `systemDirs` are SDCC's own. */
  constructor(
    private readonly host: Host,
    private readonly files: StepFiles,
    private readonly root: string,
    private readonly search: Pick<ModuleStep, 'folder' | 'includeDirs'>,
    private readonly systemDirs: string[],
  ) {}

  /** A module's source, and then all that it may include. Throws a `UserError` if the source cannot be read. */
  neededBy({ source, args }: ModuleStep): SourceCopy[] {
    this.files.read(source);
    const found = new Set<Entry>();
    const add = (path: string, isBinary = false): void => {
      const entry = this.entryFor(path, isBinary);
      if (!entry || found.has(entry)) return;
      found.add(entry);
      for (const need of entry.needs) add(need.path, need.isBinary);
    };
    add(source);
    for (const arg of args) if (typeof arg !== 'string') add(arg.file, true);
    // Only the preprocessor knows what a macro names, so every name that one holds is copied.
    const computing = [...found].filter(({ scanned }) => scanned?.computesNames).map(({ copy }) => dirname(copy.path));
    for (const { scanned } of computing.length > 0 ? found : []) {
      const definitions = [...(scanned?.text.match(/^[ \t]*#[ \t]*define\b.*/gm) ?? []), ...args.map(String)];
      for (const [, name] of definitions.join('\n').matchAll(QUOTED_SOURCE_NAME)) {
        const path = this.findIn([...computing, ...this.search.includeDirs], name);
        if (path) add(path);
      }
    }
    return [...found].map(({ copy }) => copy);
  }

  /** Of a folder's copy. One that is outside the project, or has an awkward name, is named after its checksum. */
  folderName(folder: string): string {
    const name = writtenPath(this.root, folder) || '.';
    return isInsideByName(folder, this.root) && SAFE_PATH.test(name) ? name : this.hashedName(folder);
  }

  fileName(path: string): string {
    const name = safeName(basename(path));
    return posix.join(name === basename(path) ? this.folderName(dirname(path)) : this.hashedName(path), name);
  }

  private hashedName(path: string): string {
    return `_${checksumOf(this.host.codecs, encodeUtf8(path))}`;
  }

  private findIn(folders: string[], name: string): string | undefined {
    for (const folder of folders) {
      const path = this.files.find(folder, name);
      if (path) return path;
    }
    return undefined;
  }

  private resolve({ name, search }: Reference, from: string): string | undefined {
    const { folder, includeDirs } = this.search;
    const own = { local: [dirname(from)], system: [], assembler: [folder, dirname(from)] }[search];
    const path = this.findIn([...own, ...includeDirs], name);
    // SDCC finds its own headers, if their names are as it has them.
    return path ?? (/[A-Z\\]/.test(name) ? this.findIn(this.systemDirs, name) : undefined);
  }

  private entryFor(path: string, isBinary: boolean): Entry | undefined {
    return getOrCreate(this.entries, path, () => {
      const original = orUndefined(() => this.files.read(path));
      if (!original) return undefined;
      const name = this.fileName(path);
      const scanned = isBinary ? undefined : scan(original);
      const links = (scanned?.references ?? []).flatMap((reference) => {
        const target = this.resolve(reference, path);
        if (!target) return [];
        const from = reference.search === 'assembler' ? '.' : posix.dirname(name);
        return { ...reference, path: target, written: `"${posix.relative(`/${from}`, `/${this.fileName(target)}`)}"` };
      });
      const corrected = (text: string): string =>
        links.reduceRight(
          (whole, { offset, length, written }) => whole.slice(0, offset) + written + whole.slice(offset + length),
          text,
        );
      const digest = [digestOf(this.host, original), ...links.map(({ offset, written }) => offset + written)].join();
      const contents = (): Uint8Array => (scanned ? bytesOfText(corrected(scanned.text)) : original);
      return { copy: { path, name, original, digest, contents }, needs: links, scanned };
    });
  }
}
