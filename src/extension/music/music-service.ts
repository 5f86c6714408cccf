// Converts and plays one tune for its tab. It runs in a worker.
import { basename, dirname } from 'node:path';
import type { Problem } from '../../assets/pictures/problem';
import { convertVgm, sizeProblems, type ConvertedSound } from '../../assets/sound/convert';
import { channelMask, CHANNELS, type SoundOptions } from '../../assets/sound/options';
import { SoundPlayback } from '../../assets/sound/playback';
import { badSound } from '../../assets/sound/problem';
import { expandPsg, SILENT, summarisePsg } from '../../assets/sound/stream';
import { isVgm, MAX_SECONDS, tooLong } from '../../assets/sound/vgm';
import { deepEqual } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import { plural, tuneTimeText, withCommas } from '../../base/format';
import { withoutExtension, writtenPath } from '../../base/paths';
import { SAMPLE_RATE } from '../../core/config';
import type { Host } from '../../host/host';
import type { OutputFile } from '../../project/assets/asset-kind';
import { problemOf, readInput } from '../../project/assets/conversion';
import { type AssetSettings, type Declaration } from '../../project/assets/declare';
import { includeLines } from '../../project/assets/include-lines';
import { isSound, type SoundAsset } from '../../project/assets/sound';
import { ProgramLoader } from '../../project/loader';
import { includeLinesInC } from '../../project/toolchains/sdcc/asset-banks';
import { BANK_SIZE } from '../../symbols/debug-info';
import type { Choices, Lane, MusicPreview, Piece } from '../../views/music-messages';
import { projectOfSource } from '../art/source-project';

const MAX_LANE_STEPS = 1500;
/** The pitches of a lane's bottom and top: the chip's lowest tone, and five octaves above it. */
const [LOWEST_HZ, OCTAVES] = [109, 5];

interface Project {
  /** Where mode4.json is, or belongs. */
  path: string;
  workingDirectory: string;
  isInC: boolean;
  declared?: SoundAsset;
}

/** `whole` is the plain stream of all channels, since the page shows those that are left out too. */
type Loaded = ConvertedSound & { whole: Uint8Array; kept: number[]; isStream: boolean };

function readStream(stream: Uint8Array, { rate = 60 }: SoundOptions): ConvertedSound {
  const plain = expandPsg(stream);
  const { frames, loopFrame, written } = summarisePsg(plain);
  if (frames > MAX_SECONDS * 60) throw tooLong();
  if (frames === (loopFrame ?? 0) && loopFrame !== undefined) {
    throw badSound('Its loop has no wait, so it would hang a player.', 'Convert it again from its VGM file.');
  }
  if (frames === 0) throw badSound('It ends before its first frame.', 'Convert it again from its VGM file.');
  const problems = sizeProblems(stream, stream.length < plain.length);
  return { stream, plain, rate, frames, loopFrame, channels: written, title: '', author: '', problems };
}

function lanesOf({ whole, frames, rate }: Loaded): Lane[] {
  const steps = Math.min(frames, MAX_LANE_STEPS);
  const lanes = CHANNELS.map(() => ({ levels: new Uint8Array(steps), pitches: new Uint8Array(steps) }));
  const playback = new SoundPlayback(whole, rate);
  for (let frame = 0; frame < frames; frame++) {
    playback.skipFrame();
    const step = Math.floor((frame * steps) / frames);
    playback.channels.forEach(({ hz, attenuation }, channel) => {
      const { levels, pitches } = lanes[channel];
      // A step shows its loudest frame.
      if (SILENT - attenuation <= levels[step]) return;
      levels[step] = SILENT - attenuation;
      pitches[step] = 255 * Math.max(0, Math.min(1, Math.log2(hz / LOWEST_HZ) / OCTAVES));
    });
  }
  return lanes;
}

function countsOf({ frames, loopFrame, rate, stream, plain, channels }: Loaded): MusicPreview['counts'] {
  const share = `${Math.ceil((100 * stream.length) / BANK_SIZE)}% of a bank`;
  return [
    { name: 'Length', value: tuneTimeText(frames / rate), note: `${plural(frames, 'frame')} at ${rate} Hz` },
    loopFrame === undefined
      ? { name: 'Loop point', value: 'None', note: 'repeats from the start' }
      : {
          name: 'Loop point',
          value: tuneTimeText(loopFrame / rate),
          note: `frame ${withCommas(loopFrame)}`,
        },
    {
      name: 'ROM',
      value: plural(stream.length, 'byte'),
      note: stream.length < plain.length ? `${share}; ${withCommas(plain.length)} uncompressed` : share,
    },
    { name: 'Channels', value: channels.join(', ') || 'None', note: `mask ${channelMask(channels)} for an effect` },
  ];
}

const findingsOf = (problems: Problem[]): MusicPreview['findings'] =>
  problems.map(({ severity, message, remedy }) => ({ severity, text: `${message} ${remedy}` }));

/** Keeping all channels is the default. */
function optionsOf(declared: SoundOptions = {}, choices: Choices): SoundOptions {
  const channels = choices.channels ?? declared.channels;
  const keepsAll = choices.channels && CHANNELS.every((channel) => channels?.includes(channel));
  return {
    channels: keepsAll ? undefined : channels,
    compress: declared.compress,
    rate: choices.rate ?? declared.rate,
  };
}

export class MusicService {
  private readonly loader: ProgramLoader;
  private loaded?: Loaded;
  private playback?: SoundPlayback;

  /** `workspaceFolder` is the one that holds the file, if any does. */
  constructor(
    private readonly host: Host,
    private readonly file: string,
    private readonly workspaceFolder?: string,
  ) {
    this.loader = new ProgramLoader(host);
  }

  /** `target` is the one of mode4.json that the user has chosen. */
  async preview(choices: Choices, target?: string): Promise<MusicPreview> {
    const { declared, workingDirectory, isInC } = await this.readProject(target);
    const options = optionsOf(declared?.options, choices);
    const loaded = attempt(() => this.load(options));
    const name = basename(this.file);
    this.loaded = this.playback = undefined;
    if (loaded instanceof UserError) {
      return {
        name,
        credit: '',
        counts: [],
        findings: findingsOf([problemOf(loaded)]),
        includeLines: '',
        state: 'stream',
      };
    }
    this.loaded = loaded;
    const { frames, loopFrame, rate, kept, isStream, title, author } = loaded;
    const outputs = isStream
      ? [{ kind: 'psg', path: this.file }]
      : (declared?.outputFiles ?? this.firstOutputs(options, isInC));
    const declaredState = deepEqual(options, optionsOf(declared?.options, {})) ? 'declared' : 'changed';
    return {
      name,
      credit: [title, author].filter(Boolean).join(', by '),
      tune: { frames, loopFrame, rate, sampleRate: SAMPLE_RATE, channels: kept, lanes: lanesOf(loaded) },
      counts: countsOf(loaded),
      findings: findingsOf(loaded.problems),
      includeLines: isInC && !isStream ? includeLinesInC(outputs) : includeLines(this.file, outputs, workingDirectory),
      state: isStream ? 'stream' : declared ? declaredState : 'undeclared',
    };
  }

  /** Mono samples. `choices` and `target` are those of the last preview, for a worker that has started again since. */
  async render(choices: Choices, { frame, count, follows }: Piece, target?: string): Promise<Int16Array> {
    if (!this.loaded) await this.preview(choices, target);
    if (!this.loaded) return new Int16Array();
    if (!follows || !this.playback) {
      const { whole, rate, kept, frames } = this.loaded;
      this.playback = new SoundPlayback(whole, rate, kept);
      while (this.playback.frame < Math.min(frame, frames)) this.playback.skipFrame();
    }
    return this.playback.render(count);
  }

  /** The keys to put into mode4.json, and the values that the saved file has for them. */
  async declaration(choices: Choices, target?: string): Promise<Declaration> {
    const { path, declared, isInC } = await this.readProject(target);
    const written = (file: string): string => writtenPath(dirname(path), file);
    const settingsOf = (options: SoundOptions = {}, outputs: OutputFile[] = []): AssetSettings => ({
      sound: written(this.file),
      ...Object.fromEntries(outputs.map((output) => [output.kind, written(output.path)])),
      ...options,
    });
    const options = optionsOf(declared?.options, choices);
    return {
      path,
      target,
      settings: settingsOf(options, declared ? [] : this.firstOutputs(options, isInC)),
      original: settingsOf(declared?.options),
    };
  }

  /** An effect also needs its mask. */
  private firstOutputs({ channels }: SoundOptions, isInC: boolean): OutputFile[] {
    const stem = withoutExtension(this.file);
    return [
      { kind: 'psg', path: `${stem}.psg` },
      ...(channels ? [{ kind: 'definitions', path: `${stem}.${isInC ? 'h' : 'inc'}` }] : []),
    ];
  }

  private load(options: SoundOptions): Loaded {
    const bytes = readInput(this.host.files, this.file, 'sound');
    const isStream = /\.psgc?$/i.test(this.file) && !isVgm(bytes);
    const sound = isStream ? readStream(bytes, options) : convertVgm(bytes, options);
    const isWhole = isStream || !options.channels;
    const whole = isWhole ? sound.plain : convertVgm(bytes, { rate: sound.rate, compress: false }).plain;
    return { ...sound, whole, kept: options.channels ?? CHANNELS, isStream };
  }

  private async readProject(target: string | undefined): Promise<Project> {
    const { file, path, workingDirectory, isInC } = await projectOfSource(
      this.loader,
      this.file,
      this.workspaceFolder,
      target,
    );
    return {
      path,
      workingDirectory,
      isInC,
      declared: file?.assets?.filter(isSound).find(({ sound }) => this.host.files.isSame(sound, this.file)),
    };
  }
}
