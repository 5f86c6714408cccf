// Converts a generated tune with four busy channels, and one that is ten times as long.
import { convertVgm } from '../../src/assets/sound/convert';
import { trackerTune, vgmFile } from '../assets/sound/support';
import { median, report } from './report';

/** In CPU time, which other programs disturb less. */
function milliseconds(seconds: number) {
  const file = vgmFile({ loop: trackerTune(seconds) });
  const times = Array.from({ length: 9 }, () => {
    const start = process.cpuUsage();
    convertVgm(file);
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return median(times);
}

const [short, long] = [180, 1800].map(milliseconds);
report('A three-minute tune', short, 'ms', { atMost: 200 });
report('A tune ten times as long', long / short, 'times as long', { atMost: 15 });
