// `mode4 run --gif` on the example game while it scrolls, so that every frame differs. Start-up is included.
import { spawnSync } from 'node:child_process';
import { cpSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, succeed } from '../cli/own-process';
import { Tree } from '../project/support';
import { median, report } from './report';

const tree = new Tree({
  'usage.cjs': `process.on('exit', () => require('node:fs').writeSync(1, JSON.stringify(process.resourceUsage())));`,
  // Button 1 starts a game, and another after each ends.
  'play.input': Array.from({ length: 900 }, (_, at) => `${20 * at + 10} b1\n${20 * at + 15}\n`).join(''),
});
cpSync(join(__dirname, '../../examples/game'), tree.path('game'), { recursive: true });
succeed(tree, 'build game -o game.sms');

function measure(frames: number, scale: number) {
  const run = `run game.sms --input play.input --frames ${frames} --gif clip.gif --scale ${scale}`.split(' ');
  const { stdout } = spawnSync(process.execPath, ['--require', './usage.cjs', CLI, ...run], { cwd: tree.root });
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(`${stdout}`);
  return { seconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

for (const scale of [1, 2]) {
  const seconds = median([1, 2, 3].map(() => measure(600, scale).seconds));
  report(`Ten seconds at scale ${scale}: CPU time`, seconds, 's', { atMost: 2 });
  report(`Ten seconds at scale ${scale}: size`, statSync(tree.path('clip.gif')).size / 1e6, 'MB');
}
const [short, long] = [600, 18_000].map((frames) => measure(frames, 1).megabytes);
report('Peak memory for ten seconds', short, 'MB');
report('Peak memory for five minutes, against that', long / short, 'times', { atMost: 1.2 });
