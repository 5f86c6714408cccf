// A game that runs as another console's shows a wrong or black picture, and nothing else would say why.
import type { Assembly } from '../asm/result';
import { fileWarning, type Diagnostic } from '../base/diagnostic';
import { hex } from '../base/format';
import { basename } from '../base/paths';
import { cartridgeKindOf } from '../core/detect';
import type { Program } from './program';
import { PROJECT_FILE } from './project-file';

const libraryPart = (names: string): RegExp => new RegExp(String.raw`[\\/]mode4[\\/](${names})\.asm$`);

/** The parts of the Z80 library that differ on a Game Gear. */
const CONSOLE_PARTS = libraryPart('pads|palette|video|sprites|map|scroll');

const usesLibraryForMasterSystem = (assembly: Assembly): boolean =>
  assembly.files.some((path) => CONSOLE_PARTS.test(path)) &&
  !assembly.definitions.some(({ name }) => name === 'GAME_GEAR');

/** A sprite names its tile by one byte, so one in the other half of video RAM shows other tiles, or nothing. */
function spriteTileWarnings(entry: string, assembly: Assembly): Diagnostic[] {
  const hasPart = (name: string): boolean => assembly.files.some((path) => libraryPart(name).test(path));
  // Only video.asm tells the VDP which half to use.
  if (!hasPart('sprites') || !hasPart('video')) return [];
  const values = new Map(assembly.definitions.map(({ name, value }) => [name, value]));
  const base = values.get('SPRITE_FIRST_TILE');
  if (typeof base !== 'number') return [];
  return assembly.definitions.flatMap(({ name }) => {
    // Of the converted assets, only a sprite defines this.
    const prefix = /^(.*)_ANIMATION_COUNT$/.exec(name)?.[1];
    const first = values.get(`${prefix}_FIRST_TILE`);
    if (prefix === undefined || typeof first !== 'number' || first >> 8 === base >> 8) return [];
    return fileWarning(entry, 'sprite-tiles', {
      message: `${prefix}_FIRST_TILE is ${first}, but the Z80 library's sprites use tiles ${base} to ${base + 255}, so that sprite would show other tiles.`,
      remedy: `Give its asset "tileOffset": ${base} in ${PROJECT_FILE}, or "next" after another sprite. Or define SPRITE_FIRST_TILE as ${first & 256}.`,
    });
  });
}

/** `assembly` is absent for a ROM file. */
export const consoleWarnings = (program: Program, assembly: Assembly | undefined): Diagnostic[] => [
  ...modelWarnings(program, assembly),
  ...(assembly ? spriteTileWarnings(program.entry, assembly) : []),
];

function modelWarnings(program: Program, assembly: Assembly | undefined): Diagnostic[] {
  const { entry, rom, romPath } = program;
  const { model } = program.console;
  const cartridge = program.cartridge ?? cartridgeKindOf(rom, model);
  const warning = (message: string, remedy: string): Diagnostic[] => [
    fileWarning(entry, 'other-console', { message, remedy }),
  ];
  if (model === 'gg' && cartridge === 'sms') {
    return warning(
      `The model is a Game Gear, but ${basename(romPath)} is a Master System cartridge, so it runs as one: at 256 x 192, with that console's colours and no Start button.`,
      `If it is a Game Gear game, give the ROM the extension .gg${assembly ? `, by "output" in ${PROJECT_FILE}` : ''}.`,
    );
  }
  if (model !== undefined && model !== 'gg' && cartridge === 'gg') {
    return warning(
      `${basename(romPath)} is a Game Gear cartridge, but the model is ${model}, which has other colours and no Start button.`,
      'Choose the model gg, or leave the model out.',
    );
  }
  if (cartridge === 'gg' && assembly && usesLibraryForMasterSystem(assembly)) {
    return warning(
      `${basename(romPath)} is a Game Gear cartridge, but the Z80 library in it is built for a Master System's colours, buttons and screen.`,
      `Add "defines": { "GAME_GEAR": 1 } to ${PROJECT_FILE} or to its target.`,
    );
  }
  // Choosing a model says that the ports are meant, as in a game for both consoles.
  const use = model === undefined && cartridge === 'sms' ? assembly?.gameGearPort : undefined;
  if (!use) return [];
  return [
    {
      severity: 'warning',
      code: 'game-gear-port',
      message: `Only a Game Gear has port ${hex(use.port, 2)}, but this program is built and run for a Master System.`,
      remedy: `For a Game Gear game, put { "model": "gg" } in ${PROJECT_FILE}, or pass --model gg. To keep the Master System, choose "sms2" there.`,
      span: use.span,
    },
  ];
}
