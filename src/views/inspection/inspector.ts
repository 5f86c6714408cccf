import { UserError } from '../../base/errors';
import type { Machine } from '../../core/machine';
import { CodeLocator } from '../../debugger/code/locator';
import { originsOf, outermostPlace } from '../../debugger/origins/origins';
import { hasRecentVideoEdit } from '../../debugger/video/backdated-edits';
import { asSource, editsFor } from '../../debugger/video/editing';
import { eventsView } from '../../debugger/video/events';
import { NOTHING_HIDDEN, type DatedPart } from '../../debugger/video/pixel';
import { historySnapshot } from '../../debugger/history/replica';
import { usesOf } from '../../debugger/video/tiles';
import type * as View from '../../debugger/video/video-messages';
import { VideoModel } from '../../debugger/video/video-model';
import type { Game } from '../../session/game';
import { EditHistory } from './edit-history';
import * as exported from './exports';
import { inSlices, type Task } from '../../session/tasks';

/**
 * Inspects the video and sound chips of a game's current console, on request. With a `line`, a view shows the state
 * when the beam last reached that scanline. Without one, it shows the current state.
 */
export class Inspector {
  /** Set by `hide` and `mute`. */
  hidden = NOTHING_HIDDEN;
  muted = 0;
  readonly history: EditHistory;
  private appliedTo?: Machine;
  private current?: { model: VideoModel; locator: CodeLocator };
  private readonly unsubscribe: () => void;

  /** With `paints`, it redraws a stopped console's picture after an edit. At most one inspector of a session may do so. */
  constructor(
    private readonly game: Game,
    { paints = true } = {},
  ) {
    this.history = new EditHistory(game.emulator);
    this.unsubscribe = game.context.events.subscribe(({ kind }) => {
      if (kind === 'status') this.followConsole();
      else if (paints && ['edited', 'scrubbed', 'stopped'].includes(kind) && hasRecentVideoEdit(game.emulator.timeline))
        this.model.repaint(this.hidden);
    });
  }

  dispose(): void {
    this.unsubscribe();
  }

  usesOf(tile: number, line?: number): View.TileUses {
    return usesOf(this.model.layout(line), tile);
  }

  events(): View.EventsView {
    const { model, locator } = this.inspected;
    return eventsView(model.recording, this.game.emulator.machine.vdp.activeLines, (point) =>
      outermostPlace(point, locator),
    );
  }

  sound(): View.ChannelView[] {
    return this.model.sound(this.muted);
  }

  /** Of the picture as it is shown, in screenshot coordinates. */
  pixel(x: number, y: number): View.PixelView | undefined {
    return this.model.shownPixel(x, y, this.hidden)?.view;
  }

  async pixelOrigins(x: number, y: number, task: Task = {}): Promise<View.OriginsView> {
    const found = this.model.shownPixel(x, y, this.hidden);
    if (!found) throw new UserError('The program has not drawn that pixel. Choose one in the active area of a frame.');
    return { pixel: found.view, parts: await this.trace(found.parts, task) };
  }

  /** Of the last complete frame, with every layer. A pixel that is not in it is refused at once. */
  lastFrameOrigins(x: number, y: number, task: Task = {}): Promise<Required<View.OriginsView>> {
    const { view, parts } = this.model.lastFramePixel(x, y);
    return this.trace(parts, task).then((traced) => ({ pixel: view, parts: traced }));
  }

  async origins(subject: View.Subject, line?: number, task: Task = {}): Promise<View.OriginsView> {
    return { parts: await this.trace(this.model.partsOf(subject, line), task) };
  }

  /** Changes what the views show for `line`. The edit itself is made now. */
  edit(edit: View.VideoEdit, line?: number, continues = false): void {
    this.game.context.events.warnOnError(() => this.history.edit(editsFor(edit, this.model.layout(line)), continues));
  }

  asSource(subject: View.Subject, line?: number): string {
    return asSource(subject, this.model.layout(line));
  }

  async wav(seconds: number, task: Task = {}): Promise<Uint8Array> {
    return inSlices(this.game.context.host, exported.wav(this.model.timeline, seconds, this.muted), task);
  }

  async vgm(seconds: number, task: Task = {}): Promise<Uint8Array> {
    return inSlices(this.game.context.host, exported.vgm(this.model.timeline, seconds), task);
  }

  hide({ background, sprites }: View.HiddenLayers): void {
    this.hidden = { background, sprites };
    this.applyHideAndMute();
    if (!this.game.player.status.running) this.model.repaint(this.hidden);
  }

  /** Runs `action` while the picture has every layer. */
  withAllLayers(action: () => void): void {
    const { background, sprites } = this.hidden;
    if (!(background || sprites) || this.game.emulator.isSearching) return action();
    this.model.repaint(NOTHING_HIDDEN);
    try {
      action();
    } finally {
      this.model.repaint(this.hidden);
    }
  }

  mute(voices: number): void {
    this.muted = voices;
    this.applyHideAndMute();
  }

  private applyHideAndMute(): void {
    const machine = (this.appliedTo = this.game.emulator.machine);
    machine.vdp.hide(this.hidden);
    machine.sound.mute(this.muted);
  }

  /** A reset or a reload replaces the console. Hidden layers and muted voices carry over. */
  private followConsole(): void {
    const { machine, timeline } = this.game.emulator;
    if (this.current?.model.timeline !== timeline) this.current = undefined;
    if (!this.appliedTo || this.appliedTo === machine) return;
    this.applyHideAndMute();
    const { background, sprites } = this.hidden;
    if ((background || sprites) && machine.cycles > 0) this.model.repaint(this.hidden);
  }

  private trace(parts: DatedPart[], task: Task): Promise<View.PartOrigin[]> {
    const { model, locator } = this.inspected;
    return inSlices(this.game.context.host, originsOf(parts, historySnapshot(model.timeline), locator), task);
  }

  get model(): VideoModel {
    return this.inspected.model;
  }

  private get inspected(): { model: VideoModel; locator: CodeLocator } {
    const { timeline, machine, debugInfo: info, isSearching } = this.game.emulator;
    if (isSearching) throw new UserError('A reverse search is running. Pause it first.');
    // A rebuild with the same ROM keeps the timeline, but moves lines.
    if (this.current?.model.timeline !== timeline || this.current.locator.info !== info) {
      this.current = { model: new VideoModel(timeline), locator: new CodeLocator(machine, info) };
    }
    return this.current;
  }
}
