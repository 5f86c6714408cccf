// PSGlib's vgm2psg, psgcomp and psgdecomp.
import { compressPsg } from '../../../assets/sound/compress';
import { convertVgm } from '../../../assets/sound/convert';
import { expandPsg } from '../../../assets/sound/stream';
import { readInput, withFileNames } from '../../assets/conversion';
import { cached } from './cache';
import { badCall, type Tool } from './tool';

export const vgm2psg: Tool = ([from, to, kept], context) => {
  const { files, folder } = context;
  if (to === undefined || !/^[0-3]*$/.test(kept ?? ''))
    throw badCall('It takes a VGM file, an output and, for an effect, its channels, such as 23.');
  const [input, path] = [files.pathOf(folder, from), files.pathOf(folder, to)];
  const channels = kept ? [...new Set(kept)].map(Number) : undefined;
  return {
    inputs: [input],
    outputs: [path],
    run() {
      const file = readInput(files, input, 'sound');
      return cached(context, file, ['vgm', input, path, channels], () => {
        const { stream, problems } = convertVgm(file, { channels, compress: false });
        // The script may go on to compress it.
        const relevant = problems.filter(({ code }) => code !== 'sound-too-large');
        return { files: [{ path, data: stream }], problems: withFileNames(relevant, input) };
      });
    },
  };
};

const streamTool =
  (name: string, change: (stream: Uint8Array) => Uint8Array): Tool =>
  (args, context) => {
    const { files, folder } = context;
    const [input, path] = args.filter((arg) => !arg.startsWith('-')).map((arg) => files.pathOf(folder, arg));
    if (path === undefined) throw badCall('It takes a PSG file and an output.');
    return {
      inputs: [input],
      outputs: [path],
      run() {
        const stream = readInput(files, input, 'sound');
        return cached(context, stream, [name, path], () => ({ files: [{ path, data: change(stream) }] }));
      },
    };
  };

export const psgcomp = streamTool('compress', (stream) => compressPsg(expandPsg(stream)));
export const psgdecomp = streamTool('expand', expandPsg);
