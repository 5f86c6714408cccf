// The tools that the server offers, and their arguments. An agent reads these texts, so they are its manual.
import * as v from 'valibot';
import { choice, flag, give, integer, text, type Values } from '../base/arguments';
import { MODELS, REGIONS } from '../core/config';

// That of base/arguments also transforms, which a JSON schema cannot say.
function list<T>(item: v.GenericSchema<T>, most: number): v.GenericSchema<T[]> {
  const message = give(`a list of up to ${most} items`);
  return v.pipe(v.array(item, message), v.maxLength(most, message));
}

const required = <T>(schema: v.GenericSchema<T>, description: string): v.GenericSchema<T> =>
  v.pipe(schema, v.description(description));

const optional = <T>(
  schema: v.GenericSchema<T>,
  description: string,
): v.OptionalSchema<v.GenericSchema<T>, undefined> => v.optional(required(schema, description));

const MAX_FRAME = 10_000_000;

const target = optional(text, 'A target of mode4.json.');
const defines = optional(
  v.record(v.string(), v.union([v.string(), v.number()], give('a number or a string')), give('an object')),
  'Names to define for the build, with their values.',
);
const PROGRAM = {
  program: optional(text, "A project folder, a source file or a ROM. Default: the server's folder."),
  target,
  defines,
};
const CONSOLE = {
  model: optional(choice(MODELS), 'The console. Default: from the project and the ROM.'),
  region: optional(choice(REGIONS), 'Default: ntsc.'),
};
const breakpoints = optional(
  list(text, 32),
  'Replaces all breakpoints. Each is "FILE:LINE", a label, "write NAME", "read NAME", "change NAME", "scanline N" ' +
    'or "interrupt", and may end in " if CONDITION". Example: ["main.asm:92 if a == 3", "write Lives"].',
);
const expressions = optional(list(text, 64), 'Expressions whose values to report, such as ["@Lives", "hl"].');

const SCOPES = ['registers', 'variables', 'locals', 'vdp', 'banks', 'sound', 'time'] as const;
const BACKWARDS = ['step-back', 'reverse-continue', 'go-to-frame'] as const;
const ACTIONS = ['continue', 'step-over', 'step-into', 'step-out', 'step-frame', ...BACKWARDS] as const;

export const INSTRUCTIONS = `Mode 4 builds, plays and debugs Sega Master System, Game Gear and SG-1000 programs.
Start with build or play. play leaves its game stopped, with its whole history, for the other tools to examine.
To find a bug: play until it shows, then ask last_write who changed a variable, or pixel_origins who drew a pixel.
In expressions, an assembly label is its address: @Lives is the byte there, and word@@Score the word. In C, a name is \
its value. Registers (a, hl, zf), frame, scanline, vram@@ADDRESS and the operators of C work too.
Paths are from the server's folder, and must be inside it. The resources are the manual: mode4://manual/hardware.md \
is the console on one page.`;

export const TOOLS = {
  build: {
    title: 'Build',
    description:
      'Converts the assets, assembles the program, and writes its ROM. Reports each error and warning at its ' +
      'file and line, with a remedy.',
    arguments: { ...PROGRAM, freeSpace: optional(flag, 'Also report the free space in each ROM bank and in RAM.') },
  },
  play: {
    title: 'Play',
    description: `Builds the program in memory, and plays a script from power-on at full speed. Answers with what was \
printed, the findings of the hardware checks, where the game stopped, and its picture. The game stays there for the \
other tools. A script has one command on each line:
hold BUTTONS | release | press BUTTONS (up down left right b1 b2 pause start, and p2.up and so on)
wait FRAMES | until EXPRESSION [within FRAMES] | until at LABEL [within FRAMES] (default 600 frames)
print EXPRESSION | assert EXPRESSION | set NAME = EXPRESSION
screenshot FILE | expect-screen FILE | repeat N ... end
Example: "wait 30\\nhold right\\nuntil @PlayerX > 150\\nprint @PlayerY". Saved as NAME.test.play, a script is a test.`,
    arguments: {
      script: required(text, 'The text of a play script.'),
      ...PROGRAM,
      ...CONSOLE,
      breakpoints,
      resume: optional(flag, 'Go on from where the game is, without a build or a power-on.'),
    },
  },
  debug: {
    title: 'Run and step',
    description:
      'Moves the game that play left, forwards or backwards, by source lines or to a breakpoint. Answers with the ' +
      'source at the stop, the call stack and the registers.',
    arguments: {
      action: required(choice(ACTIONS), 'continue and reverse-continue run to a breakpoint.'),
      breakpoints,
      count: optional(integer(1, 1000), 'How many times to do it. Default: 1.'),
      within: optional(integer(1, MAX_FRAME), 'The most frames to run forwards. Default: 600.'),
      frame: optional(integer(0, MAX_FRAME), 'For go-to-frame. A frame that is still to come means the present.'),
      expressions,
    },
  },
  inspect: {
    title: 'Inspect',
    isReadOnly: true,
    description:
      'Reads the state of the game where it is stopped. Without arguments, shows the source, the call stack, the ' +
      'registers and the variables.',
    arguments: {
      expressions,
      memory: optional(list(text, 8), 'Ranges to dump, such as "Enemies", "$C000..$C0FF" or "vram:$3F00..$3F3F".'),
      show: optional(list(choice(['source', 'disassembly', ...SCOPES]), 9), 'Parts of the state to show.'),
    },
  },
  last_write: {
    title: 'Go to last write',
    description:
      'Finds the instruction that last wrote a variable, a range of memory or a register, by searching the ' +
      'history. The game goes back to just before that write, so a second call finds the write before it.',
    arguments: {
      range: required(text, 'Such as "Lives", "$C010..$C01F", "vram:$3800" or "hl".'),
      count: optional(integer(1, 32), 'How many writes to list, newest first. Default: 1.'),
      expressions,
    },
  },
  pixel_origins: {
    title: 'Pixel origins',
    isReadOnly: true,
    description:
      'Explains a pixel of the last complete frame: its layer, tile and colour, the source lines that wrote each ' +
      'of them to the VDP, and the data that they came from.',
    arguments: {
      x: required(integer(0, 255), 'From the left of the picture, at scale 1.'),
      y: required(integer(0, 239), 'From its top.'),
    },
  },
  picture: {
    title: 'Picture',
    isReadOnly: true,
    description: 'Shows the screen, the tiles in VRAM, the whole tilemap, or the sprites with their table.',
    arguments: {
      of: optional(choice(['screen', 'tiles', 'tilemap', 'sprites']), 'Default: screen.'),
      palette: optional(
        integer(0, 1),
        'For tiles: 0 is the background palette, and 1 the sprite palette. Default: as each is used.',
      ),
      scale: optional(integer(1, 4), 'Default: 2.'),
    },
  },
  findings: {
    title: 'Hardware findings',
    isReadOnly: true,
    description:
      'Lists what would go wrong on a real console in all that has been played, at its source lines: VRAM written ' +
      'too fast, uninitialised RAM, stack overflow, registers clobbered by an interrupt, and more.',
    arguments: {},
  },
  profile: {
    title: 'Profile',
    isReadOnly: true,
    description: 'Counts the cycles of what has been played: the costliest routines, the worst frame, missed frames.',
    arguments: {
      firstFrame: optional(integer(-MAX_FRAME, MAX_FRAME), 'Default: 0. A negative one counts back from the present.'),
      lastFrame: optional(integer(0, MAX_FRAME), 'Default: the present.'),
    },
  },
  test: {
    title: 'Run tests',
    description:
      "Runs the project's tests (*.test.asm, *.test.play and *.gameplay.json). Reports each failure at its line, " +
      'with the picture if a screen is not as expected.',
    arguments: {
      paths: optional(list(text, 64), "Test files, or folders to search. Default: the server's folder."),
      filter: optional(text, 'Run only the tests that have this in their name or their file.'),
      check: optional(flag, 'Also run the hardware checks, and fail a test on a finding.'),
      target,
      defines,
      ...CONSOLE,
    },
  },
};

export type ToolName = keyof typeof TOOLS;
export type ArgumentsOf<Name extends ToolName> = {
  [Each in ToolName]: Values<(typeof TOOLS)[Each]['arguments']>;
}[Name];
