import { resolve } from 'node:path';
import { channelsText, type ConvertedSound } from '../assets/sound/convert';
import { startOf } from '../base/diagnostic';
import { plural, tuneTimeText } from '../base/format';
import { basename } from '../base/paths';
import type { Host } from '../host/host';
import { checkOutputNames } from '../project/assets/conversion';
import { soundAsset, soundStep } from '../project/assets/sound';
import type { SoundSettings } from '../project/assets/sound-schema';
import { printWritten, write } from './outputs';
import { ExitStatus, fail, print, report, shown } from './terminal';

function describe({ frames, loopFrame, rate, channels, stream }: ConvertedSound): string {
  const loop = loopFrame === undefined ? 'has no loop' : `loops from ${tuneTimeText(loopFrame / rate)}`;
  const size = plural(stream.length, 'byte');
  return `lasts ${tuneTimeText(frames / rate)} at ${rate} Hz, ${loop}, and takes ${size} on ${channelsText(channels)}`;
}

export async function sound(host: Host, file: string, flags: SoundSettings): Promise<void> {
  const asset = soundAsset(file, flags, (name) => resolve(name));
  const [problem] = checkOutputNames(host, asset.outputFiles, [asset.sound], 'sound');
  if (problem) return fail(ExitStatus.UsageError, `${problem.message} ${problem.remedy}`);
  const step = soundStep({ host }, asset);
  const {
    model,
    files = [],
    problems,
  } = await step.run({ find: (path) => path, read: (path) => host.files.read(path) });
  // The span names the file, so the message need not.
  const prefix = `${basename(asset.sound)}: `;
  report(
    host,
    problems.map((each) => ({ ...each, message: each.message.slice(prefix.length), span: startOf(asset.sound) })),
  );
  if (problems.some(({ severity }) => severity === 'error') || !write(host, files, [asset.sound])) return;
  // A summary would be mixed into the data.
  if (files.some(({ path }) => path === '/dev/stdout')) return;
  print(`${shown(host, asset.sound)} ${describe(model as ConvertedSound)}.\n`);
  for (const { path, data } of files) printWritten(host, path, data.length);
}
