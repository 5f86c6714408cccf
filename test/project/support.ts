import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { formatDiagnostic } from '../../src/base/diagnostic';
import { ProgramLoader } from '../../src/project/loader';
import type { LoadResult, ProgramRequest } from '../../src/project/program';
import { host } from '../support/host';

export type Files = Record<string, string | Uint8Array>;

const folders: string[] = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder of files that lasts until the tests end. */
export class Tree {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), 'mode4 tree ')));

  constructor(files: Files = {}) {
    folders.push(this.root);
    this.write(files);
  }

  write(files: Files) {
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), contents);
    }
  }

  path(name = '.') {
    return join(this.root, name);
  }

  name(path: string) {
    return relative(this.root, path).replaceAll('\\', '/');
  }

  async load(name: string, request: Partial<ProgramRequest> = {}) {
    return new ProgramLoader(host).load({ program: this.path(name), ...request });
  }

  /** What the user would read, leaving out the warning that most small programs earn by having no header. */
  messages({ diagnostics }: Pick<LoadResult, 'diagnostics'>) {
    const shown = diagnostics.filter(({ code }) => code !== 'boot-header');
    return shown
      .map((diagnostic) => formatDiagnostic(diagnostic, (path) => host.files.shortPath(path, this.root)))
      .join('\n');
  }

  async program(name: string, request: Partial<ProgramRequest> = {}) {
    const result = await this.load(name, request);
    assert.ok(result.program, this.messages(result));
    return result.program;
  }

  /** The start of the ROM, up to its unused space. */
  async bytes(name: string, request: Partial<ProgramRequest> = {}) {
    const { rom } = await this.program(name, request);
    return [...rom.subarray(0, rom.findLastIndex((byte) => byte !== 0) + 1)];
  }

  async refusal(name: string, request: Partial<ProgramRequest> = {}) {
    const result = await this.load(name, request);
    assert.equal(result.program, undefined);
    return this.messages(result);
  }
}

export const MAP = `.memorymap
defaultslot 0
slot 0 $0000 $8000
slot 1 $c000 $2000
.endme
.rombankmap
bankstotal 1
banksize $8000
banks 1
.endro
`;

/** A whole program that starts with these lines. */
export const source = (body: string) => `${MAP}.bank 0 slot 0\n.org 0\n${body}\n`;

/** A ROM of noise that starts with `di`, with no header. */
export function romOf(size: number) {
  let state = size;
  const rom = Buffer.from(Uint8Array.from({ length: size }, () => (state = (state * 1103515245 + 12345) >>> 0) >>> 16));
  return rom.fill(0xf3, 0, 1);
}

/** A 32 KB ROM with a header that an export console accepts. */
export function bootableRom(region = 4) {
  const rom = romOf(0x8000);
  rom.write('TMR SEGA', 0x7ff0);
  rom.writeUInt16LE(rom.subarray(0, 0x7ff0).reduce((sum, byte) => sum + byte, 0) & 0xffff, 0x7ffa);
  rom[0x7fff] = (region << 4) | 0xc;
  return rom;
}

export const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
