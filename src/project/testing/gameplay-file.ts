// Reads a *.gameplay.json file, and finds the files that it names.
import type { WrittenAssertion } from '../../asm/testing/marks';
import { hasErrors, type Diagnostic, type Span } from '../../base/diagnostic';
import { quoted } from '../../base/format';
import { dirname, resolveWritten } from '../../base/paths';
import type { FileOrFolder } from '../../host/folder-cache';
import type { Host } from '../../host/host';
import { pickConsoleOptions } from '../console-options';
import { JsonFile } from '../json-file';
import type { GameSettings } from './game-settings';
import { GAMEPLAY_VERSION, gameplaySchema } from './gameplay-schema';

/** Paths are absolute. */
export interface GameplayFile extends GameSettings {
  input?: string;
  frames: number;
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
  // An unknown key is an error: a test with a misspelt "assert" must not pass.
  const json = new JsonFile(path, files, {
    schema: gameplaySchema(),
    version: GAMEPLAY_VERSION,
    code: 'bad-gameplay-file',
    unreadable: (reason) => ({ message: `Cannot read this test: ${reason}.`, remedy: 'Fix the file.' }),
    unknownKeys: 'error',
  });
  const { settings, diagnostics } = json;
  if (!settings) return { diagnostics };
  const seen = new Set<string>();
  for (const key of json.keysAt([])) {
    if (seen.has(key.value)) json.report(key, `${quoted(key.value)} is given twice.`, 'Join the two.');
    seen.add(key.value);
  }

  const folder = dirname(path);
  /** As in a launch, a folder to search need not exist. */
  const searchFolder = (name: string): string => files.find(folder, name, 'folder') ?? resolveWritten(folder, name);
  const existing = (
    key: 'program' | 'input' | 'cwd' | 'bios' | 'symbols',
    kinds: FileOrFolder[] = ['file'],
  ): string | undefined => {
    const name = settings[key];
    if (name === undefined) return undefined;
    const found = kinds.map((kind) => files.find(folder, name, kind)).find(Boolean);
    return (
      found ??
      json.report([key], `"${key}" names '${name}', which does not exist.`, 'Write its path relative to this file.')
    );
  };
  const { target, defines, frames = 0, assert = [], screenshot, model = [], region = [], ...rest } = settings;
  const file: GameplayFile = {
    program: existing('program', ['file', 'folder']),
    target,
    defines: defines && Object.fromEntries(defines),
    paths: {
      cwd: existing('cwd', ['folder']),
      includeDirs: rest.includeDirs?.map(searchFolder),
      bios: existing('bios'),
      symbols: existing('symbols'),
      sourceRoots: rest.sourceRoots?.map(searchFolder),
    },
    input: existing('input'),
    frames,
    console: pickConsoleOptions(rest),
    models: model,
    regions: region,
    assertions: assert.map((text, index) => ({ expression: text.trim(), span: json.spanOf(['assert', index]) })),
    screenshot: screenshot === undefined ? undefined : { name: screenshot, span: json.spanOf(['screenshot']) },
  };
  if (!hasErrors(diagnostics) && assert.length === 0 && !screenshot) {
    json.report([], 'This test checks nothing.', 'Add "assert", "screenshot" or both.');
  }
  return hasErrors(diagnostics) ? { diagnostics } : { file, diagnostics };
}
