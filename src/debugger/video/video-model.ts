import { MAX_CYCLES_AHEAD } from '../../core/vdp/access-slots';
import { UserError } from '../../base/errors';
import { stillPicture } from '../../core/vdp/still-picture';
import type { Timeline } from '../history/timeline';
import { backdateEdits, type Backdated } from './backdated-edits';
import { Channels } from './channels';
import { Layout } from './layout';
import { colourChanges, scanlineState, palettesView, type ScanlineState } from './scanlines';
import { checkBelow, partsOf } from './parts';
import { cycleOfPixel, explainPixel, firstUnseen, type DatedPart, type Explanation } from './pixel';
import { Recorder, type Recording } from './recording';
import { registerRows } from '../inspect/vdp';
import { spritesView, tilemapView } from './tables';
import { tilesView } from './tiles';
import { editVdp, VdpReplay } from './vdp-replay';
import type * as View from './video-messages';
import { getOrCreate } from '../../base/lists';

/**
 * The video and sound of one timeline, wherever its console is. Where a method takes a `line`, it shows the state as
 * the beam last came to that line's first pixel, and without one the state now. Like the picture, that includes
 * the edits made since.
 */
export class VideoModel {
  private readonly recorder: Recorder;
  private readonly replay: VdpReplay;
  private readonly channels: Channels;
  private readonly tileUses = new Uint8Array(512);
  private readonly scanlinesOf = new WeakMap<Recording, ScanlineState>();
  private readonly backdatedOf = new WeakMap<Recording, Backdated>();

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
    return new Layout(this.replay.at(this.backdated.recording, this.momentOf(line)));
  }

  tiles(line?: number): View.TilesView {
    return tilesView(this.layout(line), this.recording.justWritten, this.tileUses);
  }

  tilemap(line?: number): View.TilemapView {
    const { scanlines } = this;
    return tilemapView(this.layout(line), scanlines);
  }

  sprites(line?: number): View.SpritesView {
    const { scanlines } = this;
    return spritesView(this.layout(line), scanlines);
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
    const parts = partsOf(subject, this.layout(line)).map((part) => ({ ...part, before }));
    this.dateByEdits(parts);
    return parts;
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
    const { recording } = this.backdated;
    const place = { x: Math.floor(x) + screen.left, line: Math.floor(y) + screen.top, limit: recording.now };
    // A write to VRAM has the picture drawn as far as its tiles were fetched.
    const { line, sweptX, fetchedX } = this.timeline.machine.vdp.state;
    if (place.line === line && place.x >= sweptX && place.x < fetchedX) place.limit += MAX_CYCLES_AHEAD;
    const found = explainPixel(this.replay, recording, place, hidden);
    this.dateByEdits(found?.parts ?? []);
    return found;
  }

  /** Draws the console's picture again, without some layers and with the edits that were made after the beam passed. */
  repaint(hidden: View.HiddenLayers): void {
    const { config, picture } = this.timeline.machine;
    const { recording } = this.backdated;
    const painter = new VdpReplay(config);
    painter.vdp.raster.output = true;
    painter.vdp.hide(hidden);
    const isFirst = recording.began === this.timeline.checkpoints.origin.cycles;
    painter.vdp.picture.pixels.set(isFirst ? this.firstPicture(hidden) : picture.pixels);
    picture.pixels.set(painter.at(recording, recording.now).picture.pixels);
  }

  /**
   * The drawing of a picture that came with a save state or a patch cannot be replayed. It keeps its pixels, except
   * where the edits and the hidden layers would change a still picture of the same state.
   */
  private firstPicture(hidden: View.HiddenLayers): Uint32Array {
    const { firstPicture, machine } = this.timeline;
    const { recording, edits } = this.backdated;
    if (recording.began === 0) return firstPicture;
    const { vdp: state, cpu } = recording.start;
    const plain = stillPicture(machine.config, state, cpu.clock);
    const changed = stillPicture(machine.config, state, cpu.clock, (vdp) => {
      vdp.hide(hidden);
      for (const { edit } of edits.values()) editVdp(vdp, cpu.clock, edit);
    });
    return firstPicture.map((pixel, index) => (changed[index] === plain[index] ? pixel : changed[index]));
  }

  /** A part that shows an edited byte comes from that edit, even if the beam had passed by then. */
  private dateByEdits(parts: DatedPart[]): void {
    const { edits } = this.backdated;
    for (const part of parts)
      part.before = Math.max(part.before, ...part.bytes.map(({ cell }) => edits.get(cell)?.cycles ?? 0));
  }

  private get backdated(): Backdated {
    const { recording } = this;
    return getOrCreate(this.backdatedOf, recording, () => backdateEdits(recording));
  }

  private momentOf(line: number): number {
    checkBelow(line, this.timeline.machine.linesPerFrame, 'scanline');
    return Math.max(this.recording.lastAt(line, cycleOfPixel(0)), this.recording.began);
  }

  private get scanlines(): ScanlineState {
    const { recording } = this;
    const { activeLines } = this.timeline.machine.vdp;
    return getOrCreate(this.scanlinesOf, recording, () => scanlineState(this.replay, recording, activeLines));
  }
}
