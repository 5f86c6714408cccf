// A tune or an effect as an asset: a PSGlib stream.
import type * as Converter from '../../assets/sound/convert';
import type { SoundOptions } from '../../assets/sound/options';
import { basename } from '../../base/paths';
import type { Step } from '../build/step';
import type { AssetKind, AssetResult, AssetSource, DeclaredAsset, OutputFile } from './asset-kind';
import { conversionStep, readInput, type StepContext } from './conversion';
import { soundSchema, type SoundSettings } from './sound-schema';

/** Paths are absolute. */
export interface SoundAsset {
  sound: string;
  outputFiles: OutputFile[];
  options: SoundOptions;
}

export const soundKind: AssetKind<SoundSettings> = { key: 'sound', schema: soundSchema, read: readSound };

export const isSound = <Asset extends DeclaredAsset>(asset: Asset): asset is Asset & SoundAsset => 'sound' in asset;

/** Takes the keys of mode4.json, which are also the flags of the command. */
export function soundAsset(sound: string, settings: SoundSettings, pathOf: (name: string) => string): SoundAsset {
  const { psg, definitions, channels, compress, rate } = settings;
  return {
    sound: pathOf(sound),
    outputFiles: Object.entries({ psg, definitions }).flatMap(([kind, name]) =>
      name ? { kind, path: pathOf(name) } : [],
    ),
    options: { channels, compress, rate },
  };
}

function readSound(settings: SoundSettings, { json, place, pathOf }: AssetSource): DeclaredAsset | undefined {
  if (settings.sound === undefined) return undefined;
  const soundPlace = [...place, 'sound'];
  if (!json.keysAt(place).some(({ value }) => value === 'psg' || value === 'definitions')) {
    json.report(soundPlace, 'This asset makes no file.', 'Name one with "psg".', 'warning');
  }
  const asset = soundAsset(settings.sound, settings, pathOf);
  return {
    ...asset,
    span: json.spanOf(soundPlace),
    followsConsole: false,
    step: (context) => soundStep(context, asset),
  };
}

/** The result's model is a `ConvertedSound`. */
export const soundStep = (context: StepContext, { sound, outputFiles, options }: SoundAsset): Step<AssetResult> =>
  conversionStep(context, {
    noun: 'sound',
    source: sound,
    outputs: outputFiles,
    settings: options,
    convert(files) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports, no-restricted-globals -- It would slow the start of every build.
      const { convertVgm, soundDefinitions } = require('../../assets/sound/convert') as typeof Converter;
      const model = convertVgm(readInput(files, sound, 'sound'), options);
      return {
        model,
        problems: model.problems,
        contentOf: ({ kind }) =>
          kind === 'psg' ? { kind, values: model.stream } : soundDefinitions(model, basename(sound)),
      };
    },
  });
