import type { Inspector } from './inspection/inspector';
import type { Selection, Subject } from './inspector-messages';

const TILE_PIXELS = 64;

/** A subject may have gone with a change of video mode, and then has no value. */
export function sampleSelection(inspector: Inspector, subject: Subject, mode4: boolean, line?: number): Selection {
  const [canUndo, canRedo] = [inspector.history.can('undo'), inspector.history.can('redo')];
  const empty = { subject, mode4, canUndo, canRedo, tiles: [], cells: [], sprites: [] };
  switch (subject.kind) {
    case 'tile': {
      const { pixels: all, colours, palettes } = inspector.model.tiles(line);
      const pixels = all.slice(subject.tile * TILE_PIXELS, (subject.tile + 1) * TILE_PIXELS);
      if (pixels.length === 0) return empty;
      const tile = { pixels, colours, palette: palettes[subject.tile] };
      return { ...empty, ...inspector.usesOf(subject.tile, line), tiles: [subject.tile], tile };
    }
    case 'cell': {
      const { columns, rows, entries, tiles } = inspector.model.tilemap(line);
      if (subject.column >= columns || subject.row >= rows) return empty;
      const index = subject.row * columns + subject.column;
      return { ...empty, tiles: [tiles[index]], cells: [subject], entry: entries[index] };
    }
    case 'sprite': {
      const sprite = inspector.model.sprites(line).sprites.at(subject.sprite);
      return sprite ? { ...empty, tiles: [sprite.tile], sprites: [sprite.number], sprite } : empty;
    }
    case 'colour': {
      const { raw, bitsPerComponent } = inspector.model.palettes(line);
      return subject.colour < raw.length ? { ...empty, colour: { raw: raw[subject.colour], bitsPerComponent } } : empty;
    }
  }
}
