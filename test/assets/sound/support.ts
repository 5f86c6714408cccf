// Writes VGM files, and plays them and PSGlib streams on a model of the chip that shares no code with the converter.

export interface VgmParts {
  intro?: number[];
  loop?: number[];
  rate?: number;
  version?: number;
  clock?: number;
  /** Where the commands start. */
  start?: number;
  /** The texts of the GD3 tag. */
  tags?: string[];
}

export const psg = (...bytes: number[]) => bytes.flatMap((byte) => [0x50, byte]);
export const tone = (channel: number, period: number) => psg(0x80 | (channel << 5) | (period & 15), period >> 4);
export const volume = (channel: number, attenuation: number) => psg(0x90 | (channel << 5) | attenuation);
export const noise = (control: number) => psg(0xe0 | control);
export const samples = (count: number) => [0x61, count & 0xff, count >> 8];
export const frames = (count: number): number[] => Array(count).fill(0x62);

export function vgmFile({
  intro = [],
  loop,
  rate = 60,
  version = 0x150,
  clock = 3579545,
  start = 0x40,
  tags,
}: VgmParts) {
  const commands = Buffer.from([...intro, ...(loop ?? []), 0x66]);
  const tag = tags
    ? Buffer.concat([Buffer.from('Gd3 \0\x01\0\0\0\0\0\0'), Buffer.from(tags.join('\0'), 'utf16le')])
    : Buffer.of();
  const file = Buffer.concat([Buffer.alloc(start), commands, tag]);
  file.write('Vgm ');
  file.writeUInt32LE(file.length - 4, 0x04);
  file.writeUInt32LE(version, 0x08);
  file.writeUInt32LE(clock, 0x0c);
  if (tags) file.writeUInt32LE(start + commands.length - 0x14, 0x14);
  if (loop) file.writeUInt32LE(start + intro.length - 0x1c, 0x1c);
  file.writeUInt32LE(rate, 0x24);
  if (version >= 0x150) file.writeUInt32LE(start - 0x34, 0x34);
  return file;
}

export class Chip {
  /** Tone and attenuation of each channel in turn. */
  registers = [0, 15, 0, 15, 0, 15, 0, 15];
  private latched = 0;
  private noiseRestarted = false;

  write(byte: number) {
    if (byte & 0x80) this.latched = (byte >> 4) & 7;
    const old = this.registers[this.latched];
    let value = byte & 0x80 ? (old & 0x3f0) | (byte & 15) : (old & 15) | ((byte & 0x3f) << 4);
    if (this.latched & 1) value = byte & 15;
    if (this.latched === 6) [value, this.noiseRestarted] = [byte & 7, true];
    this.registers[this.latched] = value;
  }

  endFrame() {
    const state = `${this.registers}${this.noiseRestarted ? ' restart' : ''}`;
    this.noiseRestarted = false;
    return state;
  }
}

/** The chip on each frame of the intro and `passes` loops. The commands are PSG writes and waits. */
export function playVgm({ intro = [], loop, rate = 60 }: VgmParts, passes = 3) {
  const chip = new Chip();
  const states: string[] = [];
  let [time, frame] = [0, 0];
  const play = (commands: number[]) => {
    for (let at = 0; at < commands.length; at++) {
      const command = commands[at];
      if (command === 0x50) chip.write(commands[++at]);
      else if (command === 0x61) time += commands[++at] + 256 * commands[++at];
      else time += command === 0x62 ? 735 : command === 0x63 ? 882 : command - 0x6f;
      for (; frame < Math.round((time * rate) / 44100); frame++) states.push(chip.endFrame());
    }
  };
  play(intro);
  const atLoop = [time, frame];
  for (let pass = 0; loop && pass < passes; pass++) {
    [time, frame] = atLoop;
    play(loop);
  }
  return states;
}

/** The bytes that a stream sends on each frame, when it is played with repeats. */
export function streamWrites(stream: Uint8Array, count: number) {
  const all: number[][] = [];
  let writes: number[] = [];
  for (let at = 0, loop = 0; all.length < count;) {
    const command = stream[at++];
    if (command === undefined) throw new Error('The stream has no end mark.');
    if (command === 0) at = loop;
    else if (command === 1) loop = at;
    if (command <= 1) continue;
    const from = stream[at] + 256 * stream[at + 1];
    for (const byte of command < 0x38 ? stream.subarray(from, from + command - 4) : [command]) {
      if (byte < 0x38) throw new Error(`The reference at ${at - 1} plays a command.`);
      if (byte >= 0x40) writes.push(byte);
      else for (let wait = 0x38; wait <= byte; wait++, writes = []) all.push(writes);
    }
    if (command < 0x38) at += 2;
  }
  return all.slice(0, count);
}

export function playStream(stream: Uint8Array, count: number) {
  const chip = new Chip();
  return streamWrites(stream, count).map((writes) => (writes.forEach((byte) => chip.write(byte)), chip.endFrame()));
}

/** A tracker's kind of tune: patterns of notes, with envelopes, vibrato and drums. A pattern lasts 384 frames. */
export function trackerTune(seconds: number, seed = 1) {
  const random = (below: number) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0), (seed >>> 12) % below);
  const notes = () => Array.from({ length: 64 }, () => (random(3) ? 0 : Math.round(850 * 2 ** (-random(30) / 12))));
  const patterns = Array.from({ length: 10 }, notes);
  const commands: number[] = [];
  const playing = [0, 1, 2].map(() => ({ pattern: patterns[0], period: 200, age: 0 }));
  for (let frame = 0; frame < seconds * 60; frame++) {
    playing.forEach((voice, channel) => {
      if (frame % 384 === 0) voice.pattern = patterns[channel * 3 + random(4)];
      const note = frame % 6 === 0 && voice.pattern[(frame / 6) % 64];
      if (note) [voice.period, voice.age] = [note, 0];
      const vibrato = channel === 0 && voice.age > 8 ? [0, 1, 2, 1, 0, -1, -2, -1][voice.age % 8] : 0;
      commands.push(
        ...tone(channel, voice.period + vibrato),
        ...volume(channel, Math.min(15, voice.age++ >> (2 - channel))),
      );
    });
    if (frame % 24 === 0) commands.push(...noise(frame % 48 ? 4 : 6));
    commands.push(...volume(3, Math.min(15, 2 * (frame % 24))), 0x62);
  }
  return commands;
}
