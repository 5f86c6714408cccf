// BMP2Tile's command line. It acts from left to right, so an option does not affect an earlier save.
import { outputNameError } from '../../../assets/output-formats';
import { DEFAULT_OPTIONS, readTileNumber, type ArtOptions, type OutputKind } from '../../../assets/pictures/options';
import { usedIndexes } from '../../../assets/pictures/palette';
import { extensionOf } from '../../../base/paths';
import { convertPicture, outputsOf, type PictureAsset } from '../../assets/convert-picture';
import { readInput, withFileNames } from '../../assets/conversion';
import { cached } from './cache';
import { badCall, unsupported, type Tool, type ToolContext, type ToolOutput } from './tool';

const OPTIONS: [names: string, options: Partial<ArtOptions>][] = [
  ['removedupes removeduplicates', { dedupe: true }],
  ['noremovedupes noremoveduplicates', { dedupe: false }],
  ['mirror usemirroring', { mirror: true }],
  ['nomirror nomirroring', { mirror: false }],
  ['8x8', { '8x16': false }],
  ['8x16', { '8x16': true }],
  ['palsms smspalette', { gg: false }],
  ['palgg ggpalette', { gg: true }],
  ['fullpalette', { fullPalette: true }],
  ['minimumpalette', { fullPalette: false }],
  ['spritepalette', { spritePalette: true }],
  ['infrontofsprites', { priority: true }],
  ['planar loadimage verbose v quiet q', {}],
];

const SAVES = new Map<string, OutputKind>([
  ['savetiles', 'tiles'],
  ['savetilemap', 'tilemap'],
  ['savepalette', 'palette'],
]);

export const bmp2tile: Tool = (args, context) => {
  const { files, folder } = context;
  const assets: PictureAsset[] = [];
  const unknown: string[] = [];
  let [image, options] = [undefined as string | undefined, DEFAULT_OPTIONS];
  for (let at = 0; at < args.length; at++) {
    const name = /^(?:--?|\/)(\w+)$/.exec(args[at])?.[1].toLowerCase();
    const [kind, change] = [SAVES.get(name ?? ''), OPTIONS.find(([names]) => names.split(' ').includes(name ?? ''))];
    if (name === 'exit') break;
    if (name === undefined) {
      // After an option that we do not know, this may be its value.
      if (unknown.length === 0 || files.find(folder, args[at])) image = files.pathOf(folder, args[at]);
    } else if (change) options = { ...options, ...change[1] };
    else if (name === 'tileoffset') {
      const tileOffset = readTileNumber(args[++at] ?? '');
      if (tileOffset === undefined) throw badCall('-tileoffset needs a number from 0 to 511.');
      options = { ...options, tileOffset };
    } else if (kind) {
      if (image === undefined || ++at === args.length)
        throw badCall(`-${name} needs a picture before it, and a file after it.`);
      const [path, last] = [files.pathOf(folder, args[at]), assets.at(-1)];
      if (outputNameError(kind, path)) unknown.push(`the format ${extensionOf(path)} for ${kind}`);
      if (last?.image === image && last.options === options && !last.outputs[kind]) last.outputs[kind] = path;
      else assets.push({ image, options, outputs: { [kind]: path } });
    } else unknown.push(`the option ${args[at]}`);
  }
  return {
    inputs: assets.map((asset) => asset.image),
    outputs: assets.flatMap(outputsOf).map(({ path }) => path),
    run() {
      if (unknown.length > 0) throw unsupported(unknown[0]);
      const results = assets.map((asset) => convert(context, asset));
      return {
        files: results.flatMap((each) => each.files),
        problems: results.flatMap(({ problems = [] }) => problems),
      };
    },
  };
};

function convert(context: ToolContext, asset: PictureAsset): ToolOutput {
  const { host, files } = context;
  return cached(context, readInput(files, asset.image, 'picture'), asset, () => {
    let result = convertPicture(host, asset, files);
    // BMP2Tile has no option for it: a picture that uses entries 16 to 31 has both palettes.
    const highest = result.picture?.palette ? usedIndexes(result.picture.pixels).at(-1)! : 0;
    if (highest >= 16 && highest < 32) {
      const both = convertPicture(host, { ...asset, options: { ...asset.options, bothPalettes: true } }, files);
      if (both.art) result = both;
    }
    return { files: result.files, problems: withFileNames(result.problems, asset.image) };
  });
}
