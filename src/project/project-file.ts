// mode4.json. schemas/mode4.schema.json describes the same keys for editors.
import { getNodeValue, type Node } from 'jsonc-parser';
import { nearest } from '../base/suggestions';
import { fileError, type Diagnostic } from '../base/diagnostic';
import { attempt, UserError } from '../base/errors';
import { listOf, quoted } from '../base/format';
import { dirname, resolveWritten } from '../base/paths';
import { decodeText } from '../base/text';
import {
  CHECK_IDS,
  isCheckId,
  readVramSpacing,
  VRAM_SPACING_FORMS,
  type CheckId,
  type CheckSettings,
} from '../core/checks';
import type { ConsoleOptions } from '../core/config';
import type { FileOrFolder } from '../host/folder-cache';
import { isGameGearProject, readAssets, type DeclaredAsset, type SettingsFile } from './assets/asset-settings';
import { CONSOLE_OPTION_KEYS, readConsoleOptions } from './console-options';
import type { Disk } from './disk';
import { JsonReader, propertiesOf } from './json-reader';
import type { Defines } from './program';

export const PROJECT_FILE = 'mode4.json';
const VERSION = 1;
const MAX_SIZE = 1 << 20;

/** Paths are absolute. A key with a fault is left out. */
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

export const PROJECT_KEYS = [
  ...['$schema', 'version', 'entry', 'output', 'defines', 'includeDirs', 'discardUnused', 'oldPrecedence', 'bios'],
  ...CONSOLE_OPTION_KEYS,
  ...['assets', 'checks', 'vramSpacing'],
];

export function readProjectFile(disk: Disk, path: string): ProjectFile {
  const bytes = attempt(() => disk.read(path, MAX_SIZE));
  if (!(bytes instanceof UserError)) return new Reader(disk, path, decodeText(bytes)).read();
  const refusal = { message: `Cannot read ${PROJECT_FILE}: ${bytes.reason}.`, remedy: 'Mend or remove it.' };
  return { path, console: {}, diagnostics: [fileError(path, 'bad-project-file', refusal)] };
}

class Reader extends JsonReader {
  private readonly project: ProjectFile;

  constructor(
    private readonly disk: Disk,
    path: string,
    text: string,
  ) {
    super(path, text, 'bad-project-file');
    this.project = { path, console: {}, diagnostics: this.diagnostics };
  }

  read(): ProjectFile {
    const root = this.parse();
    if (root && root.type !== 'object') {
      this.report(root, `${PROJECT_FILE} must hold an object.`, 'Write it like { "entry": "main.asm" }.');
    } else if (root) {
      const properties = propertiesOf(root);
      // A newer format's other keys would only add noise.
      const version = properties.find(([key]) => key.value === 'version');
      if (version && !this.checkVersion(version[1], VERSION)) return this.project;
      for (const [key, value] of properties) this.readKey(key, value);
      // Last, since the form of their colours follows from the other keys.
      for (const [key, value] of properties) if (key.value === 'assets') this.readAssets(value);
    }
    return this.project;
  }

  private readKey(keyNode: Node, node: Node): void {
    const { project } = this;
    const key: string = keyNode.value;
    if (key === 'entry' || key === 'bios') {
      project[key] = this.existing(key, node, 'file');
    } else if (key === 'output') {
      if (this.isPath(key, node)) project.output = resolveWritten(dirname(project.path), node.value);
    } else if (key === 'includeDirs') {
      if (node.type !== 'array') return this.report(node, '"includeDirs" must be a list.', 'Write it like ["lib"].');
      project.includeDirs = (node.children ?? []).flatMap((item) => this.existing(key, item, 'folder') ?? []);
    } else if (key === 'defines') {
      project.defines = this.readDefines(node);
    } else if (key === 'discardUnused' || key === 'oldPrecedence') {
      if (node.type === 'boolean') project[key] = node.value;
      else this.report(node, `"${key}" must be true or false.`, 'Write one of them, without quotes.');
    } else if (key === 'checks') {
      project.checks = { ...project.checks, silenced: this.readSilenced(node) };
    } else if (key === 'vramSpacing') {
      project.checks = { ...project.checks, vramSpacing: readVramSpacing(node.value) };
      if (!project.checks.vramSpacing)
        this.report(node, '"vramSpacing" is not a spacing.', `Write ${VRAM_SPACING_FORMS}.`);
    } else if (CONSOLE_OPTION_KEYS.includes(key)) {
      const { options, faults } = readConsoleOptions({ [key]: getNodeValue(node) });
      Object.assign(project.console, options);
      for (const fault of faults) this.report(node, fault.message);
    } else if (!PROJECT_KEYS.includes(key)) {
      const like = nearest(key, PROJECT_KEYS);
      const remedy = like ? `Did you mean "${like}"?` : `The settings are ${listOf(PROJECT_KEYS.slice(1), 'and')}.`;
      this.report(keyNode, `There is no setting ${quoted(key)}, so it has no effect.`, remedy, 'warning');
    }
  }

  private readAssets(node: Node): void {
    const { project, disk } = this;
    const folder = dirname(project.path);
    const file: SettingsFile = {
      pathOf: (key, path) =>
        this.isPath(key, path) ? (disk.find(folder, path.value) ?? resolveWritten(folder, path.value)) : undefined,
      spanOf: (place) => this.spanOf(place),
      report: (...fault) => this.report(...fault),
    };
    project.assets = readAssets(node, file, isGameGearProject(project));
  }

  private readSilenced(node: Node): CheckId[] | undefined {
    if (node.type !== 'object') {
      return this.report(node, '"checks" must be an object.', 'Write it like { "sms1-differs": false }.');
    }
    return propertiesOf(node).flatMap(([name, value]) => {
      const id: string = name.value.toLowerCase();
      if (!isCheckId(id)) {
        const like = nearest(id, CHECK_IDS);
        const remedy = like ? `Did you mean "${like}"?` : `The checks are ${listOf(CHECK_IDS, 'and')}.`;
        return (
          this.report(name, `There is no check ${quoted(name.value)}, so this has no effect.`, remedy, 'warning') ?? []
        );
      }
      if (value.type !== 'boolean') this.report(value, `"${id}" must be true or false.`, 'Write false to silence it.');
      return value.value === false ? id : [];
    });
  }

  /** A missing include folder is only a warning, as it is nothing to WLA-DX. */
  private existing(key: string, node: Node, kind: FileOrFolder): string | undefined {
    if (!this.isPath(key, node)) return undefined;
    const folder = dirname(this.project.path);
    const found = this.disk.find(folder, node.value, kind) ?? this.disk.find(folder, node.value.trim(), kind);
    if (found) return found;
    const message = `"${key}" names the ${kind} '${node.value}', which does not exist.`;
    const remedy = `Write its path as seen from ${PROJECT_FILE}.`;
    return this.report(node, message, remedy, kind === 'folder' ? 'warning' : 'error');
  }
}
