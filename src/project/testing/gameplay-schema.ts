// The keys of a *.gameplay.json file.
import * as v from 'valibot';
import { between, explain } from '../../base/schema';
import { MAX_FRAMES } from '../../debugger/script/commands';
import { consoleSettings } from '../console-options';
import {
  definesSchema,
  formatSettings,
  listOrItem,
  pathSchema,
  setting,
  settings,
  type Schema,
  type Setting,
} from '../settings-schema';
import { screenshotNameError } from './screenshot-names';

export const GAMEPLAY_VERSION = 1;
const EXAMPLE = '{ "input": "start.input", "frames": 300, "assert": ["@Lives == 3"] }';

function screenshotSchema(): Schema<string> {
  const messageFor = ({ input }: { input: string }): string => {
    const { message, remedy } = screenshotNameError(input)!;
    return explain(message, remedy);
  };
  return v.pipe(
    pathSchema(),
    v.trim(),
    v.check((name) => !screenshotNameError(name), messageFor),
    v.metadata({ pattern: '\\.[pP][nN][gG]$' }),
  );
}

function choices<T>({ wrapped }: Setting<T>): Schema<T[]> {
  const empty = explain('"{key}" is an empty list.', 'Name one, or leave the key out.');
  return listOrItem(v.pipe(v.array(wrapped), v.nonEmpty(empty)));
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
export function gameplaySchema() {
  const path = v.pipe(pathSchema(), v.trim());
  const options = consoleSettings();
  const badFrames = explain(`"frames" must be a whole number from 1 to ${MAX_FRAMES}.`, 'Write one, without quotes.');
  const assertion = v.string(
    explain('An assertion is an expression in double quotes.', 'Write it like "@Lives == 3".'),
  );
  const entries = {
    ...formatSettings(GAMEPLAY_VERSION),
    program: setting(
      path,
      'A ROM, an assembly file, a link file or a project folder. Default: the project that this file is in.',
    ),
    target: setting(
      v.string(explain('"target" must be a name.', 'Write it in double quotes.')),
      'The target of mode4.json that this test is for. Default: the one that is chosen for the run.',
    ),
    defines: setting(definesSchema(), "Definitions for the assembler, like -D. They are added to the project's."),
    input: setting(path, 'The input file to play. Default: no button is pressed.'),
    frames: v.pipe(
      v.message(between(1, MAX_FRAMES), badFrames),
      v.description('How many frames to play. 60 are about a second.'),
    ),
    assert: setting(
      listOrItem(v.array(assertion)),
      'Expressions that must be true after the last frame, such as "@Lives == 3".',
    ),
    screenshot: setting(
      screenshotSchema(),
      'The PNG file that the last frame must match. {model}, {region} and {target} in its name give each console and target its own.',
    ),
    cwd: setting(path, "The assembler's working directory."),
    includeDirs: setting(listOrItem(v.array(path)), 'Folders to search for included files, like -I.'),
    bios: setting(path, "A BIOS to start from. Default: the project's, if it has one."),
    symbols: setting(path, 'For a ROM: its symbol file.'),
    sourceRoots: setting(listOrItem(v.array(path)), 'For a ROM: folders that hold the sources that its symbols name.'),
    ...options,
    model: setting(choices(options.model), "The console, or a list of them. Default: the program's."),
    region: setting(choices(options.region), "The television standard, or a list of them. Default: the program's."),
  };
  return settings(entries, {
    noun: 'key',
    notObject: explain('A gameplay test is an object.', `Write it like ${EXAMPLE}.`),
    missingKey: explain('"frames" is missing.', 'Say how many to play; 60 are about a second.'),
  });
}
