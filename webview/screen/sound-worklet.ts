// Runs on the browser's audio thread.
import * as v from 'valibot';
import { SoundBuffer } from './sound-buffer';
import { ToWorkletSchema, PROCESSOR_NAME, type SoundCounts } from './sound-messages';

declare const sampleRate: number;
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

const REPORTS_PER_SECOND = 4;

class ConsoleSound extends AudioWorkletProcessor {
  private readonly buffer = new SoundBuffer(sampleRate);
  private reported: SoundCounts = { underruns: 0, played: 0 };

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (!v.is(ToWorkletSchema, data)) return;
      if (data.kind === 'samples') this.buffer.push(data.samples);
      else this.buffer.end();
    };
  }

  process(_inputs: unknown, [output]: Float32Array[][]): boolean {
    this.buffer.pull(output);
    const { underruns, played } = this.buffer;
    if (underruns > this.reported.underruns || played - this.reported.played > sampleRate / REPORTS_PER_SECOND) {
      this.reported = { underruns, played };
      this.port.postMessage(this.reported);
    }
    return true;
  }
}

registerProcessor(PROCESSOR_NAME, ConsoleSound);
