import { deepEqual } from '../base/equal';
import { UserError } from '../base/errors';
import { placeInView, scaled, unscaled, type Placement } from '../core/vdp/view';
import type { Inspector } from './inspection/inspector';
import type { Game } from '../session/game';
import { deflated } from './encode-picture';
import type { FromFeed } from './feed-messages';
import type { History, Inspections, InspectorName, InspectorRequest } from './inspector-messages';
import type { MessageHandlers } from './message-schema';
import { sampleSelection } from './sample-selection';
import type { Outline } from './screen-messages';

type Request<Kind> = Extract<InspectorRequest, { kind: Kind }>;

const NOTHING: Request<'watchInspectors'> = { kind: 'watchInspectors', names: [], outlines: false };

/** An inspector that has not changed passes its turn on, but sampling more than this would delay the next frame. */
const SAMPLES_AT_ONCE = 2;

const namesInTurn = ({ names, subject }: Request<'watchInspectors'>): InspectorName[] =>
  names.filter((name) => name !== 'history' && (name !== 'selection' || subject));

/** Samples the visible inspectors, and answers their requests. */
export class InspectorFeed {
  private wanted = NOTHING;
  private last: Inspections = {};
  private turn = 0;
  private tracing: AbortController | undefined;

  constructor(
    private readonly game: Game,
    private readonly inspector: Inspector,
    private readonly send: (update: FromFeed) => void,
    /** What the screen shows may have changed. */
    private readonly redraw = (): void => {},
  ) {}

  readonly handlers: MessageHandlers<InspectorRequest> = {
    watchInspectors: (request) => {
      // What has just been opened or picked goes first.
      const opened = namesInTurn(request).findIndex((name) => !this.wanted.names.includes(name));
      this.turn = Math.max(0, opened);
      this.wanted = request;
      this.last = {};
      this.redraw();
    },
    hover: (point) => {
      const pixel = this.game.emulator.isSearching ? undefined : this.inspector.pixel(...this.withoutBorder(point));
      this.send({ kind: 'hovered', pixel });
    },
    trace: (request) => this.trace(request),
    goBack: ({ cycles }) => this.game.player.goToCycle(cycles),
    // The edit's own event comes before its step of undo is recorded, and a stopped game has no next frame.
    edit: ({ edit, continues }) => {
      this.inspector.edit(edit, this.clampLine(this.wanted.line), continues);
      this.redraw();
    },
    stepEdits: ({ direction }) => {
      this.inspector.history.step(direction);
      this.redraw();
    },
    copySource: ({ subject, line }) =>
      this.send({ kind: 'copy', text: this.inspector.asSource(subject, this.clampLine(line)) }),
    hideLayers: (layers) => {
      this.inspector.hide(layers);
      this.redraw();
    },
    muteChannels: ({ mask }) => this.mute(mask),
    toggleChannel: ({ channel }) => this.mute(this.inspector.muted ^ (1 << channel)),
  };

  get isWatchedInTabs(): boolean {
    return this.wanted.inTabs === true;
  }

  forget(): void {
    this.wanted = NOTHING;
    this.tracing?.abort();
  }

  /** Those of these inspectors that have changed since they were last sent. */
  changed(names = this.wanted.names): Inspections {
    const changed: Inspections = {};
    for (const name of names) {
      const sample = this.sample(name);
      if (sample === undefined || deepEqual(sample, this.last[name])) continue;
      Object.assign(this.last, { [name]: sample });
      Object.assign(changed, {
        [name]: 'pixels' in sample ? { ...sample, pixels: deflated(this.game.context.host, sample.pixels) } : sample,
      });
    }
    return changed;
  }

  /** For a running game. Redrawing two inspectors between two pictures costs the screen a frame, so they take turns. */
  nextChanged(): Inspections {
    const history = this.changed(this.wanted.names.filter((name) => name === 'history'));
    const inTurn = namesInTurn(this.wanted);
    for (let left = Math.min(SAMPLES_AT_ONCE, inTurn.length); left > 0; left--) {
      const changed = this.changed([inTurn[this.turn++ % inTurn.length]]);
      if (Object.keys(changed).length > 0) return { ...history, ...changed };
    }
    return history;
  }

  /** The sprites to frame on the picture, in its coordinates. */
  outlines(): Outline[] | undefined {
    const selected = this.last.selection?.sprites ?? [];
    if (!this.wanted.outlines && selected.length === 0) return undefined;
    const { sprites, width, height, zoom } = this.inspector.model.sprites();
    return sprites
      .filter(
        (sprite) => sprite.listed && sprite.onScreen && (this.wanted.outlines || selected.includes(sprite.number)),
      )
      .map((sprite) => ({
        ...scaled({ x: sprite.left, y: sprite.top, width: width * zoom, height: height * zoom }, this.placement),
        style: selected.includes(sprite.number) ? 'selected' : sprite.droppedOn.length > 0 ? 'dropped' : 'plain',
      }));
  }

  private mute(voices: number): void {
    this.inspector.mute(voices);
    this.redraw();
  }

  private sample(name: InspectorName): Inspections[InspectorName] {
    const { machine } = this.game.emulator;
    const { line, subject } = this.wanted;
    switch (name) {
      case 'history':
        return historyOf(this.game);
      case 'selection':
        return subject && sampleSelection(this.inspector, subject, machine.vdp.mode === 'mode4', this.clampLine(line));
      case 'events':
        return this.inspector.events();
      case 'channels':
        return this.inspector.sound();
      default:
        return this.inspector.model[name](this.clampLine(line));
    }
  }

  /** A line of a PAL frame may have been chosen before a change to NTSC. */
  private clampLine(line: number | undefined): number | undefined {
    return line && Math.min(line, this.game.emulator.machine.linesPerFrame - 1);
  }

  private get placement(): Placement {
    return placeInView(this.game.emulator.machine, this.game.player.status);
  }

  private withoutBorder(point: { x: number; y: number }): [x: number, y: number] {
    return unscaled(point, this.placement);
  }

  private async trace({ id, of, line }: Request<'trace'>): Promise<void> {
    this.tracing?.abort();
    if (!of) return;
    const { signal } = (this.tracing = new AbortController());
    const task = { signal, progress: inSteps((share) => this.send({ kind: 'tracing', id, share })) };
    try {
      const origins = await (of.kind === 'pixel'
        ? this.inspector.pixelOrigins(...this.withoutBorder(of), task)
        : this.inspector.origins(of, this.clampLine(line), task));
      this.send({ kind: 'traced', id, origins });
    } catch (error) {
      if (error instanceof UserError) this.send({ kind: 'notTraced', id, reason: error.message });
      else if (!signal.aborted) throw error;
    }
  }
}

const PROGRESS_STEP = 0.02;

/** Passes on only the progress that a user could see. */
export function inSteps(report: (share: number) => void): (share: number) => void {
  let reported = 0;
  return (share) => {
    if (share - reported >= PROGRESS_STEP) report((reported = share));
  };
}

export function historyOf({ emulator }: Game): History {
  const { history, machine, timeline } = emulator;
  return { ...history, frame: machine.frame, past: timeline.inPast, framesPerSecond: machine.framesPerSecond };
}
