// Converts a generated tune with four busy channels, and one that is ten times as long.
import { convertVgm } from '../../src/assets/sound/convert';
import { trackerTune, vgmFile } from '../assets/sound/support';
import { median, report } from './report';

function millisecondsFor(file: Uint8Array) {
  const start = performance.now();
  convertVgm(file);
  return performance.now() - start;
}

const [tune, longTune] = [180, 1800].map((seconds) => vgmFile({ loop: trackerTune(seconds) }));
report('A three-minute tune, the first time', millisecondsFor(tune), 'ms', { atMost: 200 });
const short = median(Array.from({ length: 7 }, () => millisecondsFor(tune)));
report('A three-minute tune', short, 'ms', { atMost: 200 });
const long = median(Array.from({ length: 3 }, () => millisecondsFor(longTune)));
report('A tune ten times as long', long / short, 'times', { atMost: 13 });
const { plain, stream } = convertVgm(tune);
report('The three-minute stream, plain', plain.length, 'bytes');
report('The three-minute stream, compressed', stream.length, 'bytes');
