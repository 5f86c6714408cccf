import type { Piece, Tune } from '../../src/views/music-messages';

const FRAMES_IN_PIECE = 30;
const PIECES_AHEAD = 3;
/** Time for the audio thread to get the first piece. */
const START_DELAY_SECONDS = 0.03;
/** An AudioContext that is not running after this time is waiting for a click. */
const START_TIMEOUT_MS = 1000;

interface Queued extends Piece {
  id: number;
  /** Set once its samples have come. */
  source?: AudioBufferSourceNode;
  startTime?: number;
}

/**
 * Plays a tune in pieces that the extension renders. The end of each piece asks for another, so no timer is needed, and
 * the tune plays on in a hidden tab.
 */
export class TunePlayer {
  private context?: AudioContext;
  private tune?: Tune;
  private queue: Queued[] = [];
  private lastId = 0;
  private endTime = 0;
  private pausedAt = 0;
  private shouldRepeat = false;

  constructor(
    private readonly request: (id: number, piece: Piece) => void,
    private readonly onChange: () => void,
  ) {}

  get isPlaying(): boolean {
    return this.queue.length > 0;
  }

  get repeats(): boolean {
    return this.shouldRepeat;
  }

  /** The frame that is being heard. */
  get frame(): number {
    const now = this.context?.currentTime ?? 0;
    const piece = this.queue.findLast(({ startTime = Infinity }) => startTime <= now);
    if (!piece || !this.tune) return this.queue[0]?.frame ?? this.pausedAt;
    return piece.frame + Math.min(piece.count - 1, Math.floor((now - piece.startTime!) * this.tune.rate));
  }

  /** A new version of the tune goes on from the same frame. */
  setTune(tune: Tune | undefined): void {
    const { frame } = this;
    this.tune = tune;
    this.seek(tune && frame < tune.frames ? frame : 0);
  }

  setRepeats(repeats: boolean): void {
    this.shouldRepeat = repeats;
    this.seek(this.frame);
  }

  seek(frame: number): void {
    const { isPlaying } = this;
    this.stopAt(frame);
    if (isPlaying) this.play();
  }

  play(): void {
    if (!this.tune || this.isPlaying) return;
    const context = (this.context ??= new AudioContext({ sampleRate: this.tune.sampleRate }));
    void context.resume();
    this.endTime = 0;
    this.enqueue(this.pausedAt, false);
    this.fill();
    this.onChange();
  }

  /** Plays if the browser lets a page make sound before its first click. */
  playIfAllowed(): void {
    this.play();
    setTimeout(() => this.context?.state === 'suspended' && this.pause(), START_TIMEOUT_MS);
  }

  pause(): void {
    this.stopAt(this.frame);
  }

  stopAt(frame: number): void {
    for (const { source } of this.queue) source?.stop();
    this.queue = [];
    this.pausedAt = frame;
    this.onChange();
  }

  receive(id: number, samples: Int16Array): void {
    const { context } = this;
    const piece = this.queue.find((each) => each.id === id);
    if (!piece || !context) return;
    if (samples.length === 0) return this.pause();
    const { sampleRate } = context;
    const buffer = new AudioBuffer({ length: samples.length, sampleRate });
    buffer.copyToChannel(
      Float32Array.from(samples, (sample) => sample / 32768),
      0,
    );
    const source = (piece.source = new AudioBufferSourceNode(context, { buffer }));
    // A start between two samples would click.
    const time = this.endTime > context.currentTime ? this.endTime : context.currentTime + START_DELAY_SECONDS;
    piece.startTime = Math.round(time * sampleRate) / sampleRate;
    this.endTime = piece.startTime + buffer.duration;
    source.onended = (): void => this.finish(piece);
    source.connect(context.destination);
    source.start(piece.startTime);
  }

  private finish(piece: Queued): void {
    if (!this.queue.includes(piece)) return;
    this.queue = this.queue.filter((each) => each !== piece);
    if (this.isPlaying) this.fill();
    else this.stopAt(0);
  }

  private fill(): void {
    const { frames, loopFrame = 0 } = this.tune!;
    // A short loop has short pieces, and needs more of them.
    while (this.queue.reduce((sum, { count }) => sum + count, 0) < PIECES_AHEAD * FRAMES_IN_PIECE) {
      const { frame, count } = this.queue.at(-1)!;
      if (frame + count >= frames && !this.shouldRepeat) return;
      this.enqueue(frame + count < frames ? frame + count : loopFrame, true);
    }
  }

  private enqueue(frame: number, follows: boolean): void {
    const piece = { frame, count: Math.min(FRAMES_IN_PIECE, this.tune!.frames - frame), follows };
    this.queue.push({ ...piece, id: ++this.lastId });
    this.request(this.lastId, piece);
  }
}
