import type { VNode } from 'preact';
import type { TilesView, VramRegion } from '../../src/views/inspector-messages';
import { hex } from '../../src/base/format';
import { tint } from '../common/format';
import { Action } from '../common/widgets';
import { CellGrid } from './cell-grid';
import { useInspection, useInspectorState } from './context';
import { capitalised, titleOf } from './describe';
import { blit, cellsPath, type Image, indicesWhere, inPalette, Overlay, Raster, TILE, TilePreview } from './drawing';
import { Details } from './hover';
import { ExportButton, Section, useToggle } from './section';

const Mark = { background: 1, sprite: 2, written: 4 } as const;

const PALETTE_CHOICES = [
  [undefined, 'Auto', 'Each Tile in the Palette That It Is Used With'],
  [0, 'Background', 'Background Palette'],
  [1, 'Sprite', 'Sprite Palette'],
] as const;

const rangeOf = (start: number, end: number): string => `${hex(start, 4)}-${hex(end - 1, 4)}`;
const REGION_COLOURS: Partial<Record<VramRegion['kind'], string>> = {
  patterns: 'charts-blue',
  'sprite patterns': 'charts-green',
  'name table': 'charts-yellow',
  'sprite table': 'charts-red',
  'colour table': 'charts-purple',
};
const tintOf = (kind: VramRegion['kind']): Record<string, string> =>
  tint(REGION_COLOURS[kind] ?? 'scrollbarSlider-background');

/** Which tile is in a cell. Tall tiles are shown in pairs, as 8 by 16 sprites use them. */
function tileAt(cell: number, columns: number, tall: boolean): number {
  const row = Math.floor(cell / columns);
  return tall ? ((row >> 1) * columns + (cell % columns)) * 2 + (row & 1) : cell;
}

function TileDetails({ view, tile }: { view: TilesView; tile: number }): VNode {
  const [start, end] = [tile * view.bytesPerTile, (tile + 1) * view.bytesPerTile];
  const marks = view.marks[tile];
  const users = [marks & Mark.background && 'tilemap', marks & Mark.sprite && 'sprites'].filter(Boolean);
  const digits = Array.from(
    view.pixels.subarray(tile * TILE * TILE, (tile + 1) * TILE * TILE),
    (value) => hex(value, 1)[1],
  );
  return (
    <Details
      title={titleOf({ kind: 'tile', tile })}
      details={{
        VRAM: rangeOf(start, end),
        Region: view.regions
          .filter((region) => region.start < end && region.end > start)
          .map(({ kind }) => kind)
          .join(', '),
        'Used by': users.join(' and ') || 'nothing',
        Written: (marks & Mark.written) !== 0 && 'just now',
        Pixels: digits
          .join('')
          .replace(/(.{8})(.{8})/g, '$1 $2\n')
          .trim(),
      }}
    />
  );
}

function VramMap({ regions }: { regions: VramRegion[] }): VNode {
  const kinds = [...new Set(regions.map(({ kind }) => kind))];
  const describe = ({ kind, start, end }: VramRegion): string => `${capitalised(kind)}: ${rangeOf(start, end)}`;
  return (
    <div class="vram-map" role="img" aria-label={regions.map(describe).join('. ')}>
      <div class="strip">
        {regions.map((region) => (
          <span title={describe(region)} style={{ ...tintOf(region.kind), flexGrow: region.end - region.start }} />
        ))}
      </div>
      <div class="legend wrap-row muted">
        {kinds.map((kind) => (
          <span key={kind}>
            <i style={tintOf(kind)} /> {capitalised(kind)}
          </span>
        ))}
      </div>
    </div>
  );
}

function TileSheet({ view, tall, marks }: { view: TilesView; tall: boolean; marks: boolean }): VNode {
  const { width, scale: wanted, palette, marked, pick } = useInspectorState();
  // A narrow panel shows half as many across, at twice the size.
  const scale = width < 2 * 32 * TILE && wanted < 2 ? wanted * 2 : wanted;
  const columns = 32 * TILE * scale <= width + 1 ? 32 : 16;
  const count = view.marks.length;
  const rows = count / columns;
  const imageOf = (tile: number): Image => inPalette(view, palette ?? view.palettes[tile], view.mode === 'mode4');
  const cellsWhere = (test: (tile: number) => unknown): number[] =>
    indicesWhere(count, (cell) => test(tileAt(cell, columns, tall)));

  const outline = (name: string, test: (tile: number) => unknown): VNode => (
    <path class={name} d={cellsPath(cellsWhere(test), columns)} />
  );

  function draw(out: Uint32Array): void {
    for (let cell = 0; cell < count; cell++) {
      const to = { x: (cell % columns) * TILE, y: Math.floor(cell / columns) * TILE, width: TILE, height: TILE };
      const tile = tileAt(cell, columns, tall);
      blit(imageOf(tile), tile * TILE * TILE, out, columns * TILE, to);
    }
  }

  return (
    <CellGrid
      label="Tiles"
      count={count}
      columns={columns}
      cell={{ width: TILE * scale, height: TILE * scale }}
      selected={cellsWhere((tile) => marked.tiles.includes(tile))}
      onChoose={(cell) => pick({ kind: 'tile', tile: tileAt(cell, columns, tall) })}
      describe={(cell) => (
        <>
          <TilePreview
            class="preview"
            image={imageOf(tileAt(cell, columns, tall))}
            tile={tileAt(cell, columns, tall)}
          />
          <TileDetails view={view} tile={tileAt(cell, columns, tall)} />
        </>
      )}
    >
      <Raster class="sheet" width={columns * TILE} height={rows * TILE} draw={draw} inputs={[view, palette, tall]} />
      {marks && (
        <Overlay width={columns} height={rows}>
          {outline('dimmed', (tile) => !(view.marks[tile] & ~Mark.written))}
          {outline('written', (tile) => view.marks[tile] & Mark.written)}
        </Overlay>
      )}
    </CellGrid>
  );
}

export function Tiles({ onPalette }: { onPalette(palette: 0 | 1 | undefined): void }): VNode {
  const view = useInspection('tiles');
  const { palette } = useInspectorState();
  const [tall, tallButton] = useToggle('tiles.tall', '8×16', 'Pair Tiles as 8 by 16');
  const [marks, marksButton] = useToggle('tiles.marks', 'Use', 'Dim Unused Tiles and Mark Recent Writes');
  const paletteButtons = PALETTE_CHOICES.map(([choice, name, label]) => (
    <Action key={name} label={label} pressed={palette === choice} onClick={() => onPalette(choice)}>
      {name}
    </Action>
  ));
  const actions = [
    view?.mode === 'mode4' && paletteButtons,
    tallButton,
    marksButton,
    <ExportButton key="export" control="exportTiles" label="Export Tiles as PNG" />,
  ];
  return (
    <Section name="tiles" initiallyOpen actions={actions}>
      {view && <TileSheet view={view} tall={tall} marks={marks} />}
      {view && <VramMap regions={view.regions} />}
    </Section>
  );
}
