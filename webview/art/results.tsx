import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Preview } from '../../src/views/art-messages';
import { Counts, Findings } from './frame';
import { MapView } from './map-view';
import { Pixels } from './pixels';
import { SpriteView } from './sprite-view';

export function Results({ preview }: { preview: Preview }): VNode {
  const { counts, findings, picture, map, sprite, palette, sheet } = preview;
  const [wanted, setWanted] = useState(0);
  const chosen = wanted < findings.length ? wanted : 0;
  const marked = findings.at(chosen);
  const isPart = picture && picture.shown.width * picture.shown.height < picture.width * picture.height;
  return (
    <>
      <Counts counts={counts} />
      <Findings findings={findings} chosen={chosen} onChoose={setWanted} />
      {map && <MapView map={map} marked={picture ? undefined : marked} />}
      {sprite && <SpriteView sprite={sprite} />}
      {picture && (
        <section class="picture">
          <h2>{isPart ? 'A part of the picture, on the console' : sprite ? 'The sheet' : 'On the console'}</h2>
          <Pixels bitmap={picture.shown} label="The picture in the console's colours" marked={marked} />
        </section>
      )}
      {palette && (
        <section>
          <h2>Palette</h2>
          <ol class="swatches">
            {palette.map(({ value, colour }, number) => (
              <li key={number} title={`Colour ${number}: ${value}, ${colour}`}>
                <span class="swatch" style={{ background: colour }} />
                {value}
              </li>
            ))}
          </ol>
        </section>
      )}
      {sheet && (
        <section>
          <h2>{sheet.isPart ? 'The first tiles' : 'Tiles'}</h2>
          <Pixels bitmap={sheet.bitmap} label="The tiles in the order in which they are stored" />
        </section>
      )}
    </>
  );
}
