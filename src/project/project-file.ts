// Reads mode4.json, and finds the files that it names.
import { optional } from 'valibot';
import type { Diagnostic } from '../base/diagnostic';
import { dirname, resolveWritten } from '../base/paths';
import type { KeyPath } from '../base/schema';
import { CHECK_IDS, readVramSpacing, type CheckSettings } from '../core/checks';
import type { ConsoleOptions } from '../core/config';
import type { FileOrFolder } from '../host/folder-cache';
import type { DeclaredAsset } from './assets/asset-kind';
import { isGameGearProject, readAssets } from './assets/asset-settings';
import { pickConsoleOptions } from './console-options';
import type { Disk } from './disk';
import { JsonFile } from './json-file';
import type { BuildOptions } from './program';
import { PROJECT_VERSION, projectSchema } from './project-schema';

export const PROJECT_FILE = 'mode4.json';

/** Paths are absolute. A key with an error is left out. */
export interface ProjectFile extends BuildOptions {
  path: string;
  entry?: string;
  output?: string;
  assets?: DeclaredAsset[];
  checks?: CheckSettings;
  console: ConsoleOptions;
  diagnostics: Diagnostic[];
}

export function readProjectFile(disk: Disk, path: string): ProjectFile {
  // An empty file has no settings.
  const schema = optional(projectSchema());
  const json = new JsonFile(path, disk, {
    schema,
    version: PROJECT_VERSION,
    code: 'bad-project-file',
    unreadable: (reason) => ({ message: `Cannot read ${PROJECT_FILE}: ${reason}.`, remedy: 'Fix or remove it.' }),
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
