// Converts one asset for its Convert page. It runs in a worker, as a large picture takes seconds.
// The form goes into a copy of mode4.json, which is converted as a build would: so the page shows what the game gets.
import { dirname, join } from 'node:path';
import { sketchOfMap } from '../../assets/maps/convert-map';
import type { MapOptions } from '../../assets/maps/options';
import { decodePicture } from '../../assets/pictures/decode';
import { DEFAULT_OPTIONS } from '../../assets/pictures/options';
import type { Picture } from '../../assets/pictures/picture';
import { fullText } from '../../base/diagnostic';
import { equalBytes } from '../../base/equal';
import { orUndefined, UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { stemOf, writtenPath } from '../../base/paths';
import { isRecord } from '../../base/schema';
import { decodeText, encodeUtf8 } from '../../base/text';
import type { Host } from '../../host/host';
import { describeBackup } from '../../host/output/backups';
import { convertArt, type ConvertedArt } from '../../project/assets/convert-art';
import {
  findAsset,
  withAsset,
  type AssetList,
  type AssetSettings,
  type Declaration,
} from '../../project/assets/declare';
import { includeLines } from '../../project/assets/include-lines';
import type { GeneratedFile } from '../../project/build/step';
import { ProgramLoader } from '../../project/loader';
import { PROJECT_FILE, readProjectFile } from '../../project/project-file';
import { withTargetName } from '../../project/targets';
import { includeLinesInC } from '../../project/toolchains/sdcc/asset-banks';
import type { ArtKind, Count, Field, FieldGroup, Finding, Form, Preview } from '../../views/art-messages';
import { fieldGroups } from './fields';
import { formOf, settingsOf, type Folders } from './form';
import { previewOf } from './preview';
import { projectOfSource } from './source-project';

/** The project as it is on the disk. `path` is where mode4.json is, or belongs. */
interface Project extends AssetList {
  /** Empty if there is no such file, or if it has errors. */
  text: string;
  isBroken: boolean;
  /** The asset's settings there. */
  declared?: AssetSettings;

  isGameGear: boolean;
  isInC: boolean;
  /** The assembler's. */
  workingDirectory: string;
}

interface Conversion {
  /** Absent if the settings are too wrong. */
  converted?: ConvertedArt;
  /** What is wrong with the settings. */
  findings: Finding[];
  inputs: string[];
}

/** The outputs that a new asset starts with, and a word for each file's name. */
const FIRST_OUTPUTS: Record<ArtKind, Record<string, string>> = {
  image: { tiles: 'tiles', tilemap: 'tilemap', palette: 'palette' },
  map: { tiles: 'tiles', palette: 'palette', metatiles: 'metatiles', cells: 'cells' },
  sprite: { tiles: 'tiles', palette: 'palette', sheet: 'sheet' },
};

const PLAIN_MAP: MapOptions = {
  art: DEFAULT_OPTIONS,
  order: 'rows',
  layout: 'plain',
  properties: [],
  namedMetatiles: [],
  hasObjects: false,
};

/** The bytes that a file adds to the ROM. */
function romSize({ path, data }: GeneratedFile): number {
  if (!/\.(inc|h)$/i.test(path)) return data.length;
  const lines = [...decodeText(data).matchAll(/^\.d([bw]) (.*)/gm)];
  return lines.reduce((sum, [, type, items]) => sum + items.split(',').length * (type === 'b' ? 1 : 2), 0);
}

function romCount(files: GeneratedFile[]): Count {
  const size = files.reduce((sum, file) => sum + romSize(file), 0);
  return { name: 'ROM', value: plural(size, 'byte'), note: `${Math.ceil((size / 0x4000) * 100)}% of a bank` };
}

export class ArtPreviewService {
  private readonly loader: ProgramLoader;
  /** The tile properties that the map is known to have, or to have had. */
  private readonly properties = new Set<string>();

  /** `workspaceFolder` is the one that holds the source, if any does. */
  constructor(
    private readonly host: Host,
    private readonly kind: ArtKind,
    private readonly source: string,
    private readonly workspaceFolder?: string,
    private readonly target?: string,
  ) {
    this.loader = new ProgramLoader(host);
  }

  /** The asset's settings in mode4.json, or else the defaults. */
  async initialForm(): Promise<{ form: Form; groups: FieldGroup[] }> {
    const project = await this.readProject();
    const settings = project.declared ?? (await this.firstSettings(project));
    return { form: formOf(this.fieldsOf(project), settings, this.foldersOf(project)), groups: this.groupsOf(project) };
  }

  async isDeclared(): Promise<boolean> {
    return (await this.readProject()).declared !== undefined;
  }

  /** `inputs` are the files whose change makes the preview stale. */
  async preview(form: Form): Promise<{ preview: Preview; inputs: string[] }> {
    const project = await this.readProject();
    const { converted, findings, inputs } = await this.convert(project, this.settingsOf(project, form));
    const sheet = converted?.model ? undefined : orUndefined(() => this.sketch(project, form));
    const shown = converted ? previewOf(converted, form.gg === true, sheet) : { counts: [], findings: [] };
    const files = converted?.files ?? [];
    const outputs = converted?.asset.outputFiles ?? [];
    const folders = this.foldersOf(project);
    const sizes = this.fieldsOf(project).flatMap(({ kind, key }) => {
      const name = kind === 'output' && withTargetName(String(form[key] ?? '').trim(), project.target);
      const file = files.find(({ path }) => name && this.host.files.isSame(path, join(folders.source, name)));
      return file ? [[key, file.data.length]] : [];
    });
    const preview = {
      ...shown,
      groups: this.groupsOf(project),
      counts: files.length > 0 ? [...shown.counts, romCount(files)] : shown.counts,
      findings: [...findings, ...shown.findings],
      sizes: Object.fromEntries(sizes),
      includeLines: project.isInC
        ? includeLinesInC(outputs)
        : includeLines(this.source, outputs, project.workingDirectory),
      isDeclared: project.declared !== undefined,
    };
    return { preview, inputs };
  }

  /** `conflicts` are files that Mode 4 did not write and that are not in `mayReplace`. If there are any, nothing is written. */
  async write(
    form: Form,
    mayReplace: string[],
  ): Promise<{ written: string[]; notes: string[] } | { conflicts: string[] }> {
    const project = await this.readProject();
    const { converted, findings, inputs } = await this.convert(project, this.settingsOf(project, form));
    const { files = [], problems = [] } = converted ?? {};
    const badSetting = findings.find(({ severity }) => severity === 'error');
    if (badSetting || files.length === 0)
      throw new UserError(badSetting?.text ?? problems[0]?.message ?? 'No output file is named.');
    const plans = this.host.outputs.check(files, inputs);
    const conflicts = files.filter(
      ({ path, data }, index) =>
        plans[index].action === 'back up' &&
        !equalBytes(this.host.files.tryRead(path), data) &&
        !mayReplace.includes(path),
    );
    if (conflicts.length > 0) return { conflicts: conflicts.map(({ path }) => path) };
    const backups = this.host.outputs.write(files, inputs);
    return { written: files.map(({ path }) => path), notes: backups.map(describeBackup) };
  }

  /** The asset as mode4.json would have it, and where that file is or belongs. */
  async declaration(form: Form): Promise<Declaration> {
    const project = await this.readProject();
    return { path: project.path, target: project.target, settings: this.settingsOf(project, form) };
  }

  /** The source as it is drawn, for a fault that leaves nothing converted to mark it on. */
  private sketch({ declared }: Project, form: Form): Picture | undefined {
    const { disk } = this.loader.context({});
    const bytes = disk.read(this.source);
    if (this.kind !== 'map') return decodePicture(bytes, 'all');
    const layers = declared?.layers === undefined ? undefined : [declared.layers].flat().map(String);
    const options = { ...PLAIN_MAP, layers, metatileSize: Number(form.metatileSize) || undefined };
    return sketchOfMap({ path: this.source, bytes, files: disk }, options);
  }

  private groupsOf({ isGameGear }: Project): FieldGroup[] {
    return fieldGroups(this.kind, isGameGear, [...this.properties]);
  }

  private fieldsOf(project: Project): Field[] {
    return this.groupsOf(project).flatMap(({ fields }) => fields);
  }

  private foldersOf({ path }: Project): Folders {
    return { source: dirname(this.source), project: dirname(path) };
  }

  private settingsOf(project: Project, form: Form): AssetSettings {
    // A worker that has started again learns them from the form.
    for (const key of Object.keys(form))
      if (key.startsWith('properties/')) this.properties.add(key.slice(key.indexOf('/') + 1));
    const folders = this.foldersOf(project);
    return {
      [this.kind]: writtenPath(folders.project, this.source),
      ...settingsOf(this.fieldsOf(project), form, folders),
    };
  }

  /** An output for each thing that the source has. */
  private async firstSettings(project: Project): Promise<AssetSettings> {
    const stem = writtenPath(dirname(project.path), join(dirname(this.source), stemOf(this.source)));
    const named = (words: Record<string, string>): AssetSettings =>
      Object.fromEntries(Object.entries(words).map(([key, word]) => [key, `${stem}.${word}.bin`]));
    const settings = { ...this.settingsOf(project, {}), ...named(FIRST_OUTPUTS[this.kind]) };
    if (this.kind === 'image') return settings;
    settings.definitions = `${stem}.${project.isInC ? 'h' : 'inc'}`;
    if (this.kind === 'sprite') return settings;
    const { converted } = await this.convert(project, settings);
    const hasObjects = converted?.key === 'map' && converted.model?.objects.items.length;
    const words = [...this.properties].map((name) => [name, name.replace(/[^\p{L}\d-]+/gu, '_')]);
    return {
      ...settings,
      ...(hasObjects && named({ objects: 'objects' })),
      properties: named(Object.fromEntries(words)),
    };
  }

  private async convert(project: Project, settings: AssetSettings): Promise<Conversion> {
    const { path, target, declared, isBroken } = project;
    const folders = this.foldersOf(project);
    const original = declared && this.settingsOf(project, formOf(this.fieldsOf(project), declared, folders));
    const text = withAsset(project.text, { path, target, settings, original });
    const context = this.loader.context({}, new Map([[path, encodeUtf8(text)]]));
    const { assets = [], diagnostics } = readProjectFile(context.disk, path, target);
    const { index, lines } = findAsset(text, project, settings);
    const findings = diagnostics
      .filter(({ span }) => lines && span.line >= lines[0] && span.line <= lines[1])
      .map((each): Finding => ({ severity: each.severity, text: fullText(each), cells: [] }));
    if (isBroken) {
      const warning = `${PROJECT_FILE} has errors, so its settings are not used here. Fix them first.`;
      findings.push({ severity: 'warning', text: warning, cells: [] });
    }
    const { converted: all, inputs } = await convertArt(context, assets, project.isGameGear);
    const converted = all.find(({ asset }) => asset.listing.index === index);
    for (const name of (converted?.key === 'map' && converted.model?.availableProperties) || [])
      this.properties.add(name);
    return { converted, findings, inputs };
  }

  private async readProject(): Promise<Project> {
    const { context, file, path, isGameGear, isInC, workingDirectory } = await projectOfSource(
      this.loader,
      this.source,
      this.workspaceFolder,
      this.target,
    );
    const target = file?.target;
    const text = (file && context.disk.tryReadText(path)) ?? '';
    const found = orUndefined(() => findAsset(text, { path, target }, { [this.kind]: this.source }));
    const properties = found?.declared?.properties;
    for (const name of isRecord(properties) ? Object.keys(properties) : []) this.properties.add(name);
    return {
      path,
      text: found ? text : '',
      isBroken: !found,
      target,
      declared: found?.declared,
      isGameGear,
      isInC,
      workingDirectory,
    };
  }
}
