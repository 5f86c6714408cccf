// Converts one picture for its preview panel. It runs in a worker, as a large picture takes seconds.
import { dirname, join } from 'node:path';
import { DEFAULT_OPTIONS, MAX_TILES, OUTPUT_KINDS, readTileNumber, SWITCH_NAMES } from '../../assets/pictures/options';
import { equalBytes } from '../../base/equal';
import { UserError } from '../../base/errors';
import { resolveWritten, stemOf } from '../../base/paths';
import type { Host } from '../../host/host';
import { describeBackup } from '../../host/output/backups';
import { artOutputs, convertAsset, picturesOf, type Asset } from '../../project/assets/asset';
import { palettePictures } from '../../project/assets/shared-palette';
import { isGameGearProject } from '../../project/assets/asset-settings';
import { convertAssets } from '../../project/assets/convert-assets';
import { settingsOf, writtenPath } from '../../project/assets/declare';
import { isPicture, startingAt, type DeclaredPicture } from '../../project/assets/picture';
import { findEntries } from '../../project/entries';
import { ProgramLoader } from '../../project/loader';
import { PROJECT_FILE, type ProjectFile } from '../../project/project-file';
import type { ProjectContext } from '../../project/project-context';
import type { Form, Preview } from '../../views/art-messages';
import { previewOf } from './preview';

export class ArtPreviewService {
  /** Replaced each time that the project is read. */
  private context!: ProjectContext;
  private readonly loader: ProgramLoader;

  /** `workspaceFolder` is the one that holds the picture, if any does. */
  constructor(
    private readonly host: Host,
    private readonly image: string,
    private readonly workspaceFolder?: string,
  ) {
    this.loader = new ProgramLoader(host);
  }

  /** The picture's settings in mode4.json, or else the defaults. */
  async initialForm(): Promise<Form> {
    const project = await this.readProject();
    const declared = this.declaredIn(project);
    const { tileOffset, ...switches } = declared?.options ?? DEFAULT_OPTIONS;
    if (!declared || declared.followsConsole) switches.gg = isGameGearProject(project);
    const written = (path?: string): string => (path ? writtenPath(dirname(this.image), path) : '');
    const nameOf = (kind: keyof Asset['outputs']): string =>
      declared ? written(declared.outputs[kind]) : `${stemOf(this.image)}.${kind}.bin`;
    return {
      ...switches,
      tiles: nameOf('tiles'),
      tilemap: nameOf('tilemap'),
      palette: nameOf('palette'),
      definitions: written(declared?.outputs.definitions),
      tileOffset: declared?.isNext ? 'next' : String(tileOffset),
      paletteFrom: palettePictures(declared?.paletteFrom).map(written).join('; '),
    };
  }

  /** Undefined if mode4.json does not declare the picture. */
  async declaredForm(): Promise<Form | undefined> {
    return this.declaredIn(await this.readProject()) && (await this.initialForm());
  }

  async preview(form: Form): Promise<Preview> {
    const project = await this.readProject();
    const asset = await this.assetOf(form, project);
    const preview = previewOf(asset, convertAsset(this.host, asset, this.context.disk), !!this.declaredIn(project));
    if (offsetOf(form) === undefined) {
      const text = `The first tile must be from 0 to ${MAX_TILES - 1}. Write it like 256 or $100, or "next" to follow the asset before it in ${PROJECT_FILE}.`;
      preview.findings.unshift({ severity: 'error', text, cells: [] });
    }
    return preview;
  }

  /** `conflicts` are files that Mode 4 did not write and that are not in `mayReplace`. If there are any, nothing is written. */
  async write(
    form: Form,
    mayReplace: string[],
  ): Promise<{ written: string[]; notes: string[] } | { conflicts: string[] }> {
    const asset = await this.assetOf(form, await this.readProject());
    const { files, problems } = convertAsset(this.host, asset, this.context.disk);
    if (files.length === 0) throw new UserError(problems[0]?.message ?? 'No output file is named.');
    const plans = this.host.outputs.check(artOutputs(files), picturesOf(asset));
    const conflicts = files.filter(
      ({ path, data }, index) =>
        plans[index].action === 'back up' &&
        !equalBytes(this.host.files.tryRead(path), data) &&
        !mayReplace.includes(path),
    );
    if (conflicts.length > 0) return { conflicts: conflicts.map(({ path }) => path) };
    const backups = this.host.outputs.write(artOutputs(files), picturesOf(asset));
    return { written: files.map(({ path }) => path), notes: backups.map(describeBackup) };
  }

  /** The asset as mode4.json would have it, and where that file is or belongs. */
  async declaration(form: Form): Promise<{ path: string; settings: Record<string, unknown> }> {
    const project = await this.readProject();
    const path = project?.path ?? join(await this.projectFolder(), PROJECT_FILE);
    const asset = await this.assetOf(form, project);
    return { path, settings: settingsOf(asset, dirname(path), isGameGearProject(project), offsetOf(form) === 'next') };
  }

  /** The nearest folder that holds both the picture and a program. */
  private async projectFolder(): Promise<string> {
    const top = this.workspaceFolder ?? dirname(this.image);
    const entries = await findEntries(this.host, top, top);
    let folder = dirname(this.image);
    while (!this.host.files.isInside(top, folder) && !entries.some((entry) => this.host.files.isInside(entry, folder)))
      folder = dirname(folder);
    return folder;
  }

  private async readProject(): Promise<ProjectFile | undefined> {
    this.context = this.loader.context({});
    const project = this.context.projectFileFor(dirname(this.image));
    if (!project || isGameGearProject(project)) return project;
    // The root file's name, a build script or the header may also make it a Game Gear game.
    const { program } = await this.loader.check({ program: dirname(project.path) });
    return program?.cartridge === 'gg' ? { ...project, console: { ...project.console, model: 'gg' } } : project;
  }

  private declaredIn(project: ProjectFile | undefined): DeclaredPicture | undefined {
    return project?.assets?.filter(isPicture).find(({ image }) => this.host.files.isInside(image, this.image));
  }

  private async assetOf(form: Form, project: ProjectFile | undefined): Promise<Asset> {
    const pathOf = (name: string): string | undefined =>
      name.trim() === '' ? undefined : resolveWritten(dirname(this.image), name.trim());
    const offset = offsetOf(form);
    const pool = form.paletteFrom.split('; ').flatMap((name) => pathOf(name) ?? []);
    const asset: Asset = {
      image: this.image,
      paletteFrom: pool.length > 1 ? pool : pool[0],
      outputs: Object.fromEntries(OUTPUT_KINDS.map((kind) => [kind, pathOf(form[kind])])),
      options: { ...DEFAULT_OPTIONS, tileOffset: typeof offset === 'number' ? offset : 0 },
    };
    for (const name of SWITCH_NAMES) asset.options[name] = form[name];
    if (offset !== 'next' || !project?.assets) return asset;
    const declared = this.declaredIn(project);
    const assets = declared ? project.assets.slice(0, project.assets.indexOf(declared)) : project.assets;
    const { nextTile } = await convertAssets(this.context.newGraph('preview'), assets, isGameGearProject(project));
    return startingAt(asset, nextTile);
  }
}

function offsetOf({ tileOffset }: Form): number | 'next' | undefined {
  return tileOffset.trim() === 'next' ? 'next' : readTileNumber(tileOffset.trim() || '0');
}
