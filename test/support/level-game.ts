// A small game that is made of a map, a sprite sheet and a tune.
import { frames, tone, vgmFile, volume } from '../assets/sound/support';
import { indexed, pngOf, range, type Drawing } from '../assets/support';
import { layer, mapOf, objects, tileset, xmlOf, type Node } from '../assets/tiled';

/** A program that switches the VDP on, runs `loading`, and idles at `Idle`. */
export const loader = (loading: string, data: string) => `.memorymap
  defaultslot 0
  slot 0 $0000 size $8000
  slot 1 $c000 size $2000
.endme
.rombanksize $8000
.rombanks 1
.smstag
.macro aim
  ld hl, \\1
  call Aim
.endm
.macro load
  aim \\1
  ld hl, \\2
  ld bc, \\3
  call Copy
.endm
.org 0
  di
  ld sp, $dff0
  ld hl, Registers
  ld bc, 16 * 256 + $bf
  otir
  ld a, $d0
  out ($be), a
${loading}
  aim $81c0
Idle:
  jr Idle
Aim:
  ld a, l
  out ($bf), a
  ld a, h
  out ($bf), a
  ret
Copy:
  ld a, (hl)
  out ($be), a
  cpi
  jp pe, Copy
  ret
Registers:
  .dw $8006, $8180, $82ff, $85ff, $86ff, $8800, $8900, $7f00
${data}
`;

/** Draws the left 16 x 12 cells of a map that is 40 wide. */
const DRAW_MAP = `  aim $7800
  ld de, LevelCells
  ld c, 24
@row:
  ld b, 16
  push de
@cell:
  ld a, (de)
  inc de
  add a, a
  add a, a
  add a, a
  bit 0, c
  jr z, +
  add a, 4
+:
  ld hl, LevelMetatiles
  ld l, a
  .rept 4
    ld a, (hl)
    out ($be), a
    inc l
  .endr
  djnz @cell
  pop de
  bit 0, c
  jr z, +
  ld hl, 40
  add hl, de
  ex de, hl
+:
  dec c
  jr nz, @row`;

const MAP_DATA = `LevelTiles:
  .incbin "out/level.tiles.bin" fsize LEVEL_TILES_SIZE
LevelPalette:
  .incbin "out/level.palette.bin"
LevelCells:
  .incbin "out/level.cells.bin"
.org $2000
LevelMetatiles:
  .incbin "out/level.metatiles.bin"`;

const LOAD_MAP = `  load $c000, LevelPalette, 16
  load $4000, LevelTiles, LEVEL_TILES_SIZE
${DRAW_MAP}`;

const [SKY, GRASS] = [1, 3];
export const [BRICK, BUSH] = [2, 4];

/** Four tiles of 16 pixels: sky, bricks, grass, and a bush that leans. */
export const ROCK = indexed(64, 16, (x, y) => {
  const brick = y % 8 === 7 || (x + (y & 8)) % 16 === 0 ? 3 : 2;
  return [1, brick, y < 3 + (x % 3) ? 4 : 5, y > 2 + (x % 16) / 2 ? 6 : 1][x >> 4];
});
ROCK.palette!.splice(1, 6, [85, 170, 255], [170, 85, 0], [85, 0, 0], [0, 255, 0], [170, 85, 85], [0, 170, 0]);

export const groundAt = (column: number, row: number) => {
  if (row >= 10) return row === 10 ? GRASS : BRICK;
  if (row === 9 && column % 7 === 3) return BUSH;
  return row === 6 && column % 11 > 6 ? BRICK : SKY;
};

export function levelOf(at = groundAt): Node {
  const tiles = [BRICK, GRASS].map((gid) => ({ id: gid - 1, properties: { solid: true } }));
  const ground = layer(range(40 * 12).map((cell) => at(cell % 40, Math.floor(cell / 40))));
  const things = objects([
    { name: 'Start', type: 'player', x: 32, y: 160 },
    { type: 'slime', x: 128, y: 80, width: 16, height: 16 },
  ]);
  return mapOf(40, 12, [ground, things], { tilewidth: 16, tilesets: [tileset(16, { tiles })] });
}

export const LEVEL_ASSET = {
  map: 'level.tmx',
  ...Object.fromEntries(['tiles', 'palette', 'metatiles', 'cells'].map((key) => [key, `out/level.${key}.bin`])),
  fullPalette: true,
};

/** Two frames of 16 x 16: a ball in `colour`, and the same ball squashed. */
export const ballOf = (colour: number): Drawing =>
  indexed(32, 16, (x, y) => (Math.hypot((x % 16) - 7.5, x < 16 ? y - 7.5 : (y - 11.5) * 2) < 8 ? colour : 0));

export const HERO_ASSET = {
  sprite: 'hero.png',
  frame: [16, 16],
  animations: { bounce: { frames: [0, 1], ticks: 20 } },
  hitBoxes: { body: [2, 4, 12, 12] },
  tileOffset: 256,
  fullPalette: true,
  tiles: 'out/hero.tiles.bin',
  palette: 'out/hero.palette.bin',
};

export const tuneOf = (period: number) => vgmFile({ intro: [...tone(0, period), ...volume(0, 2), ...frames(30)] });

/** The hero's first tile is the sprite at x 100, y 40. The tune's first frame is sent to the chip, and stays. */
const MAIN = loader(
  `${LOAD_MAP}
  load $c010, HeroPalette, 16
  load $6000, HeroTiles, HERO_TILES_SIZE
  load $7f00, SpriteTable, 2
  load $7f80, SpriteTable + 2, 2
  ld hl, Tune
-:
  ld a, (hl)
  inc hl
  cp $40
  jr c, +
  out ($7f), a
  jr -
+:`,
  `SpriteTable:
  .db 39, $d0, 100, 0
HeroTiles:
  .incbin "out/hero.tiles.bin" fsize HERO_TILES_SIZE
HeroPalette:
  .incbin "out/hero.palette.bin"
Tune:
  .incbin "out/tune.psg"
${MAP_DATA}`,
);

export const LEVEL_GAME = {
  'main.asm': MAIN,
  'mode4.json': JSON.stringify(
    { assets: [LEVEL_ASSET, HERO_ASSET, { sound: 'tune.vgm', psg: 'out/tune.psg', compress: false }] },
    undefined,
    2,
  ),
  'level.tmx': xmlOf(levelOf()),
  'rock.png': pngOf(ROCK),
  'hero.png': pngOf(ballOf(7)),
  'tune.vgm': tuneOf(254),
};
