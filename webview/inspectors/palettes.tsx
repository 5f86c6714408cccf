import type { VNode } from 'preact';
import type { Palettes } from '../../src/adapter/views/inspector-messages';
import { cssColour, hex } from '../common/format';
import type { Size } from '../common/hooks';
import { CellGrid, Facts } from './cell-grid';

const COLUMNS = 16;
const WIDEST_SWATCH = 32;
const SWATCH_HEIGHT = 16;

function ColourFacts({ palettes: { colours, cram }, index }: { palettes: Palettes; index: number }): VNode {
  const rgb = cssColour(colours[index]);
  if (cram.length === 0) return <Facts title={`Fixed colour ${index}`} facts={{ Index: hex(index, 1), RGB: rgb }} />;

  const width = cram.length / colours.length;
  const value = width === 2 ? cram[index * 2] | (cram[index * 2 + 1] << 8) : cram[index];
  const bits = width * 2;
  const [red, green, blue] = [0, 1, 2].map((part) => (value >> (part * bits)) & ((1 << bits) - 1));
  return (
    <Facts
      title={`${index < COLUMNS ? 'Background' : 'Sprite'} colour ${index % COLUMNS}`}
      facts={{
        Index: `${hex(index, 2)} (${index})`,
        CRAM: hex(index * width, 2),
        Value: `${hex(value, width * 2)} (R${red} G${green} B${blue})`,
        RGB: rgb,
      }}
    />
  );
}

export function PalettesView({ palettes, room }: { palettes: Palettes; room: Size }): VNode {
  const width = Math.max(1, Math.min(WIDEST_SWATCH, Math.floor(room.width / COLUMNS)));
  return (
    <CellGrid
      label="Palettes"
      count={palettes.colours.length}
      columns={COLUMNS}
      cell={{ width, height: SWATCH_HEIGHT }}
      describe={(index) => (
        <>
          <div class="preview" style={{ background: cssColour(palettes.colours[index]) }} />
          <ColourFacts palettes={palettes} index={index} />
        </>
      )}
    >
      <div class="swatches">
        {Array.from(palettes.colours, (colour, index) => (
          <div key={index} style={{ background: cssColour(colour) }} />
        ))}
      </div>
    </CellGrid>
  );
}
