// The commands with which scripts copy, move, join and delete files.
import { orUndefined } from '../../base/errors';
import { joinBytes } from '../../base/lists';
import { basename, dirname, join, resolveWritten } from '../../base/paths';
import type { ScriptFiles } from './script-files';
import type { OtherCall, Transcript } from './transcript';

const MAX_JOINED_SIZE = 16 << 20;

export class FileCommands {
  /** The folders that the script has made. */
  private readonly folders = new Set<string>();

  constructor(
    private readonly transcript: Transcript,
    private readonly files: ScriptFiles,
  ) {}

  /** False if `name` is none of them. With `keepsAll`, nothing is deleted. */
  run(name: string, { words, folder, redirection }: OtherCall, appends: boolean, keepsAll: boolean): boolean {
    const { files } = this;
    const operands = words.slice(1).filter((word) => !/^(-.+|\/-?[a-z])$/i.test(word));
    const matches = (names: string[]): string[] =>
      names
        .flatMap((each) => (/[*?]/.test(each) ? this.transcript.glob(folder, each, true) : each))
        .flatMap((each) => files.find(folder, each) ?? []);
    const remove = (paths: string[]): void => paths.forEach((path) => keepsAll || files.remove(path));

    if (/^(rm|del|erase)$/.test(name)) remove(matches(operands));
    else if (/^(mkdir|md)$/.test(name)) for (const each of operands) this.folders.add(resolveWritten(folder, each));
    else if (/^(cat|type)$/.test(name)) {
      const target = redirection && files.pathOf(folder, redirection);
      if (target) this.join(target, [...(appends ? matches([target]) : []), ...matches(operands)]);
    } else if (name === 'copy' && operands.join().includes('+')) {
      const parts = operands.slice(0, -1).flatMap((each) => each.split('+'));
      this.join(files.pathOf(folder, operands.at(-1)!), matches(parts.filter(Boolean)));
    } else if (/^(cp|copy|xcopy|mv|move|ren|rename)$/.test(name)) {
      const target = operands.length > 1 ? operands.pop()! : '.';
      for (const source of matches(operands)) {
        const path = this.destination(source, name.startsWith('ren') ? dirname(source) : folder, target, operands);
        const data = orUndefined(() => files.read(source));
        if (/^[mr]/.test(name)) remove([source]);
        if (data) files.write(path, data);
      }
    } else return false;
    return true;
  }

  private destination(source: string, folder: string, target: string, sources: string[]): string {
    const path = resolveWritten(folder, target);
    // As in `ren *.psgc *.psg`.
    if (basename(path).startsWith('*.'))
      return join(dirname(path), basename(source).replace(/\.[^.]*$/, '') + basename(path).slice(1));
    const stored = this.transcript.disk.find(folder, target, 'folder');
    const isFolder =
      stored || this.folders.has(path) || /[\\/]$/.test(target) || sources.length > 1 || sources[0].includes('*');
    return isFolder ? this.files.pathOf(stored ?? path, basename(source)) : this.files.pathOf(folder, target);
  }

  private join(target: string, sources: string[]): void {
    const parts = sources.flatMap((path) => orUndefined(() => this.files.read(path)) ?? []);
    this.writeJoined(target, parts);
  }

  writeJoined(target: string, parts: Uint8Array[]): void {
    const size = parts.reduce((sum, { length }) => sum + length, 0);
    this.transcript.spend(size > MAX_JOINED_SIZE ? Infinity : size >> 6);
    this.files.write(target, joinBytes(parts));
  }
}
