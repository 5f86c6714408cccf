// A project's assets as a part of its build. The assembler reads their outputs from memory, so none is ever stale.
import type { FileAccess } from '../../asm/request';
import type { Diagnostic } from '../../base/diagnostic';
import { UserError } from '../../base/errors';
import { basename, foldName, resolveWritten } from '../../base/paths';
import type { Host } from '../../host/host';
import { typeFromContent } from '../../host/output/file-kinds';
import type { Output } from '../../host/output/outputs';
import type { Disk } from '../disk';
import type { ProjectFile } from '../project-file';
import { artOutputs, convertAsset, outputsOf, picturesOf, type Asset, type ConvertedAsset } from './asset';
import { withGameGearArt } from './asset-settings';

/** What one load has of a project's assets. */
export class ProjectArt {
  readonly diagnostics: Diagnostic[] = [];
  readonly pictures: string[] = [];
  /** The tile after those of the last asset. */
  nextTile = 0;
  /** By `outputKey`. `data` is absent if the picture has an error. */
  private readonly outputs = new Map<string, { path: string; data?: Uint8Array }>();
  private readonly names = new Set<string>();

  constructor(private readonly host: Host) {}

  add(asset: Asset, { files, tileCount }: Remembered): void {
    this.nextTile = asset.options.tileOffset + tileCount;
    this.pictures.push(...picturesOf(asset));
    for (const { kind, path } of outputsOf(asset)) {
      this.names.add(foldName(basename(path)));
      this.outputs.set(this.outputKey(path), { path, data: files.find((file) => file.kind === kind)?.data });
    }
  }

  makes(path: string): boolean {
    return this.outputAt(path) !== undefined;
  }

  /** The files on disk, with the outputs laid over them, as the assembler takes them. */
  over(disk: Disk): Pick<FileAccess, 'find' | 'read'> {
    const find: FileAccess['find'] = (folder, name) => disk.find(folder, name);
    const read: FileAccess['read'] = (path) => disk.read(path);
    if (this.outputs.size === 0) return { find, read };
    return {
      find: (folder, name) => this.outputAt(resolveWritten(folder, name))?.path ?? find(folder, name),
      read: (path) => {
        const output = this.outputAt(path);
        if (!output || output.data) return output?.data ?? read(path);
        throw new UserError(`The picture for ${path} has an error.`, { reason: 'its picture has an error' });
      },
    };
  }

  /** What a build writes. */
  get files(): Output[] {
    return artOutputs([...this.outputs.values()].flatMap(({ path, data }) => (data ? { path, data } : [])));
  }

  /** Source may name an output in any letter case, as it may any file. */
  private outputKey(path: string): string {
    return foldName(this.host.files.keyOf(path));
  }

  /** The name is checked first, so that the disk is not asked about every file of the program. */
  private outputAt(path: string): { path: string; data?: Uint8Array } | undefined {
    return this.names.has(foldName(basename(path))) ? this.outputs.get(this.outputKey(path)) : undefined;
  }
}

interface Remembered extends Pick<ConvertedAsset, 'files' | 'problems'> {
  /** What reading each picture gave. */
  sources: unknown[];
  tileCount: number;
}

const PROJECTS_KEPT = 4;

/** The asset with its tiles from `nextTile` on. A tall sprite must start at an even tile. */
export function following(asset: Asset, nextTile: number): Asset {
  const tileOffset = asset.options['8x16'] ? nextTile + (nextTile % 2) : nextTile;
  return { ...asset, options: { ...asset.options, tileOffset } };
}

function isHandWritten(disk: Disk, path: string): boolean {
  const stored = /\.inc$/i.test(path) ? disk.tryRead(path) : undefined;
  return !!stored && stored.length > 0 && !typeFromContent(stored)?.kinds.includes('art');
}

/** Converts a picture again only when it or its settings have changed. */
export class ArtCache {
  private readonly loads = new WeakMap<ProjectFile, ProjectArt>();
  private readonly projects = new Map<string, Map<string, Remembered>>();

  of(disk: Disk, project: ProjectFile | undefined): ProjectArt {
    if (!project?.assets) return new ProjectArt(disk.host);
    if (!this.loads.has(project)) this.loads.set(project, this.convert(disk, project));
    return this.loads.get(project)!;
  }

  /** Converts a load's pictures for the console that its ROM turns out to be for. `of` gives the result from then on. */
  setConsole(disk: Disk, project: ProjectFile, isGameGear: boolean): void {
    this.loads.set(project, this.convert(disk, isGameGear ? withGameGearArt(project) : project));
  }

  private convert(disk: Disk, { path, assets = [] }: ProjectFile): ProjectArt {
    const [before, now] = [this.projects.get(path), new Map<string, Remembered>()];
    const projectArt = new ProjectArt(disk.host);
    for (const { span, isNext, ...declared } of assets) {
      const asset = isNext ? following(declared, projectArt.nextTile) : declared;
      const key = JSON.stringify(asset);
      const sources = picturesOf(asset).map((picture) => disk.tryRead(picture));
      let converted = before?.get(key);
      if (!converted || converted.sources.some((source, at) => !source || source !== sources[at])) {
        const { art, files, problems } = convertAsset(disk.host, asset, disk);
        converted = { sources, files, problems, tileCount: art?.tileCount ?? 0 };
      }
      now.set(key, converted);
      projectArt.add(asset, converted);
      for (const { kind, path } of outputsOf(asset).filter((output) => isHandWritten(disk, output.path))) {
        projectArt.diagnostics.push({
          severity: 'warning',
          code: 'bad-art-output',
          message: `${basename(path)} is a source file that Mode 4 did not write. The program gets the ${kind} in its place, and no build can replace it.`,
          remedy: 'Give the output another name, or delete the file.',
          span,
        });
      }
      for (const { severity, code, message, remedy, file } of converted.problems) {
        projectArt.diagnostics.push({ severity, code, message: `${basename(file)}: ${message}`, remedy, span });
      }
    }
    this.projects.delete(path);
    this.projects.set(path, now);
    if (this.projects.size > PROJECTS_KEPT) this.projects.delete([...this.projects.keys()][0]);
    return projectArt;
  }
}
