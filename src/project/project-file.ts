// Reads mode4.json, and finds the files that it names.
import { optional } from 'valibot';
import type { Diagnostic } from '../base/diagnostic';
import { dirname, foldName, isInsideByName, resolveWritten, withoutExtension } from '../base/paths';
import type { KeyPath } from '../base/schema';
import { CHECK_IDS, readVramSpacing, type CheckSettings } from '../core/checks';
import type { ConsoleOptions, Model } from '../core/config';
import type { FileOrFolder } from '../host/folder-cache';
import type { ListedAsset } from './assets/asset-kind';
import { pickConsoleOptions } from './console-options';
import type { Disk } from './disk';
import { JsonFile } from './json-file';
import type { BuildOptions, Defines } from './program';
import { PROJECT_FILE } from './project-file-name';
import type { BuildSettings } from './project-schema';
import { CARTRIDGE_FOR } from './rom-path';
import { withTargetName, withTargetSuffix } from './targets';

export { PROJECT_FILE };

/** Paths are absolute. A key with an error is left out. */
export interface ProjectFile extends BuildOptions {
  path: string;
  /** The names of all its targets. */
  targets: string[];
  /** The one whose keys are in force. */
  target?: string;
  /** They are added to `defines`, or to those of a build script. */
  targetDefines?: Defines;
  /** The console, if the target itself names one. */
  targetModel?: Model;
  entry?: string;
  output?: string;
  /** For C: files and folders. */
  sources?: string[];
  script?: string;
  useCurrentKit?: boolean;
  compilerFlags?: string[];
  linkerFlags?: string[];
  assets?: ListedAsset[];
  checks?: CheckSettings;
  /** For an exported page. */
  about?: Pick<BuildSettings, 'title' | 'author' | 'instructions' | 'saveId'>;
  console: ConsoleOptions;
  diagnostics: Diagnostic[];
}

/** With a `target` that the file does not have, the top level applies. */
export function readProjectFile(disk: Disk, path: string, target?: string): ProjectFile {
  /* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals -- Many programs have no mode4.json. */
  const { PROJECT_VERSION, projectSchema } = require('./project-schema') as typeof import('./project-schema');
  const { isGameGearProject, readAssets } =
    require('./assets/asset-settings') as typeof import('./assets/asset-settings');
  /* eslint-enable @typescript-eslint/no-require-imports, no-restricted-globals */
  // An empty file has no settings.
  const schema = optional(projectSchema());
  const json = new JsonFile(path, disk, {
    schema,
    version: PROJECT_VERSION,
    code: 'bad-project-file',
    unreadable: (reason) => ({ message: `Cannot read ${PROJECT_FILE}: ${reason}.`, remedy: 'Fix or remove it.' }),
    unknownKeys: 'warning',
  });
  const { targets = {}, ...top } = json.settings ?? {};
  const chosen = target !== undefined && Object.hasOwn(targets, target) ? target : undefined;
  const own: BuildSettings = chosen === undefined ? {} : targets[chosen];
  const settings = { ...top, ...own };
  const { entry, output, includeDirs, bios, assets, checks, vramSpacing } = settings;
  const folder = dirname(path);
  const placeOf = (key: keyof BuildSettings): KeyPath => (key in own ? ['targets', chosen!, key] : [key]);
  const withTarget = (text: string): string => withTargetName(text, chosen);
  const findFile = (name: string): string | undefined => disk.find(folder, withTarget(name));
  const pathOf = (name: string): string => findFile(name) ?? resolveWritten(folder, withTarget(name));

  /** A missing include folder is only a warning, because WLA-DX ignores it. */
  function existing(key: keyof BuildSettings, written: string, kind: FileOrFolder, index?: number): string | undefined {
    const name = withTarget(written);
    const found = disk.find(folder, name, kind) ?? disk.find(folder, name.trim(), kind);
    const message = `"${key}" names the ${kind} '${name}', which does not exist.`;
    const remedy = `Write its path relative to ${PROJECT_FILE}.`;
    const place = index === undefined ? placeOf(key) : [...placeOf(key), index];
    return found ?? json.report(place, message, remedy, kind === 'folder' ? 'warning' : 'error');
  }

  const project: ProjectFile = {
    path,
    targets: Object.keys(targets),
    target: chosen,
    entry: entry && existing('entry', entry, 'file'),
    output: output && resolveWritten(folder, withTarget(output)),
    defines: top.defines && Object.fromEntries(top.defines),
    targetDefines: own.defines && Object.fromEntries(own.defines),
    targetModel: own.model,
    sources: settings.sources?.flatMap(
      (name, index) => disk.find(folder, withTarget(name), 'folder') ?? existing('sources', name, 'file', index) ?? [],
    ),
    script: settings.script && existing('script', settings.script, 'file'),
    useCurrentKit: settings.useCurrentKit,
    compilerFlags: settings.compilerFlags,
    linkerFlags: settings.linkerFlags,
    discardUnused: settings.discardUnused,
    oldPrecedence: settings.oldPrecedence,
    bios: bios && existing('bios', bios, 'file'),
    console: pickConsoleOptions(settings),
    diagnostics: json.diagnostics,
  };
  if (chosen !== undefined && project.output && !own.output)
    project.output = inheritedOutput(project.output, output!.includes('{target}') ? undefined : chosen, own.model);
  warnOfSharedOutputs(json, top, targets);
  if (checks) project.checks = { silenced: CHECK_IDS.filter((id) => checks[id] === false) };
  if (vramSpacing) project.checks = { ...project.checks, vramSpacing: readVramSpacing(vramSpacing) };
  const { title, author, instructions, saveId } = settings;
  if ((title ?? author ?? instructions ?? saveId) !== undefined)
    project.about = { title, author, instructions, saveId };
  const isGameGear = isGameGearProject(project);
  project.assets =
    assets && readAssets(assets, { json, place: placeOf('assets'), pathOf, findFile, withTarget, isGameGear });

  // A folder for the outputs of assets need not exist before the first build.
  const outputs = project.assets?.flatMap(({ outputFiles }) => outputFiles) ?? [];
  project.includeDirs = includeDirs?.flatMap((name, index) => {
    const planned = resolveWritten(folder, withTarget(name));
    const isPlanned =
      !disk.find(folder, planned, 'folder') && outputs.some(({ path }) => isInsideByName(path, planned));
    return isPlanned ? planned : (existing('includeDirs', name, 'folder', index) ?? []);
  });
  return project;
}

/** A target's ROM has a name of its own, and the extension of its own console. */
function inheritedOutput(path: string, suffix: string | undefined, model: Model | undefined): string {
  const named = suffix === undefined ? path : withTargetSuffix(path, suffix);
  if (!model || !/\.(sms|gg|sg)$/i.test(named)) return named;
  return `${withoutExtension(named)}.${CARTRIDGE_FOR[model] ?? 'sms'}`;
}

function warnOfSharedOutputs(json: JsonFile, top: BuildSettings, targets: Record<string, BuildSettings>): void {
  const keyOf = (output: string, target?: string): string =>
    foldName(resolveWritten(dirname(json.path), withTargetName(output, target)));
  const owners = new Map(top.output ? [[keyOf(top.output), 'the top level']] : []);
  for (const [name, { output }] of Object.entries(targets)) {
    if (!output) continue;
    const owner = owners.get(keyOf(output, name));
    const message = `The target '${name}' writes the same ROM as ${owner}, so each build replaces the other's.`;
    if (owner) json.report(['targets', name, 'output'], message, 'Give it a name of its own.', 'warning');
    else owners.set(keyOf(output, name), `the target '${name}'`);
  }
}
