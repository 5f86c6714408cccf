import { deepEqual } from '../base/equal';
import { assertNever, UserError } from '../base/errors';
import type { Inspector } from './inspection/inspector';
import type { Game } from '../session/game';
import { deflated } from './encode-picture';
import type { FromFeed } from './feed-messages';
import type { Inspections, InspectorName, InspectorRequest } from './inspector-messages';
import { sampleSelection } from './sample-selection';
import type { Outline } from './screen-messages';

type Request<Kind> = Extract<InspectorRequest, { kind: Kind }>;

const NOTHING: Request<'watchInspectors'> = { kind: 'watchInspectors', names: [], outlines: false };

/** Samples the inspectors that are on view, and answers their questions. */
export class InspectorFeed {
  private wanted = NOTHING;
  private last: Inspections = {};
  private turn = 0;
  private tracing: AbortController | undefined;

  constructor(
    private readonly game: Game,
    private readonly inspector: Inspector,
    private readonly send: (update: FromFeed) => void,
  ) {}

  /** Returns whether what the screen shows may have changed. */
  handle(request: InspectorRequest): boolean {
    switch (request.kind) {
      case 'watchInspectors':
        this.wanted = request;
        this.last = {};
        return true;
      case 'hover':
        this.send({
          kind: 'hovered',
          pixel: this.game.emulator.isSearching ? undefined : this.inspector.pixel(...this.withoutBorder(request)),
        });
        return false;
      case 'trace':
        void this.trace(request);
        return false;
      case 'goBack':
        this.inspector.goTo(request.cycles);
        return false;
      case 'edit':
        this.inspector.edit(request.edit, this.within(this.wanted.line));
        return false;
      case 'copySource':
        this.send({ kind: 'copy', text: this.inspector.asSource(request.subject, this.within(request.line)) });
        return false;
      case 'hideLayers':
        this.inspector.hide({ background: request.background, sprites: request.sprites });
        return true;
      case 'muteChannels':
        this.inspector.mute(request.mask);
        return true;
      case 'toggleChannel':
        this.inspector.mute(this.inspector.muted ^ (1 << request.channel));
        return true;
      default:
        return assertNever(request);
    }
  }

  forget(): void {
    this.wanted = NOTHING;
    this.tracing?.abort();
  }

  /** Those on view that differ from when they were last sent. With more on view than `most`, they take turns. */
  changed(most = Infinity): Inspections {
    const changed: Inspections = {};
    const { names } = this.wanted;
    for (let left = Math.min(most, names.length); left > 0; left--) {
      const name = names[this.turn++ % names.length];
      const sample = this.sample(name);
      if (sample === undefined || deepEqual(sample, this.last[name])) continue;
      Object.assign(this.last, { [name]: sample });
      Object.assign(changed, {
        [name]: 'pixels' in sample ? { ...sample, pixels: deflated(this.game.context.host, sample.pixels) } : sample,
      });
    }
    return changed;
  }

  /** The sprites to frame on the picture, in its coordinates. */
  outlines(): Outline[] | undefined {
    const selected = this.last.selection?.sprites ?? [];
    if (!this.wanted.outlines && selected.length === 0) return undefined;
    const { sprites, width, height, zoom } = this.inspector.sprites();
    const [left, top] = this.withoutBorder({ x: 0, y: 0 });
    return sprites
      .filter(
        (sprite) => sprite.listed && sprite.onScreen && (this.wanted.outlines || selected.includes(sprite.number)),
      )
      .map((sprite) => ({
        x: sprite.left - left,
        y: sprite.top - top,
        width: width * zoom,
        height: height * zoom,
        style: selected.includes(sprite.number) ? 'selected' : sprite.droppedOn.length > 0 ? 'dropped' : 'plain',
      }));
  }

  private sample(name: InspectorName): Inspections[InspectorName] {
    const { machine, history, timeline } = this.game.emulator;
    const { line, subject } = this.wanted;
    switch (name) {
      case 'history':
        return {
          first: history.first,
          last: history.last,
          frame: machine.frame,
          past: timeline.inPast,
          framesPerSecond: machine.framesPerSecond,
        };
      case 'selection':
        return subject && sampleSelection(this.inspector, subject, machine.vdp.mode === 'mode4', this.within(line));
      case 'events':
        return this.inspector.events();
      case 'channels':
        return this.inspector.sound();
      default:
        return this.inspector[name](this.within(line));
    }
  }

  /** A line of a PAL frame may have been chosen before a change to NTSC. */
  private within(line: number | undefined): number | undefined {
    return line && Math.min(line, this.game.emulator.machine.linesPerFrame - 1);
  }

  private withoutBorder({ x, y }: { x: number; y: number }): [x: number, y: number] {
    const { picture } = this.game.emulator.machine;
    const [shown, inner] = [picture.area(this.game.player.status.border), picture.area(false)];
    return [x + shown.x - inner.x, y + shown.y - inner.y];
  }

  private async trace({ id, of, line }: Request<'trace'>): Promise<void> {
    this.tracing?.abort();
    if (!of) return;
    const { signal } = (this.tracing = new AbortController());
    const task = { signal, progress: inSteps((share) => this.send({ kind: 'tracing', id, share })) };
    try {
      const origins = await (of.kind === 'pixel'
        ? this.inspector.pixelOrigins(...this.withoutBorder(of), task)
        : this.inspector.origins(of, this.within(line), task));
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
