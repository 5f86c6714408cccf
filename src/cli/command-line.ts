// Each command's code is imported only when it runs, as start-up time is a part of every build.
import { Command, InvalidArgumentError, Option } from 'commander';
import { createRequire } from 'node:module';
import { version } from '../../package.json';
import { MAX_TILES, readTileNumber } from '../assets/pictures/options';
import { FRAME_RATES, type FrameRate } from '../assets/sound/options';
import { listOf } from '../base/format';
import { readVramSpacing, VRAM_SPACING_FORMS } from '../core/checks';
import {
  CONTROLLERS,
  MAPPERS,
  MODELS,
  POWER_ON_FORMS,
  readPowerOn,
  REGIONS,
  VRAM_TIMINGS,
  type PowerOn,
} from '../core/config';
import type { Host } from '../host/host';
import type { SoundSettings } from '../project/assets/sound-schema';
import { MAX_CLIP_SCALE } from '../project/captures/clip/options';
import { isDefinitionName, splitDefine } from '../project/defines';
import { isPlayScript } from '../project/testing/test-files';
import { TEMPLATE_NAMES, type TemplateName } from '../project/templates';
import type { ExportFlags } from './export';
import type { CheckFlags } from './check';
import { type BuildFlags, type Dump, type RunFlags, type SourceFlags, DUMP_SPACES } from './flags';
import { print, printError } from './terminal';
import type { TestFlags } from './test';
import type { TilesFlags } from './tiles';

const PROGRAM = 'an assembly or C file, a WLA-DX link file or a project folder';

const TILES_HELP = `
A file's name gives its form. .inc is source text; .zx0 and .zx7 are ZX0 and
ZX7; .pscompr is Phantasy Star RLE (tiles or tilemap); .psgcompr is Phantasy
Star Gaiden (tiles); .stmcompr is STM (tilemap); .1bpp and .2bpp keep one or two
bitplanes of tiles; and anything else is raw bytes. With no file, the picture is
only checked and counted.`;

function path(text: string): string {
  if (text === '') throw new InvalidArgumentError('The path is empty.');
  return text;
}

function pagePath(text: string): string {
  if (/\.(html?|zip)$/i.test(text)) return text;
  throw new InvalidArgumentError('Name a file that ends in .html, or in .zip for itch.io.');
}

function addDefine(text: string, defines: SourceFlags['define'] = {}): SourceFlags['define'] {
  const [name, value] = splitDefine(text);
  if (!isDefinitionName(name)) throw new InvalidArgumentError('Write NAME or NAME=VALUE.');
  return { ...defines, [name]: value };
}

function frameCount(text: string): number {
  if (!/^\d{1,12}$/.test(text)) throw new InvalidArgumentError('Write a whole number; 60 frames are about a second.');
  return Number(text);
}

function clipScale(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_CLIP_SCALE) return Number(text);
  throw new InvalidArgumentError(`Write a whole number from 1 to ${MAX_CLIP_SCALE}.`);
}

function seconds(text: string): number {
  if (/^\d{1,6}(\.\d+)?$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Write a number of seconds above 0.');
}

function existingFolder(host: Host, text: string): string {
  if (host.files.kindOf(path(text)) !== 'folder') throw new InvalidArgumentError('There is no such folder.');
  return text;
}

function vramSpacing(text: string): number {
  const cycles = readVramSpacing(/^\d+$/.test(text) ? Number(text) : text);
  if (!cycles) throw new InvalidArgumentError(`Write ${VRAM_SPACING_FORMS}.`);
  return cycles;
}

function powerOn(text: string): PowerOn {
  const choice = readPowerOn(text);
  if (!choice) throw new InvalidArgumentError(`Write ${POWER_ON_FORMS}.`);
  return choice;
}

function tileNumber(text: string): number {
  const tile = readTileNumber(text);
  if (tile === undefined) throw new InvalidArgumentError(`Write a tile from 0 to ${MAX_TILES - 1}, like 256 or 0x100.`);
  return tile;
}

/** `23` is how vgm2psg takes them. */
function channelList(text: string): number[] {
  if (/^[0-3]([, ]*[0-3])*$/.test(text.trim())) return text.match(/\d/g)!.map(Number);
  throw new InvalidArgumentError('Write channels from 0 to 3, like 2,3. Channel 3 is the noise.');
}

function frameRate(text: string): FrameRate {
  const rate = FRAME_RATES.find((each) => String(each) === text);
  if (!rate) throw new InvalidArgumentError('Write 60 for NTSC, or 50 for PAL.');
  return rate;
}

function addDump(text: string, dumps: Dump[] = []): Dump[] {
  const [, name, file] = /^(\w+)=(.+)$/s.exec(text) ?? [];
  const space = DUMP_SPACES.find((known) => known === name?.toLowerCase());
  if (!space) throw new InvalidArgumentError(`Write SPACE=FILE, where SPACE is ${listOf(DUMP_SPACES, 'or')}.`);
  return [...dumps, { space, file }];
}

function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).argParser((text) => {
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw new InvalidArgumentError(`Choose ${listOf(choices, 'or')}.`);
  });
}

function choiceList(text: string, known: readonly string[]): string[] {
  const chosen = text.toLowerCase().split(/[, ]+/);
  if (chosen.every((each) => known.includes(each))) return chosen;
  throw new InvalidArgumentError(`Choose from ${listOf(known, 'and')}, with commas between.`);
}

function seedCount(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Write a whole number from 1 to 999.');
}

function withSourceFlags(command: Command): Command {
  return command
    .option('--target <name>', 'build one of the "targets" of mode4.json')
    .option('-D, --define <name[=value]>', 'define a name for the assembler or compiler; may be repeated', addDefine)
    .option(
      '-I, --include-dir <dir>',
      'look for included files here too; may be repeated',
      (dir, dirs: string[] = []) => [...dirs, path(dir)],
    )
    .option('--discard-unused', "drop sections that nothing refers to, like wlalink's -d")
    .option('--no-discard-unused', 'keep them, whatever mode4.json or a build script says')
    .option('--old-precedence', 'let << and >> bind tighter than + and -, as up to WLA-DX 9.12');
}

export function commandLine(host: Host): Command {
  const mode4 = new Command('mode4')
    .description('Build, run and debug Sega Master System, Game Gear and SG-1000 programs.')
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help to see the usage.')
    .configureOutput({ writeOut: print, writeErr: printError, outputError: (text, write) => write(`mode4: ${text}`) });

  withSourceFlags(
    mode4
      .command('build')
      .description('build a program, and write its ROM and symbols')
      .argument('[program]', PROGRAM, path, '.')
      .option('-o, --output <rom>', 'the ROM to write (default: beside the root file)', path),
  )
    .option('--free-space', 'report the free space in each ROM bank and in RAM')
    .action(async (program: string, flags: BuildFlags) => (await import('./build')).build(host, program, flags));

  withSourceFlags(
    mode4
      .command('run')
      .description('run a program at full speed, without a window')
      .argument('[program]', `a ROM, ${PROGRAM} (default: this folder)`, path)
      .option('--frames <n>', 'how many frames to run; not needed with --script', frameCount)
      .option('--script <file>', 'play a play script', path)
      .option('--json', 'write the results as one JSON object')
      .option('--input <file>', 'play an input file', path)
      .option('--screenshot <png>', 'write the last frame', path)
      .option('--gif <file>', 'write the run as an animated GIF', path)
      .option('--from <frame>', 'for --gif: leave out this many frames at the start', frameCount)
      .option('--scale <n>', 'for --gif: enlarge it this many times', clipScale)
      .option('--border', 'include the border in the screenshot and the GIF')
      .option('--lcd', 'on a Game Gear, squeeze the screenshot or GIF of a Master System game to 160 x 144')
      .option(
        '--dump <space=file>',
        `write ${listOf(DUMP_SPACES, 'or')} after the last frame; may be repeated`,
        addDump,
      )
      .option('--wav <file>', 'write all the sound', path)
      .option('--check', 'report what would go wrong on a real console, and fail if anything would')
      .option('--vram-spacing <cycles>', 'for --check: the fewest cycles between VRAM accesses, or strict', vramSpacing)
      .option('--profile [file]', 'print the costliest routines and frames, and write a .cpuprofile', path)
      .option('--max-missed-frames <n>', 'fail if the game misses more frames than this', frameCount)
      .option('--coverage <file>', 'write the lines and branches that ran as lcov', path)
      .option('--load-state <file>', 'start from a save state', path)
      .option('--save-state <file>', 'write a save state after the last frame', path)
      .option('--sav <file>', 'keep cartridge RAM in this file: read before the run, written after it', path)
      .addOption(choiceOption('--model <model>', 'the console; by default from the extension and header', MODELS))
      .addOption(choiceOption('--region <region>', 'the television standard; by default ntsc', REGIONS))
      .addOption(choiceOption('--mapper <mapper>', "the cartridge's mapper; by default detected", MAPPERS))
      .addOption(choiceOption('--controller <kind>', 'what is in the first port; by default pad', CONTROLLERS))
      .option('--japanese', 'a Japanese console')
      .option('--no-japanese', 'an export console')
      .option('--fm', 'fit the YM2413 FM chip')
      .option('--no-fm', 'leave it out')
      .option('--power-on <memory>', 'what memory starts with: bios, random or random:SEED', powerOn)
      .addOption(
        choiceOption('--vram-timing <timing>', 'with console, VRAM accesses that come too fast go wrong', VRAM_TIMINGS),
      )
      .option('--bios <rom>', 'boot through this BIOS', path),
  ).action(async (program: string | undefined, flags: RunFlags, command: Command) => {
    const script = flags.script ?? (program && isPlayScript(program) ? program : undefined);
    if (flags.frames === undefined && !script)
      command.error("error: required option '--frames <n>' not specified. Give it, or a play script with --script.");
    if (!flags.gif && (flags.from ?? flags.scale) !== undefined)
      command.error('error: --from and --scale are for a clip. Add --gif with a file.');
    if (flags.gif && (flags.from ?? 0) >= (flags.frames ?? Infinity))
      command.error('error: the clip would have no frames. Make --frames greater than --from, which is 0 by default.');
    await (await import('./run')).run(host, program, { ...flags, script });
  });

  withSourceFlags(
    mode4
      .command('test')
      .description("run a program's tests")
      .argument(
        '[path...]',
        '*.test.asm, *.test.play and *.gameplay.json files, or folders to search (default: this one)',
        (text, paths: string[] = []) => [...paths, path(text)],
      )
      .option('--junit <file>', 'write the results as JUnit XML', path)
      .option('--coverage <file>', 'write the lines and branches that ran, as lcov', path)
      .option('--filter <text>', 'run only the tests that have this in their name or their file')
      .option('--check', 'run the hardware checks too, and fail a test on what they find')
      .option('--update-screenshots', 'take each screen that is not as expected as the expected one')
      .option('--power-on <memory>', 'what memory starts with: bios, random or random:SEED', powerOn)
      .addOption(
        choiceOption('--vram-timing <timing>', 'with console, VRAM accesses that come too fast go wrong', VRAM_TIMINGS),
      )
      .addOption(choiceOption('--model <model>', "the console, in place of the tests' own", MODELS))
      .addOption(choiceOption('--region <region>', "the television standard, in place of the tests' own", REGIONS)),
  ).action(async (paths: string[], flags: TestFlags) => (await import('./test')).test(host, paths, flags));

  withSourceFlags(
    mode4
      .command('check')
      .description('say whether a game is fit to release: run its tests and play scripts on every console')
      .argument('[program]', `a ROM, ${PROGRAM}`, path, '.')
      .option('--model <models>', 'the consoles, such as sms2,gg; by default all that the target is for', (text) =>
        choiceList(text, MODELS),
      )
      .option('--region <regions>', 'ntsc, pal or ntsc,pal; by default all that the target is for', (text) =>
        choiceList(text, REGIONS),
      )
      .option('--seeds <n>', 'how many random power-ons each play gets; by default 3', seedCount)
      .option('--json', 'write the results as one JSON object'),
  ).action(async (program: string, flags: CheckFlags) => (await import('./check')).check(host, program, flags));

  withSourceFlags(
    mode4
      .command('assets')
      .description("write the outputs of a project's assets, and build nothing")
      .argument('[program]', 'a project folder, or a file in it', path, '.'),
  ).action(async (program: string, flags: SourceFlags) => (await import('./assets')).assets(host, program, flags));

  withSourceFlags(
    mode4
      .command('export')
      .description('write a web page that plays a program')
      .argument('[program]', `a ROM, ${PROGRAM}`, path, '.')
      .requiredOption(
        '--web [file]',
        'the page: one .html file, or a .zip for itch.io; by default captures/NAME.html',
        pagePath,
      )
      .addOption(choiceOption('--model <model>', 'the console; by default from the extension and header', MODELS))
      .addOption(choiceOption('--region <region>', 'the television standard; by default ntsc', REGIONS))
      .addOption(choiceOption('--mapper <mapper>', "the cartridge's mapper; by default detected", MAPPERS))
      .addOption(choiceOption('--controller <kind>', 'what is in the first port; by default pad', CONTROLLERS)),
  ).action(async (program: string, flags: ExportFlags) => (await import('./export')).exportGame(host, program, flags));

  mode4
    .command('targets')
    .description('print the names of the "targets" of mode4.json, one on each line')
    .argument('[folder]', 'a project folder', (text) => existingFolder(host, text), '.')
    .action(async (folder: string) => (await import('./targets')).printTargets(host, folder));

  mode4
    .command('tiles')
    .description('convert a picture to tiles, a tilemap and a palette')
    .argument('<image>', 'a PNG, BMP or Aseprite file', path)
    .option('--tiles <file>', 'write the tiles', path)
    .option('--tilemap <file>', 'write the tilemap', path)
    .option('--palette <file>', 'write the palette', path)
    .option('--definitions <file>', "write the picture's size and tile numbers as .define lines", path)
    .option('--no-dedupe', 'keep tiles that repeat')
    .option('--no-mirror', 'keep tiles that mirror others')
    .option('--8x16', 'order the tiles for sprites of 8 x 16')
    .option('--tile-offset <n>', 'the number of the first tile', tileNumber)
    .option('--gg', "use the Game Gear's colours")
    .option('--sprite-palette', 'make the tilemap use the sprite palette')
    .option('--priority', 'put the tilemap in front of sprites')
    .option('--full-palette', 'write every palette entry, not just up to the last that is used')
    .option('--both-palettes', 'take entries 16 to 31 of the picture as the sprite palette')
    .option(
      '--palette-from <image>',
      "use another picture's palette; repeat it to pool several",
      (image, others: string[] = []) => [...others, path(image)],
    )
    .addHelpText('after', TILES_HELP)
    .action(async (image: string, flags: TilesFlags) => (await import('./tiles')).tiles(host, image, flags));

  mode4
    .command('sound')
    .description('convert a tune or an effect to a PSGlib stream')
    .argument('<file>', 'a VGM or VGZ file', path)
    .option('--psg <file>', 'write the stream; without it, the file is only checked and measured', path)
    .option('--definitions <file>', 'write its size, channel mask and length as constants', path)
    .option('--channels <list>', 'keep only these, for an effect: 0 to 2 are the tones, 3 the noise', channelList)
    .option('--rate <hz>', "keep the tempo at 50 or 60 frames a second; default: the file's own rate", frameRate)
    .option('--no-compress', 'write a plain stream')
    .action(async (file: string, flags: SoundSettings) => (await import('./sound')).sound(host, file, flags));

  mode4
    .command('lib')
    .description("print the folder of the Z80 library, for another assembler's -I")
    .action(async () => (await import('./lib')).printLibraryFolder(host));

  mode4
    .command('new')
    .description('make a small working project')
    .argument('<dir>', 'the folder to make it in', path)
    .addOption(choiceOption('--template <name>', 'what to start from; by default starter', TEMPLATE_NAMES))
    .action(async (folder: string, flags: { template?: TemplateName }) =>
      (await import('./new')).newProject(host, folder, flags.template),
    );

  mode4
    .command('dap')
    .description('serve the Debug Adapter Protocol on standard input and output')
    .action(async () => (await import('../adapter/stdio')).serveOnStdio(host));

  mode4
    .command('lsp')
    .description('serve the Language Server Protocol on standard input and output')
    // Editors add options of their own, such as --stdio.
    .allowUnknownOption()
    .allowExcessArguments()
    // The server is a bundle of its own, so that no other command has to load it.
    .action(() => void createRequire(__filename)('./language-server.js'));

  mode4
    .command('mcp')
    .description('serve the Model Context Protocol on standard input and output')
    .argument('[folder]', 'the only folder that it reads and writes', (text) => existingFolder(host, text), '.')
    .option('--allow-run', "allow the project's own commands to run")
    .option('--time-limit <seconds>', 'the longest that a call may take', seconds, 50)
    .action((folder: string, flags: object) =>
      createRequire(__filename)('./mcp-server.js').serve({ ...flags, folder }),
    );

  return mode4;
}
