import { squeezes } from '../core/vdp/lcd';
import { placeInView, scaled, unscaled, viewed, type Placement } from '../core/vdp/view';
import { joinBytes } from '../base/lists';
import type { Inspector } from './inspection/inspector';
import type { Game } from '../session/game';
import { encodePixels } from './encode-picture';
import { FlowControl } from './flow-control';
import type { InspectorFeed } from './inspector-feed';
import { type Inspections, NO_SERIAL } from './inspector-messages';
import type { Shape } from './live/live-rows';
import {
  type Beam,
  BUTTONS,
  type Outline,
  type Picture,
  type ScreenRequest,
  type ScreenUpdate,
} from './screen-messages';

type Wanted = Omit<Extract<ScreenRequest, { kind: 'watchScreen' }>, 'kind'>;

const NOTHING: Wanted = { picture: false, sound: false };
const ACTIVE_WIDTH = 256;
/** Well outside any picture. */
const FAR = 0x10000;
/** Above real time, pictures still go no faster than a display shows them. */
const FAST_PICTURE_INTERVAL_MS = 15;
/** A little under five frames, an odd number so that what alternates each frame is seen both ways. */
const INSPECTION_INTERVAL_MS = 75;
/** VS Code's cost is by the message, so a view that is behind could never catch up on one for each frame. */
const SOUND_FRAMES_WHEN_BEHIND = 3;

/** Each part has a buffer of its own. */
function joined(parts: Int16Array[]): Int16Array | undefined {
  return parts.length > 1
    ? new Int16Array(joinBytes(parts.map(({ buffer }) => new Uint8Array(buffer))).buffer)
    : parts[0];
}

/** Sends the screen the pictures, sound and inspections that it has asked for, no faster than it can take them. */
export class ScreenFeed {
  /** The live values to draw on each picture. */
  shapes = (): Shape[] => [];
  private readonly flow: FlowControl;
  private wanted = NOTHING;

  private unsentSound: Int16Array[] = [];
  private lastPictureAt = -Infinity;
  private lastInspectionAt = -Infinity;
  /** Sampling replays a frame, which would make a picture late. So it follows one, and is sent with the next. */
  private sampled: Inspections | undefined;
  /** A stopped machine's picture is waiting to be sent. No later frame will replace it, so it must not be dropped. */
  private stillPending = false;

  constructor(
    private readonly game: Game,
    private readonly inspector: Pick<Inspector, 'hidden'>,
    private readonly inspections: Pick<InspectorFeed, 'changed' | 'nextChanged' | 'outlines' | 'isWatchedInTabs'>,
    private readonly send: (update: ScreenUpdate) => void,
    private readonly now: () => number,
  ) {
    this.flow = new FlowControl(now);
  }

  /** Whether the next frame takes an inspector's sample with it, which leaves no time to draw another view. */
  get isBusy(): boolean {
    return this.wanted.picture && this.sampled !== undefined;
  }

  watch(wanted: Wanted): void {
    this.wanted = wanted;
    this.refresh();
  }

  forget(): void {
    this.wanted = NOTHING;
    this.unsentSound = [];
    this.flow.forget();
    this.hold(0);
  }

  received(serial: number): void {
    this.flow.received(serial);
    if (this.stillPending) this.refresh();
  }

  sendStatus(): void {
    const { status } = this.game.player;
    const { config, powerOn } = this.game.emulator.machine;
    const { model, region, japanese, fm, controller, vramTiming } = config;
    this.send({
      kind: 'status',
      status: {
        ...status,
        lcd: squeezes(config) ? status.lcd : undefined,
        model,
        region,
        japanese,
        fm,
        controller,
        powerOn,
        vramTiming,
        hidden: this.inspector.hidden,
      },
    });
  }

  frameEnded(samples: Int16Array): void {
    const { speed } = this.game.player.status;
    const now = this.now();
    const tooSoon = (speed === 0 || speed > 1) && now - this.lastPictureAt < FAST_PICTURE_INTERVAL_MS;
    const visual = this.wanted.picture && !tooSoon && this.flow.hasRoomForPicture;
    const audible = this.wanted.sound && speed === 1 && samples.length > 0 && this.flow.hasRoomForSound;
    const inspect = now - this.lastInspectionAt >= INSPECTION_INTERVAL_MS;
    if (inspect) this.feedTabs(() => this.inspections.nextChanged());
    if (audible) this.unsentSound.push(samples.slice());
    const soundFrames = this.unsentSound.length;
    if (!visual && soundFrames < (this.wanted.picture ? SOUND_FRAMES_WHEN_BEHIND : 1)) return;

    if (visual) this.lastPictureAt = now;
    this.send({
      kind: 'output',
      serial: this.flow.sent(visual, Math.max(1, soundFrames)),
      picture: visual ? { ...this.picture(), time: this.game.player.frameTime } : undefined,
      sound: joined(this.unsentSound.splice(0)),
      inspections: this.takeSampled(),
    });
    if (!visual || !inspect) return;
    this.lastInspectionAt = now;
    this.sampled = this.inspections.nextChanged();
  }

  /** Shows a stopped machine as it now is. A running one is shown by its next frame. */
  refresh(): void {
    if (!this.game.player.status.running) this.feedTabs(() => this.inspections.changed());
    this.lastInspectionAt = -Infinity;
    this.stillPending = this.wanted.picture && !this.game.player.status.running;
    if (!this.stillPending || !this.flow.hasRoomForPicture) return;
    this.stillPending = false;
    this.send({
      kind: 'output',
      serial: this.flow.sent(true),
      // First, since the picture's outlines follow the selection.
      inspections: { ...this.takeSampled(), ...this.inspections.changed() },
      picture: this.picture(this.beam()),
    });
  }

  hold(buttons: number): void {
    this.game.emulator.setButtons(buttons & ~BUTTONS.rewind);
    this.game.player.setRewinding((buttons & BUTTONS.rewind) !== 0);
  }

  scrub(frame: number, done: boolean): void {
    const { first, last } = this.game.emulator.history;
    this.game.player.scrub(Math.max(first, Math.min(last, frame)), done);
    this.send({ kind: 'scrubbed' });
  }

  point(x: number, y: number): void {
    const origin = this.activeOrigin();
    this.game.emulator.setPointer(...unscaled({ x, y }, origin));
  }

  /** Inspections travel with the pictures, but an inspector's own tab goes on while the screen takes none. */
  private feedTabs(sample: () => Inspections): void {
    if (this.wanted.picture || !this.inspections.isWatchedInTabs) return;
    this.lastInspectionAt = this.now();
    this.send({ kind: 'output', serial: NO_SERIAL, inspections: { ...this.takeSampled(), ...sample() } });
  }

  private takeSampled(): Inspections | undefined {
    const { sampled } = this;
    this.sampled = undefined;
    return sampled;
  }

  private picture(beam?: Beam): Picture {
    const { machine } = this.game.emulator;
    const { pixels, stride, area } = viewed(machine, this.game.player.status);
    return {
      frame: machine.frame,
      width: area.width,
      height: area.height,
      ...encodePixels(this.game.context.host, pixels, stride, area),
      outlines: this.outlines(),
      beam,
    };
  }

  private outlines(): Outline[] | undefined {
    const [sprites, shapes] = [this.inspections.outlines(), this.shapes()];
    if (shapes.length === 0) return sprites;
    const origin = this.activeOrigin();
    const drawn = shapes.map(({ colour, values }): Outline => {
      // The view refuses a picture with a wild number in it.
      const [x, y, width = 0, height = 0] = values.map((value) => Math.max(-FAR, Math.min(FAR, value || 0)));
      const box = {
        x: x + Math.min(0, width),
        y: y + Math.min(0, height),
        width: Math.abs(width),
        height: Math.abs(height),
      };
      return { ...scaled(box, origin), style: values.length > 2 ? 'box' : 'point', colour };
    });
    return [...(sprites ?? []), ...drawn];
  }

  private beam(): Beam {
    const { line, cycle, x } = this.game.emulator.machine.beam;
    const shown = scaled({ x, y: line, width: 0, height: 0 }, this.activeOrigin());
    return { x: shown.x, y: shown.y, line, cycle };
  }

  /** Where the VDP's first active pixel is in the picture shown. A Game Gear shows only the middle of that area. */
  private activeOrigin(): Placement {
    const { machine } = this.game.emulator;
    const { x, y, scale } = placeInView(machine, this.game.player.status);
    const inner = machine.picture.area(false);
    return { x: x - (ACTIVE_WIDTH - inner.width) / 2, y: y - (machine.vdp.activeLines - inner.height) / 2, scale };
  }
}
