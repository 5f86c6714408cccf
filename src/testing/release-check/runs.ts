// Which consoles and seeds a test is run with, and which of its expectations hold there.
import { screenOf } from '../../assets/pictures/screen';
import type { Picture } from '../../assets/pictures/picture';
import {
  REGIONS,
  type CartridgeKind,
  type ConsoleOptions,
  type MachineConfig,
  type Model,
  type PowerOn,
  type Region,
} from '../../core/config';
import { configure } from '../../core/detect';
import type { Failure } from '../../debugger/failure';
import type { Program } from '../../project/program';
import { checkScreenshot } from '../../project/testing/expected-screen';
import type { GameSettings } from '../../project/testing/game-settings';
import type { ScriptTest, TestCase } from '../test-case';
import type { RunHooks } from '../test-runner';

/** Each takes the place of what the target is for. */
export interface ConsoleChoices {
  models?: Model[];
  regions?: Region[];
}

/** A Game Gear needs an adapter to play a Master System game, so that is checked only on request. */
const MODELS_FOR: Record<CartridgeKind, Model[]> = {
  sms: ['sms1', 'sms2', 'md'],
  gg: ['gg'],
  sg: ['sg1000'],
  sc: ['sg1000'],
};

export const nameOf = ({ model, region }: ConsoleOptions): string => `${model} ${region}`;

/** A target that names a model or a region is for that one. Otherwise it is for all that take its cartridge. */
export function consolesFor(program: Program, choices: ConsoleChoices): MachineConfig[] {
  const { rom, console } = program;
  const models =
    choices.models ?? (console.model ? [console.model] : MODELS_FOR[configure(rom, console, program).cartridge]);
  const regions = choices.regions ?? (console.region ? [console.region] : REGIONS);
  const configs = models.flatMap((model) =>
    regions.map((region) => configure(rom, { ...console, model, region }, program)),
  );
  return [...new Map(configs.map((config) => [nameOf(config), config])).values()];
}

export interface Run {
  test: TestCase;
  console: ConsoleOptions;
  /** False on a console or a seed that the test rules out. Its own assertions then do not count. */
  isJudged: boolean;
  comparesScreens: boolean;
  /** The model whose pictures it is compared with. */
  ownModel?: Model;
}

/** A routine is tested without the start-up code that clears RAM, so it keeps the power-on that it was written for. */
export function routineRun(test: TestCase, { model, region, powerOn }: MachineConfig): Run {
  const console: ConsoleOptions = { model, region, powerOn, vramTiming: 'console' };
  return { test: { ...test, console }, console, isJudged: true, comparesScreens: false };
}

/** The runs of a play on one console. `tests` are what the file has for its own consoles. */
export function playRuns(
  tests: TestCase[],
  file: GameSettings | undefined,
  { model, region }: MachineConfig,
  seeds: number,
): Run[] {
  const inRegion = tests.filter((test) => (test.console?.region ?? 'ntsc') === region);
  const own = inRegion.find((test) => test.console?.model === model) ?? inRegion[0] ?? tests[0];
  const ownModel = own.console?.model ?? (model === 'sms1' || model === 'md' ? 'sms2' : model);
  const allows = <T>(named: T[] = [], choice: T): boolean => named.length === 0 || named.includes(choice);
  const ownSeed = file?.console.powerOn?.startsWith('random:') ? [file.console.powerOn] : [];
  const numbered = Array.from({ length: seeds }, (_, index): PowerOn => `random:${index + 1}`);
  return [...new Set([...ownSeed, ...numbered])].map((powerOn) => {
    const console: ConsoleOptions = { model, region, powerOn, vramTiming: 'console' };
    const isJudged = allows(file?.models, model) && allows(file?.regions, region) && allows(ownSeed, powerOn);
    // A frame has more cycles on PAL, so a picture from the other region may be of another moment.
    const comparesScreens = isJudged && inRegion.length > 0;
    const test = { ...own, console: { ...own.console, ...console } };
    if (test.kind === 'gameplay' && !comparesScreens) test.screenshot = undefined;
    return { test, console, isJudged, comparesScreens, ownModel };
  });
}

/** Whether it is an expectation that the test file itself states, rather than a fault of the program. */
export const isExpectation = ({ kind, span }: Failure, file: string): boolean =>
  (kind === 'assertion' || kind === 'until') && span.file === file;

/** A script's screenshots are kept in memory, since every run would replace the last one's files. */
export function pictureHook({ pictures }: ScriptTest, compares: boolean, ownModel?: Model): RunHooks['picture'] {
  const taken = new Map<string, Picture>();
  return (command, machine) => {
    const path = pictures.pathOf(command, machine.config);
    if (command.kind === 'screenshot') return void taken.set(path, screenOf(machine));
    if (!compares) return undefined;
    const stored = pictures.expected(command, { ...machine.config, model: ownModel ?? machine.config.model });
    return checkScreenshot({ ...stored, expected: taken.get(path) ?? stored.expected }, screenOf(machine));
  };
}
