// Each command's code is imported only when it runs, as start-up time is a part of every build.
import { Command, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { listOf } from '../base/format';
import { readVramSpacing, VRAM_SPACING_FORMS } from '../core/checks';
import { CONTROLLERS, MAPPERS, MODELS, REGIONS } from '../core/config';
import type { Host } from '../host/host';
import { isDefinitionName, splitDefine } from '../project/defines';
import type { BuildFlags, Dump, RunFlags, SourceFlags } from './flags';
import { DUMP_SPACES } from './flags';
import { print, printError } from './terminal';
import { addTestCommand } from './test-command';
import { addArtCommands } from './tiles-command';

const PROGRAM = 'an assembly file, a WLA-DX link file or a project folder';

function path(text: string): string {
  if (text === '') throw new InvalidArgumentError('The path is empty.');
  return text;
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

function vramSpacing(text: string): number {
  const cycles = readVramSpacing(/^\d+$/.test(text) ? Number(text) : text);
  if (!cycles) throw new InvalidArgumentError(`Write ${VRAM_SPACING_FORMS}.`);
  return cycles;
}

function addDump(text: string, dumps: Dump[] = []): Dump[] {
  const [, name, file] = /^(\w+)=(.+)$/s.exec(text) ?? [];
  const space = DUMP_SPACES.find((known) => known === name?.toLowerCase());
  if (!space) throw new InvalidArgumentError(`Write SPACE=FILE, where SPACE is ${listOf(DUMP_SPACES, 'or')}.`);
  return [...dumps, { space, file }];
}

function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).argParser((text) => {
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw new InvalidArgumentError(`Choose ${listOf(choices, 'or')}.`);
  });
}

function withSourceFlags(command: Command): Command {
  return command
    .option('-D, --define <name[=value]>', 'define a name for the assembler; may be repeated', addDefine)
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
      .description('assemble a program, and write its ROM and symbols')
      .argument('[program]', PROGRAM, path, '.')
      .option('-o, --output <rom>', 'the ROM to write (default: beside the root file)', path),
  )
    .option('--free-space', 'report the free space in each ROM bank and in RAM')
    .action(async (program: string, flags: BuildFlags) => (await import('./build')).build(host, program, flags));

  withSourceFlags(
    mode4
      .command('run')
      .description('run a program at full speed, without a window')
      .argument('[program]', `a ROM, ${PROGRAM}`, path, '.')
      .requiredOption('--frames <n>', 'how many frames to run', frameCount)
      .option('--input <file>', 'play an input file', path)
      .option('--screenshot <png>', 'write the last frame', path)
      .option('--border', 'include the border in the screenshot')
      .option(
        '--dump <space=file>',
        `write ${listOf(DUMP_SPACES, 'or')} after the last frame; may be repeated`,
        addDump,
      )
      .option('--wav <file>', 'write all the sound', path)
      .option('--check', 'report what would go wrong on a real console, and fail if anything would')
      .option('--vram-spacing <cycles>', 'for --check: the fewest cycles between VRAM accesses, or strict', vramSpacing)
      .option('--profile <file>', 'write the cycles of each routine as a .cpuprofile', path)
      .option('--coverage <file>', 'write the lines and branches that ran as lcov', path)
      .option('--load-state <file>', 'start from a save state', path)
      .option('--save-state <file>', 'write a save state after the last frame', path)
      .option('--sav <file>', 'keep cartridge RAM in this file: read before the run, written after it', path)
      .addOption(choice('--model <model>', 'the console; by default from the extension and header', MODELS))
      .addOption(choice('--region <region>', 'the television standard; by default ntsc', REGIONS))
      .addOption(choice('--mapper <mapper>', "the cartridge's mapper; by default detected", MAPPERS))
      .addOption(choice('--controller <kind>', 'what is in the first port; by default pad', CONTROLLERS))
      .option('--japanese', 'a Japanese console')
      .option('--no-japanese', 'an export console')
      .option('--fm', 'fit the YM2413 FM chip')
      .option('--no-fm', 'leave it out')
      .option('--bios <rom>', 'boot through this BIOS', path),
  ).action(async (program: string, flags: RunFlags) => (await import('./run')).run(host, program, flags));

  addTestCommand(host, mode4, { path, choice, withSourceFlags });
  addArtCommands(host, mode4, path);

  mode4
    .command('new')
    .description('make a small working project')
    .argument('<dir>', 'the folder to make it in', path)
    .action(async (folder: string) => (await import('./new')).newProject(host, folder));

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
    .action(async () => (await import('./lsp')).serveLanguage());

  return mode4;
}
