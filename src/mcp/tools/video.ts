import { colourAt, rgba, type Picture } from '../../assets/pictures/picture';
import { screenOf } from '../../assets/pictures/screen';
import { hex, plural } from '../../base/format';
import type * as View from '../../debugger/video/video-messages';
import { VideoModel } from '../../debugger/video/video-model';
import { pngOf } from '../../project/captures/screenshot';
import { tileSheet } from '../../views/inspection/exports';
import { Inspector } from '../../views/inspection/inspector';
import { section } from './answer';
import type { Tool, Workspace } from './workspace';

const SPRITES_PER_ROW = 16;
/** No colour of a Master System is this grey. */
const TRANSPARENT = rgba(48, 48, 48);
const BETWEEN_SPRITES = rgba(112, 112, 112);

const PART_NAMES: Record<View.Part, string> = {
  pattern: "The tile's pixels",
  name: 'The tilemap entry',
  sprite: 'The sprite table entry',
  colour: 'The palette entry',
};

interface Shown {
  picture: Picture;
  lines: string[];
}

function draw(width: number, height: number, colourOf: (x: number, y: number) => number): Picture {
  const pixels = new Uint32Array(width * height).map((_, at) => colourOf(at % width, Math.floor(at / width)));
  return { width, height, pixels };
}

const enlarged = (picture: Picture, scale: number): Picture =>
  draw(picture.width * scale, picture.height * scale, (x, y) =>
    colourAt(picture, Math.floor(y / scale) * picture.width + Math.floor(x / scale)),
  );

function showTiles(view: View.TilesView, palette?: number): Shown {
  const { pixels, width } = tileSheet(view, palette === undefined);
  const regions = view.regions.map(({ kind, start, end }) => `${hex(start, 4)}..${hex(end - 1, 4)} ${kind}`);
  return {
    picture: { width, height: pixels.length / width, pixels, palette: view.colours.subarray(16 * (palette ?? 0)) },
    lines: [`All of VRAM as tiles, ${width / 8} to a row from tile 0.`, ...section('VRAM', regions)],
  };
}

function showTilemap({ pixels, colours, columns, rows, cellWidth, address, viewport }: View.TilemapView): Shown {
  const width = columns * cellWidth;
  const bands = viewport.map(({ line, x, y }) => `from scanline ${line}: x ${x}, y ${y}`);
  return {
    picture: { width, height: pixels.length / width, pixels, palette: colours },
    lines: [`The tilemap at ${hex(address, 4)}, ${columns} x ${rows} cells.`, ...section('The screen shows', bands, 8)],
  };
}

function showSprites({ sprites, pixels, colours, width, height, address }: View.SpritesView): Shown {
  const [cellWidth, cellHeight] = [width + 1, height + 1];
  const rows = Math.ceil(sprites.length / SPRITES_PER_ROW);
  const picture = draw(SPRITES_PER_ROW * cellWidth, rows * cellHeight, (x, y) => {
    const number = Math.floor(y / cellHeight) * SPRITES_PER_ROW + Math.floor(x / cellWidth);
    const [column, row] = [x % cellWidth, y % cellHeight];
    if (column === width || row === height || !sprites[number]?.listed) return BETWEEN_SPRITES;
    const colour = pixels[(number * height + row) * width + column];
    return colour === 0 ? TRANSPARENT : colours[colour];
  });
  const table = sprites
    .filter(({ listed }) => listed)
    .map(({ number, left, top, tile, onScreen, droppedOn }) => {
      const dropped = droppedOn.length > 0 ? `, dropped on ${plural(droppedOn.length, 'scanline')}` : '';
      return `${number}: left ${left}, top ${top}, tile ${tile}${onScreen ? '' : ', off the screen'}${dropped}`;
    });
  const heading = `${plural(table.length, 'sprite')} of ${width} x ${height} in the table at ${hex(address, 4)}, ${SPRITES_PER_ROW} to a row.`;
  return { picture, lines: [heading, ...table] };
}

export const picture: Tool<'picture'> = ({ of = 'screen', palette, scale = 2 }, { workspace }) => {
  const { machine, timeline } = workspace.session.game.emulator;
  const model = new VideoModel(timeline);
  const views: Record<typeof of, () => Shown> = {
    screen: () => ({
      picture: screenOf(machine),
      lines: [`The screen in frame ${machine.frame}, drawn as far as the beam.`],
    }),
    tiles: () => showTiles(model.tiles(), palette),
    tilemap: () => showTilemap(model.tilemap()),
    sprites: () => showSprites(model.sprites()),
  };
  const { picture, lines } = views[of]();
  const size = `The picture is ${picture.width} x ${picture.height}, shown at scale ${scale}.`;
  return { text: [...lines, size].join('\n'), pictures: [pngOf(enlarged(picture, scale))] };
};

function describeWrite(workspace: Workspace, { target, value, frame, instruction, callers }: View.Write): string {
  const places = instruction && [instruction, ...callers.slice(0, 4)].map((place) => workspace.describePlace(place));
  return `${hex(value)} was written to ${target} in frame ${frame}, by ${places?.join(', called from ') ?? "a script's set"}.`;
}

function originLines(workspace: Workspace, origin: Omit<View.ByteOrigin, 'label'>): string[] {
  const { write, via, from, computed } = origin;
  if (!write) return ['The program has never written it.'];
  const kinds = { data: 'the data at', constant: 'the instruction at', port: 'a port, read at' };
  const how = computed ? 'was computed from' : 'came from';
  return [
    describeWrite(workspace, write),
    ...via.map((earlier) => `Before that, ${describeWrite(workspace, earlier)}`),
    ...(from ? [`The value ${how} ${kinds[from.kind]} ${workspace.describePlace(from)}.`] : []),
  ];
}

/** Each byte of a sprite's entry has a story of its own. Those of a tile's row or a colour share one. */
function partLines(workspace: Workspace, origin: View.PartOrigin): string[] {
  const name = PART_NAMES[origin.part];
  if (origin.part !== 'sprite') return section(name, originLines(workspace, origin));
  return origin.bytes.flatMap((byte) => section(`${name}, ${byte.label}`, originLines(workspace, byte)));
}

export const pixelOrigins: Tool<'pixel_origins'> = async ({ x, y }, { workspace, signal }) => {
  const inspector = new Inspector(workspace.session.game, { paints: false });
  try {
    const { pixel, parts } = await inspector.lastFrameOrigins(x, y, { signal });
    const { layer, sprite, cell, tile, reason, colour, rgb, frame } = pixel;
    const facts = [
      layer === 'sprite' ? `sprite ${sprite}` : layer,
      cell && `column ${cell.column}, row ${cell.row}`,
      tile !== undefined && `tile ${tile}`,
      `palette entry ${colour} (${rgb})`,
    ];
    const heading = `Pixel ${x}, ${y} of frame ${frame}: ${facts.filter(Boolean).join(', ')}. ${reason ?? ''}`.trim();
    return { text: [heading, ...parts.flatMap((part) => partLines(workspace, part))].join('\n') };
  } finally {
    inspector.dispose();
  }
};
