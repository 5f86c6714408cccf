// The text of a play script, to its commands and its settings.
import type { Diagnostic, Span } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import { listOf, plural, quoted } from '../../base/format';
import { suggest } from '../../base/suggestions';
import { splitAssignment } from '../../debugger/inspect/evaluate';
import { DEFAULT_WITHIN, MAX_FRAMES, PRESS_FRAMES, type Command, type Written } from '../../debugger/script/commands';
import { BAD_SCRIPT } from '../../debugger/script/compile-script';
import { screenshotNameError } from '../testing/screenshot-names';
import { buttonNamed } from './input-file';
import { COMMANDS, settingNames } from './keywords';
import { mistake, partOf, unquoted, untilParts, wholeLine, withoutComment, wordsOf } from './written';

export interface SettingLine {
  name: string;
  /** Of the name. */
  span: Span;
  value: Written;
}

export interface ParsedScript {
  /** Those without a mistake. They can be played only if no diagnostic is an error. */
  commands: Command[];
  settings: SettingLine[];
  diagnostics: Diagnostic[];
}

export const SCRIPT_VERSION = 1;
/** With each round of a `repeat` counted. */
const MAX_COMMANDS = 5_000_000;
const MAX_DEPTH = 16;
const MAX_MISTAKES = 50;

type CommandName = keyof typeof COMMANDS;

const isCommandName = (name: string): name is CommandName => Object.hasOwn(COMMANDS, name);

/** Never throws. `text` has plain line ends, as `decodeText` gives. */
export function parseScript(text: string, file: string): ParsedScript {
  const script: ParsedScript = { commands: [], settings: [], diagnostics: [] };
  const { commands, diagnostics } = script;
  const open: number[] = [];
  const report = (error: UserError | void): void => {
    if (error) diagnostics.push({ ...error.diagnosticIn(file), code: BAD_SCRIPT });
  };

  function parseLine(line: Written, keyword: Written, name: string): void {
    const rest = partOf(line, keyword.text.length);
    const { span } = line;
    if (name === 'repeat') {
      // It is opened first, so that its `end` is no second mistake.
      const command: Command = { kind: 'repeat', count: 0, end: commands.length, span };
      open.push(commands.push(command) - 1);
      if (open.length === MAX_DEPTH + 1)
        throw mistake(line, `'repeat' is nested more than ${MAX_DEPTH} deep.`, 'Join some of them.');
      command.count = countOf(required(rest, keyword, name), 0, 'rounds');
    } else if (name === 'end') {
      const start = open.pop();
      if (start === undefined) throw mistake(keyword, "This 'end' has no 'repeat'.", 'Remove it.');
      Object.assign(commands[start], { end: commands.push({ kind: 'end', start, span }) - 1 });
      nothingAfter(rest, name);
    } else if (isCommandName(name)) commands.push(parseCommand(name, keyword, rest, span));
    else if (!settingNames().includes(name)) throw unknownCommand(keyword);
    else if (commands.length > 0)
      throw mistake(
        keyword,
        `'${name}' is a setting, and this line comes after a command.`,
        'Move it to the top of the script.',
      );
    else script.settings.push({ name, span: keyword.span, value: rest });
  }

  for (const [index, whole] of text.split('\n').entries()) {
    const line = withoutComment(wholeLine(whole, file, index));
    if (line.text === '') continue;
    const keyword = partOf(line, 0, /^(?:[\w-]+|\S+)/.exec(line.text)![0].length);
    const name = keyword.text.toLowerCase();
    const versionError = name === 'version' ? attempt(() => checkVersion(partOf(line, name.length))) : undefined;
    report(versionError ?? attempt(() => parseLine(line, keyword, name)));
    // The rest of a script in an unknown format would give only false errors.
    if (versionError || diagnostics.length >= MAX_MISTAKES) return script;
  }
  for (const start of open)
    report(mistake(commands[start], "This 'repeat' has no 'end'.", "Put 'end' after the last line to repeat."));
  if (diagnostics.length === 0) report(attempt(() => checkLength(commands)));
  return script;
}

function checkVersion(value: Written): void {
  if (value.text === String(SCRIPT_VERSION)) return;
  if (/^\d+$/.test(value.text) && Number(value.text) > SCRIPT_VERSION)
    throw mistake(
      value,
      `This script is of version ${quoted(value.text)}, which a later Mode 4 wrote.`,
      'Update Mode 4.',
    );
  throw mistake(value, `${quoted(value.text)} is not a version.`, `Write 'version ${SCRIPT_VERSION}'.`);
}

function unknownCommand(keyword: Written): UserError {
  const names = Object.keys(COMMANDS);
  const remedy = /^\d+$/.test(keyword.text)
    ? 'A line that begins with a frame number belongs in an input file.'
    : /^(;|\/\/)/.test(keyword.text)
      ? "A comment begins with '#'."
      : suggest(keyword.text, [...names, ...settingNames()], `Use ${listOf(names, 'or')}.`);
  return mistake(keyword, `There is no command ${quoted(keyword.text)}.`, remedy);
}

const usageOf = (name: CommandName): string => `Write it like '${COMMANDS[name].example}'.`;

function required(rest: Written, keyword: Written, name: CommandName): Written {
  if (rest.text === '') throw mistake(keyword, `'${name}' needs ${COMMANDS[name].needs}.`, usageOf(name));
  return rest;
}

function nothingAfter(rest: Written, name: 'end' | 'release'): void {
  const remedy = name === 'end' ? 'Put it on a line of its own.' : "To keep some buttons, name them with 'hold'.";
  if (rest.text !== '') throw mistake(rest, `Nothing can follow '${name}'.`, remedy);
}

function parseCommand(kind: CommandName, keyword: Written, rest: Written, span: Span): Command {
  if (kind === 'release') {
    nothingAfter(rest, kind);
    return { kind: 'hold', buttons: 0, span };
  }
  required(rest, keyword, kind);
  switch (kind) {
    case 'hold':
    case 'press':
      return { kind, buttons: buttonsOf(rest), span };
    case 'wait':
      return { kind, frames: countOf(rest, 0, 'frames'), span };
    case 'until':
      return parseUntil(keyword, rest, span);
    case 'set': {
      const length = splitAssignment(rest.text)?.target.length ?? 0;
      const [target, expression] = [partOf(rest, 0, length), partOf(rest, length + 1)];
      if (!target.text || !expression.text) throw mistake(rest, `'set' needs ${COMMANDS.set.needs}.`, usageOf(kind));
      return { kind, target, expression, span };
    }
    case 'screenshot':
    case 'expect-screen':
      return { kind, file: pictureName(unquoted(rest)), span };
    default:
      return { kind: kind === 'assert' ? kind : 'print', expression: rest, span };
  }
}

function parseUntil(keyword: Written, rest: Written, span: Span): Command {
  const { isAt, goal, within } = untilParts(rest);
  if (isAt && goal.text === '') throw mistake(rest, "'until at' needs a label.", "Write it like 'until at MainLoop'.");
  const expression = required(goal, keyword, 'until');
  return {
    kind: isAt ? 'until at' : 'until',
    expression,
    within: within ? countOf(within, 1, 'frames') : DEFAULT_WITHIN,
    span,
  };
}

function buttonsOf(list: Written): number {
  const words = wordsOf(list);
  return (words.length > 0 ? words : [list]).reduce((buttons, word) => {
    const bit = attempt(() => buttonNamed(word.text));
    if (bit instanceof UserError) throw mistake(word, bit.diagnostic.message, bit.diagnostic.remedy);
    return buttons | bit;
  }, 0);
}

function countOf(written: Written, least: number, unit: 'frames' | 'rounds'): number {
  const digits = (unit === 'frames' ? /^(\d+)(?:\s+frames?)?$/i : /^(\d+)$/).exec(written.text)?.[1];
  const count = Number(digits);
  if (count >= least && count <= MAX_FRAMES) return count;
  const message = written.text
    ? `${quoted(written.text)} is not a number of ${unit} that can be used.`
    : `The number of ${unit} is missing.`;
  throw mistake(written, message, `Write a whole number from ${least} to ${MAX_FRAMES}.`);
}

function pictureName(file: Written): Written {
  const error = screenshotNameError(file.text);
  if (error) throw mistake(file, error.message, error.remedy);
  return file;
}

/** Refuses a script that is sure to pass a limit. An `until` may take no time, so it is counted only as it plays. */
function checkLength(commands: Command[]): void {
  const rounds = [1];
  let [frames, performed] = [0, 0];
  for (const command of commands) {
    const times = rounds.at(-1)!;
    if (command.kind === 'repeat') rounds.push(times * command.count);
    else if (command.kind === 'end') rounds.pop();
    performed += times;
    frames += times * (command.kind === 'wait' ? command.frames : command.kind === 'press' ? 2 * PRESS_FRAMES : 0);
    const limit =
      frames > MAX_FRAMES ? plural(MAX_FRAMES, 'frame') : performed > MAX_COMMANDS && plural(MAX_COMMANDS, 'command');
    if (limit) throw mistake(command, `With this line, the script runs more than ${limit}.`, 'Make it shorter.');
  }
}
