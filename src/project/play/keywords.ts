// The words that a line of a play script can begin with. Messages, completion and hovers all come from here.
import * as v from 'valibot';
import { CONTROLLERS, MAPPERS, MODELS, REGIONS, VRAM_TIMINGS } from '../../core/config';
import { consoleSettings } from '../console-options';

export interface Keyword {
  /** What must follow it. */
  needs?: string;
  example: string;
  description: string;
  /** The words that can follow it. */
  choices?: readonly string[];
}

const CHOICES: Record<string, readonly string[]> = {
  model: MODELS,
  region: REGIONS,
  mapper: MAPPERS,
  powerOn: ['random', 'bios'],
  vramTiming: VRAM_TIMINGS,
  controller: CONTROLLERS,
};

export const COMMANDS = {
  hold: { needs: 'the buttons to hold', example: 'hold right b1', description: 'Sets what is held from now on.' },
  release: { needs: undefined, example: 'release', description: 'Lets go of all buttons.' },
  press: {
    needs: 'the buttons to press',
    example: 'press b1',
    description: 'Also holds these buttons for two frames, and then runs two frames without them.',
  },
  wait: { needs: 'a number of frames', example: 'wait 60', description: 'Runs this many frames.' },
  until: {
    needs: "an expression, or 'at' and a label",
    example: 'until @Lives == 2 within 600',
    description:
      "Runs until the expression is true at a frame's end, or with `at`, until the CPU is at the label. It fails after the frames of `within`, by default 600.",
  },
  set: {
    needs: "a name, '=' and a value",
    example: 'set Lives = 3',
    description: 'Assigns, as the Debug Console does.',
  },
  assert: { needs: 'an expression', example: 'assert @Lives == 3', description: 'Fails if the expression is false.' },
  print: { needs: 'an expression', example: 'print @Lives', description: 'Writes the expression and its value.' },
  screenshot: { needs: 'a file', example: 'screenshot title.png', description: 'Writes the picture to a PNG file.' },
  'expect-screen': {
    needs: 'a file',
    example: 'expect-screen title.png',
    description: 'Fails unless the picture matches this PNG file in every pixel.',
  },
  repeat: { needs: 'a number of rounds', example: 'repeat 3', description: 'Repeats the lines up to `end`.' },
  end: { needs: undefined, example: 'end', description: 'Ends a `repeat`.' },
} satisfies Record<string, Keyword>;

/** Besides the console's options. */
export const SETTINGS = {
  version: { example: 'version 1', description: "The script's format." },
  program: {
    example: 'program ../game.asm',
    description: 'The source, link file, ROM or folder to play. Default: the project that the script is in.',
  },
  target: { example: 'target debug', description: 'One or more targets of mode4.json. A test is run for each.' },
  define: { example: 'define LEVEL=3', description: 'A definition for the assembler, like -D.' },
  save: { example: 'save level-3.sav', description: 'The cartridge save to start from. It is never written.' },
  cwd: { example: 'cwd ../src', description: "The assembler's working directory." },
  'include-dir': { example: 'include-dir ../lib', description: 'A folder to search for included files, like -I.' },
  bios: { example: 'bios ../bios.sms', description: 'A BIOS to start from.' },
  symbols: { example: 'symbols ../game.sym', description: 'For a ROM: its symbol file.' },
  'source-root': { example: 'source-root ../src', description: 'For a ROM: a folder that holds its sources.' },
} satisfies Record<string, Keyword>;

/** A key of mode4.json as a script spells it: `includeDir` is `include-dir`. */
export const settingNameOf = (key: string): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** The console's options, which are those of mode4.json. */
export function consoleKeywords(): [string, Keyword][] {
  return Object.entries(consoleSettings()).map(([key, schema]) => {
    const name = settingNameOf(key);
    const choices = CHOICES[key] ?? (v.is(schema, true) ? ['true', 'false'] : []);
    const several = key === 'model' || key === 'region' ? ' Name several to run a test on each.' : '';
    return [
      name,
      { example: `${name} ${choices[0] ?? ''}`, description: `${v.getDescription(schema) ?? ''}${several}`, choices },
    ];
  });
}

export const settingNames = (): string[] => [
  ...Object.keys(SETTINGS),
  ...Object.keys(consoleSettings()).map(settingNameOf),
];
