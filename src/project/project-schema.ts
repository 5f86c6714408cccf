// The keys of mode4.json.
import * as v from 'valibot';
import { between, explain, isRecord } from '../base/schema';
import { MAX_VRAM_SPACING, VRAM_SPACING_FORMS, type CheckId } from '../core/checks';
import { assetsSchema } from './assets/asset-settings';
import { consoleSettings } from './console-options';
import {
  booleanSchema,
  definesSchema,
  formatSettings,
  listOrItem,
  pathSchema,
  setting,
  settings,
  type Schema,
  type Settings,
} from './settings-schema';
import { TARGET_NAME, TARGETS_EXAMPLE } from './targets';

export const PROJECT_VERSION = 1;

const CHECK_DESCRIPTIONS: Record<CheckId, string> = {
  'vram-too-fast': 'VRAM is accessed too fast in the active display.',
  'vdp-interrupted': 'An interrupt uses the VDP in the middle of a command or a transfer.',
  'irq-clobbers-register': 'A handler changes a register that the interrupted code goes on to use.',
  'uninitialised-ram': 'RAM is used before it is written.',
  'stack-overflow': 'The stack runs into a variable.',
  'write-to-rom': 'A write goes to ROM.',
  'bank-switched-under-pc': 'The bank that the CPU is running in, or returns to, is switched.',
  'executing-data': 'The CPU runs data or empty memory.',
  'vdp-register-unset': 'The display is on, and a VDP register was never set.',
  'sms1-differs': 'A Master System 1 would show another picture.',
  'uninitialised-vram': 'The screen shows a tile, map entry, sprite or colour that was never written.',
  'wrong-bank': 'A label is read, called or jumped to while another bank is paged in.',
};

/** The ids may be in any letter case. */
function checksSchema(): Schema<Partial<Record<CheckId, boolean>>> {
  const enabled = booleanSchema('Write false to silence it.');
  const entries = Object.entries(CHECK_DESCRIPTIONS).map(([id, text]) => [
    id,
    setting(enabled, text, { default: false }),
  ]);
  const notObject = explain('"checks" must be an object.', 'Write it like { "sms1-differs": false }.');
  const lowerKeys = (checks: unknown): unknown =>
    isRecord(checks) ? Object.fromEntries(Object.entries(checks).map(([id, on]) => [id.toLowerCase(), on])) : checks;
  return v.pipe(
    v.unknown(),
    v.transform(lowerKeys),
    settings(Object.fromEntries(entries), { noun: 'check', notObject }),
  );
}

function flagsSchema(): Schema<string[]> {
  const notList = explain(
    '"{key}" must be a list of options.',
    'Write each as an item, like ["--max-allocs-per-node", "10000"].',
  );
  return v.array(
    v.pipe(
      v.string(notList),
      v.check((flag) => !/^--\S+\s|\0/.test(flag), notList),
    ),
    notList,
  );
}

const vramSpacingSchema = (): Schema<number | 'strict'> =>
  v.message(
    v.union([between(1, MAX_VRAM_SPACING), v.pipe(v.string(), v.toLowerCase(), v.literal('strict'))]),
    explain('"vramSpacing" cannot be {value}.', `Write ${VRAM_SPACING_FORMS}.`),
  );

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
function buildSettings() {
  const path = pathSchema();
  const text = v.string(explain('"{key}" must be text.', 'Write it in double quotes.'));
  // A lazy schema is built only for a file that has its key, which keeps the command's start-up short.
  return {
    entry: setting(
      path,
      'The root assembly file, a WLA-DX link file, the C file that has main, or a ROM. Default: found from the build scripts and the include graph.',
    ),
    output: setting(
      path,
      'The ROM that a build writes. Its extension (.sms, .gg, .sg) says which console it is for. Default: beside the entry, under its name.',
    ),
    defines: setting(
      v.lazy(definesSchema),
      'Definitions for the assembler or the compiler, like -D. null is a bare -D NAME. They replace those of a Makefile or build script.',
    ),
    includeDirs: setting(
      v.array(path, explain('"includeDirs" must be a list.', 'Write it like ["lib"].')),
      'Folders in which to look for included files, like -I. They replace those of a Makefile or build script.',
    ),
    sources: setting(
      v.array(path, explain('"sources" must be a list.', 'Write it like ["src", "lib/GSLib.lib"].')),
      'For C: the .c, .s, .rel and .lib files to build, and folders of .c and .s files. Default: the folder of this file.',
    ),
    script: setting(
      path,
      'For C: the Makefile, shell script or batch file to follow. Default: the nearest that builds the program.',
    ),
    useCurrentKit: setting(
      booleanSchema(),
      "For C with a script: take the start-up file, headers and libraries from the installed devkitSMS, and not the project's own copies.",
    ),
    compilerFlags: setting(
      v.lazy(flagsSchema),
      'For C: more options for SDCC as it compiles, like "--opt-code-speed".',
    ),
    linkerFlags: setting(v.lazy(flagsSchema), 'For C: more options for SDCC as it links, like "-Wl-b_SAVE=0x8000".'),
    discardUnused: setting(
      booleanSchema(),
      "Drop sections that nothing refers to, like wlalink's -d. Default: as the project's build script has it, else false.",
    ),
    oldPrecedence: setting(booleanSchema(), 'Let << and >> bind tighter than + and -, as they did up to WLA-DX 9.12.', {
      default: false,
    }),
    bios: setting(
      path,
      'A BIOS ROM to boot through. Without one, the console starts in the state that the BIOS leaves.',
    ),
    ...consoleSettings(),
    assets: setting(
      v.lazy(assetsSchema),
      'Pictures, maps, sprites and music to convert, and tools to run, as a part of the build. Source can .incbin or .include their files, which a build also writes.',
    ),
    title: setting(text, "The game's title, for an exported page. Default: from the ROM's SDSC tag."),
    author: setting(text, "The game's author, for an exported page. Default: from the ROM's SDSC tag."),
    instructions: setting(
      v.lazy(() => listOrItem(v.array(text))),
      "How to play, for an exported page: plain text, or a list of its lines. Default: the notes of the ROM's SDSC tag.",
    ),
    saveId: setting(
      text,
      "The name under which an exported page keeps players' saves. Set it to keep them when the title or the author changes.",
    ),
    checks: setting(v.lazy(checksSchema), 'The hardware checks. False silences one.'),
    vramSpacing: setting(
      v.lazy(vramSpacingSchema),
      'For vram-too-fast: the fewest cycles between VRAM accesses in the active display. Default: 26, or 27 on a Game Gear. "strict" is the documented 29.',
    ),
  };
}

/** The keys that the top level and a target can both have. */
export type BuildSettings = Settings<ReturnType<typeof buildSettings>>;

function targetsSchema(): Schema<Record<string, BuildSettings>> {
  const example = 'Write it like { "debug": { "defines": { "DEBUG": 1 } } }.';
  const badName = explain(
    "'{key}' cannot be the name of a target.",
    'Use letters, digits, - and _, since it becomes a part of file names.',
  );
  const target = settings(buildSettings(), {
    noun: 'target setting',
    notObject: explain("The target '{key}' must be an object.", example),
  });
  return v.pipe(
    v.custom<Record<string, unknown>>(isRecord, explain('"targets" must be an object.', example)),
    v.record(v.pipe(v.string(), v.regex(TARGET_NAME, badName)), target),
  );
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
export function projectSchema() {
  const entries = {
    ...formatSettings(PROJECT_VERSION),
    ...buildSettings(),
    targets: setting(
      v.lazy(targetsSchema),
      'Variants of the program, by name. Each overrides the keys above, and adds to "defines". In a path, {target} is its name.',
      { defaultSnippets: [{ label: 'Debug and Game Gear', body: TARGETS_EXAMPLE }] },
    ),
  };
  const notObject = explain('mode4.json must hold an object.', 'Write it like { "entry": "main.asm" }.');
  return settings(entries, { noun: 'setting', notObject });
}
