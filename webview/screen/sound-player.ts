import * as v from 'valibot';
import { SoundBuffer } from './sound-buffer';
import { SoundCountsSchema, PROCESSOR_NAME, type SoundCounts, type ToWorklet } from './sound-messages';

export type SoundState = 'off' | 'blocked' | 'playing';

/** An AudioContext that is not running after this time is waiting for a click. */
const START_TIMEOUT_MS = 500;
/** Opening the sound card blocks the page, so the first pictures go before it. */
const FRAMES_BEFORE_OPENING = 6;
const VOLUME_RAMP_SECONDS = 0.01;
/** An open sound card costs CPU even in silence, so it is suspended after this much. */
const REST_AFTER_MS = 1000;
/** In sample frames. Long enough for the page's own thread to fill in time. */
const FALLBACK_BLOCK = 1024;

/** Plays the game's sound. It opens the sound card when the first samples come. */
export class SoundPlayer {
  private graph: { context: AudioContext; gain: GainNode; openedAt: number } | undefined;
  /** Feeds the buffer that the sound card plays from, once that exists. */
  private post: ((message: ToWorklet) => void) | undefined;
  private volume = 0;
  private framesPassed = 0;
  private state: SoundState = 'off';
  private restTimer: ReturnType<typeof setTimeout> | undefined;
  private isResting = false;

  constructor(
    private readonly sampleRate: number,
    private readonly onState: (state: SoundState) => void,
    private readonly onCounts: (counts: SoundCounts) => void,
    /** The worklet's URL. A webview allows only a blob, and a page that is opened as a file only data. */
    private readonly scheme: 'blob' | 'data' = 'blob',
  ) {}

  play(samples: Int16Array): void {
    if (this.volume === 0 || (!this.graph && ++this.framesPassed <= FRAMES_BEFORE_OPENING)) return;
    const { context, openedAt } = (this.graph ??= this.open());
    if (context.state !== 'running') {
      if (performance.now() - openedAt > START_TIMEOUT_MS) this.setState('blocked');
    } else if (this.post) {
      this.post({ kind: 'samples', samples });
      this.setState('playing');
    }
  }

  /** 0 also means that no samples are expected. */
  setVolume(volume: number): void {
    this.volume = volume;
    this.graph?.gain.gain.setTargetAtTime(this.gain, this.graph.context.currentTime, VOLUME_RAMP_SECONDS);
    clearTimeout(this.restTimer);
    if (volume > 0) return this.wake();
    this.restTimer = setTimeout(() => this.rest(), REST_AFTER_MS);
    this.post?.({ kind: 'end' });
    this.setState('off');
  }

  /** To be called on a click or a key, after which a browser lets a page make sound. */
  unblock(): void {
    // Safari wants the sound card opened during that very event.
    if (this.volume > 0) this.graph ??= this.open();
    if (this.graph && !this.isResting && this.graph.context.state !== 'running') void this.graph.context.resume();
  }

  dispose(): void {
    this.volume = 0;
    clearTimeout(this.restTimer);
    void this.graph?.context.close();
    this.graph = this.post = undefined;
  }

  private rest(): void {
    if (this.graph?.context.state !== 'running') return;
    this.isResting = true;
    void this.graph.context.suspend();
  }

  private wake(): void {
    if (!this.isResting || !this.graph) return;
    this.isResting = false;
    this.graph.openedAt = performance.now();
    void this.graph.context.resume();
  }

  /** Squared, so that loudness follows the setting more evenly. */
  private get gain(): number {
    return this.volume ** 2;
  }

  private open(): NonNullable<SoundPlayer['graph']> {
    const context = new AudioContext({ sampleRate: this.sampleRate, latencyHint: 'balanced' });
    const gain = new GainNode(context, { gain: this.gain });
    gain.connect(context.destination);
    // A page that is served without HTTPS has no AudioWorklet.
    this.startWorklet(context, gain).catch(() => this.graph?.context === context && this.startFallback(context, gain));
    return { context, gain, openedAt: performance.now() };
  }

  private async startWorklet(context: AudioContext, output: AudioNode): Promise<void> {
    const source = document.getElementById('sound-worklet')?.textContent ?? '';
    const url =
      this.scheme === 'blob'
        ? URL.createObjectURL(new Blob([source], { type: 'text/javascript' }))
        : `data:text/javascript,${encodeURIComponent(source)}`;
    await context.audioWorklet.addModule(url).finally(() => URL.revokeObjectURL(url));
    if (this.graph?.context !== context) return;
    const worklet = new AudioWorkletNode(context, PROCESSOR_NAME, { numberOfInputs: 0, outputChannelCount: [2] });
    worklet.port.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (this.graph?.context === context && v.is(SoundCountsSchema, data)) this.onCounts(data);
    };
    worklet.connect(output);
    this.post = (message) => worklet.port.postMessage(message);
  }

  private startFallback(context: AudioContext, output: AudioNode): void {
    const buffer = new SoundBuffer(this.sampleRate);
    const node = context.createScriptProcessor(FALLBACK_BLOCK, 0, 2);
    node.onaudioprocess = ({ outputBuffer }) => {
      buffer.pull([outputBuffer.getChannelData(0), outputBuffer.getChannelData(1)]);
      this.onCounts({ underruns: buffer.underruns, played: buffer.played });
    };
    node.connect(output);
    this.post = (message) => (message.kind === 'samples' ? buffer.push(message.samples) : buffer.end());
  }

  private setState(state: SoundState): void {
    if (state !== this.state) this.onState((this.state = state));
  }
}
