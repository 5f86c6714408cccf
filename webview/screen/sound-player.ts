import * as v from 'valibot';
import { SoundCountsSchema, PROCESSOR_NAME, type SoundCounts, type ToWorklet } from './sound-messages';

export type SoundState = 'off' | 'blocked' | 'playing';

/** An AudioContext that is not running after this time is waiting for a click. */
const START_TIMEOUT_MS = 500;
/** Opening the sound card blocks the page, so the first pictures go before it. */
const FRAMES_BEFORE_OPENING = 6;
const VOLUME_RAMP_SECONDS = 0.01;

/** Plays the game's sound. It opens the sound card when the first samples come. */
export class SoundPlayer {
  private graph: { context: AudioContext; gain: GainNode; openedAt: number } | undefined;
  private worklet: AudioWorkletNode | undefined;
  private volume = 0;
  private framesPassed = 0;
  private state: SoundState = 'off';

  constructor(
    private readonly sampleRate: number,
    private readonly onState: (state: SoundState) => void,
    private readonly onCounts: (counts: SoundCounts) => void,
  ) {}

  play(samples: Int16Array): void {
    if (this.volume === 0 || (!this.graph && ++this.framesPassed <= FRAMES_BEFORE_OPENING)) return;
    const { context, openedAt } = (this.graph ??= this.open());
    if (context.state !== 'running') {
      if (performance.now() - openedAt > START_TIMEOUT_MS) this.setState('blocked');
    } else if (this.worklet) {
      this.post({ kind: 'samples', samples });
      this.setState('playing');
    }
  }

  /** 0 also means that no samples are expected. */
  setVolume(volume: number): void {
    this.volume = volume;
    this.graph?.gain.gain.setTargetAtTime(this.gain, this.graph.context.currentTime, VOLUME_RAMP_SECONDS);
    if (volume > 0) return;
    this.post({ kind: 'end' });
    this.setState('off');
  }

  /** To be called on a click or a key, after which a browser lets a page make sound. */
  unblock(): void {
    if (this.graph?.context.state === 'suspended') void this.graph.context.resume();
  }

  dispose(): void {
    this.volume = 0;
    void this.graph?.context.close();
    this.graph = this.worklet = undefined;
  }

  /** Squared, so that loudness follows the setting more evenly. */
  private get gain(): number {
    return this.volume ** 2;
  }

  private open(): NonNullable<SoundPlayer['graph']> {
    const context = new AudioContext({ sampleRate: this.sampleRate, latencyHint: 'balanced' });
    const gain = new GainNode(context, { gain: this.gain });
    gain.connect(context.destination);
    void this.startWorklet(context, gain);
    return { context, gain, openedAt: performance.now() };
  }

  private async startWorklet(context: AudioContext, output: AudioNode): Promise<void> {
    const source = document.getElementById('sound-worklet')?.textContent ?? '';
    const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
    await context.audioWorklet.addModule(url).finally(() => URL.revokeObjectURL(url));
    if (this.graph?.context !== context) return;
    this.worklet = new AudioWorkletNode(context, PROCESSOR_NAME, { numberOfInputs: 0, outputChannelCount: [2] });
    this.worklet.port.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (this.worklet && v.is(SoundCountsSchema, data)) this.onCounts(data);
    };
    this.worklet.connect(output);
  }

  private post(message: ToWorklet): void {
    this.worklet?.port.postMessage(message);
  }

  private setState(state: SoundState): void {
    if (state !== this.state) this.onState((this.state = state));
  }
}
