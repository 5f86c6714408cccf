// A *.gameplay.json file. schemas/gameplay.schema.json describes the same keys for editors.
import { getNodeValue, type Node } from 'jsonc-parser';
import { nearest } from '../../base/suggestions';
import type { WrittenAssertion } from '../../asm/testing/marks';
import { fileError, hasErrors, type Diagnostic, type Span } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import { listOf, quoted } from '../../base/format';
import { dirname, extensionOf, resolveWritten } from '../../base/paths';
import { decodeText } from '../../base/text';
import type { ConsoleOptions, Model, Region } from '../../core/config';
import type { Files } from '../../host/files';
import type { Host } from '../../host/host';
import { CONSOLE_OPTION_KEYS, readConsoleOptions } from '../console-options';
import { JsonReader, propertiesOf } from '../json-reader';
import type { Defines, ProgramRequest } from '../program';

export const GAMEPLAY_VERSION = 1;
/** Over four hours of play. */
export const MAX_FRAMES = 1_000_000;
const MAX_SIZE = 1 << 20;
const CODE = 'bad-gameplay-file';
const EXAMPLE = '{ "input": "start.input", "frames": 300, "assert": ["@Lives == 3"] }';

export const GAMEPLAY_KEYS = [
  ...['$schema', 'version', 'program', 'defines', 'input', 'frames', 'assert', 'screenshot'],
  ...['cwd', 'includeDirs', 'bios', 'symbols', 'sourceRoots'],
  ...CONSOLE_OPTION_KEYS,
];

/** The paths of a launch that decide what is built and run. */
export type BuildPaths = Pick<ProgramRequest, 'cwd' | 'includeDirs' | 'bios' | 'symbols' | 'sourceRoots'>;

/** Paths are absolute. */
export interface GameplayFile {
  /** Absent for the project's own. */
  program?: string;
  defines?: Defines;
  paths: BuildPaths;
  input?: string;
  frames: number;
  /** All but the model and the region. */
  console: ConsoleOptions;
  /** Empty for the program's own. */
  models: Model[];
  regions: Region[];
  assertions: WrittenAssertion[];
  /** As written, perhaps with `{model}` and `{region}` in it. */
  screenshot?: { name: string; span: Span };
}

export interface GameplayResult {
  /** Absent exactly when a diagnostic is an error. */
  file?: GameplayFile;
  diagnostics: Diagnostic[];
}

export function readGameplayFile({ files }: Host, path: string): GameplayResult {
  const bytes = attempt(() => files.read(path, MAX_SIZE));
  if (!(bytes instanceof UserError)) return new Reader(files, path, decodeText(bytes)).read();
  return {
    diagnostics: [fileError(path, CODE, { message: `Cannot read this test: ${bytes.reason}.`, remedy: 'Mend it.' })],
  };
}

/** A key that takes a list also takes one item. */
const itemsOf = (node: Node): Node[] => (node.type === 'array' ? (node.children ?? []) : [node]);

class Reader extends JsonReader {
  private readonly file: GameplayFile = { frames: 0, paths: {}, console: {}, models: [], regions: [], assertions: [] };

  constructor(
    private readonly files: Files,
    path: string,
    text: string,
  ) {
    super(path, text, CODE);
  }

  read(): GameplayResult {
    const { file, diagnostics } = this;
    const root = this.parse();
    const start = { offset: root?.offset ?? 0, length: 1 };
    if (root?.type === 'object') this.readObject(root);
    else if (!hasErrors(diagnostics)) this.report(start, 'A gameplay test is an object.', `Write it like ${EXAMPLE}.`);
    if (hasErrors(diagnostics)) return { diagnostics };
    if (file.frames === 0) this.report(start, '"frames" is missing.', 'Say how many to play; 60 are about a second.');
    if (file.assertions.length === 0 && !file.screenshot)
      this.report(start, 'This test checks nothing.', 'Add "assert", "screenshot" or both.');
    return hasErrors(diagnostics) ? { diagnostics } : { file, diagnostics };
  }

  private readObject(root: Node): void {
    const properties = propertiesOf(root);
    const version = properties.find(([key]) => key.value === 'version');
    if (version && !this.checkVersion(version[1], GAMEPLAY_VERSION)) return;
    const seen = new Set<string>();
    for (const [key, value] of properties) {
      if (seen.has(key.value)) this.report(key, `${quoted(key.value)} is given twice.`, 'Join the two.');
      else this.readKey(key, value);
      seen.add(key.value);
    }
  }

  private readKey(keyNode: Node, node: Node): void {
    const { file } = this;
    const key: string = keyNode.value;
    if (key === 'program' || key === 'input') file[key] = this.existing(key, node);
    else if (key === 'cwd' || key === 'bios' || key === 'symbols') file.paths[key] = this.existing(key, node);
    else if (key === 'includeDirs' || key === 'sourceRoots')
      file.paths[key] = itemsOf(node).flatMap((item) => this.searchFolder(key, item) ?? []);
    else if (key === 'defines') file.defines = this.readDefines(node);
    else if (key === 'frames') this.readFrames(node);
    else if (key === 'assert') file.assertions = itemsOf(node).flatMap((item) => this.readAssertion(item) ?? []);
    else if (key === 'screenshot') this.readScreenshot(node);
    else if (key === 'model') file.models = this.readChoices('model', node);
    else if (key === 'region') file.regions = this.readChoices('region', node);
    else if (CONSOLE_OPTION_KEYS.includes(key)) Object.assign(file.console, this.readOption(key, node));
    else if (!GAMEPLAY_KEYS.includes(key)) {
      // A misspelt key must not leave a test that passes for want of its checks.
      const like = nearest(key, GAMEPLAY_KEYS);
      const remedy = like ? `Did you mean "${like}"?` : `The keys are ${listOf(GAMEPLAY_KEYS.slice(1), 'and')}.`;
      this.report(keyNode, `A gameplay test has no key ${quoted(key)}.`, remedy);
    }
  }

  private readFrames(node: Node): void {
    if (Number.isInteger(node.value) && node.value >= 1 && node.value <= MAX_FRAMES) this.file.frames = node.value;
    else this.report(node, `"frames" must be a whole number from 1 to ${MAX_FRAMES}.`, 'Write one, without quotes.');
  }

  private readAssertion(node: Node): WrittenAssertion | undefined {
    if (node.type === 'string') return { expression: node.value.trim(), span: this.spanOf(node) };
    return this.report(node, 'An assertion is an expression in double quotes.', 'Write it like "@Lives == 3".');
  }

  private readScreenshot(node: Node): void {
    if (!this.isPath('screenshot', node)) return;
    const name: string = node.value.trim();
    const [stray] = /\{(?!model\}|region\})[^}]*\}?/.exec(name) ?? [];
    if (stray) this.report(node, `${quoted(stray)} has no meaning here.`, 'Use {model} or {region}.');
    else if (extensionOf(name) !== '.png') this.report(node, 'A screenshot is a PNG file.', 'End its name in .png.');
    else this.file.screenshot = { name, span: this.spanOf(node) };
  }

  private readChoices<K extends 'model' | 'region'>(key: K, node: Node): NonNullable<ConsoleOptions[K]>[] {
    if (itemsOf(node).length === 0) this.report(node, `"${key}" is an empty list.`, 'Name one, or leave the key out.');
    return itemsOf(node).flatMap((item) => this.readOption(key, item)[key] ?? []);
  }

  private readOption(key: string, node: Node): ConsoleOptions {
    const { options, faults } = readConsoleOptions({ [key]: getNodeValue(node) });
    for (const fault of faults) this.report(node, fault.message);
    return options;
  }

  /** As in a launch, a folder to search need not exist. */
  private searchFolder(key: string, node: Node): string | undefined {
    if (!this.isPath(key, node)) return undefined;
    const [folder, name] = [dirname(this.path), node.value.trim()];
    return this.files.find(folder, name, 'folder') ?? resolveWritten(folder, name);
  }

  private existing(key: 'program' | 'input' | 'cwd' | 'bios' | 'symbols', node: Node): string | undefined {
    if (!this.isPath(key, node)) return undefined;
    const [folder, name] = [dirname(this.path), node.value.trim()];
    const file = key === 'cwd' ? undefined : this.files.find(folder, name);
    const found = file ?? ((key === 'program' || key === 'cwd') && this.files.find(folder, name, 'folder'));
    const message = `"${key}" names '${name}', which does not exist.`;
    return found || this.report(node, message, 'Write its path as seen from this file.');
  }
}
