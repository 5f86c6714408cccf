// Reads a play script, and finds the files that its settings name.
import * as v from 'valibot';
import { fileError, hasErrors, type Diagnostic } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import { quoted } from '../../base/format';
import { dirname, resolveWritten } from '../../base/paths';
import { validate } from '../../base/schema';
import { decodeText, looksLikeText } from '../../base/text';
import type { ConsoleOptions } from '../../core/config';
import type { Command, Written } from '../../debugger/script/commands';
import { BAD_SCRIPT } from '../../debugger/script/compile-script';
import type { FileOrFolder } from '../../host/folder-cache';
import type { Host } from '../../host/host';
import { consoleSettings } from '../console-options';
import { isDefinitionName, splitDefine } from '../defines';
import { MAX_SAVE_SIZE } from '../saves/battery-save';
import type { GameSettings } from '../testing/game-settings';
import { settingNameOf, SETTINGS } from './keywords';
import { parseScript, type SettingLine } from './parse-script';
import { mistake, unquoted, wordsOf } from './written';

/** Paths are absolute. */
export interface PlayScript extends GameSettings {
  path: string;
  commands: Command[];
  /** The lines of its settings, as they were written. */
  settings: SettingLine[];
  /** Empty for the project's top level. */
  targets: string[];
  /** The cartridge save to start from. */
  save?: { path: string; bytes: Uint8Array };
}

export interface ScriptResult {
  /** Absent exactly when a diagnostic is an error. */
  script?: PlayScript;
  /** What could be understood, whether or not there is an error. */
  partial?: PlayScript;
  diagnostics: Diagnostic[];
}

export const MAX_SCRIPT_SIZE = 4 << 20;
const REPEATABLE = ['define', 'include-dir', 'source-root'];

export function loadPlayScript(host: Host, path: string): ScriptResult {
  const fail = (message: string): ScriptResult => ({
    diagnostics: [fileError(path, BAD_SCRIPT, { message, remedy: 'Give the path of a .play file.' })],
  });
  const bytes = attempt(() => host.files.read(path, MAX_SCRIPT_SIZE));
  if (bytes instanceof UserError) return fail(`Cannot read the script: ${bytes.reason}.`);
  return looksLikeText(bytes)
    ? readPlayScript(host, decodeText(bytes), path)
    : fail('This is not a play script: it is not text.');
}

/** `path` need not exist. Messages name it, and the script's own paths are as seen from it. */
export function readPlayScript(host: Host, text: string, path: string): ScriptResult {
  const { commands, settings, diagnostics } = parseScript(text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n'), path);
  const script: PlayScript = { path, commands, settings, paths: {}, console: {}, models: [], regions: [], targets: [] };
  const seen = new Set<string>();
  for (const line of settings) {
    const error = attempt(() => {
      if (seen.has(line.name) && !REPEATABLE.includes(line.name))
        throw mistake(line, `'${line.name}' is given twice.`, 'Keep one line.');
      seen.add(line.name);
      applySetting(host, script, line);
    });
    if (error) diagnostics.push({ ...error.diagnosticIn(path), code: BAD_SCRIPT });
  }
  diagnostics.sort((a, b) => a.span.line - b.span.line);
  return { script: hasErrors(diagnostics) ? undefined : script, partial: script, diagnostics };
}

function applySetting({ files }: Host, script: PlayScript, line: SettingLine): void {
  if (!Object.hasOwn(SETTINGS, line.name)) return applyConsoleOption(script, line);
  const name = line.name as keyof typeof SETTINGS;
  const value = unquoted(line.value);
  const usage = `Write it like '${SETTINGS[name].example}'.`;
  if (value.text === '') throw mistake(line, `'${name}' needs a value.`, usage);
  const folder = dirname(script.path);
  const existing = (...kinds: FileOrFolder[]): string => {
    const found = kinds.map((kind) => files.find(folder, value.text, kind)).find(Boolean);
    if (found) return found;
    throw mistake(value, `${quoted(value.text)} does not exist.`, 'Write its path as seen from this script.');
  };
  /** As in a launch, a folder to search need not exist. */
  const searchFolder = (): string => files.find(folder, value.text, 'folder') ?? resolveWritten(folder, value.text);
  const { paths } = script;
  if (name === 'program') script.program = existing('file', 'folder');
  else if (name === 'target') script.targets = [...new Set(wordsOf(value).map(({ text }) => text))];
  else if (name === 'cwd') paths.cwd = existing('folder');
  else if (name === 'bios' || name === 'symbols') paths[name] = existing('file');
  else if (name === 'include-dir') (paths.includeDirs ??= []).push(searchFolder());
  else if (name === 'source-root') (paths.sourceRoots ??= []).push(searchFolder());
  else if (name === 'define') {
    const [defined, text] = splitDefine(line.value.text.replace(/\s*=\s*/, '='));
    if (!isDefinitionName(defined)) throw mistake(value, `${quoted(defined)} cannot be defined.`, usage);
    script.defines = { ...script.defines, [defined]: text };
  } else if (name === 'save') {
    const path = existing('file');
    const bytes = attempt(() => files.read(path, MAX_SAVE_SIZE));
    if (bytes instanceof UserError || bytes.length === 0) {
      const reason = bytes instanceof UserError ? bytes.reason : 'it is empty';
      throw mistake(value, `Cannot read the cartridge save: ${reason}.`, 'Name a .sav file that the game wrote.');
    }
    script.save = { path, bytes };
  }
}

/** They have the values of mode4.json. A switch such as `fm` is on if nothing follows it. */
function applyConsoleOption(script: PlayScript, line: SettingLine): void {
  const [key, schema] = Object.entries(consoleSettings()).find(([each]) => settingNameOf(each) === line.name)!;
  const parse = (word: Written): unknown => {
    const flag = { '': true, true: true, false: false }[word.text.toLowerCase()];
    const asFlag = typeof flag === 'boolean' && v.is(schema, flag);
    const { output, errors } = validate(v.object({ [line.name]: schema }), { [line.name]: asFlag ? flag : word.text });
    if (errors.length > 0) throw mistake(word.text ? word : line, errors[0].message, errors[0].remedy);
    return output?.[line.name];
  };
  if (key !== 'model' && key !== 'region')
    return void Object.assign(script.console, { [key]: parse(line.value) } as ConsoleOptions);
  const words = wordsOf(line.value);
  Object.assign(script, { [`${key}s`]: [...new Set((words.length > 0 ? words : [line.value]).map(parse))] });
}
