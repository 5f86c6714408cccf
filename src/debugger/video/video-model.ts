import type { Timeline } from '../history/timeline';
import type { Edit } from '../edits';
import { Channels } from './channels';
import { Layout } from './layout';
import { colourChanges, lineFacts, palettesView, type LineFacts } from './lines';
import { cellOfEdit, checkBelow, partsOf } from './parts';
import { cycleOfPixel, explainPixel, firstUnseen, type DatedPart, type Explanation } from './pixel';
import { Recorder, type Recording } from './recording';
import { registerRows } from './registers';
import { spritesView, tilemapView } from './tables';
import { tilesView } from './tiles';
import { VdpReplay } from './vdp-replay';
import type * as View from './video-messages';
import { UserError } from '../user-error';

/**
 * The video and sound of one timeline, wherever its console is. Where a method takes a `line`, it shows the state as
 * the beam last came to that line's first pixel, and without one the state now.
 */
export class VideoModel {
  private readonly recorder: Recorder;
  private readonly replay: VdpReplay;
  private readonly channels: Channels;
  private lines?: { of: Recording; facts: LineFacts };
  /** The picture has been painted again at this stop, from this recording. */
  private repainted?: Recording;

  constructor(readonly timeline: Timeline) {
    this.recorder = new Recorder(timeline);
    this.replay = new VdpReplay(timeline.machine.config);
    this.channels = new Channels(timeline.machine);
  }

  get recording(): Recording {
    return this.recorder.recording;
  }

  /** Good until the next call of any method. */
  layout(line?: number): Layout {
    const { machine } = this.timeline;
    if (line === undefined) return new Layout(machine.vdp);
    return new Layout(this.replay.at(this.recording, this.momentOf(line)));
  }

  tiles(line?: number): View.TilesView {
    return tilesView(this.layout(line), this.recording.justWritten);
  }

  tilemap(line?: number): View.TilemapView {
    const { facts } = this;
    return tilemapView(this.layout(line), facts);
  }

  sprites(line?: number): View.SpritesView {
    const { facts } = this;
    return spritesView(this.layout(line), facts);
  }

  palettes(line?: number): View.PalettesView {
    return { ...palettesView(this.layout(line)), changes: colourChanges(this.replay, this.recording) };
  }

  registers(line?: number): View.RegisterRow[] {
    const { cycle } = line === undefined ? this.timeline.machine.beam : this.recording.beamAt(this.momentOf(line));
    return registerRows(this.layout(line).vdp, cycle);
  }

  sound(muted: number): View.ChannelView[] {
    return this.channels.view(this.recording, muted);
  }

  partsOf(subject: View.Subject, line?: number): DatedPart[] {
    const before = line === undefined ? this.timeline.machine.cycles : firstUnseen(this.recording, this.momentOf(line));
    return partsOf(subject, this.layout(line)).map((part) => ({ ...part, before }));
  }

  /** A pixel of the last complete frame, in screenshot coordinates. */
  lastFramePixel(x: number, y: number): Explanation {
    const { recording } = this;
    const { frameEnd } = recording;
    const { screen } = new Layout(this.replay.at(recording, (frameEnd ?? recording.now) - 1));
    if (x >= screen.width || y >= screen.height) {
      throw new UserError(
        `The picture has no pixel ${x}, ${y}. Give x from 0 to ${screen.width - 1} and y from 0 to ${screen.height - 1}.`,
      );
    }
    const place = { x: x + screen.left, line: y + screen.top };
    const found = frameEnd && explainPixel(this.replay, recording, { ...place, limit: frameEnd });
    if (!found) throw new UserError('No frame is complete yet. Let the program run for one.');
    return found;
  }

  /** A pixel of the picture as it is: this frame's above the beam, the last one's below. */
  shownPixel(x: number, y: number, hidden: View.HiddenLayers): Explanation | undefined {
    const { screen } = this.layout();
    if (!(x >= 0 && x < screen.width && y >= 0 && y < screen.height)) return undefined;
    const { recording } = this;
    const edited = this.repainted?.now === recording.now ? this.repainted : undefined;
    const place = { x: Math.floor(x) + screen.left, line: Math.floor(y) + screen.top, limit: recording.now };
    const found = explainPixel(this.replay, edited ?? recording, place, hidden);
    const cells = new Set(edited ? recording.latestEdits.map(cellOfEdit) : []);
    for (const part of found?.parts ?? [])
      if (part.bytes.some(({ cell }) => cells.has(cell))) part.before = recording.now;
    return found;
  }

  /** Draws the stopped console's picture again without some layers, and with this stop's edits and these further ones. */
  repaint(hidden: View.HiddenLayers, edits: Edit[] = []): void {
    const { config, picture } = this.timeline.machine;
    const { recording } = this;
    this.repainted = recording.withEarly([...recording.latestEdits, ...edits]);
    const painter = new VdpReplay(config);
    painter.vdp.raster.output = true;
    painter.vdp.hide(hidden);
    painter.vdp.picture.pixels.set(picture.pixels);
    const { pixels } = painter.at(this.repainted, recording.now).picture;
    const { x, y, width, height } = picture.area(false);
    for (let row = y; row < y + height; row++) {
      const start = row * picture.stride + x;
      picture.pixels.set(pixels.subarray(start, start + width), start);
    }
  }

  private momentOf(line: number): number {
    checkBelow(line, this.timeline.machine.linesPerFrame, 'scanline');
    return Math.max(this.recording.lastAt(line, cycleOfPixel(0)), this.recording.began);
  }

  private get facts(): LineFacts {
    const { recording } = this;
    if (this.lines?.of !== recording) {
      this.lines = { of: recording, facts: lineFacts(this.replay, recording, this.timeline.machine.vdp.activeLines) };
    }
    return this.lines.facts;
  }
}
