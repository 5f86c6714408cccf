// A sprite sheet or an Aseprite file as an asset: tiles, metasprites, animations and hit boxes.
import type { ArtOptions } from '../../assets/pictures/options';
import type * as Converter from '../../assets/sprites/convert';
import { SPRITE_OUTPUTS, type SpriteOptions, type SpriteOutput } from '../../assets/sprites/options';
import { basename } from '../../base/paths';
import type { StepFiles } from '../build/step';
import { optionsInBuild, readArtSettings } from './art-settings';
import type { AssetKind, AssetSource, DeclaredAsset, OutputFile } from './asset-kind';
import { conversionStep, readInput, type Converted } from './conversion';
import { palettePictures, readSharedPalette, withWholePool, type PaletteSource } from './shared-palette';
import { spriteSchema, type SpriteSettings } from './sprite-schema';

interface SpriteFile extends OutputFile {
  kind: SpriteOutput;
}

interface SpriteJob {
  path: string;
  options: SpriteOptions & ArtOptions;
  paletteFrom?: PaletteSource;
  /** No output holds the numbers of tiles. */
  withoutMetasprites: boolean;
}

export const spriteKind: AssetKind<SpriteSettings> = { key: 'sprite', schema: spriteSchema, read: readSprite };

function convert(files: StepFiles, job: SpriteJob): Converted<SpriteFile> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, no-restricted-globals -- It would slow the start of every build.
  const { convertSprite, spriteContent } = require('../../assets/sprites/convert') as typeof Converter;
  const { path, options, paletteFrom, withoutMetasprites } = job;
  const { palette, error } = readSharedPalette(files, paletteFrom, options);
  if (error) return { problems: [error] };
  // Sprites can use only the second of two palettes.
  const sharedPalette = options.bothPalettes ? palette?.slice(16) : palette;
  const context = { sharedPalette, withoutMetasprites };
  const { art, problems } = convertSprite(readInput(files, path, 'sprite'), options, context);
  return {
    problems,
    model: art,
    nextTile: options.tileOffset + (art?.tileCount ?? 0),
    contentOf: art && (({ kind }) => spriteContent(art, kind, basename(path))),
  };
}

function readSprite(settings: SpriteSettings, source: AssetSource): DeclaredAsset | undefined {
  const { json, place, pathOf } = source;
  const { sprite, frame, origin, flipped, tight, transparent, rate } = settings;
  if (sprite === undefined) return undefined;
  const outputs = SPRITE_OUTPUTS.flatMap((kind) => (settings[kind] ? { kind, path: pathOf(settings[kind]) } : []));
  const spritePlace = [...place, 'sprite'];
  if (!json.keysAt(place).some(({ value }) => SPRITE_OUTPUTS.includes(value))) {
    const remedy = 'Name one with "tiles", "sheet" or "metasprites".';
    json.report(spritePlace, 'This asset makes no file.', remedy, 'warning');
  }
  const art = readArtSettings(settings, source);
  const { paletteFrom } = art;
  const path = pathOf(sprite);
  const [animations, hitBoxes] = [[...(settings.animations ?? [])], [...(settings.hitBoxes ?? [])]];
  const own = { frame, origin, flipped, tight, transparent, rate, animations, hitBoxes };
  const withoutMetasprites = outputs.length > 0 && !settings.metasprites && !settings.sheet;
  return {
    span: json.spanOf(spritePlace),
    outputFiles: outputs,
    followsConsole: art.followsConsole,
    async step(context) {
      const options = { ...withWholePool(await optionsInBuild(art, context), paletteFrom), ...own };
      const job = { path, options, paletteFrom, withoutMetasprites };
      return conversionStep(context, {
        noun: 'sprite',
        source: path,
        otherInputs: palettePictures(paletteFrom),
        outputs,
        settings: job,
        convert: (files) => convert(files, job),
      });
    },
  };
}
