import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Tiles } from '../../src/adapter/views/inspector-messages';
import { digits, hex } from '../common/format';
import type { Size } from '../common/hooks';
import { Action } from '../common/widgets';
import { doubleWidth, pictureScale } from '../screen/scale';
import { CellGrid, Facts } from './cell-grid';
import { backgroundPattern, bytesPerTile, drawTile, spritePattern, TILE_SIZE, tileCount } from './tile-decoder';

const BYTES_PER_LINE = 8;

interface SheetProps {
  tiles: Tiles;
  palette: number;
  first: number;
  count: number;
  columns: number;
  class: string;
}

function Sheet({ tiles, palette, first, count, columns, class: name }: SheetProps): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [width, height] = [columns * TILE_SIZE, Math.ceil(count / columns) * TILE_SIZE];
  useLayoutEffect(() => {
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let at = 0; at < count; at++) {
      const start = (Math.floor(at / columns) * width + (at % columns)) * TILE_SIZE;
      drawTile(tiles, first + at, palette, pixels, start, width);
    }
    canvas.current?.getContext('2d', { alpha: false })?.putImageData(image, 0, 0);
  }, [tiles, palette, first, count, columns]);
  return <canvas ref={canvas} class={name} width={width} height={height} />;
}

function TileFacts({ tiles, index }: { tiles: Tiles; index: number }): VNode {
  const size = bytesPerTile(tiles);
  const address = index * size;
  const number = (value: number): string => `${hex(value, 3)} (${value})`;
  const facts: Record<string, string> = { VRAM: `${hex(address, 4)}-${hex(address + size - 1, 4)}` };
  if (tiles.mode !== 'mode4') {
    const [background, sprite] = [backgroundPattern(tiles, address), spritePattern(tiles, address)];
    if (background !== undefined) facts.Pattern = number(background);
    if (sprite !== undefined) facts.Sprite = number(sprite);
  }
  facts.Bytes = Array.from(tiles.vram.subarray(address, address + size), (byte, at) => {
    return `${at === 0 ? '' : at % BYTES_PER_LINE === 0 ? '\n' : ' '}${digits(byte, 2)}`;
  }).join('');
  return <Facts title={`Tile ${number(index)}`} facts={facts} />;
}

export function TilesView({ tiles, palette, room }: { tiles: Tiles; palette: number; room: Size }): VNode {
  const columns = room.width >= doubleWidth(32 * TILE_SIZE, room.ratio) ? 32 : 16;
  const count = tileCount(tiles);
  const scale = pictureScale({ width: columns * TILE_SIZE, height: 1 }, { ...room, height: 0 });
  const sheet = { tiles, palette };
  return (
    <CellGrid
      label="Tiles"
      count={count}
      columns={columns}
      cell={{ width: TILE_SIZE * scale, height: TILE_SIZE * scale }}
      describe={(index) => (
        <>
          <Sheet {...sheet} class="preview" first={index} count={1} columns={1} />
          <TileFacts tiles={tiles} index={index} />
        </>
      )}
    >
      <Sheet {...sheet} class="sheet" first={0} count={count} columns={columns} />
    </CellGrid>
  );
}

interface PaletteChoiceProps {
  mode: Tiles['mode'] | undefined;
  palette: number;
  onChoose(palette: number): void;
}

export function PaletteChoice({ mode = 'mode4', palette, onChoose }: PaletteChoiceProps): VNode {
  const names = mode === 'mode4' ? ['Background', 'Sprite'] : ['Colour', 'Plain'];
  return (
    <div class="choice" role="group" aria-label="Palette of the tiles">
      {names.map((name, index) => (
        <Action key={name} label={`${name} Palette`} pressed={palette === index} onClick={() => onChoose(index)}>
          {name}
        </Action>
      ))}
    </div>
  );
}
