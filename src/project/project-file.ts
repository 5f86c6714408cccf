// Reads mode4.json, and finds the files that it names.
import { optional } from 'valibot';
import { fileError, type Diagnostic } from '../base/diagnostic';
import { attempt, UserError } from '../base/errors';
import { dirname, resolveWritten } from '../base/paths';
import type { KeyPath } from '../base/schema';
import { decodeText } from '../base/text';
import { CHECK_IDS, readVramSpacing, type CheckSettings } from '../core/checks';
import type { ConsoleOptions } from '../core/config';
import type { FileOrFolder } from '../host/folder-cache';
import type { DeclaredAsset } from './assets/asset-kind';
import { isGameGearProject, readAssets } from './assets/asset-settings';
import { pickConsoleOptions } from './console-options';
import type { Disk } from './disk';
import { JsonFile } from './json-file';
import type { Defines } from './program';
import { PROJECT_VERSION, projectSchema } from './project-schema';

export const PROJECT_FILE = 'mode4.json';
const CODE = 'bad-project-file';
const MAX_SIZE = 1 << 20;

/** Paths are absolute. A key with an error is left out. */
export interface ProjectFile {
  path: string;
  entry?: string;
  output?: string;
  defines?: Defines;
  includeDirs?: string[];
  discardUnused?: boolean;
  oldPrecedence?: boolean;
  bios?: string;
  assets?: DeclaredAsset[];
  checks?: CheckSettings;
  console: ConsoleOptions;
  diagnostics: Diagnostic[];
}

export function readProjectFile(disk: Disk, path: string): ProjectFile {
  const bytes = attempt(() => disk.read(path, MAX_SIZE));
  if (bytes instanceof UserError) {
    const error = { message: `Cannot read ${PROJECT_FILE}: ${bytes.reason}.`, remedy: 'Fix or remove it.' };
    return { path, console: {}, diagnostics: [fileError(path, CODE, error)] };
  }
  // An empty file has no settings.
  const schema = optional(projectSchema());
  const json = new JsonFile(path, decodeText(bytes), {
    schema,
    version: PROJECT_VERSION,
    code: CODE,
    unknownKeys: 'warning',
  });
  const settings = json.settings ?? {};
  const { entry, output, defines, includeDirs, bios, assets, checks, vramSpacing } = settings;
  const folder = dirname(path);

  /** A missing include folder is only a warning, because WLA-DX ignores it. */
  function existing(place: KeyPath, name: string, kind: FileOrFolder): string | undefined {
    const found = disk.find(folder, name, kind) ?? disk.find(folder, name.trim(), kind);
    const message = `"${place[0]}" names the ${kind} '${name}', which does not exist.`;
    const remedy = `Write its path relative to ${PROJECT_FILE}.`;
    return found ?? json.report(place, message, remedy, kind === 'folder' ? 'warning' : 'error');
  }

  const project: ProjectFile = {
    path,
    entry: entry && existing(['entry'], entry, 'file'),
    output: output && resolveWritten(folder, output),
    defines: defines && Object.fromEntries(defines),
    includeDirs: includeDirs?.flatMap((name, index) => existing(['includeDirs', index], name, 'folder') ?? []),
    discardUnused: settings.discardUnused,
    oldPrecedence: settings.oldPrecedence,
    bios: bios && existing(['bios'], bios, 'file'),
    console: pickConsoleOptions(settings),
    diagnostics: json.diagnostics,
  };
  if (checks) project.checks = { silenced: CHECK_IDS.filter((id) => checks[id] === false) };
  if (vramSpacing) project.checks = { ...project.checks, vramSpacing: readVramSpacing(vramSpacing) };
  const pathOf = (name: string): string => disk.find(folder, name) ?? resolveWritten(folder, name);
  return { ...project, assets: assets && readAssets(assets, { json, pathOf, isGameGear: isGameGearProject(project) }) };
}
