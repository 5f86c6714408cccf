// mode4.json. schemas/mode4.schema.json describes the same keys for editors.
import { parseTree, printParseErrorCode, getNodeValue, type Node, type ParseError } from 'jsonc-parser';
import { dirname } from 'node:path';
import type { Diagnostic, Span } from '../asm/diagnostic';
import { nearest } from '../asm/reporting/wording';
import {
  CHECK_IDS,
  isCheckId,
  readVramSpacing,
  VRAM_SPACING_FORMS,
  type CheckId,
  type CheckSettings,
} from '../core/checks';
import type { ConsoleOptions } from '../core/config';
import { isGameGearProject, readAssets, type DeclaredAsset, type SettingsFile } from './assets/asset-settings';
import { CONSOLE_OPTION_KEYS, readConsoleOptions } from './console-options';
import { isDefinitionName } from './defines';
import { fileError, listOf, quoted } from './faults';
import type { Disk, EntryKind } from './files/disk';
import { resolveWritten } from './files/paths';
import { decodeText } from './files/text';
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

const SYNTAX_FAULTS: Record<string, [cause: string, remedy: string]> = {
  InvalidSymbol: ['a word or sign that JSON does not have', 'Put names and text in straight double quotes.'],
  PropertyNameExpected: ['no name where one must be', 'Write a name in double quotes.'],
  ValueExpected: ['no value where one must be', 'Add the value.'],
  ColonExpected: ['no colon after a name', 'Add the colon.'],
  CommaExpected: ['no comma before this', 'Add the comma.'],
  CloseBraceExpected: ["a '{' that is never closed", "Add the '}'."],
  CloseBracketExpected: ["a '[' that is never closed", "Add the ']'."],
  EndOfFileExpected: ["more text after the last '}'", 'Remove it.'],
  UnexpectedEndOfString: ['text with no closing quote', 'Add the quote.'],
  InvalidEscapeCharacter: ['a lone backslash', 'Write paths with / or with \\\\.'],
  InvalidUnicode: ['a lone backslash', 'Write paths with / or with \\\\.'],
};

export function readProjectFile(disk: Disk, path: string): ProjectFile {
  const bytes = disk.read(path, MAX_SIZE);
  if (typeof bytes !== 'string') return new Reader(disk, path, decodeText(bytes)).read();
  const refusal = { message: `Cannot read ${PROJECT_FILE}: ${bytes}.`, remedy: 'Mend or remove it.' };
  return { path, console: {}, diagnostics: [fileError(path, 'bad-project-file', refusal)] };
}

type Place = Pick<Node, 'offset' | 'length'>;

class Reader {
  private readonly project: ProjectFile;

  constructor(
    private readonly disk: Disk,
    path: string,
    private readonly text: string,
  ) {
    this.project = { path, console: {}, diagnostics: [] };
  }

  read(): ProjectFile {
    const root = this.parse();
    if (root && root.type !== 'object') {
      this.report(root, `${PROJECT_FILE} must hold an object.`, 'Write it like { "entry": "main.asm" }.');
    } else if (root) {
      const properties = propertiesOf(root);
      // A newer format's other keys would only add noise.
      const version = properties.find(([key]) => key.value === 'version');
      if (version && !this.checkVersion(version[1])) return this.project;
      for (const [key, value] of properties) this.readKey(key, value);
      // Last, since the form of their colours follows from the other keys.
      for (const [key, value] of properties) if (key.value === 'assets') this.readAssets(value);
    }
    return this.project;
  }

  private parse(): Node | undefined {
    const errors: ParseError[] = [];
    let root: Node | undefined;
    try {
      // Text pasted from a web page has no-break spaces.
      const text = this.text.replace(/"(?:[^"\\\n]|\\.)*"|\u00a0/g, (match) => (match.length > 1 ? match : ' '));
      root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return this.report({ offset: 0, length: 1 }, `${PROJECT_FILE} is nested too deeply.`, 'Remove the brackets.');
    }
    if (errors.length === 0) return root;
    const [cause, remedy] = SYNTAX_FAULTS[printParseErrorCode(errors[0].error)] ?? ['something malformed', 'Mend it.'];
    return this.report(errors[0], `This is not valid JSON: there is ${cause}.`, remedy);
  }

  private checkVersion(node: Node): boolean {
    if (node.value === VERSION) return true;
    if (Number.isInteger(node.value) && node.value > VERSION) {
      this.report(node, `This file is of version ${node.value}, and only ${VERSION} is known here.`, 'Update Mode 4.');
    } else {
      this.report(
        node,
        '"version" is that of this file\'s format, not of the game.',
        `Write ${VERSION}, or leave it out.`,
      );
    }
    return false;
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

  private readDefines(node: Node): Defines | undefined {
    if (node.type !== 'object') {
      return this.report(node, '"defines" must be an object.', 'Write it like { "DEBUG": null, "LIVES": 3 }.');
    }
    const defines = propertiesOf(node).filter(([name, value]) => {
      if (!isDefinitionName(name.value)) {
        return this.report(name, `${quoted(name.value)} cannot be the name of a definition.`, 'Rename it.');
      }
      if (value.type === 'string' || value.type === 'number' || value.type === 'null') return true;
      const remedy = 'Use 1 or 0 for true or false, and null to define it with no value.';
      return this.report(value, `The definition ${quoted(name.value)} must be a number, text or null.`, remedy);
    });
    return Object.fromEntries(defines.map(([name, value]) => [name.value, value.value]));
  }

  private isPath(key: string, node: Node): boolean {
    if (node.type !== 'string' || node.value.trim() === '') {
      this.report(node, `"${key}" needs a path.`, `Write it in double quotes, as seen from ${PROJECT_FILE}.`);
      return false;
    }
    if (![...(node.value as string)].some((character) => character < ' ')) return true;
    this.report(
      node,
      'JSON reads a backslash in this path as a control character.',
      'Write paths with / or with \\\\.',
    );
    return false;
  }

  /** A missing include folder is only a warning, as it is nothing to WLA-DX. */
  private existing(key: string, node: Node, kind: EntryKind): string | undefined {
    if (!this.isPath(key, node)) return undefined;
    const folder = dirname(this.project.path);
    const found = this.disk.find(folder, node.value, kind) ?? this.disk.find(folder, node.value.trim(), kind);
    if (found) return found;
    const message = `"${key}" names the ${kind} '${node.value}', which does not exist.`;
    const remedy = `Write its path as seen from ${PROJECT_FILE}.`;
    return this.report(node, message, remedy, kind === 'folder' ? 'warning' : 'error');
  }

  private report(
    place: Place,
    message: string,
    remedy?: string,
    severity: Diagnostic['severity'] = 'error',
  ): undefined {
    if (this.project.diagnostics.length >= 100) return;
    this.project.diagnostics.push({ severity, code: 'bad-project-file', message, remedy, span: this.spanOf(place) });
  }

  private spanOf(place: Place): Span {
    const before = this.text.slice(0, place.offset);
    const column = place.offset - before.lastIndexOf('\n');
    const width = this.text.slice(place.offset, place.offset + place.length).split('\n', 1)[0].length;
    return { file: this.project.path, line: before.split('\n').length, column, endColumn: column + width };
  }
}

const propertiesOf = (object: Node): [key: Node, value: Node][] =>
  (object.children ?? []).map((property) => property.children as [Node, Node]);
