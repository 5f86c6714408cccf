// What a call to the library costs beyond its frame, with the bundle that ships.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Library from '../../src/api/mode4';
import { median, report } from './report';

const ROOT = join(__dirname, '../..');
const FRAMES = 500;
const ROUNDS = 21;

/** The process's own time, so that other load on the machine counts less. */
async function millisecondsPerFrame(work: () => Promise<unknown>) {
  const began = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000 / FRAMES;
}

async function main() {
  const { launch }: typeof Library = createRequire(__filename)(join(ROOT, 'dist/api.js'));
  const program = join(ROOT, 'examples/game');
  // Two games play the same frames: one in a single call, and the other in a call for each.
  const [whole, single] = [await launch({ program }), await launch({ program })];
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    const frame = await millisecondsPerFrame(() => whole.wait(FRAMES));
    const call = await millisecondsPerFrame(async () => {
      for (let count = 0; count < FRAMES; count++) await single.wait(1);
    });
    rounds.push({ frame, beyond: call - frame });
  }
  report('A frame of the example, in one long wait', 1000 * median(rounds.map(({ frame }) => frame)), 'µs');
  report('wait(1), beyond its frame', 1000 * median(rounds.map(({ beyond }) => beyond)), 'µs', { atMost: 100 });
  await Promise.all([whole.close(), single.close()]);
}

void main();
