import { InvalidArgumentError, type Command } from 'commander';
import { MAX_TILES, readTileNumber } from '../assets/pictures/options';
import type { Host } from '../host/host';
import type { TilesFlags } from './tiles';

function tileNumber(text: string): number {
  const tile = readTileNumber(text);
  if (tile === undefined) throw new InvalidArgumentError(`Write a tile from 0 to ${MAX_TILES - 1}, like 256 or 0x100.`);
  return tile;
}

const FORMS = `
A file's name gives its form: .inc is source text, .zx7 is ZX7, .psgcompr is
Phantasy Star Gaiden (tiles only), and anything else is raw bytes. With no
file, the picture is only checked and counted.`;

/** `path` checks an argument that names a file. */
export function addArtCommands(host: Host, mode4: Command, path: (text: string) => string): void {
  mode4
    .command('tiles')
    .description('convert a picture to tiles, a tilemap and a palette')
    .argument('<image>', 'a PNG or BMP file', path)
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
    .option('--palette-from <image>', "use another picture's palette", path)
    .addHelpText('after', FORMS)
    .action(async (image: string, flags: TilesFlags) => (await import('./tiles')).tiles(host, image, flags));

  mode4
    .command('lib')
    .description("print the folder of the Z80 decompressors, for another assembler's -I")
    .action(async () => (await import('./tiles')).printLibraryFolder(host));
}
