// The "targets" of mode4.json: variants of one program, such as a debug build or one for the Game Gear.
import { fileError, type Diagnostic, type ErrorText } from '../base/diagnostic';
import { listOf, quoted } from '../base/format';
import { extname, withoutExtension } from '../base/paths';
import { nearest } from '../base/suggestions';
import type { ProjectFile } from './project-file';

/** What `{target}` stands for when no target is chosen. */
const DEFAULT_TARGET = 'default';
export const UNKNOWN_TARGET = 'unknown-target';

export const TARGETS_EXAMPLE = { debug: { defines: { DEBUG: 1 } }, gg: { model: 'gg' } };

/** The user's choices in the editor, by `Files.keyOf` of each mode4.json. */
export type ChosenTargets = Record<string, string>;

/** A name becomes a part of file names. */
export const TARGET_NAME = /^[A-Za-z0-9_][\w.+-]{0,63}(?<!\.)$/;

export const withTargetName = (text: string, target = DEFAULT_TARGET): string => text.replaceAll('{target}', target);

/** `game.sms` becomes `game-debug.sms`. */
export const withTargetSuffix = (path: string, target: string): string =>
  `${withoutExtension(path)}-${target}${extname(path)}`;

/** `known` is undefined if there is no mode4.json. */
export function unknownTargetError(name: string, known: string[] | undefined): ErrorText {
  const message = `There is no target ${quoted(name)}.`;
  if (!known?.length) {
    const where = known ? 'mode4.json has no "targets"' : 'This program has no mode4.json, which lists the "targets"';
    return { message, remedy: `${where}.` };
  }
  const like = nearest(name, known);
  return { message, remedy: `${like ? `Did you mean '${like}'? ` : ''}Choose ${listOf(known, 'or')}.` };
}

/** One error if `project` does not have the target that was asked for. */
export function unknownTargetErrors(
  name: string | undefined,
  project: ProjectFile | undefined,
  program: string,
): Diagnostic[] {
  if (name === undefined || project?.target !== undefined) return [];
  return [fileError(project?.path ?? program, UNKNOWN_TARGET, unknownTargetError(name, project?.targets))];
}
