// Converting a map of three layers and 200 objects to every output, with its files read from disk, in CPU time.
import assert from 'node:assert/strict';
// Loaded here, so that compiling its TypeScript is not timed.
import '../../src/assets/maps/convert-map';
import { BuildCache } from '../../src/project/build/build-cache';
import { indexed, noise, pngOf, range } from '../assets/support';
import { convertIn, jsonOf, layer, mapOf, objects, OUTPUTS, tileset, xmlOf } from '../assets/tiled';
import { Tree } from '../project/support';
import { report } from './report';

function level(columns: number) {
  const grid = (gidOf: (random: number) => number) => range(columns * 64).map((at) => gidOf(noise(at, at >> 8)));
  const layers = [
    layer(grid((random) => 1 + (random % 8))),
    layer(grid((random) => (random & 64 ? 9 + ((random >> 7) % 40) : 0))),
    layer(grid((random) => ((random & 0x347) === 0 ? 64 : 0))),
    objects(
      range((columns * 200) / 256).map((at) => ({
        type: `kind ${at % 9}`,
        x: at * 20,
        y: 99,
        properties: { speed: at % 5 },
      })),
    ),
  ];
  const tiles = range(40).map((id) => ({ id: id + 8, properties: { solid: true } }));
  return mapOf(columns, 64, layers, { tilewidth: 16, tilesets: [tileset(16, { tiles })] });
}

const PICTURE = pngOf(
  indexed(128, 128, (x, y) => (y < 112 ? 1 + (noise(x, y) % 15) : noise(x, y) % 2)),
  { trns: [0] },
);

async function time(tree: Tree, cache?: BuildCache) {
  const began = process.cpuUsage();
  assert.equal((await convertIn(tree, cache)).said, '');
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000;
}

async function leastTime(tree: Tree, cache?: BuildCache) {
  const times = [];
  for (let run = 0; run < 7; run++) times.push(await time(tree, cache));
  return Math.min(...times);
}

async function main() {
  const assets = [{ map: 'level', ...OUTPUTS, order: 'columns', properties: { solid: 'solid' } }];
  const project = (text: string) =>
    new Tree({ 'mode4.json': JSON.stringify({ assets }), level: text, 'rock.png': PICTURE });
  const [small, large] = [level(256), level(2560)];
  const usual = project(xmlOf(small));
  report('256 x 64, the first in a process', await time(usual), 'ms', { atMost: 200 });
  // Until it has settled, the compiler's threads add to the CPU time.
  await leastTime(project(xmlOf(large)));
  const forms = { 'TMX with CSV': xmlOf, 'TMX with zlib': (map: object) => xmlOf(map, 'zlib'), TMJ: jsonOf };
  for (const [name, write] of Object.entries(forms)) {
    const once = await leastTime(project(write(small)));
    report(`256 x 64, ${name}`, once, 'ms', { atMost: 200 });
    report('  ten times the cells and objects', (await leastTime(project(write(large)))) / once, 'times', {
      atMost: 12,
    });
  }
  report('256 x 64, unchanged', await leastTime(usual, new BuildCache()), 'ms');
}

void main();
