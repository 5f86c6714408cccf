// State that changes from line to line: the scrolled viewport, and the sprites dropped by the limit.
import { R0 } from '../../core/vdp/state';
import { Line } from '../../core/vdp/timing';
import { Layout } from './layout';
import { cycleOfPixel, FIRST_LOCKED_X, scrollOf } from './pixel';
import type { Recording } from './recording';
import { SpriteTable } from './sprite-table';
import type { VdpReplay } from './vdp-replay';
import type { PalettesView, ViewportBand } from './video-messages';
import { addTo } from '../../base/lists';

export interface ScanlineState {
  viewport: ViewportBand[];
  /** By sprite. */
  droppedOn: Map<number, number[]>;
}

/** The parts of the table that the line under the beam shows. */
function bandsOf(layout: Layout): ViewportBand[] {
  const { line } = layout.vdp.state;
  const { screen, regs, mode4 } = layout;
  if (line < screen.top || line >= screen.top + screen.height) return [];
  const scroll = scrollOf(layout);
  const margin = (Line.Width - layout.columns * layout.cellWidth) / 2;
  const left = Math.max(screen.left, margin, mode4 && regs[0] & R0.BlankColumn ? 8 : 0);
  const right = Math.min(screen.left + screen.width, Line.Width - margin);
  const lock = mode4 && regs[0] & R0.LockRight ? FIRST_LOCKED_X + (scroll.x & 7) : right;
  const band = (from: number, to: number, y: number, locked: boolean): ViewportBand => {
    return { line, left: from, x: (from - margin - scroll.x) & 0xff, y, width: to - from, height: 1, locked };
  };
  const lockedTop = mode4 && (regs[0] & R0.LockTop) !== 0 && line < 16;
  const bands = [band(left, Math.min(lock, right), scroll.y, lockedTop), band(lock, right, scroll.rightY, true)];
  return bands.filter(({ width }) => width > 0);
}

/** Of each active line, the last time that it was drawn. */
export function scanlineState(replay: VdpReplay, recording: Recording, activeLines: number): ScanlineState {
  const lines = Array.from({ length: activeLines }, (_, line) => ({
    line,
    start: recording.lastAt(line, cycleOfPixel(0)) - cycleOfPixel(0),
  }));
  const bands: ViewportBand[][] = lines.map(() => []);
  const dropped: number[][] = lines.map(() => []);
  let height = 0;
  for (const { line, start } of lines.sort((a, b) => a.start - b.start)) {
    if (start < recording.began) continue;
    const table = new SpriteTable(new Layout(replay.at(recording, start, start - 1)));
    dropped[line] = table.onLine(line).slice(table.perLine);
    const layout = new Layout(replay.at(recording, start + cycleOfPixel(0)));
    bands[line] = bandsOf(layout);
    height = 8 * layout.rows;
  }

  const droppedOn = new Map<number, number[]>();
  dropped.forEach((sprites, line) => sprites.forEach((sprite) => addTo(droppedOn, sprite, line)));
  const viewport: ViewportBand[] = [];
  let above: ViewportBand[] = [];
  for (const onLine of bands) {
    above = onLine.map((band, index) => {
      const open = above[index];
      const alike = open && (['left', 'x', 'width', 'locked'] as const).every((key) => open[key] === band[key]);
      if (!alike || (open.y + open.height) % height !== band.y) return viewport[viewport.push(band) - 1];
      open.height++;
      return open;
    });
  }
  return { viewport, droppedOn };
}

function rawColour(layout: Layout, colour: number): number {
  const { cram } = layout.vdp.state;
  return layout.cramBytes(colour).reduce((raw, offset, index) => raw | (cram[offset] << (8 * index)), 0);
}

/** The writes of the last frame's length that changed a colour. */
export function colourChanges(replay: VdpReplay, recording: Recording): PalettesView['changes'] {
  const changes: PalettesView['changes'] = [];
  for (const { kind, target, cycles } of recording.accesses) {
    if (kind !== 'cram' || cycles <= recording.now - recording.frameCycles) continue;
    const before = new Layout(replay.at(recording, cycles - 1));
    const index = before.vdp.chip.handheld ? target >> 1 : target;
    const old = rawColour(before, index);
    const { vdp } = before;
    replay.at(recording, cycles);
    const raw = rawColour(before, index);
    const { line } = vdp.state;
    if (raw !== old) changes.push({ line, index, raw, colour: vdp.colour(index), blanking: line >= vdp.activeLines });
  }
  return changes;
}

export function palettesView(layout: Layout): Omit<PalettesView, 'changes'> {
  const { vdp, backdrop } = layout;
  const colours = new Uint32Array(layout.mode4 ? 32 : 16).map((_, index) => vdp.colour(index));
  const raw = new Uint16Array(layout.cramBytes(0).length > 0 ? colours.length : 0);
  const bitsPerComponent = vdp.chip.handheld ? 4 : 2;
  return { colours, raw: raw.map((_, index) => rawColour(layout, index)), bitsPerComponent, backdrop };
}
