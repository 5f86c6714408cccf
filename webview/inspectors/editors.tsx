import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Selection, SpriteView, Subject, VideoEdit } from '../../src/views/inspector-messages';
import { Action } from '../common/widgets';
import { host } from '../screen/host';
import { CellGrid } from './cell-grid';
import { useInspectorState } from './context';
import { ENTRY, ENTRY_FLAGS } from './describe';
import { inPalette, TILE, TilePreview } from './drawing';
import { NumberField } from './number-field';
import { componentsOf, Swatches } from './palettes';

const PENS = 16;
const CELL = { width: 14, height: 14 };

/** A field sends only its own bits. The rest of the displayed value may be older than the last edit. */
const change = (edit: VideoEdit, continues = false): void => host.send({ kind: 'edit', edit, continues });

function TileEditor({
  tile,
  image,
  mode4,
}: {
  tile: number;
  image: NonNullable<Selection['tile']>;
  mode4: boolean;
}): VNode {
  const { palette } = useInspectorState();
  const [pen, setPen] = useState(1);
  const coloured = useMemo(() => inPalette(image, palette ?? image.palette, mode4), [image, palette]);
  return (
    <>
      <CellGrid
        label="Pixels to paint"
        count={TILE * TILE}
        columns={TILE}
        cell={CELL}
        selected={[]}
        paints
        onChoose={(at, continues) =>
          change({ kind: 'pixel', tile, x: at % TILE, y: Math.floor(at / TILE), colour: pen }, continues)
        }
      >
        <TilePreview class="sheet" image={coloured} tile={0} />
      </CellGrid>
      <div class="pens">
        {mode4 ? (
          <CellGrid
            label="Colour to paint with"
            count={PENS}
            columns={PENS}
            cell={CELL}
            selected={[pen]}
            onChoose={(index) => setPen(index)}
          >
            <Swatches colours={coloured.colours.subarray(0, PENS)} />
          </CellGrid>
        ) : (
          <Action label="Erase Pixels" pressed={pen === 0} onClick={() => setPen(pen === 0 ? 1 : 0)}>
            Erase
          </Action>
        )}
        <span class="muted">Click or drag to paint{mode4 && ` in colour ${pen}`}.</span>
      </div>
    </>
  );
}

type Cell = Extract<Subject, { kind: 'cell' }>;

function CellEditor({ cell, entry, mode4 }: { cell: Cell; entry: number; mode4: boolean }): VNode {
  const set = (value: number, bits: number): void => change({ ...cell, entry: value, mask: bits });
  const mask = mode4 ? ENTRY.tile : 0xff;
  return (
    <>
      <NumberField label="Tile" value={entry & mask} max={mask} digits={3} onChange={(tile) => set(tile, mask)} />
      {mode4 &&
        ENTRY_FLAGS.map(([name, bit]) => (
          <Action key={name} label={name} pressed={(entry & bit) !== 0} onClick={() => set(~entry & bit, bit)}>
            {name}
          </Action>
        ))}
    </>
  );
}

function SpriteEditor({ sprite }: { sprite: SpriteView }): VNode {
  const field = (label: string, name: 'x' | 'y' | 'pattern' | 'attributes', digits?: number): VNode => (
    <NumberField
      label={label}
      value={sprite[name]}
      max={0xff}
      digits={digits}
      onChange={(value) => change({ kind: 'sprite', sprite: sprite.number, [name]: value })}
    />
  );
  return (
    <>
      {field('X', 'x')}
      {field('Y', 'y')}
      {field('Pattern', 'pattern', 2)}
      {sprite.attributes !== undefined && field('Attributes', 'attributes', 2)}
    </>
  );
}

function ColourEditor({ colour, raw, bits }: { colour: number; raw: number; bits: number }): VNode {
  const set = (value: number, mask?: number): void => change({ kind: 'colour', colour, raw: value, mask });
  const max = (1 << bits) - 1;
  return (
    <>
      <NumberField label="Value" value={raw} max={(1 << (3 * bits)) - 1} digits={bits} onChange={set} />
      {componentsOf(raw, bits).map((value, part) => (
        <NumberField
          key={part}
          label={['Red', 'Green', 'Blue'][part]}
          value={value}
          max={max}
          onChange={(next) => set(next << (part * bits), max << (part * bits))}
        />
      ))}
    </>
  );
}

export function Editor({ subject, mode4, tile, entry, sprite, colour }: Selection): VNode {
  return (
    <div class="editor wrap-row">
      {subject.kind === 'tile' && tile && <TileEditor tile={subject.tile} image={tile} mode4={mode4} />}
      {subject.kind === 'cell' && entry !== undefined && <CellEditor cell={subject} entry={entry} mode4={mode4} />}
      {sprite && <SpriteEditor sprite={sprite} />}
      {subject.kind === 'colour' && colour && (
        <ColourEditor colour={subject.colour} raw={colour.raw} bits={colour.bitsPerComponent} />
      )}
    </div>
  );
}
